package demo

import (
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo/internal/ledger"
)

const maxListLength = 10

func (q *query) amortizedIn() listing {
	billed := q.months("ConsumePeriodFilter")
	selection := q.amortizedSelection()
	rows := q.books.AmortizedIn(selection)
	if q.quirks[FutureAmortization] {
		rows = append(rows, q.books.ToComeIn(selection)...)
	}
	return q.amortized(rows, billed, nil)
}

func (q *query) amortizedFrom() listing {
	months := q.months("AmortizationPeriodFilter")
	selection := q.amortizedSelection()
	rows := q.books.AmortizedFrom(selection)
	if q.quirks[FutureAmortization] {
		rows = append(rows, q.books.ToComeFrom(selection)...)
	}
	return q.amortized(rows, nil, months)
}

func (q *query) months(name string) []data.Month {
	var months []data.Month
	for _, value := range q.list(name, maxListLength) {
		months = append(months, q.month(name, value))
	}
	return months
}

func (q *query) amortizedSelection() ledger.Selection {
	product := q.one("ProductCode")
	detail := q.one("ProductDetail")
	costUnit := q.one("CostUnitCode")
	subscription := q.subscription()
	owners := q.owners(q.list("BillOwnerIdList", maxListLength))
	buyers := q.owners(q.list("BillUserIdList", maxListLength))
	return ledger.Selection{Month: q.cycle(), Keep: func(i *ledger.Instance) bool {
		return allows(product, i.Product) && allows(detail, i.Commodity) && allows(costUnit, i.CostUnitCode) &&
			allows(subscription, i.Subscription) && allows(owners, i.Owner.ID) && allows(buyers, q.books.Payer().ID)
	}}
}

func (q *query) amortized(all []ledger.Amortization, billed, months []data.Month) (rows listing) {
	ids := q.quirks.instanceFilter(q.list("InstanceIdList", maxListLength))
	names := [...]measureNames{
		nameMeasures(""), nameMeasures("PreviouslyAmortized"),
		nameMeasures("CurrentAmortization"), nameMeasures("RemainingAmortization"),
	}
	for i := range all {
		row := &all[i]
		if !allows(billed, row.Billed) || !allows(months, row.Month) {
			continue
		}
		consumed := compactMonth(row.Billed)
		period := compactMonth(row.Month)
		rows.addMembers(row.Instance, ids, func(w *writer, n int) {
			member := row.Member(n)
			w.text("ConsumePeriod", consumed)
			w.text("AmortizationPeriod", period)
			w.amortizedSubject(&member)
			for form, amounts := range [...]*ledger.Amounts{&member.Total, &member.Previous, &member.Current, &member.Remaining} {
				w.measures(&names[form], amounts, amounts == &member.Current)
			}
		})
	}
	return rows
}

func compactMonth(m data.Month) string { return strings.Replace(m.String(), "-", "", 1) }

func (w *writer) amortizedSubject(a *ledger.Amortization) {
	status := "amortized"
	if a.Waiting {
		status = "unAmortized"
	}
	w.enum("AmortizationStatus", status)
	w.digits("BillAccountID", w.account.ID)
	w.text("BillAccountName", w.account.Name)
	w.digits("BillOwnerID", a.Owner.ID)
	w.text("BillOwnerName", a.Owner.Name)
	w.text("BizType", "")
	w.text("ProductCode", a.Product)
	w.text("ProductName", a.ProductName)
	w.text("ProductDetailCode", a.Commodity)
	w.text("ProductDetail", a.Detail)
	w.enum("SubscriptionType", a.Subscription)
	w.text("CostUnitCode", a.CostUnitCode)
	w.placement(a.Instance)
	if w.quirks[OtherAmortizedTags] {
		w.tags(a.Tags, appendShortTags)
	} else {
		w.tags(a.Tags, appendBillTags)
	}
	w.splitItem(a.Instance, a.SplitID, a.SplitName)
}

type measureNames [9]string

func nameMeasures(prefix string) measureNames {
	names := measureNames{
		"PretaxAmount", "PretaxGrossAmount", "InvoiceDiscount", "AfterDiscountAmount", "DeductedByCoupons",
		"RoundDownDiscount", "DeductedByCashCoupons", "DeductedByPrepaidCard", "ExpenditureAmount",
	}
	for i := range names {
		names[i] = prefix + names[i]
	}
	return names
}

func (w *writer) measures(names *measureNames, a *ledger.Amounts, current bool) {
	// No formula is documented for the invoiceable amount; vouchers cannot be invoiced.
	for i, value := range [...]data.Money{
		a.Payable, a.List, a.Discount, a.List.Sub(a.Discount), a.Coupons,
		a.Rounding, a.Voucher, a.Card, a.Payable.Sub(a.Voucher),
	} {
		if i == 0 && current {
			w.amount(names[i], value)
		} else {
			w.number(names[i], value)
		}
	}
}
