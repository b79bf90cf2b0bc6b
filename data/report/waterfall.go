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
	rows, status := q.amortizedRows(r, q.Span.Last)
	q.requireBalances(rows, &status)
	currencies := currenciesOf(rows.Selection)
	climb := rows.climb
	notes := rows.noteStatus()
	if q.Perspective == ByBillingMonth {
		bill := runOffOf(rows)
		// Rows of months to come are in none of the bars.
		rows.Selection = bill.soFar
		climb = bill.climb
		notes = slices.Concat(rows.noteStatus(), bill.noteOpenMonth())
	}
	var stairs staircase
	for _, currency := range currencies {
		stairs.currency = currency
		climb(&stairs)
	}
	result := stepsResult(q, status, stairs.steps)
	result.Notes = slices.Concat(q.noteMeasure(), notes, []data.Phrase{notForSettlement()})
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

// sum adds up the rows that are in the staircase's currency.
func (s *staircase) sum(rows query.Selection, amounts *data.NumberColumn) data.Money {
	return inCurrency(rows, s.currency).Sum(amounts)
}

func inCurrency(rows query.Selection, currency string) query.Selection {
	return rows.WhereText(data.Currency, func(text string) bool { return text == currency })
}

// climb leads from what the month billed to what it cost.
func (a amortizedRows) climb(stairs *staircase) {
	month := a.month.String()
	stairs.level(billedBar, data.Say("Billed in %s", month), stairs.sum(a.bar(billedBar)))
	stairs.move(deferredBar, data.Say("Deferred to later months"), stairs.sum(a.bar(deferredBar)).Neg())
	stairs.move(earlierBar, data.Say("From earlier orders"), stairs.sum(a.bar(earlierBar)))
	if other := stairs.sum(a.bar(otherBar)); !other.IsZero() {
		stairs.move(otherBar, data.Say("Other"), other)
	}
	stairs.level(costBar, data.Say("Amortized cost of %s", month), stairs.sum(a.bar(costBar)))
}

// climb leads from what the month billed to what is left of it.
func (o runOff) climb(stairs *staircase) {
	stairs.level(billedBar, data.Say("Billed in %s", o.month.String()), stairs.sum(o.bar(billedBar)))
	for _, month := range o.months(stairs.currency) {
		stairs.move(month, data.Say("Amortized in %s", month), stairs.sum(o.bar(month)).Neg())
	}
	if other := stairs.sum(o.bar(otherBar)); !other.IsZero() {
		stairs.move(otherBar, data.Say("Other"), other)
	}
	stairs.level(remainingBar, data.Say("Still to amortize"), stairs.sum(o.bar(remainingBar)))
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
