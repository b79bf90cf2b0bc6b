package report

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// The bars of the amortization waterfalls. By billing month, each month of the
// run-off is a bar too, named YYYY-MM.
const (
	billedBar    = "billed"
	deferredBar  = "deferred"
	earlierBar   = "earlier"
	otherBar     = "other"
	costBar      = "cost"
	remainingBar = "remaining"
)

// amortizedRows is one month's rows, and the four forms of one measure.
type amortizedRows struct {
	query.Selection
	month                               data.Month
	whole, previous, current, remaining *data.NumberColumn
}

func (q Query) amortizedRows(r data.Reader, month data.Month) (amortizedRows, Status) {
	request := data.Request{Set: data.Amortized, Month: month}
	if q.Perspective == ByBillingMonth {
		request.Set = data.AmortizedBill
	}
	rows, status := q.rows(r, request)
	measure := q.AmortizedMeasure().Field
	previous, current, remaining := measure.Amortized()
	t := rows.Table
	return amortizedRows{rows, month, t.Numbers(measure), t.Numbers(previous), q.amounts(t, current, &status), t.Numbers(remaining)}, status
}

// bar returns the rows behind a bar of the month's waterfall, with what each
// adds to it.
func (a amortizedRows) bar(name string) (query.Selection, *data.NumberColumn) {
	billedNow := a.WhereText(data.ConsumePeriod, func(month string) bool { return month == a.month.String() })
	switch name {
	case billedBar:
		return billedNow, a.whole
	case deferredBar:
		return nonZero(billedNow, a.remaining)
	case earlierBar:
		return a.WhereText(data.ConsumePeriod, func(month string) bool { return month != a.month.String() }), a.current
	case otherBar:
		return nonZero(billedNow, billedNow.Derive(func(row int) data.Money {
			return a.current.At(row).Add(a.remaining.At(row)).Sub(a.whole.At(row))
		}))
	}
	return a.Selection, a.current
}

func nonZero(rows query.Selection, amounts *data.NumberColumn) (query.Selection, *data.NumberColumn) {
	return rows.Where(func(row int) bool { return !amounts.At(row).IsZero() }), amounts
}

// The measures of the amortization report. Balances cannot be added across
// months, so the edge measures hold them for the first and last month with rows only.
const (
	amortizedMeasure = iota
	openingMeasure
	closingMeasure
	openingEdgeMeasure
	closingEdgeMeasure
)

func amortization(r data.Reader, q Query) *Result {
	var status Status
	var parts []query.Part
	var notes []data.Phrase
	for _, month := range q.Span.Months() {
		rows, read := q.amortizedRows(r, month)
		status.include(read)
		part := query.Part{Measures: make([]*data.NumberColumn, closingEdgeMeasure+1)}
		m := part.Measures
		if q.Perspective == ByBillingMonth {
			bill := runOffOf(rows, data.MonthOf(r.Now()))
			part.Selection, m[amortizedMeasure] = bill.bar(q.Bar)
			m[openingEdgeMeasure], m[closingEdgeMeasure] = bill.billed, bill.left
			notes = append(notes, bill.noteOpenMonth()...)
		} else {
			part.Selection, m[amortizedMeasure] = rows.bar(q.Bar)
			m[openingMeasure], m[closingMeasure] = rows.previous, rows.remaining
			notes = append(notes, rows.noteStatus()...)
		}
		part.Selection = part.Having(q.Filter, query.Instance, m[amortizedMeasure])
		parts = append(parts, part)
	}
	filled := slices.DeleteFunc(slices.Clone(parts), func(p query.Part) bool { return len(p.Rows) == 0 })
	if len(filled) > 0 && q.Perspective != ByBillingMonth {
		first, last := filled[0].Measures, filled[len(filled)-1].Measures
		first[openingEdgeMeasure], last[closingEdgeMeasure] = first[openingMeasure], last[closingMeasure]
	}
	result := grouped(q, status, query.Group(parts, q.By...), q.amortizationColumns)
	result.describeInstances()
	result.findTagShare()
	result.Notes = slices.Concat(q.noteMeasure(), slices.CompactFunc(notes, func(a, b data.Phrase) bool { return a.String() == b.String() }), []data.Phrase{notForSettlement()})
	return result
}

