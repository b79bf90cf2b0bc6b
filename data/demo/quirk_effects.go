package demo

import (
	"slices"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo/internal/ledger"
)

const (
	slowReply       = 13 * time.Second
	lowQuota        = 3
	shortHourlySpan = 7 * 24 * time.Hour

	// matchesNothing is a filter value that no row has.
	matchesNothing = "\x00"
)

func (s *quirkSet) pipCode(product string) string {
	switch {
	case s[PipCodes] && product == "kvstore":
		return "redisa"
	case s[PipCodes] && product == "sfm":
		return "bailian"
	case s[SharedPipCode] && product == "polardb":
		return "rds"
	}
	return product
}

func (s *quirkSet) productType(o *ledger.Offer) string {
	if s[BlankProductType] && o.Product == "ecs" && o.Subscription == data.PayAsYouGo {
		return ""
	}
	return o.ProductType
}

func (s *quirkSet) latency(configured time.Duration) time.Duration {
	if s[SlowReplies] {
		return max(configured, slowReply)
	}
	return configured
}

func (s *quirkSet) quota(configured int) int {
	if s[LowQuota] && (configured < 0 || configured > lowQuota) {
		return lowQuota
	}
	return configured
}

func (s *quirkSet) history(documented int) int {
	switch {
	case s[ShortHistory]:
		return documented - 1
	case s[LongHistory]:
		return documented + 1
	}
	return documented
}

func (s *quirkSet) periodZone() *time.Location {
	if s[UTCTimes] {
		return time.UTC
	}
	return data.BillingZone
}

// splitFilter returns what a ProductType or owner filter comes to.
func (s *quirkSet) splitFilter(values []string) []string {
	switch {
	case len(values) == 0:
		return nil
	case s[FiltersFindNothing]:
		return []string{matchesNothing}
	case s[FiltersIgnored]:
		return nil
	}
	return values
}

// instanceFilter returns what a filter of instance IDs comes to.
func (s *quirkSet) instanceFilter(ids []string) []string {
	ids = slices.Clone(ids)
	for i, id := range ids {
		if s[PlainInstanceIDsOnly] && strings.Contains(id, ";") {
			ids[i] = matchesNothing
		}
	}
	return ids
}

func (s *quirkSet) errorCode(code string, op operation) string {
	switch {
	case !s[OtherErrorCodes]:
		return code
	case strings.HasPrefix(code, "Throttling"):
		return "RequestLimitExceeded"
	case code == "NotActiveService" && op.needs == splitBills:
		return "SplitBillNotOpen"
	}
	return code
}

func (s *quirkSet) trailsToken(op operation) bool {
	return op.paging == byToken && (s[TrailingTokens] || s[TrailingToken] && op.needs == splitBills)
}
