package report

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/budget"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scope"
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

// Used returns the share of the limit that is spent.
func (s Spending) Used() Cell { return cellOf(s.Spent.figure().ShareOf(s.Amount)) }

// Heading returns the share of the limit that the forecast comes to.
func (s Spending) Heading() Cell { return cellOf(s.Forecast.figure().ShareOf(s.Amount)) }

func budgets(s scope.Scope, q Query) *Result {
	q.HideFree = false
	result := &Result{Query: q, size: len(q.Budgets)}
	for _, given := range q.Budgets {
		b := budget.Judge(s, q.Span, budget.Budget(given))
		result.Spendings = append(result.Spendings,
			Spending{Budget(b.Budget), cellOf(b.Spent), cellOf(b.Forecast), verdictCell(b.Verdict)})
		result.Alert = result.Alert || b.Verdict == budget.Exceeded
		findVerdict(s, b)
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

// findVerdict words all but "within", for the outputs that have no room for the table.
func findVerdict(s scope.Scope, b budget.Standing) {
	spent, _ := b.Spent.Value()
	forecast, _ := b.Forecast.Value()
	over := func(amount data.Money) string { return notice.Amount(amount.Sub(b.Amount), "") }
	switch limit := notice.Amount(b.Amount, b.Currency); b.Verdict {
	case budget.Exceeded:
		s.Find(data.Say("The budget %s is exceeded by %s: %s of %s. Review its largest costs, or raise it.",
			b.Name, over(spent), spent.Grouped(2), limit))
	case budget.HeadingOver:
		s.Find(data.Say(
			"The budget %s is heading over by %s: a forecast of %s against %s. Review its largest costs, or raise it.",
			b.Name, over(forecast), forecast.Grouped(2), limit))
	case budget.CannotTell:
		s.Find(data.Say("Whether the budget %s holds cannot be told.", b.Name))
	}
}

func verdictCell(verdict budget.Verdict) Cell {
	return map[budget.Verdict]Cell{
		budget.Within:      {Key: "within", Label: data.Say("within")},
		budget.HeadingOver: {Key: "at-risk", Label: data.Say("heading over"), Severity: Alarming},
		budget.Exceeded:    {Key: "exceeded", Label: data.Say("exceeded"), Severity: Alarming},
		budget.CannotTell:  {Key: "unknown", Label: data.Say("cannot tell"), Severity: Alarming},
	}[verdict]
}
