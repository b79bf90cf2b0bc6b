package report

import (
	"cmp"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// monthPart reads one month of a query. The part's first measure is its cost.
type monthPart func(q Query, month data.Month) (query.Part, Status)

func (q Query) testsAmounts() bool { return slices.ContainsFunc(q.Filter, query.Term.IsAmount) }

// spanParts reads each month of the span, and keeps the units whose cost over
// all of it passes the filter's amounts.
func (q Query) spanParts(read monthPart) ([]query.Part, Status) {
	parts, status := q.eachMonth(read)
	if !q.testsAmounts() {
		return parts, status
	}
	unit := q.Kind.definition().unit
	whole := q
	whole.Span = cmp.Or(q.amountSpan, q.Span)
	whole.Filter = q.Filter.ForAmounts(unit)
	whole.By = nil
	if unit == "" || !q.Span.IsRange() && q.readsSameRowsAs(whole) {
		for i, part := range parts {
			parts[i].Selection = part.Having(q.Filter, unit, part.Measures[costMeasure])
		}
		return parts, status
	}
	wholeParts, wholeStatus := whole.eachMonth(read)
	status.include(wholeStatus)
	keep := query.HavingIn(wholeParts, q.Filter, unit)
	for i, part := range parts {
		parts[i].Selection = keep(part.Selection)
	}
	return parts, status
}

func (q Query) readsSameRowsAs(other Query) bool {
	month := q.Span.Last
	return q.Span == other.Span && q.period() == other.period() && len(q.Filter) == len(other.Filter) &&
		q.cheapest(month, false) == other.cheapest(month, false)
}

func (q Query) eachMonth(read monthPart) ([]query.Part, Status) {
	var parts []query.Part
	var status Status
	for _, month := range q.Span.Months() {
		part, monthStatus := read(q, month)
		parts = append(parts, part)
		status.include(monthStatus)
	}
	return parts, status
}
