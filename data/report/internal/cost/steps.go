package cost

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// The bars that other figures look for.
const (
	PayableBar     = "payable"
	RoundingBar    = "rounding"
	OutstandingBar = "outstanding"
	cashBar        = "cash"
)

// Step is a bar of the way from list price to what is still owed: one field less some others.
type Step struct {
	Bar      string
	Title    data.Phrase
	field    data.Field
	less     []data.Field
	IsLevel  bool
	optional bool       // shown only when it is not zero
	needs    data.Field // without this column too, there is no such step
}

func priceSteps() []Step {
	paid := []data.Field{data.PaymentAmount, data.DeductedByCashCoupons, data.DeductedByPrepaidCard, data.OutstandingAmount}
	taken := []data.Field{data.InvoiceDiscount, data.DeductedByCoupons, data.RoundDownDiscount, data.PretaxAmount}
	plain := func(bar string, title data.Phrase, f data.Field, isLevel bool) Step {
		step := Step{Bar: bar, Title: title, field: f, IsLevel: isLevel, needs: f}
		if slices.Contains(taken[:3], f) {
			step.needs = data.PretaxGrossAmount
		}
		return step
	}
	return []Step{
		plain("list", data.Say("List price"), data.PretaxGrossAmount, true),
		plain("discount", data.Say("Discount"), data.InvoiceDiscount, false),
		{"after-discount", data.Say("After discount"), data.PretaxGrossAmount, taken[:1], true, false, data.InvoiceDiscount},
		plain("coupons", data.Say("Coupons"), data.DeductedByCoupons, false),
		plain(RoundingBar, data.Say("Rounding"), data.RoundDownDiscount, false),
		{"other", data.Say("Savings plans and other"), data.PretaxGrossAmount, taken, false, true, data.PretaxGrossAmount},
		plain(PayableBar, data.Say("Payable"), data.PretaxAmount, true),
		plain(cashBar, data.Say("Paid in cash or credit"), data.PaymentAmount, false),
		plain("vouchers", data.Say("Paid by voucher"), data.DeductedByCashCoupons, false),
		plain("prepaid-card", data.Say("Paid by prepaid card"), data.DeductedByPrepaidCard, false),
		{"unsettled", data.Say("Unsettled or paid otherwise"), data.PretaxAmount, paid, false, true, data.OutstandingAmount},
		plain(OutstandingBar, data.Say("Outstanding"), data.OutstandingAmount, true),
	}
}

// StepNamed finds the step of a bar.
func StepNamed(bar string) (Step, bool) {
	steps := priceSteps()
	if at := slices.IndexFunc(steps, func(s Step) bool { return s.Bar == bar }); at >= 0 {
		return steps[at], true
	}
	return Step{}, false
}

func (s Step) amounts(rows query.Selection) *data.NumberColumn {
	if len(s.less) == 0 {
		return rows.Table.Numbers(s.field)
	}
	return rows.Derive(func(row int) data.Money {
		amount := rows.Table.Number(s.field, row)
		for _, f := range s.less {
			amount = amount.Sub(rows.Table.Number(f, row))
		}
		return amount
	})
}

// isIn reports whether every month's rows have the step's columns.
func (s Step) isIn(parts []query.Part) bool {
	return !slices.ContainsFunc(parts, func(p query.Part) bool {
		return len(p.Rows) > 0 && (!p.Table.Has(s.needs) || !p.Table.Has(s.field))
	})
}

// StepSum is the amount of a step in one currency.
type StepSum struct {
	Step
	Currency string
	Amount   data.Money
}

// Steps leads, in each currency, from list price to payable, and on to how it was paid.
func Steps(s scope.Scope, q ask.Question) []StepSum {
	steps := priceSteps()
	parts := scan.Bills(s, q, func(_ scope.Account, _ ask.Question, rows scan.Rows) query.Part {
		part := query.Part{Selection: rows.Selection}
		for _, step := range steps {
			part.Measures = append(part.Measures, step.amounts(part.Selection))
		}
		return part
	})
	totals := query.Group(parts)
	var sums []StepSum
	for _, total := range InCurrencyOrder(totals) {
		for i, step := range steps {
			amount := totals.Sum(total, i)
			if isHidden := step.optional && amount.IsZero(); !isHidden && step.isIn(parts) {
				sums = append(sums, StepSum{step, totals.Currency(total), amount})
			}
		}
	}
	if cash, _ := StepNamed(cashBar); totals.Len() > 0 && !cash.isIn(parts) {
		s.Note(data.Say("These rows do not say how they were paid."))
	}
	return sums
}
