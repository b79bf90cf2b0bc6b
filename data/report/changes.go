package report

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

func changesReport() definition {
	return definition{
		kind: Changes, summary: "one month against another", build: changes,
		dimensions: detailDimensions(), groups: true, defaultBy: []query.Dimension{query.Product},
		takesWords: true, basis: anyBasis, comparesMonths: true,
		options: []Option{againstOption(), dayOption(), noCausesOption()},
		path:    detailPath(),
	}
}

// Comparison says what a changes report compares, and why the two differ.
type Comparison struct {
	Before, After string     // a month, a day, or YYYY-MM-DD..DD
	SameDays      int        // how many days of each month, or 0 for all
	Totals        []Movement // by currency; empty until both sides are whole

	// The causes need the billing items of both sides, so they arrive later.
	Explaining bool
	Causes     []Cause
	// LargestRises has one for each currency in which anything rose, and
	// LargestRise is the first of them. While Explaining, LargestRises holds at most
	// the one that FindsFirstRise has found, which need not be the largest.
	LargestRises []Rise
	LargestRise  *Rise
}

// Rise is the instance whose cost grew most.
type Rise struct {
	Instance query.Value
	Terms    query.Filter
	Amount   data.Money
	Currency string
}

// Movement is an amount in one currency, on both sides of a comparison.
type Movement struct {
	Currency      string
	Before, After data.Money
}

// Change returns how much the amount rose.
func (m Movement) Change() data.Money { return m.After.Sub(m.Before) }

// The measures of a comparison.
const (
	beforeMeasure = iota
	afterMeasure
)

func movementOf(g *query.Groups, group int) Movement {
	return Movement{g.Currency(group), g.Sum(group, beforeMeasure), g.Sum(group, afterMeasure)}
}

// compared is the cost of two sides, grouped.
type compared struct {
	sides
	extents map[query.Value][2]data.Extent // of each account's two sides
	ofSide  [2]Status
	groups  *query.Groups
	status  Status
	notes   []data.Phrase
}

// compare reads both sides. It has no groups where there is nothing to compare yet.
func (q Query) compare(r data.Reader) compared {
	c := compared{sides: q.sides(r)}
	c.read(r, q)
	switch {
	case c.isWaiting:
		c.status = Status{Loading: true, incomplete: true}
	case c.notBegun != 0:
		c.status = q.eachPayer(r, func(r data.Reader) Status { return statusOf(q.overview(r, c.notBegun)) })
		c.status.include(c.age)
		c.notes = append(c.notes, data.Say("No comparison yet: these rows hold no complete day of %s.", c.notBegun.String()))
	case c.isUnequal:
		c.notes = append(c.notes, data.Say("These rows have no days, so an unfinished month is set against a whole one."))
	}
	return c
}

// read sums both sides, unless there are none yet.
func (c *compared) read(r data.Reader, q Query) {
	var parts []query.Part
	c.extents = map[query.Value][2]data.Extent{}
	if c.notBegun == 0 && !c.isWaiting {
		c.status = q.eachPayer(r, func(r data.Reader) Status {
			both, status := c.readAccount(r, q)
			parts = append(parts, both...)
			return status
		})
	} else {
		parts = []query.Part{{Measures: make([]*data.NumberColumn, len(c.ofSide))}}
	}
	c.groups = query.Group(parts, q.By...)
}

func (c *compared) readAccount(r data.Reader, q Query) (parts []query.Part, status Status) {
	both := q.sideRows(r, c.sides, 0)
	c.extents[payerOf(r)] = [2]data.Extent{both[beforeMeasure].extent, both[afterMeasure].extent}
	for side, w := range []window{c.before, c.after} {
		rows := both[side]
		measures := make([]*data.NumberColumn, len(both))
		measures[side] = q.amounts(rows.Table, q.Basis.field(rows.Table), &rows.status)
		parts = append(parts, query.Part{Selection: rows.Selection, Measures: measures})
		c.ofSide[side].include(rows.status)
		status.include(rows.status)
		if q.Day > 0 && rows.status.Complete() {
			status.include(q.checkDay(w, rows.extent))
		}
	}
	return parts, status
}

