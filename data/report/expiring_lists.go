package report

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// thing is an Expiry with what it is worked out from.
type thing struct {
	Expiry
	listed  tableRow
	fetched time.Time
	began   time.Time

	product, owner, region string // as its list has them
	term                   int    // of a renewal, in months; 0 if unknown
	hasEnded               bool   // by its status
	isGone                 bool   // it had ended when listed, and nothing can bring it back
	isInArrears            bool

	described tableRow // its latest row in the bill
	order     lastOrder

	own      tableRow // its row in the report's own table
	timesDue int64    // how often it falls due within the days
}

type tableRow struct {
	table *data.Table
	row   int
}

func (r tableRow) text(f data.Field) string { return r.table.Text(f, r.row) }

// time reads the service's UTC times, which may lack seconds, and its local ones.
// It is zero for any other text.
func (r tableRow) time(f data.Field) time.Time {
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04Z07:00", time.DateTime} {
		if t, err := time.ParseInLocation(layout, r.text(f), data.BillingZone); err == nil {
			return t.In(data.BillingZone)
		}
	}
	return time.Time{}
}

func (r tableRow) is(f data.Field, values ...string) bool {
	return slices.ContainsFunc(values, func(value string) bool { return strings.EqualFold(r.text(f), value) })
}

// expirySource is the list of one kind of thing. read gives nil for a row that is none.
type expirySource struct {
	kind ExpiryKind
	set  data.Dataset
	read func(row tableRow, fetched time.Time) *thing
}

var expirySources = []expirySource{
	{SubscriptionExpiry, data.Subscriptions, readSubscription},
	{PackageExpiry, data.Packages, readPackage},
	{SavingsPlanExpiry, data.SavingsInstances, readSavingsPlan},
	{CouponExpiry, data.Coupons, readCoupon},
}

// mentionDays is how long after its end a thing is still worth a word.
const mentionDays = 30

func readSubscription(row tableRow, fetched time.Time) *thing {
	// The service's filters can let other rows through.
	if row.is(data.SubscriptionType, data.PayAsYouGo) {
		return nil
	}
	t := &thing{
		Expiry: Expiry{ID: row.text(data.InstanceID), Expires: row.time(data.EndTime), Renewal: ManualRenewal},
		began:  row.time(data.CreateTime), product: row.text(data.ProductCode), owner: row.text(data.OwnerID),
		hasEnded:    row.is(data.Status, "Expired"),
		isInArrears: row.is(data.SubStatus, "WaitForLimit", "BandwidthLimited"),
	}
	// Only the service's own word shows that a thing renews by itself.
	switch {
	case row.is(data.RenewStatus, "AutoRenewal"):
		t.Renewal = AutoRenewal
		t.term = monthsIn(row.text(data.RenewalDuration), row.text(data.RenewalDurationUnit))
	case row.is(data.RenewStatus, "NotRenewal"):
		t.Renewal = NoRenewal
	}
	t.Released = row.time(data.ExpectedReleaseTime)
	if !t.Released.After(t.Expires) {
		t.Released = time.Time{}
	}
	isKept := t.Released.After(fetched)
	t.isGone = !isKept && daysBetween(t.Expires, fetched) > mentionDays
	return t
}

func readPackage(row tableRow, fetched time.Time) *thing {
	t := &thing{
		Expiry: Expiry{
			ID: row.text(data.InstanceID), Name: row.text(data.Remark), Expires: row.time(data.ExpiryTime), Renewal: NoRenewal,
			stock: stockOf(row),
		},
		began: row.time(data.EffectiveTime), product: row.text(data.CommodityCode),
	}
	t.isGone = row.is(data.Status, "Expired") || !t.Expires.After(fetched)
	return t
}

func readSavingsPlan(row tableRow, fetched time.Time) *thing {
	t := &thing{
		Expiry: Expiry{
			ID: row.text(data.InstanceID), Expires: row.time(data.EndTime), Renewal: NoRenewal,
			Currency: row.text(data.Currency),
		},
		began: row.time(data.StartTime), product: row.text(data.CommodityCode), isInArrears: row.is(data.Status, "LIMIT"),
	}
	// The text names no zone, and the timestamp needs none.
	if milliseconds, err := strconv.ParseInt(row.text(data.EndTimestamp), 10, 64); err == nil && milliseconds > 0 {
		t.Expires = time.UnixMilli(milliseconds).In(data.BillingZone)
	}
	t.isGone = row.is(data.Status, "RELEASE") || !t.Expires.After(fetched)
	return t
}

func readCoupon(row tableRow, fetched time.Time) *thing {
	t := &thing{Expiry: Expiry{
		ID: row.text(data.CashCouponID), Name: cmp.Or(row.text(data.Description), row.text(data.CashCouponNo)),
		Expires: row.time(data.ExpiryTime), Renewal: NoRenewal,
		stock: stock{left: figureOf(row.text(data.CouponBalance)), total: figureOf(row.text(data.NominalValue))},
	}}
	if left, isKnown := t.stock.left.Value(); isKnown && left.Sign() <= 0 || row.is(data.Status, "Cancelled") {
		return nil
	}
	t.isGone = row.is(data.Status, "Expired") || !t.Expires.After(fetched)
	return t
}

