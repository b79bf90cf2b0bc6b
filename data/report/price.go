package report

import (
	"cmp"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

func priceReport() definition {
	return definition{
		kind: Price, summary: "list price to payable, step by step", build: price,
		dimensions: detailDimensions(), takesWords: true, takesRange: true,
		opensInto: opensBarOf(Bill),
		measure:   data.Say("List price to payable"),
	}
}

// The bars that other figures look for.
const (
	payableBar     = "payable"
	roundingBar    = "rounding"
	cashBar        = "cash"
	outstandingBar = "outstanding"
)

func hasPriceBar(q Query) bool {
	_, found := priceStepNamed(q.Bar)
	return found
}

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
		plain(roundingBar, data.Say("Rounding"), data.RoundDownDiscount, false),
		{otherBar, data.Say("Savings plans and other"), data.PretaxGrossAmount, taken, false, true, data.PretaxGrossAmount},
		plain(payableBar, Payable.Title(), data.PretaxAmount, true),
		plain(cashBar, data.Say("Paid in cash or credit"), data.PaymentAmount, false),
		plain("vouchers", data.Say("Paid by voucher"), data.DeductedByCashCoupons, false),
		plain("prepaid-card", data.Say("Paid by prepaid card"), data.DeductedByPrepaidCard, false),
		{"unsettled", data.Say("Unsettled or paid otherwise"), data.PretaxAmount, paid, false, true, data.OutstandingAmount},
		plain(outstandingBar, data.Say("Outstanding"), data.OutstandingAmount, true),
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
	if s.bar == payableBar {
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
	steps := priceSteps()
	parts, status := q.eachMonth(r, func(r data.Reader, q Query, month data.Month) (query.Part, Status) {
		rows := q.rows(r, q.cheapest(month, false))
		part := query.Part{Selection: rows.Selection}
		for _, step := range steps {
			part.Measures = append(part.Measures, step.amounts(rows.Selection))
		}
		return part, rows.status
	})
	totals := query.Group(parts)
	var stairs staircase
	for _, total := range byCurrency(totals) {
		stairs.currency = totals.Currency(total)
		for i, step := range steps {
			switch amount := totals.Sum(total, i); {
			case step.optional && amount.IsZero(), !step.isIn(parts):
			case step.isLevel:
				stairs.level(step.bar, step.title(status), amount)
			default:
				stairs.move(step.bar, step.title(status), amount.Neg())
			}
		}
	}
	result := stepsResult(q, status, stairs.steps)
	if cash, _ := priceStepNamed(cashBar); totals.Len() > 0 && !cash.isIn(parts) {
		result.Notes = append(result.Notes, data.Say("These rows do not say how they were paid."))
	}
	return result
}

// isIn reports whether every month's rows have the step's columns.
func (s priceStep) isIn(parts []query.Part) bool {
	return !slices.ContainsFunc(parts, func(p query.Part) bool {
		return len(p.Rows) > 0 && (!p.Table.Has(s.needs) || !p.Table.Has(s.field))
	})
}

// byCurrency lists totals in the order of their currencies.
func byCurrency(totals *query.Groups) []int {
	places := make([]int, totals.Len())
	for i := range places {
		places[i] = i
	}
	slices.SortFunc(places, func(a, b int) int { return cmp.Compare(totals.Currency(a), totals.Currency(b)) })
	return places
}
