package report

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

func checkReport() definition {
	return definition{
		kind: Check, summary: "whether the month adds up", build: check,
		dimensions: []query.Dimension{query.Product},
		opensInto: func(result *Result, row int, q Query) Query {
			q.Kind = result.differences[row].comparison.found
			q.Basis = Payable
			return q
		},
	}
}

// difference is one comparison for one product. Its parts add up to found less
// expected.
type difference struct {
	comparison                       comparison
	product                          query.Value
	currency                         string
	expected, found                  data.Money
	rounding, unsettled, unexplained data.Money
}

type comparison struct {
	name  string
	title data.Phrase
	found Kind // the report of the rows that were found
}

// checker gathers the comparisons that can be made.
type checker struct {
	reader data.Reader
	result *Result
	// The data sets may name a product differently, so the filter picks codes,
	// from any of them, and whole tables are compared.
	chosen map[string]bool
}

// read reports whether the rows can be compared. Those that cannot be had are
// a loss, and the result waits for the others.
func (c checker) read(set data.Dataset) (monthRows, bool) {
	q := c.result.Query
	rows := Query{Files: q.Files}.rows(c.reader, data.Request{Set: set, Month: q.Span.Last})
	// This report names each gap itself, but in an open month calls any gap unsettled.
	if !rows.status.provisional {
		rows.status.warnings = nil
	}
	products := query.Group([]query.Part{{Selection: rows.Match(q.Filter)}}, query.Product)
	for g := range products.Len() {
		c.chosen[products.Key(g, 0)] = true
	}
	if rows.status.isOutOfReach() || set.IsOptional() && rows.status.hasFailed() {
		c.result.lose(rows.status.Err)
		return rows, false
	}
	// So is a failed refresh of optional rows, which must not fail the rest.
	if set.IsOptional() && rows.status.Complete() && rows.status.Err != nil {
		c.result.lose(rows.status.Err)
		return rows, false
	}
	c.result.Status.include(rows.status)
	return rows, rows.status.Complete()
}

// check sets the overview against the settlement lines and the instance rows,
// and each order's total against its amortized parts.
func check(r data.Reader, q Query) *Result {
	q.HideFree = false
	result := &Result{Query: q, sorted: Order{Column: "unexplained"}}
	c := checker{r, result, map[string]bool{}}
	var all []difference
	hasCompared := false
	overview, hasOverview := c.read(data.Overview)
	for _, set := range []data.Dataset{data.Settlements, data.Instances} {
		rows, hasRows := c.read(set)
		// A file that answers both sides agrees with itself, which proves nothing.
		if hasRows && hasOverview && (rows.Table != overview.Table || rows.Table == nil) {
			all = append(all, compareBills(overview, rows, set)...)
			if month := q.Span.Last; rows.extent.CompleteDays(month) < overview.extent.CompleteDays(month)-1 {
				lag := data.Say("The %s rows are older than the bill. The days that they lack count as unsettled.", set.String())
				result.Status.warn(lag)
			}
			hasCompared = true
		}
	}
	if orders, hasOrders := c.read(data.Amortized); hasOrders && !q.lacksBalances(orders.Table) {
		all = append(all, compareOrders(orders.Selection)...)
		// With a key, orders alone say nothing of the bill.
		hasCompared = hasCompared || q.Files && len(orders.Rows) > 0
	}
	switch {
	case hasCompared || !result.Status.Complete():
		result.listDifferences(slices.DeleteFunc(all, func(d difference) bool { return !c.chosen[d.product.Key] }))
		return result
	case len(result.Losses) > 0 && !q.Files:
		return failed(q, result.Losses[0])
	}
	return failed(q, data.Fail(data.Unavailable, data.Say("These files hold only one side of the comparison."),
		data.Say("Add the month's saved QueryBillOverview reply, or use an access key.")))
}

