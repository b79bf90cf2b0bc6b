package report

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/cost"
	"github.com/alicost/alicost/data/report/internal/forecast"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// TrendMonths is the length of a trend.
const TrendMonths = ask.TrendMonths

// Summary is the bill with what stands around it on the first screen. Each
// part is empty until it has loaded, and stays so where it does not apply.
type Summary struct {
	Rows *Result // the bill report, with a change column

	Trend       []*Result // a bill report for each month up to the span's last
	Stacks      []Stack   // the trend of each currency, or the days of a period of days or of a single month of files
	Changes     *Result
	Unusual     *Result
	Budgets     *Result
	Forecast    []Forecast
	Price       *Result
	Outstanding []Step
	Balance     *Balance    // of a single account
	Balances    []Balance   // one for each payer whose balance could be read
	Lapses      data.Phrase // a sentence on what is about to expire, or empty

	rowTrends map[string][]data.Money
}

// Forecast is where an open month is heading. Mid is Usage + Orders + Due; Low
// has only the further orders that are certain.
type Forecast struct {
	Currency       string
	Low, Mid, High data.Money
	Usage          data.Money // pay-as-you-go, for the whole month
	Orders         data.Money // bought so far
	Due            data.Money // known renewals, or else last month's orders from after this day
}

// Balance is what an account can still spend.
type Balance struct {
	Available data.Money
	Currency  string
	Payer     query.Value // set where there are several
}

// Summarize computes the first screen. The bill comes first; the rest gives way
// to it, and what fails of the rest is listed in Rows.Losses.
func Summarize(r data.Reader, asked Query) Summary {
	order := asked.Order
	asked.Order = Order{}
	s := asked.scope(r)
	summary := Summary{Rows: build(s, asked).judgeFilter(s)}
	q := summary.Rows.Query
	q.HideFree = false
	if s.IsAwaited() {
		askForChange(s.InBackground().Child(), q)
	}
	if s.IsSettled() && summary.Rows.size > 0 {
		// Trend and change must be of the same accounts as a partial bill.
		summary.addParts(s.WithoutAbsent(), q)
	}
	if s.IsSettled() {
		summary.Lapses = LapseNotice(r, q)
	}
	summary.Rows.Query.Order = order
	summary.Rows.finish(s)
	return summary
}

func (m *Summary) addParts(s scope.Scope, q Query) {
	m.addHistory(s, q)
	if s.Complete() {
		m.addPrice(s.InBackground(), q)
		m.addBudgets(s.InBackground(), q)
	}
	m.addBalances(s.InBackground(), q)
}

func (m *Summary) addHistory(s scope.Scope, q Query) {
	asked := q.question()
	beside := s.InBackground()
	// A period in progress has no trend beyond today.
	last := max(q.Span.First, min(q.Span.Last, data.MonthOf(s.Now())))
	request := scan.Cheapest(s, asked, last, data.Monthly)
	switch {
	case !q.Dates.IsZero():
		m.addDays(s, q)
	case s.Source.IsMetered && request.Set != data.Overview && scan.MostRows(beside, asked, request) > ask.AffordableRows:
		s.Note(data.Say("No trend: it would take twelve months of detail rows."))
	case asked.TestsAmounts():
		s.Note(data.Say("No trend: a filter on the amount picks other rows each month."))
	case !asked.UsesTime() && m.Rows.size <= ask.AffordableRows:
		// The change goes before the trend, which gives way.
		m.Changes = m.Rows.addChange(s)
		m.addTrend(beside, q, last)
		if !q.Span.IsRange() && !q.readsAmortized() && s.Complete() {
			m.addOutlook(beside, q)
		}
	}
}

func (m *Summary) addOutlook(s scope.Scope, q Query) {
	ahead := s.Child()
	m.Forecast = forecastsOf(forecast.Read(ahead, q.question()))
	if len(m.Forecast) > 0 {
		s.PassOn(ahead.Status, notice.Note)
	}
	s.IncludeOptional(ahead.Status)
	m.Unusual = run(s, q.derived(Unusual))
	s.IncludeOptional(m.Unusual.Status.inner())
}

func forecastsOf(month forecast.Month) (all []Forecast) {
	for _, f := range month.Forecasts() {
		all = append(all, Forecast(f))
	}
	return all
}

func (m *Summary) addPrice(s scope.Scope, q Query) {
	// The waterfall takes no amounts, so its figures would be of other rows. What is outstanding goes by months.
	if q.readsAmortized() || q.question().TestsAmounts() || !q.Dates.IsZero() {
		return
	}
	m.Price = run(s, q.derived(Price))
	for _, step := range m.Price.Steps {
		if step.Bar == cost.OutstandingBar && m.Price.Status.Complete() {
			m.Outstanding = append(m.Outstanding, step)
		}
	}
}

// addBudgets leaves them out under a filter or another period than a month, as they have their own.
func (m *Summary) addBudgets(s scope.Scope, q Query) {
	if len(q.Budgets) == 0 || len(q.Filter) > 0 || q.Span.IsRange() || !q.Dates.IsZero() {
		return
	}
	limits := q.derived(Budgets)
	limits.Budgets = q.Budgets
	m.Budgets = run(s, limits)
	s.Notices.Add(m.Budgets.notices.Only(notice.Warning, notice.Loss)...)
	s.Lose(m.Budgets.Status.Err)
}

func (m *Summary) addBalances(s scope.Scope, q Query) {
	for a := range s.Child().Accounts(q.question()) {
		if read := a.Read(data.Request{Set: data.Balance}); read.Complete && read.Rows.Len() > 0 {
			available := read.Rows.Number(data.AvailableAmount, 0)
			m.Balances = append(m.Balances, Balance{available, read.Rows.Text(data.Currency, 0), a.Payer()})
		}
		s.IncludeOptional(a.Status)
	}
	if len(m.Balances) == 1 && m.Balances[0].Payer.Key == "" {
		m.Balance = &m.Balances[0]
	}
}
