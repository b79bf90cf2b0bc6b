package report

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

func amortizationReport() definition {
	return definition{
		kind: Amortization, summary: "amortized cost", build: amortization,
		groups: true, defaultBy: []query.Dimension{query.Product},
		takesWords: true, takesAmounts: true, unit: query.Instance,
		takesRange: true, basis: amortizedMeasure,
		options: []Option{perspectiveOption(), measureOption(), barOption()}, hasBar: hasAmortizationBar,
		path: detailPath(),
	}
}

func hasAmortizationBar(q Query) bool {
	if q.Perspective != ByBillingMonth {
		return slices.Contains([]string{billedBar, deferredBar, earlierBar, otherBar, costBar}, q.Bar)
	}
	_, err := data.ParseMonth(q.Bar)
	return err == nil || slices.Contains([]string{billedBar, otherBar, remainingBar}, q.Bar)
}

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
	extent                              data.Extent
	payer                               query.Value // set where there are several
	whole, previous, current, remaining *data.NumberColumn
}

func (q Query) amortizedRows(r data.Reader, month data.Month) (amortizedRows, Status) {
	request := data.Request{Set: data.Amortized, Month: month}
	if q.Perspective == ByBillingMonth {
		request.Set = data.AmortizedBill
	}
	return q.amortizedRowsOf(r, request)
}

func (q Query) amortizedRowsOf(r data.Reader, request data.Request) (amortizedRows, Status) {
	rows := q.rows(r, request)
	measure := q.AmortizedMeasure().Field
	previous, current, remaining := measure.Amortized()
	t := rows.Table
	amortized := amortizedRows{
		Selection: rows.Selection, month: request.Month, extent: rows.extent, payer: payerOf(r),
		whole: t.Numbers(measure), previous: t.Numbers(previous), remaining: t.Numbers(remaining),
		current: q.amounts(t, current, &rows.status),
	}
	return amortized, rows.status
}

// lacksBalances is true of FOCUS, which gives the month's share of an order and not what is left of it.
func (q Query) lacksBalances(t *data.Table) bool {
	_, _, remaining := q.AmortizedMeasure().Field.Amortized()
	return q.Files && t.Len() > 0 && !t.Has(remaining)
}

func (q Query) requireBalances(rows amortizedRows, status *Status) {
	if q.lacksBalances(rows.Table) {
		*status = failure(q.missingColumn(data.RemainingAmortizationPretaxAmount.String()))
	}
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

// The measures of the amortization report, after the cost. Balances cannot be added
// across months, so the edge measures hold them for the first and last month with rows only.
const (
	openingMeasure = costMeasure + 1 + iota
	closingMeasure
	openingEdgeMeasure
	closingEdgeMeasure
)

func amortization(r data.Reader, q Query) *Result {
	var reads []amortizedRows
	parts, status := q.spanParts(r, func(r data.Reader, asked Query, month data.Month) (query.Part, Status) {
		rows, status := asked.amortizedRows(r, month)
		// The query's own rows are read first, before any that test its amounts.
		reads = append(reads, rows)
		return asked.amortizedPart(rows), status
	})
	if q.Perspective != ByBillingMonth {
		// eachMonth gives the parts account by account.
		for months := range slices.Chunk(parts, len(q.Span.Months())) {
			markEdges(months)
		}
	}
	groups := query.Group(parts, q.By...)
	hasBalances := !slices.ContainsFunc(parts, func(p query.Part) bool { return q.lacksBalances(p.Table) })
	result := grouped(q, status, groups, func(g *query.Groups) []Column {
		columns := q.amortizationColumns(g)
		for i := 1; i < len(columns); i++ {
			columns[i] = columns[i].knownIf(hasBalances)
		}
		return columns
	})
	result.HasChart = q.Perspective != ByBillingMonth
	result.describeInstances()
	result.findTagShare(groups)
	result.Notes = q.noteMeasure()
	for i, part := range parts {
		rows := reads[i]
		if q.Perspective == ByBillingMonth {
			result.Notes = withNew(result.Notes, rows.noteOpenMonth()...)
		} else {
			rows.Selection = part.Selection
			result.Notes = append(result.Notes, rows.noteStatus()...)
		}
	}
	result.Notes = append(result.Notes, notForSettlement())
	return result
}

// markEdges takes the balances of the first and the last of one account's months that have rows.
func markEdges(months []query.Part) {
	filled := slices.DeleteFunc(slices.Clone(months), func(p query.Part) bool { return len(p.Rows) == 0 })
	if len(filled) > 0 {
		first, last := filled[0].Measures, filled[len(filled)-1].Measures
		first[openingEdgeMeasure] = first[openingMeasure]
		last[closingEdgeMeasure] = last[closingMeasure]
	}
}

func (q Query) amortizedPart(rows amortizedRows) query.Part {
	var selected query.Selection
	m := make([]*data.NumberColumn, closingEdgeMeasure+1)
	if q.Perspective == ByBillingMonth {
		bill := runOffOf(rows)
		selected, m[costMeasure] = bill.bar(q.Bar)
		m[openingEdgeMeasure], m[closingEdgeMeasure] = bill.billed, bill.left
	} else {
		selected, m[costMeasure] = rows.bar(q.Bar)
		m[openingMeasure], m[closingMeasure] = rows.previous, rows.remaining
	}
	return query.Part{Selection: selected, Measures: m}
}

func (q Query) amortizationColumns(g *query.Groups) []Column {
	opening, closing := openingEdgeMeasure, closingEdgeMeasure
	if q.Perspective != ByBillingMonth && slices.Contains(g.Dimensions(), query.Month) {
		opening, closing = openingMeasure, closingMeasure
	}
	amount := sumColumn(amountColumn, data.Say("Amortized"), g, costMeasure)
	before := sumColumn("previous", data.Say("Amortized before"), g, opening)
	if q.Perspective == ByBillingMonth {
		amount.Title = data.Say("Amortized so far")
		before.Name = "billed"
		before.Title = data.Say("Billed")
	}
	barTitles := map[string]data.Phrase{
		billedBar: data.Say("Billed"), deferredBar: data.Say("Deferred"),
		otherBar: data.Say("Other"), remainingBar: data.Say("Still to amortize"),
	}
	if title, found := barTitles[q.Bar]; found {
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
	var notes []data.Phrase
	for _, currency := range currenciesOf(pending) {
		if sum := inCurrency(pending, currency).Sum(a.current); !sum.IsZero() {
			notes = append(notes,
				data.Say("%s includes %s that the service marks as not yet amortized.", a.month.String(), inWords(sum, currency)))
		}
	}
	return aboutProfile(a.payer.Name, notes)
}

func (q Query) noteMeasure() []data.Phrase {
	if q.Basis == Cash && q.Measure == 0 {
		return []data.Phrase{data.Say("The service does not amortize cash, so these are payable amounts.")}
	}
	return nil
}