// holdings is what one payer's lists hold.
type holdings struct {
	payer   query.Value
	things  []*thing
	missing []*MissingList
	status  Status    // of the lists that are not missing
	fetched time.Time // of the newest list
}

// isBlind reports that no list could be read.
func (h holdings) isBlind() bool { return len(h.missing) == len(expirySources) }

func (q Query) readHoldings(r data.Reader) holdings {
	h := holdings{payer: payerOf(r)}
	for _, source := range expirySources {
		list := snapshot(r, data.Request{Set: source.set}, q.want())
		status := statusOf(list)
		if status.hasFailed() {
			h.missing = append(h.missing, &MissingList{Kind: source.kind, Err: list.Err, profile: payerOf(r).Name})
			continue
		}
		h.status.include(status)
		if list.Complete {
			h.add(source, list)
		}
	}
	h.mergeDoubleListings()
	return h
}

func (h *holdings) add(source expirySource, list data.Snapshot) {
	fetched := list.Extent.AsOf
	if fetched.After(h.fetched) {
		h.fetched = fetched
	}
	h.payer = cmp.Or(h.payer, payerOfRows(list))
	seen := map[[3]string]bool{}
	var undated []string
	for i := range list.Rows.Len() {
		row := tableRow{list.Rows, i}
		key := [3]string{row.text(source.set.Required()), row.text(data.ProductCode), row.text(data.OwnerID)}
		t := source.read(row, fetched)
		switch {
		case seen[key]:
			// Pages that overlap still add up to the count, at the cost of other rows.
			h.status.warn(data.Say("The service listed some things twice, so it may have left out others."))
		case t == nil:
		case t.Expires.IsZero():
			undated = append(undated, t.ID)
		default:
			t.Kind = source.kind
			t.Payer = h.payer
			t.listed = row
			t.fetched = fetched
			t.region = row.text(data.Region)
			h.things = append(h.things, t)
		}
		seen[key] = true
	}
	if len(undated) > 0 {
		h.status.warn(data.Say("Left out, as the service gives no readable expiry date: %s.", fewOf(undated)))
	}
}

// payerOfRows falls back on the account that was asked, as these rows name none.
func payerOfRows(s data.Snapshot) query.Value {
	if s.Rows.Len() > 0 && query.Payer.In(s.Rows) {
		return query.Cell(s.Rows, query.Payer)(0)
	}
	if s.Rows.Len() > 0 {
		return query.Value{Key: s.Account.ID, Name: s.Account.Name}
	}
	return query.Value{}
}

// mergeDoubleListings keeps one row for a package or plan that is among the
// subscriptions too. Only that list knows how it renews.
func (h *holdings) mergeDoubleListings() {
	others := map[string]*thing{}
	for _, t := range h.things {
		if t.Kind == PackageExpiry || t.Kind == SavingsPlanExpiry {
			others[t.ID] = t
		}
	}
	h.things = slices.DeleteFunc(h.things, func(t *thing) bool {
		other := others[t.ID]
		if t.Kind != SubscriptionExpiry || other == nil || other.isGone && t.Expires.After(t.fetched) {
			return false
		}
		other.Renewal = t.Renewal
		other.term = t.term
		other.product = t.product
		other.owner = t.owner
		other.Released = t.Released
		return true
	})
}

// fewOf names the first few, and counts the rest.
func fewOf(names []string) string {
	const few = 3
	if len(names) <= few {
		return strings.Join(names, ", ")
	}
	return strings.Join(names[:few], ", ") + " (+" + strconv.Itoa(len(names)-few) + ")"
}

// schedule counts the thing's days from now, however old its row is.
func (t *thing) schedule(now time.Time) {
	t.Ends = t.Expires
	if runsOut, found := t.runOut(now); found {
		t.Ends = runsOut
	}
	t.DaysLeft = daysBetween(now, t.Expires)
	t.EndsIn = daysBetween(now, t.Ends)
}

// willCharge reports that the thing is still going to renew itself.
func (t *thing) willCharge() bool {
	return t.Renewal == AutoRenewal && !t.hasEnded && !t.isGone && t.Expires.After(t.fetched)
}

func (t *thing) prospect(now time.Time) prospect {
	isPast := !t.Expires.After(now)
	switch {
	case isPast && t.willCharge() && !t.AtRisk:
		return mayHaveRenewed
	case isPast, t.hasEnded:
		return hasLapsed
	case t.Ends.Before(t.Expires) && t.stock.isEmpty():
		return isUsedUp
	case t.Ends.Before(t.Expires):
		return runsOutEarly
	case t.isInArrears:
		return isInArrears
	case t.AtRisk:
		return balanceIsShort
	case t.Renewal == AutoRenewal:
		return renewsItself
	case t.Renewal == ManualRenewal:
		return needsRenewing
	case t.Kind == SubscriptionExpiry:
		return isNotRenewing
	}
	return simplyExpires
}
