package commitment

import (
	"cmp"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/figure"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// Uncovered returns the pay-as-you-go spend that no reservation of one kind covers.
func Uncovered(s scope.Scope, q ask.Question, resource data.Resource) []query.Part {
	return scan.Span(s, q, func(a scope.Account, asked ask.Question, month data.Month) query.Part {
		read := a.Read(data.Request{Set: data.Coverage, Month: month, Resource: resource})
		t := asPlanRows(read, resource)
		checkTimes(a, read, t)
		return query.Part{Selection: match(a, asked, t, read.Request), Measures: []*data.NumberColumn{
			Cost:            scan.Amounts(a, q, t, data.PaymentAmount),
			usedMeasure:     t.Numbers(data.DeductQuantity),
			capacityMeasure: t.Numbers(data.TotalQuantity),
		}}
	})
}

// Summary sets one account's coverage by one kind of commitment beside its utilisation.
type Summary struct {
	Payer                 query.Value
	Utilisation, Coverage figure.Figure
	Err                   error // why a figure is missing, unless the plans themselves are
}

// Summaries has one for each account, as the service's ratios cannot be added.
func Summaries(s scope.Scope, q ask.Question, resource data.Resource) (all []Summary) {
	for a := range s.Accounts(q) {
		all = append(all, summarize(a, q, resource))
	}
	return all
}

func summarize(a scope.Account, q ask.Question, resource data.Resource) Summary {
	c := Summary{Payer: a.Payer()}
	parts := usageOfOne(a, q, []data.Resource{resource})
	if a.Complete() {
		if totals := query.Group(parts); totals.Len() == 1 {
			c.Utilisation = UsedShares(totals)(0)
		}
	}
	// The service's totals are of whole months.
	if !q.Dates.IsZero() {
		return c
	}
	total := func(set data.Dataset, resource data.Resource, f data.Field) figure.Figure {
		read := a.InBackground().Peek(data.Request{Set: set, Month: q.Span.Last, Resource: resource})
		if !read.Complete && parts != nil {
			c.Err = cmp.Or(c.Err, read.Err)
		}
		return ratioIn(read, f)
	}
	if resource != data.SavingsPlans {
		c.Coverage = total(data.CoverageTotal, resource, data.CoveragePercentage)
		return c
	}
	c.Coverage = total(data.SavingsCoverage, "", data.CoveragePercentage)
	// The service's own total also serves a key that may not list the plans.
	hasNoPlans := a.Complete() && !slices.ContainsFunc(parts, func(p query.Part) bool { return len(p.Rows) > 0 })
	if len(q.Filter) == 0 && !q.Span.IsRange() && !hasNoPlans {
		if own := total(data.SavingsTotal, "", data.UsagePercentage); own.IsKnown() {
			c.Utilisation = own
		}
	}
	return c
}

func ratioIn(read data.Snapshot, f data.Field) figure.Figure {
	if !read.Complete || read.Rows.Len() == 0 || !read.Rows.Has(f) {
		return figure.Figure{}
	}
	// Before any hour is counted, the service's 0 is no ratio.
	if read.Rows.Number(f, 0).IsZero() && read.Extent.CompleteDays(read.Request.Month) == 0 {
		return figure.Figure{}
	}
	return figure.Known(read.Rows.Number(f, 0))
}
