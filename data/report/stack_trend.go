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
			s.rowTrends[id][i], _ = month.Amount(row).Value()
		}
	}
	s.stackTrend(r, q)
}

// stackTrend leaves out the times before files begin, which will never load.
func (s *Summary) stackTrend(r data.Reader, q Query) {
	isHeld := func(month *Result) bool { return !month.Status.isOutOfReach() }
	if q.Files && !slices.ContainsFunc(s.Trend[:TrendMonths-1], isHeld) {
		s.Trend = nil
		s.Stacks = s.stackOneMonth(r, q)
	} else {
		for _, total := range s.Rows.Totals {
			s.Stacks = append(s.Stacks, s.stackMonths(total.Currency))
		}
	}
	slices.SortFunc(s.Stacks, func(a, b Stack) int { return strings.Compare(a.Currency, b.Currency) })
	for i := 0; q.Files && i < len(s.Stacks); i++ {
		s.Stacks[i] = s.Stacks[i].fromFirstKnown()
	}
}

// stackOneMonth has a bar for each day or, in rows without days, for each of a few regions or billing methods.
func (s *Summary) stackOneMonth(r data.Reader, q Query) []Stack {
	const mostNamedBars = 8
	for _, across := range []query.Dimension{query.Day, query.Region, query.Subscription} {
		q.Across = across
		if q.CheckAcross() != nil || across == query.Day && q.readsAmortized() {
			continue
		}
		spread := Run(r, q)
		if spread.Status.Loading {
			return nil
		}
		stacks := spread.Stacks(s.Rows)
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

func (s *Summary) stackMonths(currency string) Stack {
	trends := s.rowTrends
	stack := s.Rows.newStack(currency, query.Month)
	stack.amounts = func(id string) []data.Money {
		// An ID ends with its currency.
		if !strings.HasSuffix(id, "\x00"+currency) {
			return nil
		}
		return trends[id]
	}
	for bar, month := range s.Trend {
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
func (s Summary) RowTrend(row int) []data.Money { return s.rowTrends[s.Rows.ID(row)] }
