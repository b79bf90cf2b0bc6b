package report

import (
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

func budgetsReport() definition {
	return definition{
		kind: Budgets, summary: "the configured budgets", build: budgets,
		opensInto: func(_ *Result, _ int, q Query) Query {
			q.Kind = Bill
			q.Basis = Payable
			if _, _, isOneProduct := q.Filter.Only(query.Product); isOneProduct {
				q.By = []query.Dimension{query.Instance}
			}
			return q
		},
		empty: func(Query) data.Phrase {
			return data.Say("No budgets. Add a [[budget]] with a name, a filter and an amount to the configuration file.")
		},
	}
}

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

// Spending is how a budget stands.
type Spending struct {
	Budget
	Spent, Forecast Cell
	Verdict         Cell // text; empty while a figure that it needs is loading
}

func (s Spending) isExceeded() bool {
	spent, known := s.Spent.Value()
	return known && spent.Cmp(s.Amount) > 0
}

// Used returns the share of the limit that is spent.
func (s Spending) Used() Cell { return s.Spent.shareOf(s.Amount) }

// Heading returns the share of the limit that the forecast comes to.
func (s Spending) Heading() Cell { return s.Forecast.shareOf(s.Amount) }

func budgets(r data.Reader, q Query) *Result {
	q.HideFree = false
	result := &Result{Query: q, size: len(q.Budgets)}
	for _, budget := range q.Budgets {
		s := q.spending(r, budget, result)
		result.Spendings = append(result.Spendings, s)
		if spent, _ := s.Spent.Value(); s.isExceeded() {
			result.Alert = true
			result.Findings = append(result.Findings,
				data.Say("The budget %s is exceeded: %s of %s.", s.Name, spent.Grouped(2), inWords(s.Amount, s.Currency)))
		}
	}
	all := result.Spendings
	result.rows = entries(func(i int) entry {
		terms := all[i].Filter
		if q.Budgets[i].Currency != "" {
			terms = terms.With(query.Exactly(query.Currency, all[i].Currency))
		}
		return entry{currency: all[i].Currency, terms: terms}
	})
	result.Columns = []Column{
		textColumn("budget", data.Say("Budget"), func(i int) string { return all[i].Name }),
		textColumn("filter", data.Say("Filter"), func(i int) string { return all[i].Filter.String() }).remark(),
		cellColumn("used", data.Say("Used"), Ratio, func(i int) Cell { return all[i].Used() }),
		cellColumn(amountColumn, Payable.Title(), Amount, func(i int) Cell { return all[i].Spent }),
		numberColumn("limit", data.Say("Limit"), Amount, func(i int) data.Money { return all[i].Amount }),
		cellColumn("forecast", data.Say("Forecast"), Amount, func(i int) Cell { return all[i].Forecast }),
		cellColumn(verdictColumn, data.Say("Verdict"), Text, func(i int) Cell { return all[i].Verdict }),
	}
	return result
}

// spending adds its status, and any loss or note, to the result.
func (q Query) spending(r data.Reader, budget Budget, result *Result) Spending {
	q = q.derived(Bill)
	q.Filter = budget.Filter
	q.Basis = Payable
	s := Spending{Budget: budget}
	if err := q.checkFocusDimensions(); err != nil {
		result.Status.include(failure(err))
		return s
	}
	bill := q.costs(r)
	result.Status.include(bill.status)
	if !bill.status.Complete() {
		return s
	}
	if lacksPayer, status := q.lacksItsPayer(r); lacksPayer {
		result.Status.include(status)
		note := data.Say("The budget %s is of a payer that is not open, or that has no charges of its own.", budget.Name)
		result.Notes = withNew(result.Notes, note)
		s.Verdict = cannotTell()
		return s
	}
	totals := bill.byCurrency()
	var status Status
	s.Currency, status = q.budgetCurrency(r, budget, sortedKeys(totals))
	result.Status.include(status)
	if !status.Complete() {
		return s
	}
	s.Spent = known(totals[s.Currency])
	outlook := q.outlook(r)
	s.Forecast = outlook.midIn(s.Currency)
	s.Verdict = s.verdict(outlook)
	result.Status.Loading = result.Status.Loading || outlook.status.Loading
	result.Status.warn(outlook.status.Warnings()...)
	result.Notes = withNew(result.Notes, outlook.notes...)
	switch _, hasForecast := s.Forecast.Value(); {
	case outlook.status.hasFailed():
		result.lose(outlook.status.Err)
	case hasForecast:
		result.Status.include(outlook.status) // the days may be older than the bill
	case outlook.canForecast:
		result.Notes = withNew(result.Notes, data.Say("Too few days of usage to forecast %s.", s.Name))
	}
	return s
}

// lacksItsPayer keeps a budget of an account that is not being read from looking unspent.
func (q Query) lacksItsPayer(r data.Reader) (bool, Status) {
	q.Filter = payerTerms(q.Filter)
	if len(q.Filter) == 0 {
		return false, Status{}
	}
	bill := q.costs(r)
	return bill.Len() == 0, bill.status
}

func (s Spending) verdict(o monthOutlook) Cell {
	forecast, hasForecast := s.Forecast.Value()
	switch {
	case s.isExceeded():
		return Cell{Key: "exceeded", Label: data.Say("exceeded"), Severity: Alarming}
	case hasForecast && forecast.Cmp(s.Amount) > 0:
		return Cell{Key: "at-risk", Label: data.Say("heading over"), Severity: Alarming}
	// A forecast from days that disagree with the bill cannot clear a budget.
	case o.isMonthOver, hasForecast && len(o.status.Warnings()) == 0:
		return Cell{Key: "within", Label: data.Say("within")}
	case o.status.State() == Loading:
		return Cell{}
	}
	return cannotTell()
}

func cannotTell() Cell {
	return Cell{Key: "unknown", Label: data.Say("cannot tell"), Severity: Alarming}
}

// budgetCurrency settles the currency of a budget whose rows are in the given
// ones. A currency in which nothing is billed would read as nothing spent.
func (q Query) budgetCurrency(r data.Reader, budget Budget, ofRows []string) (string, Status) {
	switch {
	case budget.Currency == "" && len(ofRows) > 1:
		return "", failure(data.Fail(data.BadInput,
			data.Say("The budget %s covers several currencies: %s.", budget.Name, strings.Join(ofRows, ", ")),
			data.Say("Give it a currency in the configuration file.")))
	case budget.Currency == "" && len(ofRows) == 1:
		return ofRows[0], Status{}
	case budget.Currency == "" || slices.Contains(ofRows, budget.Currency):
		return budget.Currency, Status{}
	}
	// Early in a month, a currency of the last may have no rows yet.
	if len(ofRows) > 0 {
		before := q.inMonth(q.Span.Last - 1).costs(r)
		if _, hadIt := before.byCurrency()[budget.Currency]; hadIt || before.status.State() == Loading {
			return budget.Currency, Status{Loading: before.status.Loading, incomplete: !hadIt}
		}
		return budget.Currency, failure(errOtherCurrency(budget, ofRows))
	}
	var billed []string
	for _, month := range []data.Month{q.Span.Last, q.Span.Last - 1} {
		currencies, status := q.billedCurrencies(r, month)
		if status.State() == Loading {
			return budget.Currency, status
		}
		billed = append(billed, currencies...)
		if slices.Contains(billed, budget.Currency) {
			return budget.Currency, Status{}
		}
	}
	if len(billed) == 0 {
		return budget.Currency, Status{}
	}
	slices.Sort(billed)
	return budget.Currency, failure(errOtherCurrency(budget, slices.Compact(billed)))
}

// billedCurrencies lists that of each row of the month's overviews.
func (q Query) billedCurrencies(r data.Reader, month data.Month) (currencies []string, status Status) {
	status = q.eachPayer(r, func(r data.Reader) Status {
		overview := q.overview(r, month)
		for row := range overview.Rows.Len() {
			currencies = append(currencies, overview.Rows.Text(data.Currency, row))
		}
		return statusOf(overview)
	})
	return currencies, status
}

func errOtherCurrency(budget Budget, billed []string) error {
	others := strings.Join(billed, ", ")
	cause := data.Say("The budget %s is in %s, but its charges are in %s.", budget.Name, budget.Currency, others)
	if len(billed) == 1 && billed[0] == "" {
		cause = data.Say("The budget %s is in %s, but the bill names no currency.", budget.Name, budget.Currency)
	}
	return data.Fail(data.BadInput, cause, data.Say("Change its currency in the configuration file, or leave that out."))
}
