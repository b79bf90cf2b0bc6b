// Package cost sums the bill: the figures behind the bill and instance reports,
// and behind all that derives from them.
package cost

import (
	"cmp"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/reach"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/detail"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// The measures of a part.
const (
	Cost = iota
	List
	Discount
	Coupons
	Usage // only where the question shows it
)

// Costs is the cost of a question's span, grouped.
type Costs struct {
	*query.Groups
	Parts  []query.Part
	Extent data.Extent // of the span's last month
}

// Of sums the question's basis.
func Of(s scope.Scope, q ask.Question) Costs { return OfBar(s, q, "") }

// OfBar sums one step from list price to payable instead, if the bar names one.
func OfBar(s scope.Scope, q ask.Question, bar string) Costs {
	var c Costs
	c.Parts = scan.Bills(s, q, func(a scope.Account, asked ask.Question, rows scan.Rows) query.Part {
		if c.Extent == (data.Extent{}) && rows.Request.Month == q.Span.Last {
			c.Extent = rows.Extent
		}
		part := partOf(a, asked, rows.Selection, bar)
		if asked.ShowsUsage() {
			part.Measures = append(part.Measures, detail.Usages(rows.Selection))
		}
		return part
	})
	c.Groups = query.Group(c.Parts, q.By...)
	return c
}

// Lines returns the settlement lines of each account and month.
func Lines(s scope.Scope, q ask.Question) []query.Part {
	return scan.Span(s, q, func(a scope.Account, q ask.Question, month data.Month) query.Part {
		return PartOf(a, q, scan.Read(a, q, data.Request{Set: data.Settlements, Month: month}).Selection)
	})
}

// PartOf gives rows their measures, up to the coupons.
func PartOf(a scope.Account, q ask.Question, rows query.Selection) query.Part {
	return partOf(a, q, rows, "")
}

func partOf(a scope.Account, q ask.Question, rows query.Selection, bar string) query.Part {
	part := query.Part{Selection: rows}
	if step, found := StepNamed(bar); found {
		scan.Amounts(a, q, rows.Table, step.needs)
		scan.Amounts(a, q, rows.Table, step.field)
		part.Measures = append(part.Measures, step.amounts(rows))
	} else {
		part.Measures = append(part.Measures, scan.Costs(a, q, rows.Table))
	}
	for _, f := range []data.Field{data.PretaxGrossAmount, data.InvoiceDiscount, data.DeductedByCoupons} {
		if q.Basis == ask.Amortized {
			_, f, _ = f.Amortized()
		}
		part.Measures = append(part.Measures, rows.Table.Numbers(f))
	}
	return part
}

// At returns the cost of one group.
func (c Costs) At(group int) data.Money { return c.Sum(group, Cost) }

// ByCurrency returns the totals. A currency that it lacks has no rows.
func (c Costs) ByCurrency() map[string]data.Money {
	sums := map[string]data.Money{}
	totals := c.Totals()
	for t := range totals.Len() {
		sums[totals.Currency(t)] = totals.Sum(t, Cost)
	}
	return sums
}

// InCurrencyOrder lists totals in the order of their currencies.
func InCurrencyOrder(totals *query.Groups) []int {
	places := make([]int, totals.Len())
	for i := range places {
		places[i] = i
	}
	slices.SortFunc(places, func(a, b int) int { return cmp.Compare(totals.Currency(a), totals.Currency(b)) })
	return places
}

// LeastExtent returns how far the question's rows reach in every account that has them, past any gap.
func LeastExtent(s scope.Scope, q ask.Question) (least data.Extent) {
	for a := range s.Child().Accounts(q) {
		if extent := Of(a.Scope, q).Extent; a.Complete() {
			if days := reach.CompleteDays(extent, q.Span.Last); days.Last() > extent.CompleteDays(q.Span.Last) {
				extent.CompleteUntil = q.Span.Last.Day(days.Last() + 1)
			}
			least.AsOf = ask.Earliest(least.AsOf, extent.AsOf)
			least.CompleteUntil = ask.Earliest(least.CompleteUntil, extent.CompleteUntil)
		}
	}
	return least
}
