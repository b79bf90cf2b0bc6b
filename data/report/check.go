package report

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

func checkReport() definition {
	return definition{
		kind: Check, summary: "whether the month adds up", build: check,
		dimensions: []query.Dimension{query.Product, query.Payer, query.Currency},
		options:    []Option{comparisonOption()},
		opensInto: func(result *Result, row int, q Query) Query {
			q.Kind = result.differences[row].comparison.found
			q.Basis = Payable
			q.Comparison = ""
			return q
		},
	}
}

// checker gathers the comparisons that can be made of one account.
type checker struct {
	reader data.Reader
	query  Query
	status Status
	losses []error
	// The data sets may name a product differently, so the filter picks codes,
	// from any of them, and whole tables are compared.
	chosen map[productIn]bool
}

// read reports whether the rows can be compared. Those that cannot be had are
// a loss, and the result waits for the others.
func (c *checker) read(set data.Dataset) (monthRows, bool) {
	q := c.query
	rows := Query{Files: q.Files}.rows(c.reader, data.Request{Set: set, Month: q.Span.Last})
	// This report names each gap itself, but in an open month calls any gap unsettled.
	if !rows.status.provisional {
		rows.status.warnings = nil
	}
	products := query.Group([]query.Part{{Selection: rows.Match(q.Filter)}}, query.Product)
	for g := range products.Len() {
		c.chosen[productIn{products.Key(g, 0), products.Currency(g)}] = true
	}
	// A failed refresh of optional rows must not fail the rest either.
	isOptionalLoss := set.IsOptional() && (rows.status.hasFailed() || rows.status.Complete() && rows.status.Err != nil)
	if rows.status.isOutOfReach() || isOptionalLoss {
		c.losses = append(c.losses, blame(c.reader, rows.status.Err))
		return rows, false
	}
	c.status.include(rows.status)
	return rows, rows.status.Complete()
}

// compare sets the overview against the settlement lines and the instance rows,
// and each order's total against its amortized parts.
func (c *checker) compare() []difference {
	q := c.query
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
				c.status.warn(lag)
			}
			hasCompared = true
		}
	}
	if orders, hasOrders := c.read(data.Amortized); hasOrders && !q.lacksBalances(orders.Table) {
		all = append(all, compareOrders(orders.Selection)...)
		// With a key, orders alone say nothing of the bill.
		hasCompared = hasCompared || q.Files && len(orders.Rows) > 0
	}
	if !hasCompared && c.status.Complete() {
		c.status = failure(c.whyNothingIsCompared())
		c.losses = nil
		return nil
	}
	return slices.DeleteFunc(all, func(d difference) bool { return !c.chosen[productIn{d.product.Key, d.currency}] })
}

func (c *checker) whyNothingIsCompared() error {
	if len(c.losses) > 0 && !c.query.Files {
		return c.losses[0]
	}
	return data.Fail(data.Unavailable, data.Say("These files hold only one side of the comparison."),
		data.Say("Add the month's saved QueryBillOverview reply, or use an access key."))
}

// differences returns a result that has them, but no rows yet.
func (q Query) differences(r data.Reader) *Result {
	q.HideFree = false
	result := &Result{Query: q, sorted: Order{Column: "unexplained"}}
	result.Status = q.eachPayer(r, func(r data.Reader) Status {
		c := checker{reader: r, query: q, chosen: map[productIn]bool{}}
		for _, d := range c.compare() {
			d.payer = payerOf(r)
			if q.Comparison == "" || q.Comparison == d.comparison.name {
				result.differences = append(result.differences, d)
			}
		}
		result.lose(c.losses...)
		return c.status
	})
	return result
}

func check(r data.Reader, q Query) *Result {
	result := q.differences(r)
	all := result.differences
	result.size = len(all)
	result.rows = entries(func(i int) entry {
		d := all[i]
		terms := withPayer(query.Filter{query.Exactly(query.Product, d.product.Key)}, d.payer)
		return entry{id: d.comparison.name + d.product.Key + d.payer.Key + d.currency, currency: d.currency, terms: terms}
	})
	result.add(dimensionColumn(query.Product, func(i int) query.Value { return all[i].product }))
	result.addPayerColumn(r, func(i int) query.Value { return all[i].payer })
	comparison := comparisonColumn(all)
	if q.Comparison != "" {
		comparison.Title = data.Phrase{} // it is the same in every row
	}
	result.add(comparison)
	result.addDifferenceColumns(all)
	result.findUnexplained()
	return result
}

func comparisonColumn(all []difference) Column {
	return cellColumn("comparison", data.Say("Comparison"), Text, func(i int) Cell {
		return Cell{Key: all[i].comparison.name, Label: all[i].comparison.title}
	})
}

func (r *Result) addDifferenceColumns(all []difference) {
	r.add(
		numberColumn("expected", data.Say("Expected"), Amount, func(i int) data.Money { return all[i].expected }).detail(),
		numberColumn("found", data.Say("Found"), Amount, func(i int) data.Money { return all[i].found }).detail(),
		numberColumn("rounding", data.Say("Rounding"), Amount, func(i int) data.Money { return all[i].rounding }),
		numberColumn("unsettled", data.Say("Unsettled"), Amount, func(i int) data.Money { return all[i].unsettled }),
		numberColumn("unexplained", data.Say("Unexplained"), Change, func(i int) data.Money { return all[i].unexplained }),
	)
	r.sumTotals("rounding", "unsettled", "unexplained")
}

// findUnexplained goes product by product, as their gaps can cancel in a sum.
func (r *Result) findUnexplained() {
	if !r.Status.Complete() {
		return
	}
	for _, d := range r.differences {
		if !d.unexplained.IsZero() {
			r.Alert = true
			finding := data.Say("%s does not add up: %s is unexplained.", d.product.Key, inWords(d.unexplained, d.currency))
			finding.Profile = d.payer.Name
			r.Findings = append(r.Findings, finding)
		}
	}
	if !r.Alert && len(r.differences) > 0 {
		r.Findings = append(r.Findings, data.Say("It adds up: no money is unexplained."))
	}
	if slices.ContainsFunc(r.differences, func(d difference) bool { return d.comparison.found == Amortization }) {
		r.Notes = append(r.Notes, notForSettlement())
	}
}
