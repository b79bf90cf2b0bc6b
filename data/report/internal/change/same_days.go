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

// pair is one month of each side, cut to the days that both have.
type pair struct {
	windows [2]Window
	// notBegun is a month of the two that has no complete day yet, or none that the other has.
	notBegun data.Month
	// shortest is the month for whose sake the windows are cut.
	shortest  data.Month
	isUnequal bool
	pairState
}

// pairState says why there may be nothing to compare.
type pairState struct {
	// areDisjoint says that both months have complete days, but not the same.
	areDisjoint bool
	// isWaiting says that old rows, on which the windows depend, are being replaced.
	isWaiting bool
	// age is that of the daily rows by which a month was found not to have begun, or nil.
	age *scope.Status
}

// allDays stands for a month that is held in full, whatever its length.
const allDays = 32

// days returns how many of each month are compared.
func (p pair) days() int {
	if p.notBegun != 0 {
		return 0
	}
	return cmp.Or(max(p.windows[Before].Last, p.windows[After].Last), allDays)
}

func (p pair) firstOpen() data.Date {
	switch last := p.windows[After].Last; {
	case p.notBegun != 0:
		return data.DateOf(p.notBegun.Day(1))
	case last > 0 && last < p.shortest.Days():
		return data.DateOf(p.shortest.Day(last + 1))
	}
	return 0
}

// follows reports that no day lies between the sides so far and the pair.
func (p pair) follows(run [2]Side) bool {
	for place, side := range run {
		if side == nil || side.dates().Last+1 != p.windows[place].dates().First {
			return false
		}
	}
	return true
}

func (p pair) monthsLaterFirst() []data.Month {
	return []data.Month{p.windows[After].Month, p.windows[Before].Month}
}

// pairOf takes the days that the rows of every account hold.
func (q Question) pairOf(s scope.Scope, before, after data.Month) pair {
	var each []pair
	for a := range s.Child().Accounts(q.Question) {
		each = append(each, q.pairOfOne(a, before, after))
	}
	shortest := slices.MinFunc(each, func(a, b pair) int { return cmp.Compare(a.days(), b.days()) })
	for _, own := range each {
		shortest.isUnequal = shortest.isUnequal || own.isUnequal
		shortest.isWaiting = shortest.isWaiting || own.isWaiting
	}
	return shortest
}

// pairOfOne sets a month that an account's rows do not hold in full against the
// same days of the other, wherever the rows have days.
func (q Question) pairOfOne(a scope.Account, before, after data.Month) pair {
	p := pair{windows: [2]Window{{Month: before}, {Month: after}}}
	days := allDays
	for _, side := range p.monthsLaterFirst() {
		held, isWaiting := q.daysHeld(a, side)
		if held == 0 {
			p.notBegun = side
			return p
		}
		if held < days {
			days = held
			p.shortest = side
		}
		p.isWaiting = p.isWaiting || isWaiting
	}
	if days == allDays || p.isWaiting {
		return p
	}
	return q.sameDays(a, p, days)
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
func (q Question) sameDays(a scope.Account, p pair, estimate int) pair {
	if q.Basis == ask.Amortized {
		p.isUnequal = true
		return p
	}
	days := reach.Through(allDays)
	for _, side := range p.monthsLaterFirst() {
		switch read := q.daysOfMonth(a, side); {
		case !a.Source.IsLive && data.KindOf(read.Err) == data.Unavailable:
			p.isUnequal = true
			return p
		case !read.Complete:
			days &= reach.Through(estimate)
		case read.Extent.Covers(side):
		case daysOf(read.Extent, side) > 0:
			days &= reach.CompleteDays(read.Extent, side)
		case read.Loading:
			p.isWaiting = true
		default:
			p.notBegun = side
			p.age = scope.StatusOf(read)
		}
	}
	if p.notBegun != 0 || p.isWaiting {
		return p
	}
	return p.over(days)
}

func (p pair) over(days reach.Days) pair {
	if len(days.Runs()) > 1 || !days.Has(1) {
		days &= reach.Through(min(p.windows[Before].Month.Days(), p.windows[After].Month.Days()))
	}
	if days == 0 {
		p.notBegun = p.windows[After].Month
		p.areDisjoint = true
		return p
	}
	run := days.LongestRun()
	for place, w := range p.windows {
		p.windows[place] = Window{w.Month, run.First, min(run.Last, w.Month.Days())}
	}
	return p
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
