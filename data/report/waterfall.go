package report

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

func waterfallReport() definition {
	return definition{
		kind: Waterfall, summary: "billed to amortized, step by step", build: amortizationWaterfall,
		takesWords: true, basis: amortizedMeasure,
		options:   []Option{perspectiveOption(), measureOption()},
		opensInto: opensBarOf(Amortization),
	}
}

func amortizationWaterfall(r data.Reader, q Query) *Result {
	var months []amortizedRows
	var runOffs []runOff
	var currencies []string
	notes := q.noteMeasure()
	status := q.eachPayer(r, func(r data.Reader) Status {
		rows, status := q.amortizedRows(r, q.Span.Last)
		q.requireBalances(rows, &status)
		currencies = append(currencies, currenciesOf(rows.Selection)...)
		months = append(months, rows)
		if q.Perspective != ByBillingMonth {
			notes = append(notes, rows.noteStatus()...)
			return status
		}
		bill := runOffOf(rows)
		runOffs = append(runOffs, bill)
		// Rows of months to come are in none of the bars.
		rows.Selection = bill.soFar
		notes = withNew(notes, slices.Concat(rows.noteStatus(), bill.noteOpenMonth())...)
		return status
	})
	slices.Sort(currencies)
	var stairs staircase
	for _, currency := range slices.Compact(currencies) {
		stairs.currency = currency
		if q.Perspective == ByBillingMonth {
			stairs.climbToRemaining(q.Span.Last, runOffs)
		} else {
			stairs.climbToCost(q.Span.Last, months)
		}
	}
	result := stepsResult(q, status, stairs.steps)
	result.Notes = slices.Concat(notes, []data.Phrase{notForSettlement()})
	result.findUnamortizedBill(r)
	return result
}

func currenciesOf(rows query.Selection) []string {
	groups := query.Group([]query.Part{{Selection: rows}})
	currencies := make([]string, groups.Len())
	for g := range currencies {
		currencies[g] = groups.Currency(g)
	}
	slices.Sort(currencies)
	return currencies
}

// barSum adds up one bar of each account's rows, in one currency.
func barSum[Rows interface {
	bar(name string) (query.Selection, *data.NumberColumn)
}](accounts []Rows, bar, currency string) (sum data.Money) {
	for _, account := range accounts {
		rows, amounts := account.bar(bar)
		sum = sum.Add(inCurrency(rows, currency).Sum(amounts))
	}
	return sum
}

func inCurrency(rows query.Selection, currency string) query.Selection {
	return rows.WhereText(data.Currency, func(text string) bool { return text == currency })
}

// climbToCost leads from what the month billed to what it cost.
func (s *staircase) climbToCost(month data.Month, accounts []amortizedRows) {
	sum := func(bar string) data.Money { return barSum(accounts, bar, s.currency) }
	s.level(billedBar, data.Say("Billed in %s", month.String()), sum(billedBar))
	s.move(deferredBar, data.Say("Deferred to later months"), sum(deferredBar).Neg())
	s.move(earlierBar, data.Say("From earlier orders"), sum(earlierBar))
	if other := sum(otherBar); !other.IsZero() {
		s.move(otherBar, data.Say("Other"), other)
	}
	s.level(costBar, data.Say("Amortized cost of %s", month.String()), sum(costBar))
}

// climbToRemaining leads from what the month billed to what is left of it.
func (s *staircase) climbToRemaining(billedIn data.Month, accounts []runOff) {
	sum := func(bar string) data.Money { return barSum(accounts, bar, s.currency) }
	var months []string
	for _, account := range accounts {
		months = append(months, account.months(s.currency)...)
	}
	slices.Sort(months)
	s.level(billedBar, data.Say("Billed in %s", billedIn.String()), sum(billedBar))
	for _, month := range slices.Compact(months) {
		s.move(month, data.Say("Amortized in %s", month), sum(month).Neg())
	}
	if other := sum(otherBar); !other.IsZero() {
		s.move(otherBar, data.Say("Other"), other)
	}
	s.level(remainingBar, data.Say("Still to amortize"), sum(remainingBar))
}

// findUnamortizedBill names the gap between the first bar and the bill itself.
func (r *Result) findUnamortizedBill(reader data.Reader) {
	q := r.Query
	if len(q.Filter) > 0 || q.AmortizedMeasure().Field != data.PretaxAmount || !r.Status.Complete() {
		return
	}
	bill := Query{Kind: Bill, Span: q.Span, Files: q.Files}.costs(reader)
	// Between rows of different ages, the gap is mostly the days between them.
	if !bill.status.Complete() || bill.status.CompleteThrough() != r.Status.CompleteThrough() {
		return
	}
	totals := bill.byCurrency()
	for _, step := range r.Steps {
		payable := totals[step.Currency]
		if gap := payable.Sub(step.Amount); step.Bar == billedBar && !gap.Round(2).IsZero() {
			r.Findings = append(r.Findings,
				data.Say("The bill itself is %s. The difference, %s, is rounding, unsettled usage or orders that have not begun.",
					inWords(payable, step.Currency), gap.Grouped(2)))
		}
	}
}
