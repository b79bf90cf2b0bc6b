// Package detail reads what the bill's rows say beside their amounts, and adds columns to them.
package detail

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/figure"
)

// Rounding says whether detail rows hold the bill's rounding, as rows of their own.
type Rounding uint8

// The products of one account may differ. The values combine as bits.
const (
	RoundingLeftOut Rounding = 1 << iota
	RoundingIncluded
	RoundingMixed = RoundingLeftOut | RoundingIncluded
)

// SmallPartColumn marks the parts of a shared credit that are small enough to pass for rounding.
const SmallPartColumn = "small part"

// IsRoundingRow recognises the rounding that some accounts' detail rows hold as
// rows of their own: under a cent off, with no price and no usage.
func IsRoundingRow(t *data.Table, row int) bool {
	amount := t.Number(data.PretaxAmount, row)
	return amount.Sign() < 0 && amount.Cmp(figure.Cent.Neg()) > 0 &&
		t.Has(data.PretaxGrossAmount) && t.Number(data.PretaxGrossAmount, row).IsZero() && Usage(t, row).IsZero() &&
		t.Derived(SmallPartColumn).Code(row) == 0
}

// RoundingRows lists those rows.
func RoundingRows(t *data.Table) []int32 {
	var rows []int32
	for row := range t.Numbers(data.PretaxAmount).Negatives() {
		if IsRoundingRow(t, row) {
			rows = append(rows, int32(row))
		}
	}
	return rows
}

// WithoutRoundingRows leaves those rows out.
func WithoutRoundingRows(s query.Selection) query.Selection {
	rest := RoundingRows(s.Table)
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

// ProductsWithRoundingRows returns the codes of the products that have any.
func ProductsWithRoundingRows(t *data.Table) map[string]bool {
	products := map[string]bool{}
	for _, row := range RoundingRows(t) {
		products[t.Text(data.ProductCode, int(row))] = true
	}
	return products
}

// IsRounding reports whether rows exceed the bill by no more than it rounded
// off, give or take a figure.Cent. They may hold none of that rounding, some, or all.
func IsRounding(gap, rounding data.Money) bool {
	return gap.Cmp(figure.Cent.Neg()) > 0 && gap.Cmp(rounding.Add(figure.Cent)) < 0
}

// Note says why detail rows need not add up to the bill.
func (r Rounding) Note() data.Phrase {
	switch r {
	case RoundingMixed:
		return data.Say("From detail rows, which include only part of the bill's rounding.")
	case RoundingIncluded:
		return data.Say("From detail rows, which include the bill's rounding.")
	}
	return data.Say("From detail rows, which come before the bill's rounding.")
}