func compareBills(overview, rows monthRows, set data.Dataset) []difference {
	const expected, found, roundedOff = 0, 1, 2
	against := comparison{"settlements", data.Say("Bill vs lines"), Settlements}
	if set == data.Instances {
		against = comparison{"instances", data.Say("Bill vs instances"), Instances}
	}
	bill := overview.Table
	groups := query.Group([]query.Part{
		{Selection: overview.Selection, Measures: []*data.NumberColumn{
			expected: bill.Numbers(data.PretaxAmount), roundedOff: bill.Numbers(data.RoundDownDiscount),
		}},
		{Selection: rows.Selection, Measures: []*data.NumberColumn{
			found: rows.Table.Numbers(data.PretaxAmount), roundedOff: nil,
		}},
	}, query.Product)
	isOpen := overview.status.provisional || rows.status.provisional
	// Lines keep coming while a month is open, and instance rows lag behind.
	mayExceed := set == data.Settlements || isNewerThanBill(rows.extent, overview.status, overview.extent)
	listsRounding := productsWithRoundingRows(rows.Table)
	all := make([]difference, groups.Len())
	for g := range all {
		d := difference{
			comparison: against, product: groups.Value(g, 0), currency: groups.Currency(g),
			expected: groups.Sum(g, expected), found: groups.Sum(g, found),
		}
		gap := d.found.Sub(d.expected)
		rounding := groups.Sum(g, roundedOff)
		switch {
		case gap.Abs().Cmp(cent) < 0, gap.Sub(rounding).Abs().Cmp(cent) < 0:
			d.rounding = gap
		case listsRounding[d.product.Key] && isRounding(gap, rounding): // the rows list some of it
			d.rounding = gap
		case set == data.Instances && !listsRounding[d.product.Key]:
			d.rounding = rounding
		}
		if rest := gap.Sub(d.rounding); isOpen && (mayExceed || rest.Sign() < 0) {
			d.unsettled = rest
		} else {
			d.unexplained = rest
		}
		all[g] = d
	}
	return all
}

func compareOrders(rows query.Selection) []difference {
	const expected, found, unexplained = 0, 1, 2
	t := rows.Table
	previous, current, remaining := data.PretaxAmount.Amortized()
	parts := func(row int) data.Money {
		return t.Number(previous, row).Add(t.Number(current, row)).Add(t.Number(remaining, row))
	}
	// Without its sign, one order's gap cannot cancel another's.
	gaps := rows.Derive(func(row int) data.Money {
		if gap := parts(row).Sub(t.Number(data.PretaxAmount, row)).Abs(); gap.Cmp(cent) >= 0 {
			return gap
		}
		return data.Money{}
	})
	measures := []*data.NumberColumn{expected: t.Numbers(data.PretaxAmount), found: rows.Derive(parts), unexplained: gaps}
	groups := query.Group([]query.Part{{Selection: rows, Measures: measures}}, query.Product)
	all := make([]difference, groups.Len())
	for g := range all {
		d := difference{
			comparison: comparison{"orders", data.Say("Orders vs parts"), Amortization},
			product:    groups.Value(g, 0), currency: groups.Currency(g),
			expected: groups.Sum(g, expected), found: groups.Sum(g, found), unexplained: groups.Sum(g, unexplained),
		}
		if d.unexplained.IsZero() {
			d.rounding = d.found.Sub(d.expected)
		}
		all[g] = d
	}
	return all
}

func (r *Result) listDifferences(all []difference) {
	r.differences = all
	r.size = len(all)
	r.rows = entries(func(i int) entry {
		d := all[i]
		terms := query.Filter{query.Exactly(query.Product, d.product.Key)}
		return entry{id: d.comparison.name + d.product.Key + d.currency, currency: d.currency, terms: terms}
	})
	r.Columns = []Column{
		dimensionColumn(query.Product, func(i int) query.Value { return all[i].product }),
		cellColumn("comparison", data.Say("Comparison"), Text, func(i int) Cell {
			return Cell{Key: all[i].comparison.name, Label: all[i].comparison.title}
		}),
		numberColumn("expected", data.Say("Expected"), Amount, func(i int) data.Money { return all[i].expected }).detail(),
		numberColumn("found", data.Say("Found"), Amount, func(i int) data.Money { return all[i].found }).detail(),
		numberColumn("rounding", data.Say("Rounding"), Amount, func(i int) data.Money { return all[i].rounding }),
		numberColumn("unsettled", data.Say("Unsettled"), Amount, func(i int) data.Money { return all[i].unsettled }),
		numberColumn("unexplained", data.Say("Unexplained"), Change, func(i int) data.Money { return all[i].unexplained }),
	}
	r.sumTotals("rounding", "unsettled", "unexplained")
	if !r.Status.Complete() {
		return
	}
	for _, d := range all {
		if !d.unexplained.IsZero() {
			r.Alert = true
			r.Findings = append(r.Findings,
				data.Say("%s does not add up: %s is unexplained.", d.product.Key, inWords(d.unexplained, d.currency)))
		}
	}
	if !r.Alert && len(all) > 0 {
		r.Findings = append(r.Findings, data.Say("It adds up: no money is unexplained."))
	}
	if slices.ContainsFunc(all, func(d difference) bool { return d.comparison.found == Amortization }) {
		r.Notes = append(r.Notes, notForSettlement())
	}
}
