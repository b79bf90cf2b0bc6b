package report

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// Comparison says what a changes report compares, and why the two differ.
type Comparison struct {
	Before, After string // a month, a day, or YYYY-MM-DD..DD
	SameDays      int    // how many days of each month, or 0 for all

	// The causes need the billing items of both sides, so they arrive later.
	Explaining  bool
	Causes      []Cause
	LargestRise *Rise
}

// Rise is the instance whose cost grew most.
type Rise struct {
	Instance query.Value
	Terms    query.Filter
	Amount   data.Money
	Currency string
}

func changes(r data.Reader, q Query) *Result {
	before, after, notes := q.windows(r)
	// A time that has not come would read as a fall to nothing.
	switch current := data.MonthOf(r.Now()); {
	case before.month > current:
		return notOverYet(q, before)
	case after.month > current, after.month == current && q.Day >= current.DaysBegun(r.Now()):
		return notOverYet(q, after)
	}
	var status Status
	var parts []query.Part
	var isWhole [2]bool
	for side, w := range []window{before, after} {
		rows, read := q.windowRows(r, w, 0)
		measures := make([]*data.NumberColumn, 2)
		measures[side] = q.amounts(rows.Table, q.Basis.field(rows.Table), &read)
		parts = append(parts, query.Part{Selection: rows, Measures: measures})
		status.include(read)
		isWhole[side] = read.Complete()
	}
	groups := query.Group(parts, q.By...)
	result := grouped(q, status, groups, func(g *query.Groups) []Column {
		// Until both sides are whole, a difference between them means nothing.
		change := numberColumn("change", data.Say("Change"), Change, func(row int) data.Money { return g.Sum(row, 1).Sub(g.Sum(row, 0)) })
		return []Column{
			sumColumn("before", data.Say("%s", before.String()), g, 0).when(func(int) bool { return isWhole[0] }),
			sumColumn("amount", data.Say("%s", after.String()), g, 1).when(func(int) bool { return isWhole[1] }),
			change.when(func(int) bool { return status.Complete() }),
		}
	})
	result.sorted, result.Notes = Order{Column: "change"}, notes
	result.Comparison = &Comparison{Before: before.String(), After: after.String()}
	if q.Day == 0 {
		result.Comparison.SameDays = after.last
	}
	if q.readsAmortized() {
		result.Notes = append(result.Notes, notForSettlement())
	}
	if !q.SkipCauses && status.Err == nil {
		result.explain(r, groups, before, after)
	}
	result.describeInstances()
	return result
}

func notOverYet(q Query, w window) *Result {
	return failed(q, data.Fail(data.BadInput, data.Say("%s is not over yet.", w.String()), data.Say("Choose an earlier one.")))
}
