package report

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// Rounding says whether detail rows hold the bill's rounding, as rows of their own.
type Rounding uint8

// The products of one account may differ. The values combine as bits.
const (
	RoundingLeftOut Rounding = 1 << iota
	RoundingIncluded
	RoundingMixed = RoundingLeftOut | RoundingIncluded
)

// isRoundingRow recognises the rounding that some accounts' detail rows hold as
// rows of their own: under a cent off, with no price and no usage.
func isRoundingRow(t *data.Table, row int) bool {
	amount := t.Number(data.PretaxAmount, row)
	return amount.Sign() < 0 && amount.Cmp(cent.Neg()) > 0 &&
		t.Has(data.PretaxGrossAmount) && t.Number(data.PretaxGrossAmount, row).IsZero() && usageOf(t, row).IsZero() &&
		t.Derived(smallPartColumn).Code(row) == 0
}

func roundingRows(t *data.Table) []int32 {
	var rows []int32
	for row := range t.Numbers(data.PretaxAmount).Negatives() {
		if isRoundingRow(t, row) {
			rows = append(rows, int32(row))
		}
	}
	return rows
}

func withoutRoundingRows(s query.Selection) query.Selection {
	rest := roundingRows(s.Table)
	if len(rest) == 0 {
		return s
	}
	return s.Where(func(row int) bool {
		for len(rest) > 0 && int(rest[0]) < row {
			rest = rest[1:]
		}
		return len(rest) == 0 || int(rest[0]) != row
	})
}

func productsWithRoundingRows(t *data.Table) map[string]bool {
	products := map[string]bool{}
	for _, row := range roundingRows(t) {
		products[t.Text(data.ProductCode, int(row))] = true
	}
	return products
}

// roundingOf looks at the products that the query asks for, and that the bill
// rounds. Without an overview it goes by the rows alone.
func (q Query) roundingOf(read data.Snapshot, overview *data.Table) Rounding {
	if !read.Complete {
		return 0
	}
	listsRounding := productsWithRoundingRows(read.Rows)
	if len(listsRounding) == 0 {
		return RoundingLeftOut
	}
	if overview.Len() == 0 {
		return RoundingIncluded
	}
	var rounding Rounding
	for _, row := range q.billedProducts(read.Request, overview) {
		switch {
		case listsRounding[overview.Text(data.ProductCode, row)]:
			rounding |= RoundingIncluded
		case !overview.Number(data.RoundDownDiscount, row).IsZero():
			rounding |= RoundingLeftOut
		}
	}
	return rounding
}

// billedProducts returns the overview's rows of the products that the request
// and the filter ask for.
func (q Query) billedProducts(request data.Request, overview *data.Table) []int {
	terms := q.Filter.Without(func(t query.Term) bool { return t.Dimension != query.Product && t.Dimension != query.Currency })
	var rows []int
	for _, row := range query.All(overview).Match(terms).Rows {
		if request.Product == "" || overview.Text(data.ProductCode, int(row)) == request.Product {
			rows = append(rows, int(row))
		}
	}
	return rows
}

// note says why detail rows need not add up to the bill.
func (r Rounding) note() data.Phrase {
	switch r {
	case RoundingMixed:
		return data.Say("From detail rows, which include only part of the bill's rounding.")
	case RoundingIncluded:
		return data.Say("From detail rows, which include the bill's rounding.")
	}
	return data.Say("From detail rows, which come before the bill's rounding.")
}
