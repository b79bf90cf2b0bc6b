package report

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/change"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

func changesReport() definition {
	return definition{
		kind: Changes, summary: "one period against another", build: changes,
		dimensions: ask.DetailDimensions(), groups: true, defaultBy: []query.Dimension{query.Product},
		takesWords: true, basis: anyBasis, comparesMonths: true, takesRange: true, takesDates: true,
		options: []Option{againstOption(), dayOption(), noCausesOption()},
		path:    detailPath(),
	}
}

// Comparison says what a changes report compares, and why the two differ.
type Comparison struct {
	Before, After string     // as data.ParsePeriod reads them
	SameDays      int        // how many days of each of two months, or else 0
	Totals        []Movement // by currency; empty until both sides are whole

	// The causes need the billing items of both sides, so they arrive later.
	Explaining bool
	Causes     []Cause
	// CausesByDays is Causes as people are shown them. What comes only from the number
	// of days is taken out of what grew and shrank, as the cause "calendar". Where days
	// cannot be counted, all of those is "days-or-growth".
	CausesByDays []Cause
	// LargestRises has one for each currency in which anything rose, and
	// LargestRise is the first of them. While Explaining, LargestRises holds at most
	// the one that FindsFirstRise has found, which need not be the largest.
	LargestRises []Rise
	LargestRise  *Rise
}

// Cause is one share of a change. The causes of a currency add up to its change
// exactly.
type Cause struct {
	Name     string
	Title    data.Phrase
	Currency string
	Amount   data.Money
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

// DayOf returns the day of a YYYY-MM-DD date, or 0.
func DayOf(date string) int { return ask.DayOf(date) }

func (q Query) comparison() change.Question {
	if q.Day > 0 {
		return change.OfDay(q.question(), q.Day)
	}
	return change.Against(q.question(), q.against())
}

func (q Query) against() change.Period {
	switch {
	case !q.AgainstDates.IsZero():
		return change.Period{Span: q.AgainstDates.Span(), Dates: q.AgainstDates}
	case q.AgainstSpan.Last != 0:
		return change.Period{Span: q.AgainstSpan}
	}
	return change.Period{Span: data.Only(q.Against)}
}

func changes(s scope.Scope, q Query) *Result {
	asked := q.comparison()
	if err := asked.CheckIsOver(s.Now()); err != nil {
		return failed(s, q, err)
	}
	c := change.Compare(s, asked)
	result := comparisonResult(s, q, c)
	if !q.SkipCauses && s.Err == nil && c.Exist() {
		result.explain(s, c)
	}
	if q.FindsFirstRise && result.Comparison.Explaining {
		// It is asked for from the start, but its days are only certain once the sides are.
		if rises := change.FirstRise(s, asked, c.Sides); s.Complete() {
			result.Comparison.LargestRises = risesOf(rises)
		}
	}
	result.describeInstances()
	return result
}

func risesOf(found []change.Rise) (rises []Rise) {
	for _, rise := range found {
		rises = append(rises, Rise(rise))
	}
	return rises
}

func comparisonResult(s scope.Scope, q Query, c change.Comparison) *Result {
	earlier, later := c.Windows[change.Before], c.Windows[change.After]
	result := grouped(q, c.Groups, func(g *query.Groups) []Column {
		before := sumColumn("before", verbatim(earlier.String()), g, change.Before)
		after := sumColumn(amountColumn, verbatim(later.String()), g, change.After)
		difference := numberColumn(changeColumn, data.Say("Change"), Change, func(row int) data.Money {
			return g.Sum(row, change.After).Sub(g.Sum(row, change.Before))
		})
		after.Essential = true
		return []Column{
			before.knownIf(!c.LacksRows[change.Before]),
			after.knownIf(!c.LacksRows[change.After]),
			// Until both sides are whole, a difference between them means nothing.
			difference.knownIf(s.Complete()),
		}
	})
	result.sorted = Order{Column: changeColumn}
	if c.NotBegun != "" {
		result.emptyText = data.Say("Nothing to compare yet.")
	}
	result.Comparison = &Comparison{Before: earlier.String(), After: later.String(), SameDays: c.SameDays}
	if s.Complete() {
		for _, total := range c.Totals() {
			result.Comparison.Totals = append(result.Comparison.Totals, Movement(total))
		}
	}
	switch {
	case q.readsAmortized():
		s.Note(notForSettlement())
	case !later.HasDays() && s.Source.HasSeparateSets && scan.CheapestSet(s, q.question()) != data.Overview:
		s.Note(s.Rounding.Note())
	}
	return result
}

// explain adds the causes, which the comparison does not wait for and can do without.
func (r *Result) explain(s scope.Scope, c change.Comparison) {
	own := s.Child()
	rows := change.ReadDetail(own, r.Query.comparison(), c)
	switch {
	case own.HasFailed():
		s.Lose(own.Err)
		// A script that asked for the causes must not take a fault for their absence.
		if !own.IsOutOfReach() {
			r.fault = own.Err
		}
	case !own.Complete() || !s.Complete():
		r.Comparison.Explaining = true
		s.AddLoading(true)
	default:
		s.Include(own.Status)
		e := change.Explain(c, rows)
		r.addCauses(e)
		r.addCalendar(e, !c.IsUnequal)
	}
}

// addCauses adds the causes of the change, and the main one of each row.
func (r *Result) addCauses(e *change.Explanation) {
	if r.Comparison.LargestRises = risesOf(e.Rises); len(e.Rises) > 0 {
		r.Comparison.LargestRise = &r.Comparison.LargestRises[0]
	}
	for _, cause := range e.Causes {
		r.Comparison.Causes = append(r.Comparison.Causes, Cause(cause))
	}
	r.add(cellColumn("cause", data.Say("Mainly"), Text, func(row int) Cell {
		return Cell{Key: e.MainCause(row).Name, Label: e.MainByDays(row).Title}
	}).remark())
	if slices.Contains(r.Query.By, query.Item) {
		hasUsage := func(g int) bool { return e.Usage(g).HasUsage }
		byUsage := numberColumn("by_usage", data.Say("By usage"), Change, func(g int) data.Money { return e.Usage(g).ByUsage })
		byPrice := numberColumn("by_price", data.Say("By price"), Change, func(g int) data.Money { return e.Usage(g).ByPrice })
		r.add(byUsage.when(hasUsage), byPrice.when(hasUsage))
	}
}

// addCalendar adds a column for programs. People get the calendar's part among the causes.
func (r *Result) addCalendar(e *change.Explanation, isKnown bool) {
	r.add(numberColumn(change.CalendarName, data.Phrase{}, Change, e.Calendar).knownIf(isKnown))
	for _, cause := range e.ByDays {
		r.Comparison.CausesByDays = append(r.Comparison.CausesByDays, Cause(cause))
		if cause.Name == change.CalendarName {
			r.TotalIn(cause.Currency).Cells[len(r.Columns)-1] = known(cause.Amount)
		}
	}
}
