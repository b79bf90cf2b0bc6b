package report

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// difference is one comparison for one product. Its parts add up to found less
// expected.
type difference struct {
	comparison                       comparison
	product, payer                   query.Value
	currency                         string
	expected, found                  data.Money
	rounding, unsettled, unexplained data.Money
}

func compareBills(overview, rows monthRows, set data.Dataset) []difference {
	const expected, found, roundedOff = 0, 1, 2
	against := withLines
	if set == data.Instances {
		against = withInstances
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
			comparison: ofOrders,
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
