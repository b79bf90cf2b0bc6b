package change

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/held"
	"github.com/alicost/alicost/data/internal/reach"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// Sides is what a comparison compares.
type Sides struct {
	Windows [2]Side
	// NotBegun names a period of the two that has no complete day yet, or none that the other has.
	NotBegun string
	// IsUnequal says that an unfinished month has to be set against a whole one.
	IsUnequal bool
	// SameDays is the last day of both, where one month is set against the same days of another.
	SameDays int

	// firstOpen is a first day that is left out for not being complete, or 0.
	firstOpen data.Date
	// areCounted says that the windows were cut by counting days, and not month against month.
	areCounted bool
	pairState
}

// Exist reports that the windows are known, and hold days to compare.
func (s Sides) Exist() bool { return s.NotBegun == "" && !s.isWaiting }

// sides takes the days that the rows of every account hold.
func (q Question) sides(s scope.Scope) Sides {
	before, after := q.periods[Before], q.periods[After]
	switch {
	case q.isOneDay:
		return Sides{Windows: [2]Side{before.windows(), after.windows()}}
	case before.Dates.IsZero() && after.Dates.IsZero() && before.Span.Len() == after.Span.Len():
		return q.monthByMonth(s)
	}
	return q.dayForDay(s)
}

// monthByMonth pairs the months of two spans. Where some are not whole, it takes the longest run of days.
func (q Question) monthByMonth(s scope.Scope) (sides Sides) {
	before, after := scan.MonthsHeld(s, q.periods[Before].Span), scan.MonthsHeld(s, q.periods[After].Span)
	var run [2]Side
	for i := range data.Month(min(before.Len(), after.Len())) {
		p := q.pairOf(s, before.First+i, after.First+i)
		if i == 0 {
			sides = q.sidesOfPair(p)
		}
		sides.isWaiting = sides.isWaiting || p.isWaiting
		if sides.firstOpen == 0 {
			sides.firstOpen = p.firstOpen()
		}
		if p.notBegun != 0 {
			continue
		}
		if !p.follows(run) {
			run = [2]Side{}
		}
		for place, w := range p.windows {
			run[place] = append(run[place], w)
		}
		if sides.NotBegun != "" || run[After].dates().Len() > sides.Windows[After].dates().Len() {
			sides.Windows = run
			sides.NotBegun, sides.areDisjoint = "", false
			sides.IsUnequal = p.isUnequal
		}
	}
	if q.Span.IsRange() {
		sides.SameDays = 0
	}
	return sides
}

func (q Question) sidesOfPair(p pair) Sides {
	sides := Sides{
		Windows: [2]Side{{p.windows[Before]}, {p.windows[After]}}, IsUnequal: p.isUnequal,
		SameDays: p.windows[After].Last, pairState: p.pairState,
	}
	if p.notBegun != 0 {
		sides.NotBegun = q.periodOf(p.notBegun).String()
	}
	return sides
}

// periodOf returns the one that holds a month, or the later if both do.
func (q Question) periodOf(month data.Month) Period {
	if span := q.periods[After].Span; span.First <= month && month <= span.Last {
		return q.periods[After]
	}
	return q.periods[Before]
}

// dayForDay sets the nth day of one period against the nth of the other. Where some are not
// complete, it takes the longest run of those that are in both.
func (q Question) dayForDay(s scope.Scope) Sides {
	sides := Sides{Windows: [2]Side{q.periods[Before].windows(), q.periods[After].windows()}, areCounted: true}
	lengths := []int{q.periods[Before].days().Len(), q.periods[After].days().Len()}
	isOpen := make([]bool, slices.Max(lengths))
	for _, period := range q.periods {
		open, isWaiting := q.openDays(s, period)
		sides.isWaiting = sides.isWaiting || isWaiting
		for _, date := range open {
			isOpen[date-period.days().First] = true
		}
		if len(open) > 0 {
			sides.firstOpen = open[0]
		}
		if len(open) == period.days().Len() {
			sides.NotBegun = period.String()
		}
	}
	skipped, days := longestRun(isOpen, slices.Min(lengths))
	if days == 0 && sides.NotBegun == "" {
		sides.NotBegun, sides.areDisjoint = q.periods[After].String(), true
	}
	if sides.NotBegun != "" {
		return sides
	}
	for place, side := range sides.Windows {
		cut := side.part(skipped, days)
		// Amortized rows have no days to cut by.
		if q.Basis == ask.Amortized && cut.HasDays() {
			sides.IsUnequal = true
			cut = Period{Span: cut.dates().Span()}.windows()
		}
		sides.Windows[place] = cut
	}
	return sides
}

// longestRun finds that of the days which are not open, and which begins within the shorter period.
func longestRun(isOpen []bool, shorter int) (skipped, days int) {
	start := 0
	for at, open := range isOpen {
		switch {
		case open:
			start = at + 1
		case start < shorter && at-start+1 > days:
			skipped, days = start, at-start+1
		}
	}
	return skipped, days
}

// openDays lists a period's days that the rows of some account do not hold in full.
func (q Question) openDays(s scope.Scope, period Period) (open []data.Date, isWaiting bool) {
	months := period.Span
	if period.Dates.IsZero() {
		months = scan.MonthsHeld(s, months)
	}
	for _, w := range period.windows() {
		var complete reach.Days
		if w.Month <= months.Last {
			complete = reach.Through(w.lastDay())
			for a := range s.Child().Accounts(q.Question) {
				own, isAwaited := q.completeDays(a, w)
				complete &= own
				isWaiting = isWaiting || isAwaited
			}
		}
		for day := range (w.ownDays() &^ complete).All() {
			open = append(open, w.date(day))
		}
	}
	return open, isWaiting
}

// completeDays goes by rows that are at hand, and otherwise by how far new ones will reach.
func (q Question) completeDays(a scope.Account, w Window) (days reach.Days, isWaiting bool) {
	if w.Last == 0 && a.Source.IsLive {
		last, isWaiting := q.daysHeld(a, w.Month)
		return reach.Through(min(last, w.lastDay())), isWaiting
	}
	request := scan.Cheapest(a.Scope, q.Question, w.Month, w.period())
	if a.Held(request) == held.Yes || !a.Source.IsMetered {
		if read := scan.Peek(a, q.Question, request); read.Complete {
			return reach.CompleteDays(read.Extent, w.Month), false
		}
	}
	return reach.Through(request.Set.ExtentAt(a.Now()).CompleteDays(w.Month)), false
}
