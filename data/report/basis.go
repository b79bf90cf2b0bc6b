package report

import (
	"cmp"

	"github.com/alicost/alicost/data"
)

// Basis is which of a row's amounts counts as its cost.
type Basis string

// The cost bases. The zero value means Payable.
const (
	Payable   Basis = "payable"
	List      Basis = "list"
	Cash      Basis = "cash"
	Amortized Basis = "amortized"
)

// Bases lists the cost bases.
func Bases() []Basis { return []Basis{Payable, List, Cash, Amortized} }

// Title names the basis.
func (b Basis) Title() data.Phrase {
	switch b {
	case List:
		return data.Say("List price")
	case Cash:
		return data.Say("Cash")
	case Amortized:
		return data.Say("Amortized")
	}
	return data.Say("Payable")
}

// Measure is one of the nine amounts that the API amortizes.
type Measure struct {
	Name  string
	Field data.Field
	Title data.Phrase
}

// Measures lists the nine, the default first.
func Measures() []Measure {
	return []Measure{
		{"payable", data.PretaxAmount, data.Say("Payable")},
		{"list", data.PretaxGrossAmount, data.Say("List price")},
		{"discount", data.InvoiceDiscount, data.Say("Discount")},
		{"after-discount", data.AfterDiscountAmount, data.Say("After discount")},
		{"coupons", data.DeductedByCoupons, data.Say("Coupons")},
		{"rounding", data.RoundDownDiscount, data.Say("Rounding")},
		{"vouchers", data.DeductedByCashCoupons, data.Say("Vouchers")},
		{"prepaid-card", data.DeductedByPrepaidCard, data.Say("Prepaid card")},
		{"expenditure", data.ExpenditureAmount, data.Say("Invoiceable")},
	}
}

// AmortizedMeasure returns the measure that was chosen, or else the one that
// the cost basis implies.
func (q Query) AmortizedMeasure() Measure {
	implied := data.PretaxAmount
	if q.Basis == List {
		implied = data.PretaxGrossAmount
	}
	for _, m := range Measures() {
		if m.Field == cmp.Or(q.Measure, implied) {
			return m
		}
	}
	return Measures()[0]
}
