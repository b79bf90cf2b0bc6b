package report

import (
	"cmp"
	"strconv"
	"time"

	"github.com/alicost/alicost/data"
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

func (w window) lastDay() int { return cmp.Or(w.last, w.month.Days()) }

// sides is the two windows of a comparison.
type sides struct {
	before, after window
	// notBegun is a month of the two that has no complete day yet, or 0.
	notBegun data.Month
	// isUnequal says that an unfinished month has to be set against a whole one.
	isUnequal bool
	// isWaiting says that old rows, on which the windows depend, are being replaced.
	isWaiting bool
}

// sides sets a month that its rows do not hold in full against the same days of
// the other, wherever the rows have days.
func (q Query) sides(r data.Reader) sides {
	month := q.Span.Last
	if q.Day > 0 {
		earlier := month.Day(q.Day - 7)
		return sides{before: window{data.MonthOf(earlier), earlier.Day(), earlier.Day()}, after: window{month, q.Day, q.Day}}
	}
	s := sides{before: window{month: cmp.Or(q.Against, month-1)}, after: window{month: month}}
	days := allDays
	for _, side := range []data.Month{s.after.month, s.before.month} {
		held, isWaiting := q.daysHeld(r, side)
		if held == 0 {
			s.notBegun = side
			return s
		}
		days = min(days, held)
		s.isWaiting = s.isWaiting || isWaiting
	}
	if days == allDays || s.isWaiting {
		return s
	}
	return q.sameDays(r, s, days)
}

// allDays stands for a month that is held in full, whatever its length.
const allDays = 32

func daysOf(extent data.Extent, month data.Month) int {
	if extent.Covers(month) {
		return allDays
	}
	return extent.CompleteDays(month)
}

// daysHeld returns how many days the month's monthly rows hold in full.
func (q Query) daysHeld(r data.Reader, month data.Month) (days int, isWaiting bool) {
	request := q.cheapest(month, false)
	// No rows can reach further than rows that are fetched now.
	atBest := daysOf(request.Set.ExtentAt(r.Now()), month)
	if atBest < allDays && !q.Files && !q.readsAmortized() {
		return atBest, false
	}
	read := q.read(r, request)
	if !read.Complete {
		return atBest, false
	}
	days = daysOf(read.Extent, month)
	if days < atBest && read.Stale && read.Loading {
		return atBest, true
	}
	return days, false
}

// sameDays narrows both sides to the days that the daily rows of both hold.
// Until those are in, it goes by the estimate.
func (q Query) sameDays(r data.Reader, s sides, estimate int) sides {
	if q.readsAmortized() {
		s.isUnequal = true
		return s
	}
	days := allDays
	for _, side := range []data.Month{s.after.month, s.before.month} {
		read := q.read(r, q.cheapest(side, true))
		switch {
		case q.Files && data.KindOf(read.Err) == data.Unavailable:
			s.isUnequal = true
			return s
		case !read.Complete:
			days = min(days, estimate)
		case read.Extent.CompleteDays(side) > 0:
			days = min(days, daysOf(read.Extent, side))
		case read.Loading:
			s.isWaiting = true
		default:
			s.notBegun = side
		}
	}
	if s.isWaiting || s.notBegun != 0 {
		return s
	}
	s.before.first, s.before.last = 1, min(days, s.before.month.Days())
	s.after.first, s.after.last = 1, min(days, s.after.month.Days())
	return s
}

// DayOf returns the day of a YYYY-MM-DD date, or 0.
func DayOf(date string) int {
	if len(date) != len(time.DateOnly) {
		return 0
	}
	day, _ := strconv.Atoi(date[len("2006-01-"):])
	return day
}

// windowRows reads the rows of one side, from the given data set or else the cheapest.
func (q Query) windowRows(r data.Reader, w window, set data.Dataset) monthRows {
	request := q.cheapest(w.month, w.last > 0)
	request.Set = cmp.Or(set, request.Set)
	if w.last == 0 {
		return q.rows(r, request)
	}
	if q.Day > 0 {
		request.Day = w.last
	}
	rows := q.rows(r, request)
	isInWindow := func(date string) bool { return DayOf(date) >= w.first && DayOf(date) <= w.last }
	rows.Selection = rows.WhereText(data.BillingDate, isInWindow)
	return rows
}
