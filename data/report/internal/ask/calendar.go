package ask

import (
	"cmp"
	"slices"
	"strconv"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/reach"
	"github.com/alicost/alicost/data/query"
)

// TrendMonths is the length of a trend, whose overviews are usually at hand.
const TrendMonths = 12

// AffordableRows is the largest month whose eleven predecessors are fetched
// unasked: five pages each.
const AffordableRows = 1500

// Days lists the days that the question's span, its dates and its terms on the calendar select.
func (q Question) Days() []data.Date {
	all := q.Span.Dates()
	if !q.Dates.IsZero() {
		all = all.Within(q.Dates)
	}
	var calendar data.Builder
	for i := range all.Len() {
		date := all.First + data.Date(i)
		calendar.SetText(data.BillingCycle, date.Month().String())
		calendar.SetText(data.BillingDate, date.String())
		calendar.EndRow()
	}
	var days []data.Date
	terms := q.Filter.Without(func(t query.Term) bool { return !t.Dimension.IsCalendar() })
	for _, row := range query.All(calendar.Table()).Match(terms).Rows {
		days = append(days, all.First+data.Date(row))
	}
	return days
}

// DaysIn returns those of one month.
func (q Question) DaysIn(month data.Month) (days reach.Days) {
	q.Span = data.Only(month)
	for _, date := range q.Days() {
		days |= reach.Day(date.Day())
	}
	return days
}

// OnDates keeps the rows of the question's dates, if it has any.
func (q Question) OnDates(rows query.Selection) query.Selection {
	if q.Dates.IsZero() {
		return rows
	}
	first, last := q.Dates.First.String(), q.Dates.Last.String()
	return rows.WhereText(data.BillingDate, func(date string) bool { return first <= date && date <= last })
}

// NeedsDays reports whether only daily rows can answer the question.
func (q Question) NeedsDays() bool { return slices.ContainsFunc(q.Used(), query.Dimension.NeedsDays) }

// PeriodName writes the days of a period or, where it has none, its months.
func PeriodName(span data.Span, dates data.Dates) string {
	return cmp.Or(dates.String(), span.String())
}

// DayOf returns the day of a YYYY-MM-DD date, or 0.
func DayOf(date string) int {
	if len(date) != len(time.DateOnly) {
		return 0
	}
	day, _ := strconv.Atoi(date[len("2006-01-"):])
	return day
}

// Earliest takes a zero time as none.
func Earliest(a, b time.Time) time.Time {
	if a.IsZero() || !b.IsZero() && b.Before(a) {
		return b
	}
	return a
}
