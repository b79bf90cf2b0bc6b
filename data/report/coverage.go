package report

import (
	"cmp"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

func coverageReport() definition {
	return definition{
		kind: Coverage, isPartOfCost: true, summary: "spend that no reservation covers", build: coverage,
		dimensions: []query.Dimension{
			query.Spec, query.Region, query.Zone, query.Account, query.Payer,
			query.Product, query.Instance, query.Month, query.Currency,
		},
		groups: true, defaultBy: []query.Dimension{query.Spec, query.Region},
		takesWords: true, takesAmounts: true, unit: query.Instance, takesRange: true,
		options:    []Option{resourceOption()},
		path:       []query.Dimension{query.Instance},
		vocabulary: planVocabulary, empty: noCommitments,
	}
}

// coverage lists the pay-as-you-go spend that no reservation covers.
func coverage(r data.Reader, q Query) *Result {
	if q.Resource == data.SavingsPlans {
		return failed(q, data.Fail(data.BadInput,
			data.Say("Uncovered spend is listed for reserved instances and storage capacity units only."),
			data.Say("Choose one of those.")))
	}
	// Compute and storage are measured in different units, so one is shown at a time.
	if q.Resource != data.StorageUnits {
		q.Resource = data.ReservedInstances
	}
	parts, status := q.spanParts(r, func(r data.Reader, asked Query, month data.Month) (query.Part, Status) {
		read := snapshot(r, data.Request{Set: data.Coverage, Month: month, Resource: q.Resource}, q.want())
		t := asPlanRows(read, q.Resource)
		status := planStatus(read, t)
		measures := make([]*data.NumberColumn, capacityMeasure+1)
		measures[costMeasure] = q.amounts(t, data.PaymentAmount, &status)
		measures[usedMeasure] = t.Numbers(data.DeductQuantity)
		measures[capacityMeasure] = t.Numbers(data.TotalQuantity)
		return query.Part{Selection: query.All(t).Match(asked.Filter), Measures: measures}, status
	})
	return grouped(q, status, query.Group(parts, q.By...), func(g *query.Groups) []Column {
		return []Column{
			cellColumn("coverage", data.Say("Coverage"), Ratio, usedShares(g)),
			sumColumn(amountColumn, data.Say("Uncovered"), g, costMeasure),
		}
	})
}

// Commitment sums up one kind of commitment.
type Commitment struct {
	Resource    data.Resource
	Payer       query.Value // set where there are several
	Utilisation Cell
	Coverage    Cell  // of the whole account, in the span's last month
	Err         error // why a figure is missing, unless the plans themselves are
}

// Commitments sets coverage beside utilisation for each kind in the query. The
// service's ratios cannot be added, so each account has its own.
func Commitments(r data.Reader, q Query) []Commitment {
	var all []Commitment
	for _, resource := range q.resources() {
		plans := q.derived(Reserved)
		plans.Resource = resource
		plans, _ = plans.honoured()
		plans.eachPayer(r, func(r data.Reader) Status {
			all = append(all, plans.commitment(r))
			return Status{}
		})
	}
	return all
}

func (q Query) commitment(r data.Reader) Commitment {
	c := Commitment{Resource: q.Resource, Payer: payerOf(r)}
	usage := q.planRows(r)
	if usage.status.Complete() {
		if totals := query.Group(usage.parts); totals.Len() == 1 {
			c.Utilisation = usedShares(totals)(0)
		}
	}
	total := func(set data.Dataset, resource data.Resource, f data.Field) Cell {
		read := snapshot(r, data.Request{Set: set, Month: q.Span.Last, Resource: resource}, data.Want{Background: true})
		if !read.Complete && len(usage.losses) == 0 {
			c.Err = cmp.Or(c.Err, read.Err)
		}
		if !read.Complete || read.Rows.Len() == 0 || !read.Rows.Has(f) {
			return Cell{}
		}
		// Before any hour is counted, the service's 0 is no ratio.
		if read.Rows.Number(f, 0).IsZero() && read.Extent.CompleteDays(q.Span.Last) == 0 {
			return Cell{}
		}
		return known(read.Rows.Number(f, 0))
	}
	if q.Resource != data.SavingsPlans {
		c.Coverage = total(data.CoverageTotal, q.Resource, data.CoveragePercentage)
		return c
	}
	c.Coverage = total(data.SavingsCoverage, "", data.CoveragePercentage)
	// The service's own total also serves a key that may not list the plans.
	hasNoPlans := usage.status.Complete() && !slices.ContainsFunc(usage.parts, func(p query.Part) bool { return len(p.Rows) > 0 })
	if len(q.Filter) == 0 && !q.Span.IsRange() && !hasNoPlans {
		if own := total(data.SavingsTotal, "", data.UsagePercentage); own.Known {
			c.Utilisation = own
		}
	}
	return c
}
