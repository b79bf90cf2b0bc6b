package change

import (
	"cmp"
	"math"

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

	// firstOpen is the first day that is left out for not being complete, or 0.
	firstOpen data.Date
	// unfinished names a period that is compared only as far as its rows reach, unless SameDays says so.
	unfinished string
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

// monthByMonth pairs the months of two spans, up to the first pair that is not whole.
func (q Question) monthByMonth(s scope.Scope) (sides Sides) {
	span := q.periods[After].Span
	for i, month := range span.Months() {
		p := q.pairOf(s, q.periods[Before].Span.First+data.Month(i), month)
		// Days after a gap would not follow on the months before them.
		if i > 0 && (p.notBegun != 0 || p.windows[After].First > 1) {
			sides.unfinished = q.periodOf(cmp.Or(p.notBegun, month)).String()
			sides.firstOpen = data.DateOf(cmp.Or(p.notBegun, month).Day(1))
			break
		}
		for place, w := range p.windows {
			sides.Windows[place] = append(sides.Windows[place], w)
		}
		sides.pairState = p.pairState
		sides.IsUnequal = p.isUnequal
		if p.notBegun != 0 {
			sides.NotBegun = q.periodOf(p.notBegun).String()
			sides.firstOpen = data.DateOf(p.notBegun.Day(1))
		} else if last := p.windows[After].Last; last > 0 && last < p.shortest.Days() {
			sides.firstOpen = data.DateOf(p.shortest.Day(last + 1))
		}
		if last := p.windows[After].Last; last > 0 && span.IsRange() {
			sides.unfinished = q.periodOf(p.shortest).String()
		} else {
			sides.SameDays = last
		}
		if p.days() < allDays || p.isUnequal || p.isWaiting {
			break
		}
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

// dayForDay cuts both periods to as many days as an unfinished one has.
func (q Question) dayForDay(s scope.Scope) Sides {
	sides := Sides{areCounted: true}
	most := math.MaxInt
	for a := range s.Child().Accounts(q.Question) {
		for _, period := range []Period{q.periods[After], q.periods[Before]} {
			days, isWaiting := q.leadingDays(a, period)
			sides.isWaiting = sides.isWaiting || isWaiting
			if days < min(most, period.days().Len()) {
				most = days
				sides.unfinished = period.String()
				sides.firstOpen = period.days().First + data.Date(days)
			}
		}
	}
	switch {
	case most == 0:
		sides.NotBegun = sides.unfinished
		most = math.MaxInt
	case sides.unfinished != "" && q.Basis == ask.Amortized:
		sides.IsUnequal = true
		most = math.MaxInt
	}
	for place, period := range q.periods {
		sides.Windows[place] = period.windows().first(most)
	}
	return sides
}

// leadingDays counts a period's days up to the first that an account's rows do not hold in full.
func (q Question) leadingDays(a scope.Account, period Period) (count int, isWaiting bool) {
	for _, w := range period.windows() {
		complete, isAwaited := q.completeDays(a, w)
		isWaiting = isWaiting || isAwaited
		for day := max(w.First, 1); day <= w.lastDay(); day++ {
			if !complete.Has(day) {
				return count, isWaiting
			}
			count++
		}
	}
	return count, isWaiting
}

// completeDays goes by rows that are at hand, and otherwise by how far new ones will reach.
func (q Question) completeDays(a scope.Account, w Window) (days reach.Days, isWaiting bool) {
	if w.Last == 0 {
		last, isWaiting := q.daysHeld(a, w.Month)
		return reach.Through(min(last, w.lastDay())), isWaiting
	}
	request := scan.Cheapest(a.Scope, q.Question, w.Month, data.Daily)
	if a.Held(request) == held.Yes || !a.Source.IsMetered {
		if read := scan.Peek(a, q.Question, request); read.Complete {
			return reach.CompleteDays(read.Extent, w.Month), false
		}
	}
	return reach.Through(request.Set.ExtentAt(a.Now()).CompleteDays(w.Month)), false
}
