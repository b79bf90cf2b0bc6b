package report

import (
	"cmp"
	"strconv"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// window is one side of a comparison: some days of a month, or all of it.
type window struct {
	month       data.Month
	first, last int // 0 for the whole month
}

func (w window) String() string {
	switch {
	case w.last == 0:
		return w.month.String()
	case w.first == w.last:
		return w.month.Date(w.last)
	}
	return w.month.Date(w.first) + ".." + w.month.Day(w.last).Format("02")
}

// settledDays returns how many of the month's days are complete. The service
// is a day behind, so yesterday is not.
func settledDays(month data.Month, now time.Time) int {
	return month.DaysBegun(now.Add(-48 * time.Hour))
}

// windows returns the two sides of the query's comparison. An open month is
// set against the same days of the other, wherever the rows have days.
func (q Query) windows(r data.Reader) (before, after window, notes []data.Phrase) {
	month := q.Span.Last
	if q.Day > 0 {
		earlier := month.Day(q.Day - 7)
		return window{data.MonthOf(earlier), earlier.Day(), earlier.Day()}, window{month, q.Day, q.Day}, nil
	}
	before, after = window{month: cmp.Or(q.Against, month-1)}, window{month: month}
	days, hasDays := 0, !q.readsAmortized()
	for _, side := range []data.Month{before.month, after.month} {
		known := 0
		if side == data.MonthOf(r.Now()) {
			known = max(1, settledDays(side, r.Now()))
		}
		if q.Files && hasDays {
			snapshot := r.Read(data.Request{Set: data.Instances, Month: side, Period: data.Daily}, q.want())
			if hasDays = data.KindOf(snapshot.Err) != data.Unavailable; hasDays && !snapshot.Final {
				known = lastDay(snapshot.Rows)
			}
		}
		if known > 0 && (days == 0 || known < days) {
			days = known
		}
	}
	switch {
	case days == 0:
	case !hasDays:
		notes = append(notes, data.Say("These rows have no days, so an unfinished month is set against a whole one."))
	default:
		before.first, before.last = 1, min(days, before.month.Days())
		after.first, after.last = 1, min(days, after.month.Days())
	}
	return before, after, notes
}

func lastDay(t *data.Table) int {
	last := 0
	for _, date := range query.Values(t, query.Day, 366) {
		last = max(last, DayOf(date.Key))
	}
	return last
}

// DayOf returns the day of a YYYY-MM-DD date, or 0.
func DayOf(date string) int {
	if len(date) != len(time.DateOnly) {
		return 0
	}
	day, _ := strconv.Atoi(date[len("2006-01-"):])
	return day
}

// windowRows reads the rows of one side.
func (q Query) windowRows(r data.Reader, w window, set data.Dataset) (query.Selection, Status) {
	request := q.cheapest(w.month, w.last > 0)
	request.Set = cmp.Or(set, request.Set)
	if w.last == 0 {
		return q.rows(r, request)
	}
	if w.first == w.last {
		request.Day = w.last
	}
	rows, status := q.rows(r, request)
	return rows.WhereText(data.BillingDate, func(date string) bool { return DayOf(date) >= w.first && DayOf(date) <= w.last }), status
}
