// Package change sets one time's cost against another's, and splits the difference by cause.
package change

import (
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/reach"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/cost"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// Question compares the span's month with another, or one of its days with that a week earlier.
type Question struct {
	ask.Question
	Against data.Month // the month before by default
	Day     int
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

	extents map[query.Value][2]data.Extent // of each account's two sides
}

// Compare reads both sides.
func Compare(s scope.Scope, q Question) Comparison {
	c := q.read(s, q.sides(s))
	switch {
	case c.isWaiting:
		s.AwaitIf(true)
	case c.areDisjoint:
		q.readStateOf(s, c.monthsLaterFirst()...)
		s.Note(data.Say("No comparison: these rows have no day that is complete in both months."))
	case c.NotBegun != 0:
		q.readStateOf(s, c.NotBegun)
		if c.age != nil {
			s.Include(c.age)
		}
		s.Note(data.Say("No comparison yet: these rows hold no complete day of %s.", c.NotBegun.String()))
	case c.IsUnequal:
		s.Note(data.Say("These rows have no days, so an unfinished month is set against a whole one."))
	}
	return c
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
	c := Comparison{Sides: sides, extents: map[query.Value][2]data.Extent{}}
	if !sides.Exist() {
		c.Groups = query.Group([]query.Part{{Measures: make([]*data.NumberColumn, len(c.LacksRows))}}, q.By...)
		return c
	}
	var parts []query.Part
	for a := range s.Accounts(q.Question) {
		both := q.readSides(a, sides, 0)
		c.extents[a.Payer()] = [2]data.Extent{both[Before].Extent, both[After].Extent}
		for place, side := range both {
			parts = append(parts, q.partOf(side.Account, side.Selection, place))
			c.LacksRows[place] = c.LacksRows[place] || !side.Complete()
			a.Include(side.Status)
			if q.Day > 0 && side.Complete() {
				checkDay(a, sides.Windows[place], side.Extent)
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
	current := data.MonthOf(now)
	var future string
	switch month := q.Span.Last; {
	case q.Against > current:
		future = q.Against.String()
	case q.Day > 0 && (month > current || month == current && q.Day >= current.DaysBegun(now)):
		future = month.Date(q.Day)
	case month > current:
		future = month.String()
	default:
		return nil
	}
	return data.Fail(data.BadInput, data.Say("%s is not over yet.", future), data.Say("Choose an earlier one."))
}
