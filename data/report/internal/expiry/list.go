package expiry

import (
	"slices"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// List is the items that a filter selects.
type List struct {
	Now    time.Time
	Within int
	Items  []*Item      // soonest first
	Parts  []query.Part // the same, for grouping
	// IsShared says that some item has several rows in the parts, by a category or its product details.
	IsShared bool
	Runways  []Runway // of each payer whose balance could be read
	Missing  []MissingList
}

// Dimensions lists what items can be filtered and grouped by.
func Dimensions() []query.Dimension { return slices.Concat(listedDimensions(), billedDimensions()) }

// listedDimensions lists what the four lists tell by themselves.
func listedDimensions() []query.Dimension {
	return []query.Dimension{
		query.Kind, query.Renewal, query.Product, query.Instance, query.Region, query.Account, query.Payer,
		query.Subscription, query.Currency,
	}
}

// billedDimensions lists what only the bill tells.
func billedDimensions() []query.Dimension {
	return []query.Dimension{query.ProductDetail, query.Zone, query.CostUnit, query.ResourceGroup, query.Spec, query.AnyTag}
}

// Read lists what ends within so many days. It is nil where the scope has failed.
func Read(s scope.Scope, q ask.Question, within int) *List {
	if err := checkTerms(q.Filter); err != nil {
		s.Fail(err)
		return nil
	}
	v := &inventory{now: s.Now(), within: within, showsBalances: true, wantsNames: true}
	v.take(s, q)
	if s.HasFailed() {
		return nil
	}
	if needsBill(q) && v.billErr != nil && !slices.ContainsFunc(v.items, (*Item).isBilled) {
		s.Abandon(v.billErr)
		return nil
	}
	list := v.selectItems(s, q)
	if s.Complete() {
		v.noteEstimates(s, list)
		v.noteLapsed(s, q, list)
		v.noteUnbilled(s, q)
	}
	return list
}

// checkTerms refuses a misspelt kind or renewal, which would read as nothing expiring.
func checkTerms(filter query.Filter) error {
	known := map[query.Dimension][]string{
		query.Kind:    {string(Subscription), string(Package), string(SavingsPlan), string(Coupon)},
		query.Renewal: {string(AutoRenewal), string(ManualRenewal), string(NoRenewal)},
	}
	for _, t := range ask.TermsOn(filter, query.Kind, query.Renewal) {
		if err := ask.CheckValue(t, known[t.Dimension], known[t.Dimension]); err != nil {
			return err
		}
	}
	return nil
}

// needsBill reports that the question means nothing without the bill's rows.
func needsBill(q ask.Question) bool {
	return q.TestsAmounts() || len(ask.Without(q.Used(), listedDimensions()...)) > 0
}

// Unestimated counts the renewals that have no estimate.
func (l *List) Unestimated() (count int) {
	for _, t := range l.Items {
		if t.Renewal != NoRenewal && !t.Estimate.IsKnown() {
			count++
		}
	}
	return count
}

// LapsingSoon lists, soonest first and at little cost, what lapses in the accounts that the filter admits.
func LapsingSoon(s scope.Scope, filter query.Filter, within int) []*Item {
	v := &inventory{now: s.Now(), within: within, isCheap: true}
	v.take(s, ask.Question{Filter: ask.TermsOn(filter, query.Payer)})
	return slices.DeleteFunc(v.items, func(t *Item) bool { return !t.Prospect.Lapses() })
}

// Tables returns rows with every value that a filter could ask for.
func Tables(s scope.Scope, q ask.Question, within int) []*data.Table {
	q.Filter = nil
	v := &inventory{now: s.Now(), within: within, showsBalances: true, wantsNames: true}
	v.take(s, q)
	tables := []*data.Table{v.table(v.items)}
	for _, part := range v.selectItems(s, q).Parts {
		tables = append(tables, part.Table)
	}
	return tables
}
