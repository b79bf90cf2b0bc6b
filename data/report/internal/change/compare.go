// Package change sets one time's cost against another's, and splits the difference by cause.
package change

import (
	"cmp"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/reach"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/cost"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// Question compares two periods. Its own dates are those of the later, and its rows are read without them.
type Question struct {
	ask.Question
	periods [2]Period
	// isOneDay sets a day against that a week earlier, even before it is settled.
	isOneDay bool
}

// Against compares the question's period with another, which by default is that of the same length just before.
func Against(q ask.Question, other Period) Question {
	own := Period{q.Span, q.Dates}
	q.Dates = data.Dates{}
	return Question{Question: q, periods: [2]Period{Before: cmp.Or(other, own.previous()), After: own}}
}

// OfDay compares a day of the question's month with the same day of the week before.
func OfDay(q ask.Question, day int) Question {
	const week = 7
	q.Dates = Window{q.Span.Last, day, day}.dates()
	asked := Against(q, periodOfDays(q.Dates.Shifted(-week)))
	asked.isOneDay = true
	return asked
}

// The sides of a comparison, which are its measures too.
const (
	Before = iota
	After
)

// Movement is an amount in one currency, on both sides of a comparison.
type Movement struct {
	Currency      string
	Before, After data.Money
}

// Change returns how much the amount rose.
func (m Movement) Change() data.Money { return m.After.Sub(m.Before) }

// MovementOf returns that of one group of a comparison.
func MovementOf(g *query.Groups, group int) Movement {
	return Movement{g.Currency(group), g.Sum(group, Before), g.Sum(group, After)}
}

// Comparison is the cost of two sides, grouped. It has no groups where there is nothing to compare yet.
type Comparison struct {
	Sides
	Groups *query.Groups
	// LacksRows says of each side that some of its rows are not in.
	LacksRows [2]bool

	extents map[query.Value][]data.Extent // of each account's windows
}

// Compare reads both sides.
func Compare(s scope.Scope, q Question) Comparison {
	c := q.read(s, q.sides(s))
	switch {
	case c.isWaiting:
		s.AwaitIf(true)
	case c.areDisjoint:
		q.readStateOf(s, q.periods[After].Span.First, q.periods[Before].Span.First)
		s.Note(data.Say("No comparison: these rows have no day that is complete in both months."))
	case c.NotBegun != "":
		q.readStateOf(s, c.firstOpen.Month())
		if c.age != nil {
			s.Include(c.age)
		}
		s.Note(data.Say("No comparison yet: these rows hold no complete day of %s.", c.NotBegun))
	case c.IsUnequal:
		s.Note(data.Say("These rows have no days, so an unfinished month is set against a whole one."))
	case c.SameDays == 0 && q.isCut(c.Sides):
		s.Note(data.Say("These rows do not hold all of both periods, so %s is set against %s.",
			c.Windows[After].String(), c.Windows[Before].String()))
	}
	if !c.isWaiting && !s.Source.IsLive && q.isCut(c.Sides) {
		q.warnOfLackingDays(s)
	}
	if s.FirstOpenDay.IsZero() && c.firstOpen != 0 {
		s.FirstOpenDay = c.firstOpen.Start()
	}
	return c
}

func (q Question) isCut(sides Sides) bool {
	return sides.Windows[Before].dates() != q.periods[Before].days() || sides.Windows[After].dates() != q.periods[After].days()
}

// warnOfLackingDays says why days are left out, also of the months that were not read for that.
func (q Question) warnOfLackingDays(s scope.Scope) {
	for a := range s.Accounts(q.Question) {
		for _, period := range q.periods {
			asked := q.Question
			asked.Dates = period.Dates
			for _, month := range period.Span.Months() {
				if read := a.PeekAtOverview(month); read.Complete {
					scan.WarnOfLackingDays(a, asked, read)
					a.IsProvisional = a.IsProvisional || a.MayLackCost
				}
			}
		}
	}
}

// readStateOf gives a comparison without rows the state of some months' bills, and says which days they lack.
func (q Question) readStateOf(s scope.Scope, months ...data.Month) {
	for a := range s.Accounts(q.Question) {
		for _, month := range months {
			scan.WarnOfLackingDays(a, q.Question, a.Read(data.Request{Set: data.Overview, Month: month}))
		}
	}
}

// read sums both sides, unless there are none yet.
func (q Question) read(s scope.Scope, sides Sides) Comparison {
	c := Comparison{Sides: sides, extents: map[query.Value][]data.Extent{}}
	parts := []query.Part{{Measures: make([]*data.NumberColumn, len(c.LacksRows))}}
	if !sides.Exist() {
		c.Groups = query.Group(parts, q.By...)
		return c
	}
	for a := range s.Accounts(q.Question) {
		for _, w := range q.readSides(a, sides, 0) {
			c.extents[a.Payer()] = append(c.extents[a.Payer()], w.extent)
			for _, rows := range w.parts {
				parts = append(parts, q.partOf(w.Account, rows, w.side))
			}
			c.LacksRows[w.side] = c.LacksRows[w.side] || !w.Complete()
			a.Include(w.Status)
			if q.isOneDay && w.Complete() {
				checkDay(a, w.Window, w.extent)
			}
		}
	}
	c.Groups = query.Group(parts, q.By...)
	return c
}

// partOf makes the cost of some rows the measure of their side.
func (q Question) partOf(a scope.Account, rows query.Selection, side int) query.Part {
	measures := make([]*data.NumberColumn, 2)
	measures[side] = scan.Costs(a, q.Question, rows.Table)
	return query.Part{Selection: rows, Measures: measures}
}

// checkDay refuses a single day that was not over when its rows were fetched,
// and warns of one that was not settled.
func checkDay(a scope.Account, day Window, extent data.Extent) {
	isCutShort := extent.AsOf.Before(day.Month.Day(day.Last + 1))
	switch {
	case isCutShort && (a.Source.IsLive || day.Last > extent.BegunDays(day.Month)):
		a.Fail(a.Source.RowsEnd(extent, day.String()))
	case !reach.CompleteDays(extent, day.Month).Has(day.Last):
		a.Warn(data.Say("%s is not settled in these rows, so its cost may still grow.", day.String()))
	}
}

// Totals returns the change of each currency.
func (c Comparison) Totals() []Movement {
	var all []Movement
	totals := c.Groups.Totals()
	for _, t := range cost.InCurrencyOrder(totals) {
		all = append(all, MovementOf(totals, t))
	}
	return all
}

// CheckIsOver refuses a time that has not come, which would read as a fall to nothing.
func (q Question) CheckIsOver(now time.Time) error {
	today := data.DateOf(now)
	for _, period := range []Period{q.periods[After], q.periods[Before]} {
		if first := period.days().First; first > today || q.isOneDay && first == today {
			return data.Fail(data.BadInput, data.Say("%s is not over yet.", period.String()), data.Say("Choose an earlier one."))
		}
	}
	return nil
}
