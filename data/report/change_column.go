package report

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report/internal/change"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

func (q Query) hasChange() bool {
	asked := q.question()
	asked.Dates = data.Dates{}
	return q.Bar == "" && !asked.UsesTime() && !asked.TestsAmounts()
}

// askForChange has the other month load right behind the bill, where that is cheap.
func askForChange(s scope.Scope, q Query) {
	if set := scan.CheapestSet(s, q.question()); q.hasChange() && (set == data.Overview || set == data.AccountBill) {
		change.Compare(s, q.derived(Changes, q.By...).comparison())
	}
}

// addChange adds each row's change on the period before, and returns the
// comparison behind it, or nil where there is none.
func (r *Result) addChange(s scope.Scope) *Result {
	if !r.Query.hasChange() {
		return nil
	}
	q := r.Query.derived(Changes, r.Query.By...)
	own := s.Child()
	c := change.Compare(own, q.comparison())
	s.IncludeOptional(own.Status)
	// An unfinished month against a whole one would read as a fall.
	isComparable := c.NotBegun == "" && !c.IsUnequal
	changes := map[string]data.Money{}
	for g := range c.Groups.Len() {
		changes[c.Groups.ID(g)] = change.MovementOf(c.Groups, g).Change()
	}
	column := numberColumn(changeColumn, data.Say("Change"), Change, func(row int) data.Money { return changes[r.rows.ID(row)] })
	if !isComparable || own.IsOutOfReach() && q.Span.IsRange() {
		// It stays for a script that sorts by it.
		column.Title = data.Phrase{}
	}
	r.Query.With = changeColumn
	r.add(column.knownIf(isComparable && own.Complete()))
	if c.NotBegun != "" {
		s.PassOn(own.Status, notice.Note)
	}
	if !isComparable {
		return nil
	}
	return comparisonResult(own, q, c).finishBeside(own)
}

// describeChange says, where no headline does, what the change column compares or why it is empty.
func describeChange(s scope.Scope, comparison *Result) {
	switch {
	case comparison == nil:
	case comparison.Status.state.HasFailed():
		s.Lose(comparison.Status.Err)
	case comparison.Comparison.SameDays > 0 || !comparison.Query.Dates.IsZero() || comparison.Query.Span.IsRange():
		sides := comparison.Comparison
		s.Note(data.Say("The change is of %s on %s.", sides.After, sides.Before))
	}
}
