package change

import (
	"cmp"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/reach"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// Window is one side of a comparison: some days of a month, or all of it.
type Window struct {
	Month       data.Month
	First, Last int // 0 for the whole month
}

func (w Window) String() string {
	switch {
	case w.Last == 0:
		return w.Month.String()
	case w.First == w.Last:
		return w.Month.Date(w.Last)
	}
	return w.Month.Date(w.First) + ".." + w.Month.Day(w.Last).Format("02")
}

func (w Window) lastDay() int { return cmp.Or(w.Last, w.Month.Days()) }

// holds reports whether a YYYY-MM-DD date is one of the window's days.
func (w Window) holds(date string) bool {
	return ask.DayOf(date) >= w.First && ask.DayOf(date) <= w.Last
}

// Sides is what a comparison compares.
type Sides struct {
	Windows [2]Window
	// NotBegun is a month of the two that has no complete day yet, or none that the other has. Otherwise it is 0.
	NotBegun data.Month
	// IsUnequal says that an unfinished month has to be set against a whole one.
	IsUnequal bool
	// areDisjoint says that both months have complete days, but not the same.
	areDisjoint bool
	// isWaiting says that old rows, on which the windows depend, are being replaced.
	isWaiting bool
	// age is that of the daily rows by which NotBegun was decided, or nil.
	age *scope.Status
}

// Exist reports that the windows are known, and hold days to compare.
func (s Sides) Exist() bool { return s.NotBegun == 0 && !s.isWaiting }

// allDays stands for a month that is held in full, whatever its length.
const allDays = 32

// days returns how many of each month are compared.
func (s Sides) days() int {
	if s.NotBegun != 0 {
		return 0
	}
	return cmp.Or(max(s.Windows[Before].Last, s.Windows[After].Last), allDays)
}

func (s Sides) monthsLaterFirst() []data.Month {
	return []data.Month{s.Windows[After].Month, s.Windows[Before].Month}
}

// sides takes the days that the rows of every account hold.
func (q Question) sides(s scope.Scope) Sides {
	var each []Sides
	for a := range s.Child().Accounts(q.Question) {
		each = append(each, q.sidesOfOne(a))
	}
	shortest := slices.MinFunc(each, func(a, b Sides) int { return cmp.Compare(a.days(), b.days()) })
	for _, own := range each {
		shortest.IsUnequal = shortest.IsUnequal || own.IsUnequal
		shortest.isWaiting = shortest.isWaiting || own.isWaiting
	}
	return shortest
}

// sidesOfOne sets a month that an account's rows do not hold in full against the
// same days of the other, wherever the rows have days.
func (q Question) sidesOfOne(a scope.Account) Sides {
	month := q.Span.Last
	if q.Day > 0 {
		earlier := month.Day(q.Day - 7)
		return Sides{Windows: [2]Window{{data.MonthOf(earlier), earlier.Day(), earlier.Day()}, {month, q.Day, q.Day}}}
	}
	s := Sides{Windows: [2]Window{{Month: cmp.Or(q.Against, month-1)}, {Month: month}}}
	days := allDays
	for _, side := range s.monthsLaterFirst() {
		held, isWaiting := q.daysHeld(a, side)
		if held == 0 {
			s.NotBegun = side
			return s
		}
		days = min(days, held)
		s.isWaiting = s.isWaiting || isWaiting
	}
	if days == allDays || s.isWaiting {
		return s
	}
	return q.sameDays(a, s, days)
}

func daysOf(extent data.Extent, month data.Month) int {
	if extent.Covers(month) {
		return allDays
	}
	return reach.CompleteDays(extent, month).Last()
}

// daysHeld returns the last day that the month's monthly rows hold in full.
func (q Question) daysHeld(a scope.Account, month data.Month) (days int, isWaiting bool) {
	request := scan.Cheapest(a.Scope, q.Question, month, data.Monthly)
	// No rows can reach further than rows that are fetched now.
	atBest := daysOf(request.Set.ExtentAt(a.Now()), month)
	if atBest < allDays && a.Source.IsLive && q.Basis != ask.Amortized {
		return atBest, false
	}
	read := scan.Peek(a, q.Question, request)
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
// Until those are in, it goes by the estimate. Where some are missing, it takes the longest run.
func (q Question) sameDays(a scope.Account, s Sides, estimate int) Sides {
	if q.Basis == ask.Amortized {
		s.IsUnequal = true
		return s
	}
	days := reach.Through(allDays)
	for _, side := range s.monthsLaterFirst() {
		switch read := q.daysOfMonth(a, side); {
		case !a.Source.IsLive && data.KindOf(read.Err) == data.Unavailable:
			s.IsUnequal = true
			return s
		case !read.Complete:
			days &= reach.Through(estimate)
		case read.Extent.Covers(side):
		case daysOf(read.Extent, side) > 0:
			days &= reach.CompleteDays(read.Extent, side)
		case read.Loading:
			s.isWaiting = true
		default:
			s.NotBegun = side
			s.age = scope.StatusOf(read)
		}
	}
	if !s.Exist() {
		return s
	}
	return s.over(days)
}

func (s Sides) over(days reach.Days) Sides {
	if len(days.Runs()) > 1 || !days.Has(1) {
		days &= reach.Through(min(s.Windows[Before].Month.Days(), s.Windows[After].Month.Days()))
	}
	if days == 0 {
		s.NotBegun = s.Windows[After].Month
		s.areDisjoint = true
		return s
	}
	run := days.LongestRun()
	for place, w := range s.Windows {
		s.Windows[place] = Window{w.Month, run.First, min(run.Last, w.Month.Days())}
	}
	return s
}

// daysOfMonth reads the smallest rows that say how far the month's days reach.
func (q Question) daysOfMonth(a scope.Account, month data.Month) data.Snapshot {
	request := scan.Cheapest(a.Scope, q.Question, month, data.Daily)
	if q.inPieces(a, request) == 0 {
		return scan.Peek(a, q.Question, request)
	}
	days := a.Peek(scan.DailyBill(month))
	// Days that could not be refreshed say nothing of how far new detail will reach.
	days.Complete = days.Complete && days.Err == nil
	return days
}
