package ask

import (
	"strconv"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// TrendMonths is the length of a trend, whose overviews are usually at hand.
const TrendMonths = 12

// AffordableRows is the largest month whose eleven predecessors are fetched
// unasked: five pages each.
const AffordableRows = 1500

// DaysOf lists the first instant of each day of a span that terms on days and months select.
func DaysOf(span data.Span, terms query.Filter) []time.Time {
	var calendar data.Builder
	var days []time.Time
	for _, month := range span.Months() {
		for day := 1; day <= month.Days(); day++ {
			calendar.SetText(data.BillingCycle, month.String())
			calendar.SetText(data.BillingDate, month.Date(day))
			calendar.EndRow()
			days = append(days, month.Day(day))
		}
	}
	var selected []time.Time
	for _, row := range query.All(calendar.Table()).Match(terms).Rows {
		selected = append(selected, days[row])
	}
	return selected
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
