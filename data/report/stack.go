package report

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// StackedSeries is how many rows have a part of their own in a Stack.
const StackedSeries = 5

// Stack is one currency's cost in each of some months or days, split between the
// largest rows of a list and the rest.
type Stack struct {
	Currency string
	Across   query.Dimension
	Series   []Cell // what the largest rows are called, the largest first
	Bars     []StackBar

	ids     []string // of the series
	amounts func(id string) []data.Money
}

// StackBar is one month or day. Its total is its parts plus its credit.
type StackBar struct {
	Name   Cell
	Total  Cell                          // unknown until all of its rows are in
	Parts  [StackedSeries + 1]data.Money // the last is the rest
	Credit data.Money                    // the sum of the rows that are negative
}

// PartOf returns the part in which the row with the given ID lies.
func (s Stack) PartOf(id string) int {
	if at := slices.Index(s.ids, id); at >= 0 {
		return at
	}
	return StackedSeries
}

// Amounts returns a row's amount in each bar, or nil. One counts only where the
// bar's total is known.
func (s Stack) Amounts(id string) []data.Money { return s.amounts(id) }

func (s Stack) add(bar int, id string, amount data.Money) {
	switch b := &s.Bars[bar]; {
	case !b.Total.Known:
	case amount.Sign() < 0:
		b.Credit = b.Credit.Add(amount)
	default:
		part := &b.Parts[s.PartOf(id)]
		*part = part.Add(amount)
	}
}

// newStack returns one without bars, whose series are the result's largest rows.
func (r *Result) newStack(currency string, across query.Dimension) Stack {
	amount := r.Columns[r.Column(amountColumn)].number
	var largest []int
	for row := range r.size {
		if amount(row).Sign() <= 0 || r.rows.Currency(row) != currency {
			continue
		}
		at := len(largest)
		for at > 0 && amount(row).Cmp(amount(largest[at-1])) > 0 {
			at--
		}
		if at < StackedSeries {
			largest = slices.Insert(largest, at, row)[:min(len(largest)+1, StackedSeries)]
		}
	}
	s := Stack{Currency: currency, Across: across}
	for _, row := range largest {
		s.ids = append(s.ids, r.rows.ID(row))
		s.Series = append(s.Series, r.Columns[0].text(row))
	}
	return s
}

// Stacks returns a spread result as a stack for each currency, with a bar for
// each column. The series are the largest rows of the legend, which is the result
// itself or a plain list of the same grouping.
func (r *Result) Stacks(legend *Result) []Stack {
	p, isSpread := r.rows.(*pivot)
	if !isSpread || r.Column(amountColumn) < 0 {
		return nil
	}
	bars := make([]int, len(p.headings))
	for bar, h := range p.headings {
		bars[h.number] = bar
	}
	var stacks []Stack
	for _, total := range r.Totals {
		s := legend.newStack(total.Currency, r.Query.Across)
		s.amounts = func(id string) []data.Money { return p.amountsOf(id, total.Currency) }
		for _, h := range p.headings {
			s.Bars = append(s.Bars, StackBar{Name: h.value, Total: r.Sum(total, h.name)})
		}
		for cell, row := range p.cells {
			if line := int(cell.line); p.Currency(line) == total.Currency {
				s.add(bars[cell.heading], p.ID(line), p.figure.number(int(row)))
			}
		}
		stacks = append(stacks, s)
	}
	return stacks
}

func (p *pivot) amountsOf(id, currency string) []data.Money {
	line, found := p.places[id]
	if !found || p.Currency(line) != currency {
		return nil
	}
	amounts := make([]data.Money, len(p.headings))
	for i, h := range p.headings {
		amounts[i] = p.amountAt(line, h)
	}
	return amounts
}

// StacksBehind splits a list of days or months by a second dimension: the
// preferred one where its rows can be afforded, or else the first step of the
// report's path that takes no other rows. It is nil until all of those are in.
func StacksBehind(r data.Reader, list *Result, preferred []query.Dimension) []Stack {
	q := list.Query
	if !list.HasChart || len(q.By) != 1 || list.Len() == 0 || !list.Status.state.IsSettled() {
		return nil
	}
	q.Across = q.By[0]
	q.With = ""
	q.HideFree = false
	if !q.spreadsOverCalendar() {
		return nil
	}
	s := q.scope(r).InBackground()
	q.By = q.secondGrouping(s, preferred)
	if len(q.By) == 0 {
		return nil
	}
	if split := run(s, q); split.Status.state.IsSettled() && slices.Equal(split.Missing(), list.Missing()) {
		return split.Stacks(split)
	}
	return nil
}

func (q Query) secondGrouping(s scope.Scope, preferred []query.Dimension) []query.Dimension {
	own := scan.CheapestSet(s, q.question())
	setOf := func(by ...query.Dimension) data.Dataset {
		q.By = by
		if q.CheckAcross() != nil || slices.ContainsFunc(by, query.Dimension.IsTime) {
			return 0
		}
		return scan.CheapestSet(s, q.finer().question())
	}
	if set := setOf(preferred...); len(preferred) > 0 && set != 0 {
		isAffordable := func() bool {
			request := data.Request{Set: set, Month: q.Span.Last}
			return !q.Span.IsRange() && scan.MostRows(s, q.question(), request) <= ask.AffordableRows
		}
		if set == own || !s.Source.IsMetered || isAffordable() {
			return preferred
		}
	}
	for _, d := range append([]query.Dimension{query.Product}, q.Kind.definition().path...) {
		if _, _, isOne := q.Filter.Only(d); !isOne && setOf(d) == own {
			return []query.Dimension{d}
		}
	}
	return nil
}
