package report

import (
	"cmp"
	"slices"
	"strconv"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/held"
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
	// age is that of the rows by which notBegun was decided.
	age Status
}

// sides takes the days that the rows of every account hold.
func (q Query) sides(r data.Reader) sides {
	var each []sides
	q.eachPayer(r, func(r data.Reader) Status {
		each = append(each, q.sidesOfOne(r))
		return Status{}
	})
	shortest := slices.MinFunc(each, func(a, b sides) int { return cmp.Compare(a.days(), b.days()) })
	for _, s := range each {
		shortest.isUnequal = shortest.isUnequal || s.isUnequal
		shortest.isWaiting = shortest.isWaiting || s.isWaiting
	}
	return shortest
}

// days returns how many of each month are compared.
func (s sides) days() int {
	if s.notBegun != 0 {
		return 0
	}
	return cmp.Or(max(s.before.last, s.after.last), allDays)
}

// sidesOfOne sets a month that an account's rows do not hold in full against the
// same days of the other, wherever the rows have days.
func (q Query) sidesOfOne(r data.Reader) sides {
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
		read := q.daysOfMonth(r, side)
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
			s.age = statusOf(read)
		}
	}
	if s.isWaiting || s.notBegun != 0 {
		return s
	}
	s.before.first, s.before.last = 1, min(days, s.before.month.Days())
	s.after.first, s.after.last = 1, min(days, s.after.month.Days())
	return s
}

// daysOfMonth reads the smallest rows that say how far the month's days reach.
func (q Query) daysOfMonth(r data.Reader, month data.Month) data.Snapshot {
	request := q.cheapest(month, true)
	if q.inPieces(r, request) == 0 {
		return q.read(r, request)
	}
	days := snapshot(r, data.Request{Set: data.AccountBill, Month: month, Period: data.Daily}, q.want())
	// Days that could not be refreshed say nothing of how far new detail will reach.
	days.Complete = days.Complete && days.Err == nil
	return days
}

// DayOf returns the day of a YYYY-MM-DD date, or 0.
func DayOf(date string) int {
	if len(date) != len(time.DateOnly) {
		return 0
	}
	day, _ := strconv.Atoi(date[len("2006-01-"):])
	return day
}

// holds reports whether a YYYY-MM-DD date is one of the window's days.
func (w window) holds(date string) bool { return DayOf(date) >= w.first && DayOf(date) <= w.last }

// sideRows reads the rows of both sides, from the given data set or else the cheapest.
func (q Query) sideRows(r data.Reader, s sides, set data.Dataset) (rows [2]monthRows) {
	var pieces [2]*firstDays
	isComplete := true
	for place, w := range []window{s.before, s.after} {
		request := q.cheapest(w.month, w.last > 0)
		request.Set = cmp.Or(set, request.Set)
		rows[place], pieces[place] = q.windowRows(r, w, request)
		isComplete = isComplete && rows[place].status.Complete()
	}
	for place, days := range pieces {
		switch {
		case days == nil:
		case isComplete:
			rows[place] = q.joined(r, *days)
		case rows[place].status.Complete():
			// Joining is too much work to repeat each time that the other side gains a page.
			rows[place].status.incomplete = true
		}
	}
	return rows
}

// windowRows gives either the window's rows, or only their status and the pieces to join.
func (q Query) windowRows(r data.Reader, w window, request data.Request) (monthRows, *firstDays) {
	if w.last == 0 {
		return q.rows(r, request), nil
	}
	if q.Day > 0 {
		request.Day = w.last
	}
	if set := q.inPieces(r, request); set != 0 {
		days := q.planFirstDays(r, set, w)
		// While the service fails, a month from earlier can still be shown as stale.
		if !days.status.hasFailed() || held.StateOf(r, request) == held.No {
			return monthRows{status: days.status, extent: days.extent}, &days
		}
	}
	rows := q.rows(r, request)
	rows.Selection = rows.WhereText(data.BillingDate, w.holds)
	if q.Day == 0 && !q.Files {
		rows.Selection = withoutIdleRows(rows.Selection)
	}
	return rows, nil
}

func (q Query) joined(r data.Reader, days firstDays) monthRows {
	table, isSound := days.net(q.By)
	if !isSound {
		days = q.dayByDay(r, data.Items, days.window)
		if !days.status.Complete() {
			return monthRows{status: days.status, extent: days.extent}
		}
		table, _ = days.net(q.By)
	}
	return monthRows{Selection: withoutIdleRows(query.All(table)), status: days.status, extent: days.extent}
}