// checkDay refuses a single day that was not over when its rows were fetched,
// and notes one that was not settled.
func (q Query) checkDay(day window, extent data.Extent) (status Status) {
	switch {
	case extent.AsOf.Before(day.month.Day(day.last+1)) && (!q.Files || day.last > extent.BegunDays(day.month)):
		return failure(q.errRowsEnd(extent, day.String()))
	case day.last > extent.CompleteDays(day.month):
		status.warn(data.Say("%s is not settled in these rows, so its cost may still grow.", day.String()))
	}
	return status
}

// totals returns the change of each currency, or nil until both sides are whole.
func (c compared) totals() []Movement {
	if !c.status.Complete() {
		return nil
	}
	var all []Movement
	totals := c.groups.Totals()
	for _, t := range byCurrency(totals) {
		all = append(all, movementOf(totals, t))
	}
	return all
}

func changes(r data.Reader, q Query) *Result {
	if err := q.checkIsOver(r); err != nil {
		return failed(q, err)
	}
	c := q.compare(r)
	result := c.result(q)
	if !q.SkipCauses && c.status.Err == nil && c.notBegun == 0 && !c.isWaiting {
		result.addCauses(q.explain(r, c))
	}
	if q.FindsFirstRise && result.Comparison.Explaining && q.cheapest(q.Span.Last, true).Set == data.AccountBill {
		// It is asked for from the start, but its days are only certain once the sides are.
		if rises := q.firstRise(r, c.sides); c.status.Complete() {
			result.Comparison.LargestRises = rises
		}
	}
	result.describeInstances()
	return result
}

// checkIsOver refuses a time that has not come, which would read as a fall to nothing.
func (q Query) checkIsOver(r data.Reader) error {
	current := data.MonthOf(r.Now())
	var future string
	switch month := q.Span.Last; {
	case q.Against > current:
		future = q.Against.String()
	case q.Day > 0 && (month > current || month == current && q.Day >= current.DaysBegun(r.Now())):
		future = month.Date(q.Day)
	case month > current:
		future = month.String()
	default:
		return nil
	}
	return data.Fail(data.BadInput, data.Say("%s is not over yet.", future), data.Say("Choose an earlier one."))
}

func (c compared) result(q Query) *Result {
	result := grouped(q, c.status, c.groups, func(g *query.Groups) []Column {
		before := sumColumn("before", data.Say("%s", c.before.String()), g, beforeMeasure)
		after := sumColumn(amountColumn, data.Say("%s", c.after.String()), g, afterMeasure)
		change := numberColumn(changeColumn, data.Say("Change"), Change, func(row int) data.Money {
			return g.Sum(row, afterMeasure).Sub(g.Sum(row, beforeMeasure))
		})
		after.Essential = true
		return []Column{
			before.knownIf(c.ofSide[beforeMeasure].Complete()),
			after.knownIf(c.ofSide[afterMeasure].Complete()),
			// Until both sides are whole, a difference between them means nothing.
			change.knownIf(c.status.Complete()),
		}
	})
	result.sorted = Order{Column: changeColumn}
	result.Notes = c.notes
	if c.notBegun != 0 {
		result.emptyText = data.Say("Nothing to compare yet.")
	}
	result.Comparison = &Comparison{Before: c.before.String(), After: c.after.String(), Totals: c.totals()}
	if q.Day == 0 {
		result.Comparison.SameDays = c.after.last
	}
	switch {
	case q.readsAmortized():
		result.Notes = append(result.Notes, notForSettlement())
	case c.after.last == 0 && !q.Files && q.cheapest(c.after.month, false).Set != data.Overview:
		result.Notes = append(result.Notes, c.status.Rounding().note())
	}
	return result
}