func (q Query) amortizationColumns(g *query.Groups) []Column {
	opening, closing := openingEdgeMeasure, closingEdgeMeasure
	if q.Perspective != ByBillingMonth && slices.Contains(g.Dimensions(), query.Month) {
		opening, closing = openingMeasure, closingMeasure
	}
	amount := sumColumn("amount", data.Say("Amortized"), g, amortizedMeasure)
	before := sumColumn("previous", data.Say("Amortized before"), g, opening)
	if q.Perspective == ByBillingMonth {
		amount.Title, before.Name, before.Title = data.Say("Amortized so far"), "billed", data.Say("Billed")
	}
	if title, found := map[string]data.Phrase{billedBar: data.Say("Billed"), deferredBar: data.Say("Deferred"),
		otherBar: data.Say("Other"), remainingBar: data.Say("Still to amortize")}[q.Bar]; found {
		amount.Title = title
	}
	if month, err := data.ParseMonth(q.Bar); err == nil {
		amount.Title = data.Say("Amortized in %s", month.String())
	}
	columns := []Column{amount, before, sumColumn("remaining", data.Say("Still to amortize"), g, closing)}
	if q.Bar != "" && q.Perspective == ByBillingMonth {
		// One bar's rows do not hold their orders' balances.
		return columns[:1]
	}
	return columns
}

// noteStatus keeps rows that the service calls "not amortized" apart, since no
// document says whether their amounts count.
func (a amortizedRows) noteStatus() []data.Phrase {
	pending := a.WhereText(data.AmortizationStatus, func(status string) bool { return status == "unAmortized" })
	if sum := pending.Sum(a.current); !sum.IsZero() {
		return []data.Phrase{data.Say("%s includes %s that the service marks as not yet amortized.", a.month.String(), sum.Grouped(2))}
	}
	return nil
}

func (q Query) noteMeasure() []data.Phrase {
	if q.Basis == Cash && q.Measure == 0 {
		return []data.Phrase{data.Say("The service does not amortize cash, so these are payable amounts.")}
	}
	return nil
}

func amortizationWaterfall(r data.Reader, q Query) *Result {
	rows, status := q.amortizedRows(r, q.Span.Last)
	var stairs staircase
	var bill runOff
	if q.Perspective == ByBillingMonth {
		bill = runOffOf(rows, data.MonthOf(r.Now()))
	}
	currencies := query.Group([]query.Part{{Selection: rows.Selection}})
	for c := range currencies.Len() {
		stairs.currency = currencies.Currency(c)
		sum := func(rows query.Selection, amounts *data.NumberColumn) data.Money {
			return rows.WhereText(data.Currency, func(currency string) bool { return currency == stairs.currency }).Sum(amounts)
		}
		month := rows.month.String()
		if q.Perspective == ByBillingMonth {
			stairs.level(billedBar, data.Say("Billed in %s", month), sum(bill.bar(billedBar)))
			for _, month := range bill.months() {
				stairs.move(month, data.Say("Amortized in %s", month), sum(bill.bar(month)).Neg())
			}
			if other := sum(bill.bar(otherBar)); !other.IsZero() {
				stairs.move(otherBar, data.Say("Other"), other)
			}
			stairs.level(remainingBar, data.Say("Still to amortize"), sum(bill.bar(remainingBar)))
			continue
		}
		stairs.level(billedBar, data.Say("Billed in %s", month), sum(rows.bar(billedBar)))
		stairs.move(deferredBar, data.Say("Deferred to later months"), sum(rows.bar(deferredBar)).Neg())
		stairs.move(earlierBar, data.Say("From earlier orders"), sum(rows.bar(earlierBar)))
		if other := sum(rows.bar(otherBar)); !other.IsZero() {
			stairs.move(otherBar, data.Say("Other"), other)
		}
		stairs.level(costBar, data.Say("Amortized cost of %s", month), sum(rows.bar(costBar)))
	}
	result := stepsResult(q, status, stairs.steps)
	result.Notes = slices.Concat(q.noteMeasure(), rows.noteStatus(), bill.noteOpenMonth(), []data.Phrase{notForSettlement()})
	result.findUnamortizedBill(r)
	return result
}

// findUnamortizedBill names the gap between the first bar and the bill itself.
func (r *Result) findUnamortizedBill(reader data.Reader) {
	q := r.Query
	if len(q.Filter) > 0 || q.AmortizedMeasure().Field != data.PretaxAmount || !r.Status.Complete() {
		return
	}
	bill := build(reader, Query{Kind: Bill, Span: q.Span, Files: q.Files})
	for _, step := range r.Steps {
		payable := bill.Sum(bill.TotalIn(step.Currency), "amount")
		if gap := payable.Number.Sub(step.Amount); step.Bar == billedBar && bill.Status.Complete() && payable.Known && !gap.Round(2).IsZero() {
			r.Findings = append(r.Findings, data.Say("The bill itself is %s. The difference, %s, is rounding, unsettled usage or orders that have not begun.",
				inWords(payable.Number, step.Currency), gap.Grouped(2)))
		}
	}
}
