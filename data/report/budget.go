package report

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// Budget is a monthly limit on the payable amount of the rows that a filter
// selects.
type Budget struct {
	Name     string
	Filter   query.Filter
	Amount   data.Money
	Currency string // needed only where the bill has several
}

// Validate refuses a filter that the bill cannot apply.
func (b Budget) Validate() error { return Query{Kind: Bill, Filter: b.Filter}.Validate() }

type spending struct {
	Budget
	spent    Cell
	forecast Cell
}

func (s spending) verdict() (string, data.Phrase) {
	switch {
	case !s.spent.Known:
		return "", data.Phrase{}
	case s.spent.Number.Cmp(s.Amount) > 0:
		return "exceeded", data.Say("! exceeded")
	case s.forecast.Number.Cmp(s.Amount) > 0:
		return "at-risk", data.Say("! heading over")
	}
	return "within", data.Say("within")
}

func budgets(r data.Reader, q Query) *Result {
	q.HideFree = false
	result := &Result{Query: q, size: len(q.Budgets)}
	all := make([]spending, len(q.Budgets))
	for i, budget := range q.Budgets {
		var status Status
		all[i], status = q.spending(r, budget)
		result.Status.include(status)
		if code, _ := all[i].verdict(); code == "exceeded" {
			result.Alert = true
			result.Findings = append(result.Findings, data.Say("The budget %s is exceeded: %s of %s.", budget.Name,
				all[i].spent.Number.Grouped(2), inWords(budget.Amount, all[i].Currency)))
		}
	}
	hasSpent := func(i int) bool { return all[i].spent.Known }
	result.rows = entries(func(i int) entry { return entry{currency: all[i].Currency, terms: all[i].Filter} })
	result.Columns = []Column{
		textColumn("budget", data.Say("Budget"), func(i int) string { return all[i].Name }),
		textColumn("filter", data.Say("Filter"), func(i int) string { return all[i].Filter.String() }).detail(),
		numberColumn("used", data.Say("Used"), Ratio, func(i int) data.Money { return all[i].spent.Number.Div(all[i].Amount) }).when(hasSpent),
		numberColumn("amount", Payable.Title(), Amount, func(i int) data.Money { return all[i].spent.Number }).when(hasSpent),
		numberColumn("limit", data.Say("Limit"), Amount, func(i int) data.Money { return all[i].Amount }),
		numberColumn("forecast", data.Say("Forecast"), Amount, func(i int) data.Money { return all[i].forecast.Number }).
			when(func(i int) bool { return all[i].forecast.Known }),
		codeColumn("verdict", data.Say("Verdict"), func(i int) (string, data.Phrase) { return all[i].verdict() }),
	}
	return result
}

func (q Query) spending(r data.Reader, budget Budget) (spending, Status) {
	q = q.derived(Bill)
	q.Filter, q.Basis = budget.Filter, Payable
	bill, s := build(r, q), spending{Budget: budget}
	if !bill.Status.Complete() {
		return s, bill.Status
	}
	if s.Currency == "" && len(bill.Totals) > 1 {
		return s, failure(data.Fail(data.BadInput, data.Say("The budget %s covers several currencies.", budget.Name), data.Say("Give it a currency in the configuration file.")))
	}
	if s.Currency == "" && len(bill.Totals) == 1 {
		s.Currency = bill.Totals[0].Currency
	}
	s.spent = known(bill.Sum(bill.TotalIn(s.Currency), "amount").Number)
	forecasts, _ := q.forecast(r)
	if at := slices.IndexFunc(forecasts, func(f Forecast) bool { return f.Currency == s.Currency }); at >= 0 {
		s.forecast = known(forecasts[at].Mid)
	}
	return s, bill.Status
}
