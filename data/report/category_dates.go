package report

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// calendarOf has a row for each day of the span.
func calendarOf(span data.Span) query.Selection {
	var calendar data.Builder
	for _, month := range span.Months() {
		for day := 1; day <= month.Days(); day++ {
			calendar.SetText(data.BillingCycle, month.String())
			calendar.SetText(data.BillingDate, month.Date(day))
			calendar.EndRow()
		}
	}
	return query.All(calendar.Table())
}

// redrawnCategory names a category of the query that has a rule for only some
// days of its month and the one before, or is "".
func (q Query) redrawnCategory() string {
	span := data.Span{First: q.Span.Last - 1, Last: q.Span.Last}
	for _, c := range q.categories() {
		for _, rule := range c.Rules {
			terms := rule.Filter.Without(func(t query.Term) bool { return !t.Dimension.IsTime() })
			if len(terms) == 0 {
				continue
			}
			all := calendarOf(span)
			if days := len(all.Match(terms).Rows); days > 0 && days < len(all.Rows) {
				return c.Name
			}
		}
	}
	return ""
}

// hasUsual reports that the days which the filter selects can be set against earlier ones.
func (q Query) hasUsual() bool { return q.derived(Unusual).redrawnCategory() == "" }
