package report

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// TrendMonths is the length of a trend.
const TrendMonths = 12

// affordableRows is the largest month whose eleven predecessors are fetched
// unasked: five pages each.
const affordableRows = 1500

// Summary is the bill with what stands around it on the first screen. Each
// part is empty until it has loaded, and stays so where it does not apply.
type Summary struct {
	Rows *Result // the bill report, with a change column

	Trend    []*Result // a bill report for each month up to the span's last
	Changes  *Result
	Unusual  *Result
	Budgets  *Result
	Forecast []Forecast
	Price    *Result
	Balance  *Balance

	rowTrends map[string][]data.Money
}

// Balance is what the account can still spend.
type Balance struct {
	Available data.Money
	Currency  string
}

// Summarize computes the first screen. The bill comes first; the rest gives way
// to it, and what fails of the rest is listed in Rows.Losses.
func Summarize(r data.Reader, asked Query) Summary {
	s := Summary{Rows: build(r, asked)}
	q := s.Rows.Query
	q.background, q.Order, q.HideFree = true, Order{}, false
	lose := func(err error) {
		if kind := data.KindOf(err); err != nil && kind != data.Unavailable && kind != data.OutOfRange && kind != data.BadInput {
			s.Rows.Losses = append(s.Rows.Losses, err)
		}
	}
	if request := q.cheapest(q.Span.Last, false); s.Rows.Status.Complete() && s.Rows.size > 0 {
		if affordable := q.Files || request.Set == data.Overview || q.read(r, request).Rows.Len() <= affordableRows; !affordable {
			s.Rows.Notes = append(s.Rows.Notes, data.Say("No trend: it would take twelve months of detail rows."))
		} else if slices.ContainsFunc(q.Filter, query.Term.IsAmount) {
			s.Rows.Notes = append(s.Rows.Notes, data.Say("No trend: a filter on the amount picks other rows each month."))
		} else if !slices.ContainsFunc(q.used(), query.Dimension.IsTime) && s.Rows.size <= affordableRows {
			s.addHistory(r, q, lose)
		}
		if q.Basis != Amortized {
			s.Price = Run(r, q.derived(Price))
		}
		// Budgets have filters and a month of their own.
		if len(q.Budgets) > 0 && len(q.Filter) == 0 && !q.Span.IsRange() {
			budgets := Query{Kind: Budgets, Span: data.Only(q.Span.Last), Budgets: q.Budgets, Files: q.Files, background: true}
			s.Budgets = Run(r, budgets)
			lose(s.Budgets.Status.Err)
		}
		if balance := r.Read(data.Request{Set: data.Balance}, q.want()); balance.Complete && balance.Rows.Len() > 0 {
			s.Balance = &Balance{balance.Rows.Number(data.AvailableAmount, 0), balance.Rows.Text(data.Currency, 0)}
		} else {
			lose(balance.Err)
		}
	}
	s.Rows.arrange()
	return s
}

func (s *Summary) addHistory(r data.Reader, q Query, lose func(error)) {
	s.rowTrends = map[string][]data.Money{}
	for i := range TrendMonths {
		earlier := q
		earlier.Span = data.Only(q.Span.Last - TrendMonths + 1 + data.Month(i))
		month := Run(r, earlier)
		s.Trend = append(s.Trend, month)
		lose(month.Status.Err)
		for row := 0; row < month.Len() && month.Status.Complete(); row++ {
			id := month.ID(row)
			if s.rowTrends[id] == nil {
				s.rowTrends[id] = make([]data.Money, TrendMonths)
			}
			s.rowTrends[id][i] = month.Get(row, "amount").Number
		}
	}
	if q.Span.IsRange() {
		return
	}
	changes := q.derived(Changes, q.By...)
	changes.SkipCauses = true
	// An unfinished month against a whole one would read as a fall.
	if _, _, unequal := changes.windows(r); unequal == nil {
		s.Changes = Run(r, changes)
		lose(s.Changes.Status.Err)
		s.addChangeColumn()
	}
	if q.Basis != Amortized {
		var err error
		s.Forecast, err = q.forecast(r)
		s.Unusual = Run(r, q.derived(Unusual))
		lose(err)
	}
}

func (s *Summary) addChangeColumn() {
	changes := map[string]data.Money{}
	for row := range s.Changes.Len() {
		changes[s.Changes.ID(row)] = s.Changes.Get(row, "change").Number
	}
	s.Rows.add(numberColumn("change", data.Say("Change"), Change, func(row int) data.Money { return changes[s.Rows.rows.ID(row)] }).
		when(func(int) bool { return s.Changes.Status.Complete() }))
}

// RowTrend returns the last twelve months of one row of Rows, or nil.
func (s Summary) RowTrend(row int) []data.Money { return s.rowTrends[s.Rows.ID(row)] }
