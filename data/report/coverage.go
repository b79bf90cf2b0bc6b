package report

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// coverage lists the pay-as-you-go spend that no reservation covers.
func coverage(r data.Reader, q Query) *Result {
	if q.Resource == data.SavingsPlans {
		return failed(q, data.Fail(data.BadInput, data.Say("Uncovered spend is listed for reserved instances and storage capacity units only."),
			data.Say("Choose one of those.")))
	}
	// Compute and storage are measured in different units, so one is shown at a time.
	if q.Resource != data.StorageUnits {
		q.Resource = data.ReservedInstances
	}
	parts, status, losses := q.perResource(func(resource data.Resource, month data.Month) (query.Part, Status) {
		snapshot := r.Read(data.Request{Set: data.Coverage, Month: month, Resource: resource}, q.want())
		t := asPlanRows(snapshot.Rows, resource)
		measures := make([]*data.NumberColumn, capacityMeasure+1)
		measures[reservationMeasure] = t.Numbers(data.PaymentAmount)
		measures[usedMeasure], measures[capacityMeasure] = t.Numbers(data.DeductQuantity), t.Numbers(data.TotalQuantity)
		rows := query.All(t).Match(q.Filter).Having(q.Filter, query.Instance, measures[reservationMeasure])
		return query.Part{Selection: rows, Measures: measures}, statusOf(snapshot)
	})
	if parts == nil {
		return failed(q, status.Err)
	}
	result := grouped(q, status, query.Group(parts, q.By...), func(g *query.Groups) []Column {
		return []Column{usedShare("coverage", data.Say("Coverage"), g), sumColumn("amount", data.Say("Uncovered"), g, reservationMeasure)}
	})
	result.Losses = losses
	return result
}

// Commitment sums up one kind of commitment.
type Commitment struct {
	Resource    data.Resource
	Utilisation Cell
	Coverage    Cell  // of the whole account, in the span's last month
	Err         error // why a figure is missing
}

// Commitments sets coverage beside utilisation for each kind in the query.
func Commitments(r data.Reader, q Query) []Commitment {
	var all []Commitment
	for _, resource := range q.resources() {
		c := Commitment{Resource: resource}
		only := func(request data.Request, f data.Field) Cell {
			snapshot := r.Read(request, data.Want{Background: true})
			if snapshot.Err != nil && !snapshot.Complete {
				c.Err = snapshot.Err
			}
			if !snapshot.Complete || snapshot.Rows.Len() == 0 {
				return Cell{}
			}
			return known(snapshot.Rows.Number(f, 0))
		}
		month, plans := q.Span.Last, q.derived(Reserved, query.Plan)
		plans.Resource = resource
		if usage := build(r, plans); usage.Status.Complete() && len(usage.Totals) == 1 {
			c.Utilisation = usage.Sum(usage.Totals[0], "utilisation")
		}
		if resource != data.SavingsPlans {
			c.Coverage = only(data.Request{Set: data.CoverageTotal, Month: month, Resource: resource}, data.CoveragePercentage)
		} else {
			c.Coverage = only(data.Request{Set: data.SavingsCoverage, Month: month}, data.CoveragePercentage)
			if len(q.Filter) == 0 && !q.Span.IsRange() {
				// The service's own total also serves a key that may not list the plans.
				if total := only(data.Request{Set: data.SavingsTotal, Month: month}, data.UsagePercentage); total.Known {
					c.Utilisation = total
				}
			}
		}
		all = append(all, c)
	}
	return all
}
