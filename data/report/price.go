package report

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// priceStep is a bar of the way from list price to what is still owed: one
// field less some others.
type priceStep struct {
	bar      string
	phrase   data.Phrase
	field    data.Field
	less     []data.Field
	isLevel  bool
	optional bool       // shown only when it is not zero
	needs    data.Field // without this column too, there is no such step
}

func priceSteps() []priceStep {
	paid := []data.Field{data.PaymentAmount, data.DeductedByCashCoupons, data.DeductedByPrepaidCard, data.OutstandingAmount}
	taken := []data.Field{data.InvoiceDiscount, data.DeductedByCoupons, data.RoundDownDiscount, data.PretaxAmount}
	plain := func(bar string, title data.Phrase, f data.Field, isLevel bool) priceStep {
		step := priceStep{bar: bar, phrase: title, field: f, isLevel: isLevel, needs: f}
		if slices.Contains(taken[:3], f) {
			step.needs = data.PretaxGrossAmount
		}
		return step
	}
	return []priceStep{
		plain("list", List.Title(), data.PretaxGrossAmount, true),
		plain("discount", data.Say("Discount"), data.InvoiceDiscount, false),
		{"after-discount", data.Say("After discount"), data.PretaxGrossAmount, taken[:1], true, false, data.InvoiceDiscount},
		plain("coupons", data.Say("Coupons"), data.DeductedByCoupons, false),
		plain("rounding", data.Say("Rounding"), data.RoundDownDiscount, false),
		{otherBar, data.Say("Savings plans and other"), data.PretaxGrossAmount, taken, false, true, data.PretaxGrossAmount},
		plain("payable", Payable.Title(), data.PretaxAmount, true),
		plain("cash", data.Say("Paid in cash or credit"), data.PaymentAmount, false),
		plain("vouchers", data.Say("Paid by voucher"), data.DeductedByCashCoupons, false),
		plain("prepaid-card", data.Say("Paid by prepaid card"), data.DeductedByPrepaidCard, false),
		{"unsettled", data.Say("Unsettled or paid otherwise"), data.PretaxAmount, paid, false, true, data.OutstandingAmount},
		plain("outstanding", data.Say("Outstanding"), data.OutstandingAmount, true),
	}
}

func priceStepNamed(bar string) (priceStep, bool) {
	steps := priceSteps()
	if at := slices.IndexFunc(steps, func(s priceStep) bool { return s.bar == bar }); at >= 0 {
		return steps[at], true
	}
	return priceStep{}, false
}

func (s priceStep) title(status Status) data.Phrase {
	if s.bar == "payable" {
		return payableTitle(status)
	}
	return s.phrase
}

func (s priceStep) amounts(rows query.Selection) *data.NumberColumn {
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

// price is the waterfall from list price to payable, and on to how it was paid.
func price(r data.Reader, q Query) *Result {
	var status Status
	var parts []query.Part
	steps := priceSteps()
	for _, month := range q.Span.Months() {
		rows, read := q.rows(r, q.cheapest(month, false))
		part := query.Part{Selection: rows}
		for _, step := range steps {
			part.Measures = append(part.Measures, step.amounts(rows))
		}
		parts = append(parts, part)
		status.include(read)
	}
	totals := query.Group(parts)
	var stairs staircase
	for total := range totals.Len() {
		stairs.currency = totals.Currency(total)
		table, _ := totals.Sample(total)
		for i, step := range steps {
			switch amount := totals.Sum(total, i); {
			case step.optional && amount.IsZero(), !table.Has(step.needs), !table.Has(step.field):
			case step.isLevel:
				stairs.level(step.bar, step.title(status), amount)
			default:
				stairs.move(step.bar, step.title(status), amount.Neg())
			}
		}
	}
	return stepsResult(q, status, stairs.steps)
}
