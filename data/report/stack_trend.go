package report

import (
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

func (s *Summary) addTrend(r data.Reader, q Query) {
	s.rowTrends = map[string][]data.Money{}
	for i := range TrendMonths {
		earlier := q
		earlier.Span = data.Only(q.Span.Last - TrendMonths + 1 + data.Month(i))
		month := Run(r, earlier)
		s.Trend = append(s.Trend, month)
		s.Rows.dependOn(month.Status)
		if !month.Status.Complete() {
			continue
		}
		for row := range month.Len() {
			id := month.ID(row)
			if s.rowTrends[id] == nil {
				s.rowTrends[id] = make([]data.Money, TrendMonths)
			}
			s.rowTrends[id][i] = month.Amount(row).Number
		}
	}
	s.stackTrend(r, q)
}

// stackTrend leaves out the months before files begin, which will never load. A
// single month of files is stacked by day instead, where its rows have days.
func (s *Summary) stackTrend(r data.Reader, q Query) {
	first := 0
	for q.Files && first < TrendMonths-1 && s.Trend[first].Status.isOutOfReach() {
		first++
	}
	if first < TrendMonths-1 {
		for _, total := range s.Rows.Totals {
			s.Stacks = append(s.Stacks, s.stackMonths(total.Currency, first))
		}
		slices.SortFunc(s.Stacks, func(a, b Stack) int { return strings.Compare(a.Currency, b.Currency) })
		return
	}
	s.Trend = nil
	q.Across = query.Day
	// Days are not amortized, and would be of another cost than the rows.
	if days := Run(r, q); days.Status.Complete() && !q.readsAmortized() {
		s.Stacks = days.Stacks(s.Rows)
	}
}

func (s *Summary) stackMonths(currency string, first int) Stack {
	trends := s.rowTrends
	stack := s.Rows.newStack(currency, query.Month)
	stack.amounts = func(id string) []data.Money {
		// An ID ends with its currency.
		if trends[id] == nil || !strings.HasSuffix(id, "\x00"+currency) {
			return nil
		}
		return trends[id][first:]
	}
	for bar, month := range s.Trend[first:] {
		name := Cell{Key: month.Query.Span.String()}
		stack.Bars = append(stack.Bars, StackBar{Name: name, Total: month.TotalAmount(currency)})
		for row := range month.Len() {
			if month.Currency(row) == currency {
				stack.add(bar, month.ID(row), month.Amount(row).Number)
			}
		}
	}
	return stack
}

// RowTrend returns the last twelve months of one row of Rows, or nil. A month
// that has not loaded is zero here; Trend says which those are.
func (s Summary) RowTrend(row int) []data.Money { return s.rowTrends[s.Rows.ID(row)] }
