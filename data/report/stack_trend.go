package report

import (
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

func (m *Summary) addTrend(s scope.Scope, q Query, last data.Month) {
	m.rowTrends = map[string][]data.Money{}
	for i := range TrendMonths {
		earlier := q
		earlier.Span = data.Only(last - TrendMonths + 1 + data.Month(i))
		month := run(s, earlier)
		m.Trend = append(m.Trend, month)
		s.IncludeOptional(month.Status.inner())
		if !month.Status.Complete() {
			continue
		}
		for row := range month.Len() {
			id := month.ID(row)
			if m.rowTrends[id] == nil {
				m.rowTrends[id] = make([]data.Money, TrendMonths)
			}
			m.rowTrends[id][i], _ = month.Amount(row).Value()
		}
	}
	m.stackTrend(s, q)
}

// addDays gives a period of days its bars, from the same rows, and its change where that is cheap.
func (m *Summary) addDays(s scope.Scope, q Query) {
	const mostBars = 31
	if m.Rows.size > ask.AffordableRows {
		return
	}
	asked := q.question()
	day := scan.DayRequest(scan.CheapestSet(s, asked), q.Dates.First)
	if !s.Source.IsMetered || day.Set == data.AccountBill || scan.MostRows(s, asked, day) <= ask.AffordableRows {
		m.Changes = m.Rows.addChange(s)
	}
	for _, across := range []query.Dimension{query.Day, query.Week, query.Month, query.Quarter} {
		if q.Across = across; len(q.Times(across)) <= mostBars {
			break
		}
	}
	if q.CheckAcross() == nil && !slices.ContainsFunc(q.By, query.Dimension.IsTime) {
		m.Stacks = run(s.InBackground(), q).Stacks(m.Rows)
	}
}

// stackTrend leaves out the times before files begin, which will never load.
func (m *Summary) stackTrend(s scope.Scope, q Query) {
	isHeld := func(month *Result) bool { return !month.Status.state.IsOutOfReach() }
	if !s.Source.IsLive && !slices.ContainsFunc(m.Trend[:TrendMonths-1], isHeld) {
		m.Trend = nil
		m.Stacks = m.stackOneMonth(s, q)
	} else {
		for _, total := range m.Rows.Totals {
			m.Stacks = append(m.Stacks, m.stackMonths(total.Currency))
		}
	}
	slices.SortFunc(m.Stacks, func(a, b Stack) int { return strings.Compare(a.Currency, b.Currency) })
	for i := 0; !s.Source.IsLive && i < len(m.Stacks); i++ {
		m.Stacks[i] = m.Stacks[i].fromFirstKnown()
	}
}

// stackOneMonth has a bar for each day or, in rows without days, for each of a few regions or billing methods.
func (m *Summary) stackOneMonth(s scope.Scope, q Query) []Stack {
	const mostNamedBars = 8
	for _, across := range []query.Dimension{query.Day, query.Region, query.Subscription} {
		q.Across = across
		if q.CheckAcross() != nil || across == query.Day && q.readsAmortized() {
			continue
		}
		spread := run(s, q)
		if spread.Status.Loading {
			return nil
		}
		stacks := spread.Stacks(m.Rows)
		if !spread.Status.Complete() || len(stacks) == 0 {
			continue
		}
		if bars := len(stacks[0].Bars); bars > 1 && (across == query.Day || bars <= mostNamedBars) {
			return stacks
		}
	}
	return nil
}

func (s Stack) fromFirstKnown() Stack {
	first := max(0, slices.IndexFunc(s.Bars, func(b StackBar) bool { return b.Total.Known }))
	all := s.amounts
	s.Bars = s.Bars[first:]
	s.amounts = func(id string) []data.Money {
		if amounts := all(id); amounts != nil {
			return amounts[first:]
		}
		return nil
	}
	return s
}

func (m *Summary) stackMonths(currency string) Stack {
	trends := m.rowTrends
	stack := m.Rows.newStack(currency, query.Month)
	stack.amounts = func(id string) []data.Money {
		// An ID ends with its currency.
		if !strings.HasSuffix(id, "\x00"+currency) {
			return nil
		}
		return trends[id]
	}
	for bar, month := range m.Trend {
		name := Cell{Key: month.Query.Span.String()}
		stack.Bars = append(stack.Bars, StackBar{Name: name, Total: month.TotalAmount(currency)})
		for row := range month.Len() {
			if amount, known := month.Amount(row).Value(); known && month.Currency(row) == currency {
				stack.add(bar, month.ID(row), amount)
			}
		}
	}
	return stack
}

// RowTrend returns the last twelve months of one row of Rows, or nil. A month
// that has not loaded is zero here; Trend says which those are.
func (m Summary) RowTrend(row int) []data.Money { return m.rowTrends[m.Rows.ID(row)] }
