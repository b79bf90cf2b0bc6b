package report

import (
	"cmp"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// monthPart reads one month of one account. The part's first measure is its cost.
type monthPart func(r data.Reader, q Query, month data.Month) (query.Part, Status)

func (q Query) testsAmounts() bool { return slices.ContainsFunc(q.Filter, query.Term.IsAmount) }

// spanParts reads each month of the span, and keeps the units whose cost over
// all of it passes the filter's amounts.
func (q Query) spanParts(r data.Reader, read monthPart) ([]query.Part, Status) {
	parts, status := q.eachMonth(r, read)
	if !q.testsAmounts() {
		return parts, status
	}
	unit := q.Kind.definition().unit
	whole := q
	whole.Span = cmp.Or(q.amountSpan, q.Span)
	whole.Filter = q.Filter.ForAmounts(unit)
	whole.By = nil
	if unit == "" || len(parts) == 1 && q.readsSameRowsAs(whole) {
		for i, part := range parts {
			parts[i].Selection = part.Having(q.Filter, unit, part.Measures[costMeasure])
		}
		return parts, status
	}
	wholeParts, wholeStatus := whole.eachMonth(r, read)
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

// eachMonth gives the months of one account in order, and then those of the next.
func (q Query) eachMonth(r data.Reader, read monthPart) ([]query.Part, Status) {
	var parts []query.Part
	status := q.eachPayer(r, func(r data.Reader) Status {
		var status Status
		for _, month := range q.Span.Months() {
			part, monthStatus := read(r, q, month)
			parts = append(parts, part)
			status.include(monthStatus)
		}
		return status
	})
	return parts, status
}
