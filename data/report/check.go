package report

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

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
}

var cent = data.MustMoney("0.01")

// check sets the overview against the settlement lines and the instance rows,
// and each order's total against its amortized parts.
func check(r data.Reader, q Query) *Result {
	q.HideFree = false
	result := &Result{Query: q, sorted: Order{Column: "unexplained"}}
	// The data sets may name a product differently, so the filter picks codes,
	// from any of them, and whole tables are compared.
	chosen := map[string]bool{}
	read := func(set data.Dataset) (query.Selection, Status) {
		rows, status := Query{Files: q.Files}.rows(r, data.Request{Set: set, Month: q.Span.Last})
		products := query.Group([]query.Part{{Selection: rows.Match(q.Filter)}}, query.Product)
		for g := range products.Len() {
			chosen[products.Key(g, 0)] = true
		}
		return rows, status
	}
	// usable keeps a comparison out of the result, or makes the result wait.
	usable := func(status Status) bool {
		if status.isOutOfReach() {
			result.Losses = append(result.Losses, status.Err)
			return false
		}
		result.Status.include(status)
		return status.Complete()
	}
	var all []difference
	compared := 0
	overview, overviewStatus := read(data.Overview)
	hasOverview := usable(overviewStatus)
	for _, set := range []data.Dataset{data.Settlements, data.Instances} {
		rows, status := read(set)
		// A file that answers both sides agrees with itself, which proves nothing.
		if usable(status) && hasOverview && (rows.Table != overview.Table || rows.Table == nil) {
			all, compared = append(all, compareBills(overview, rows, set, overviewStatus.provisional || status.provisional)...), compared+1
		}
	}
	if orders, status := read(data.Amortized); usable(status) {
		// With a key, orders alone say nothing of the bill.
		if all = append(all, compareOrders(orders)...); q.Files && len(orders.Rows) > 0 {
			compared++
		}
	}
	if compared == 0 && result.Status.Complete() {
		if len(result.Losses) > 0 && !q.Files {
			return failed(q, result.Losses[0])
		}
		return failed(q, data.Fail(data.Unavailable, data.Say("These files hold only one side of the comparison."),
			data.Say("Add the month's saved QueryBillOverview reply, or use an access key.")))
	}
	result.listDifferences(slices.DeleteFunc(all, func(d difference) bool { return !chosen[d.product.Key] }))
	return result
}

func compareBills(overview, rows query.Selection, set data.Dataset, isOpen bool) []difference {
	against := comparison{"settlements", data.Say("Bill vs lines")}
	if set == data.Instances {
		against = comparison{"instances", data.Say("Bill vs instances")}
	}
	groups := query.Group([]query.Part{
		{Selection: overview, Measures: []*data.NumberColumn{overview.Table.Numbers(data.PretaxAmount), nil, overview.Table.Numbers(data.RoundDownDiscount)}},
		{Selection: rows, Measures: []*data.NumberColumn{nil, rows.Table.Numbers(data.PretaxAmount), nil}},
	}, query.Product)
	all := make([]difference, groups.Len())
	for g := range all {
		d := difference{comparison: against, product: groups.Value(g, 0), currency: groups.Currency(g), expected: groups.Sum(g, 0), found: groups.Sum(g, 1)}
		gap := d.found.Sub(d.expected)
		if set == data.Instances && gap.Abs().Cmp(cent) >= 0 {
			d.rounding = groups.Sum(g, 2)
		}
		switch rest := gap.Sub(d.rounding); {
		case rest.Abs().Cmp(cent) < 0:
			d.rounding = gap
		// Lines keep coming while a month is open, and instance rows lag behind.
		case isOpen && (set == data.Settlements || rest.Sign() < 0):
			d.unsettled = rest
		default:
			d.unexplained = rest
		}
		all[g] = d
	}
	return all
}

func compareOrders(rows query.Selection) []difference {
	t := rows.Table
	previous, current, remaining := data.PretaxAmount.Amortized()
	parts := func(row int) data.Money {
		return t.Number(previous, row).Add(t.Number(current, row)).Add(t.Number(remaining, row))
	}
	// Without its sign, one order's gap cannot cancel another's.
	unexplained := rows.Derive(func(row int) data.Money {
		if gap := parts(row).Sub(t.Number(data.PretaxAmount, row)).Abs(); gap.Cmp(cent) >= 0 {
			return gap
		}
		return data.Money{}
	})
	groups := query.Group([]query.Part{{Selection: rows, Measures: []*data.NumberColumn{t.Numbers(data.PretaxAmount), rows.Derive(parts), unexplained}}}, query.Product)
	all := make([]difference, groups.Len())
	for g := range all {
		d := difference{comparison: comparison{"orders", data.Say("Orders vs parts")}, product: groups.Value(g, 0), currency: groups.Currency(g),
			expected: groups.Sum(g, 0), found: groups.Sum(g, 1), unexplained: groups.Sum(g, 2)}
		if d.unexplained.IsZero() {
			d.rounding = d.found.Sub(d.expected)
		}
		all[g] = d
	}
	return all
}

func (r *Result) listDifferences(all []difference) {
	r.size = len(all)
	r.rows = entries(func(i int) entry {
		return entry{id: all[i].comparison.name + all[i].product.Key + all[i].currency, currency: all[i].currency,
			terms: query.Filter{query.Exactly(query.Product, all[i].product.Key)}}
	})
	r.Columns = []Column{
		dimensionColumn(query.Product, func(i int) query.Value { return all[i].product }),
		codeColumn("comparison", data.Say("Comparison"), func(i int) (string, data.Phrase) { return all[i].comparison.name, all[i].comparison.title }),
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
			r.Findings = append(r.Findings, data.Say("%s does not add up: %s is unexplained.", d.product.Key, inWords(d.unexplained, d.currency)))
		}
	}
	if !r.Alert && len(all) > 0 {
		r.Findings = append(r.Findings, data.Say("It adds up: no money is unexplained."))
	}
	if slices.ContainsFunc(all, func(d difference) bool { return d.comparison.name == "orders" }) {
		r.Notes = append(r.Notes, notForSettlement())
	}
}
