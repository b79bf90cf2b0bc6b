package reconcile

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/detail"
	"github.com/alicost/alicost/data/report/internal/figure"
	"github.com/alicost/alicost/data/report/internal/scan"
)

// Comparison is two sets of rows that should hold the same money.
type Comparison string

// The comparisons.
const (
	WithLines     Comparison = "settlements"
	WithInstances Comparison = "instances"
	OfOrders      Comparison = "orders"
)

// Difference is one comparison for one product. Its parts add up to Found less Expected.
type Difference struct {
	Comparison                       Comparison
	Product, Payer                   query.Value
	Currency                         string
	Expected, Found                  data.Money
	Rounding, Unsettled, Unexplained data.Money
}

// Add sums two differences up.
func (d *Difference) Add(other Difference) {
	d.Expected = d.Expected.Add(other.Expected)
	d.Found = d.Found.Add(other.Found)
	d.Rounding = d.Rounding.Add(other.Rounding)
	d.Unsettled = d.Unsettled.Add(other.Unsettled)
	d.Unexplained = d.Unexplained.Add(other.Unexplained)
}

func compareBills(overview, rows scan.Rows, set data.Dataset) []Difference {
	const expected, found, roundedOff = 0, 1, 2
	against := WithLines
	if set == data.Instances {
		against = WithInstances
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
	explain := Explainer(overview, rows, set)
	all := make([]Difference, groups.Len())
	for g := range all {
		all[g] = explain(Difference{
			Comparison: against, Product: groups.Value(g, 0), Currency: groups.Currency(g),
			Expected: groups.Sum(g, expected), Found: groups.Sum(g, found),
		}, groups.Sum(g, roundedOff))
	}
	return all
}

// Explainer returns the rule that divides a difference between the bill and a data set's rows by its causes.
// It takes that of one product, or of a part of one, and what the bill rounded off there.
func Explainer(overview, rows scan.Rows, set data.Dataset) func(d Difference, rounding data.Money) Difference {
	isOpen := overview.IsOpen || rows.IsOpen
	// Lines keep coming while a month is open, and instance rows lag behind.
	mayExceed := set == data.Settlements || overview.IsOpen && detail.IsNewerThanBill(rows.Extent, overview.Extent)
	listsRounding := detail.ProductsWithRoundingRows(rows.Table)
	return func(d Difference, rounding data.Money) Difference {
		gap := d.Found.Sub(d.Expected)
		switch {
		case gap.Abs().Cmp(figure.Cent) < 0, gap.Sub(rounding).Abs().Cmp(figure.Cent) < 0:
			d.Rounding = gap
		case listsRounding[d.Product.Key] && detail.IsRounding(gap, rounding): // the rows list some of it
			d.Rounding = gap
		case set == data.Instances && !listsRounding[d.Product.Key]:
			d.Rounding = rounding
		}
		if rest := gap.Sub(d.Rounding); isOpen && (mayExceed || rest.Sign() < 0) {
			d.Unsettled = rest
		} else {
			d.Unexplained = rest
		}
		return d
	}
}

func compareOrders(rows query.Selection) []Difference {
	const expected, found, unexplained = 0, 1, 2
	t := rows.Table
	previous, current, remaining := data.PretaxAmount.Amortized()
	parts := func(row int) data.Money {
		return t.Number(previous, row).Add(t.Number(current, row)).Add(t.Number(remaining, row))
	}
	// Without its sign, one order's gap cannot cancel another's.
	gaps := rows.Derive(func(row int) data.Money {
		if gap := parts(row).Sub(t.Number(data.PretaxAmount, row)).Abs(); gap.Cmp(figure.Cent) >= 0 {
			return gap
		}
		return data.Money{}
	})
	measures := []*data.NumberColumn{expected: t.Numbers(data.PretaxAmount), found: rows.Derive(parts), unexplained: gaps}
	groups := query.Group([]query.Part{{Selection: rows, Measures: measures}}, query.Product)
	all := make([]Difference, groups.Len())
	for g := range all {
		d := Difference{
			Comparison: OfOrders,
			Product:    groups.Value(g, 0), Currency: groups.Currency(g),
			Expected: groups.Sum(g, expected), Found: groups.Sum(g, found), Unexplained: groups.Sum(g, unexplained),
		}
		if d.Unexplained.IsZero() {
			d.Rounding = d.Found.Sub(d.Expected)
		}
		all[g] = d
	}
	return all
}
