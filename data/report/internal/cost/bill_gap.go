package cost

import (
	"maps"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/figure"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// IsOwner reports whether a dimension says whose a cost is, so that the bill can be charged back by it.
func IsOwner(d query.Dimension) bool {
	isCategory := d.CategoryName() != "" && d == query.Category(d.CategoryName())
	return isTag(d) || isCategory || d == query.CostUnit || d == query.Account || d == query.ResourceGroup
}

// FirstOwner returns the first such dimension of a list, or "".
func FirstOwner(list []query.Dimension) query.Dimension {
	if at := slices.IndexFunc(list, IsOwner); at >= 0 {
		return list[at]
	}
	return ""
}

// GapToBill says by how much a cost from detail rows differs from the bill, where the bill can
// answer the same filter. That costs no request, as the rows were checked against it.
func GapToBill(s scope.Scope, q ask.Question, c Costs) (notes []data.Phrase) {
	bill := q.Bill()
	set := scan.CheapestSet(s, q)
	isOfDetail := s.Source.HasSeparateSets && set != data.Overview && set != data.Amortized
	if !isOfDetail || !s.Complete() || s.IsBackground() || q.TestsAmounts() || scan.CheapestSet(s, bill) != data.Overview {
		return nil
	}
	own := s.Child()
	billed := Of(own, bill).ByCurrency()
	if !own.Complete() {
		return nil
	}
	found := c.ByCurrency()
	currencies := maps.Clone(billed)
	maps.Copy(currencies, found)
	var over, under []string
	for _, currency := range figure.Currencies(currencies) {
		switch gap := found[currency].Sub(billed[currency]).Round(2); gap.Sign() {
		case 1:
			over = append(over, notice.Amount(gap, currency))
		case -1:
			under = append(under, notice.Amount(gap.Neg(), currency))
		}
	}
	if over != nil {
		notes = append(notes, data.Say("They add up to %s more than the bill.", strings.Join(over, " + ")))
	}
	if under != nil {
		notes = append(notes, data.Say("They add up to %s less than the bill.", strings.Join(under, " + ")))
	}
	if FirstOwner(q.By) != "" && (over != nil || under != nil) {
		notes = append(notes, data.Say("For shares that equal it, use alicost report chargeback."))
	}
	return notes
}
