package demo

import (
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo/internal/ledger"
)

func (q *query) overview() (rows listing) {
	for _, total := range q.books.Overview(ledger.Selection{Month: q.cycle(), Keep: q.billFilter()}) {
		rows.add(func(w *writer) {
			w.offer(&total.Offer, total.Type)
			w.text("OwnerID", total.Owner.ID)
			w.payer()
			w.settled(&total.Amounts, q.currencyOf(total.Owner))
		})
	}
	return rows
}

func (q *query) settlements() (rows listing) {
	q.subscriptionNeedsProduct()
	q.choice("Type", data.SubscriptionOrder, data.PayAsYouGoBill, data.Refund, data.Adjustment)
	m := q.cycle()
	kind := q.one("Type")
	hideZero := q.flag("IsHideZeroCharge")
	lines := q.books.UnitSettlements(ledger.Selection{Month: m, Keep: q.billFilter()})
	for i := range lines {
		unit := &lines[i]
		if !allows(kind, unit.Type) || hideZero && unit.List.IsZero() {
			continue
		}
		rows.addRun(run{count: q.lineCount(unit), write: func(w *writer, n int) {
			line := q.servedLine(*unit, n)
			w.settlement(&line, m, q.currencyOf(line.Owner))
		}})
	}
	return rows
}

// lineCount returns how many lines QueryBill makes of the ledger's one.
func (s *Server) lineCount(unit *ledger.UnitSettlement) int {
	if s.options.LinePerInstance {
		return unit.Members()
	}
	return 1
}

// servedLine returns one of those lines.
func (s *Server) servedLine(unit ledger.UnitSettlement, n int) ledger.Settlement {
	if s.quirks[UnroundedLines] {
		unit = unit.Unrounded()
	}
	if s.options.LinePerInstance {
		return unit.Member(n)
	}
	return unit.Whole()
}

func (w *writer) settlement(line *ledger.Settlement, m data.Month, currency string) {
	record := line.Record(m)
	status := "PayFinish"
	var paid, transaction, subOrder string
	switch {
	case line.Unsettled:
		status = "PayUnsettle"
	case !line.Outstanding.IsZero():
		status = "PayUnclear"
	case line.List.IsZero():
		status = "NoSettle"
	case line.Type == data.PayAsYouGoBill:
		paid = m.Day(line.Day + 1).Format(time.DateTime)
		transaction = "9" + record
	default:
		paid = m.Day(line.Day).Add(10 * time.Hour).Format(time.DateTime)
		transaction = "9" + record
		subOrder = record + "1"
	}
	w.offer(&line.Offer, line.Type)
	w.text("OwnerID", line.Owner.ID)
	w.text("RecordID", record)
	w.text("SubOrderId", subOrder)
	w.enum("Status", status)
	w.text("PaymentTime", paid)
	w.text("PaymentTransactionID", transaction)
	w.time("UsageStartTime", m.Day(line.Day+line.Starts))
	w.time("UsageEndTime", m.Day(line.Day+line.Starts+line.Days))
	w.settled(&line.Amounts, currency)
}

// accountKey is what sets a row of QueryAccountBill apart.
type accountKey struct {
	owner                       ledger.Account
	product, name, subscription string
}

func (q *query) accountKeyOf(i *ledger.Instance, byProduct bool) accountKey {
	switch {
	case !byProduct:
		return accountKey{owner: i.Owner}
	case q.quirks[PipCodes]:
		return accountKey{owner: i.Owner, product: q.quirks.pipCode(i.Product), subscription: i.Subscription}
	}
	return accountKey{i.Owner, i.Product, i.ProductName, i.Subscription}
}

func (q *query) accountBill() (rows listing) {
	product := q.one("ProductCode")
	owner := q.owners(q.one("BillOwnerId"))
	byProduct := q.flag("IsGroupByProduct")
	selection := ledger.Selection{Month: q.cycle(), Day: q.day(), Keep: func(i *ledger.Instance) bool {
		return allows(product, q.quirks.pipCode(i.Product)) && allows(owner, i.Owner.ID)
	}}
	sums := map[accountKey]*ledger.Amounts{}
	for _, line := range q.books.Rows(selection, ledger.ByInstance) {
		key := q.accountKeyOf(line.Instance, byProduct)
		if sums[key] == nil {
			sums[key] = &ledger.Amounts{}
			rows.add(func(w *writer) {
				w.text("BillingDate", billingDate(selection))
				w.accountKey(key)
				w.charged(sums[key], q.currencyOf(key.owner))
				w.paid(sums[key])
			})
		}
		whole := line.Whole()
		sums[key].Add(&whole)
	}
	return rows
}

func (w *writer) accountKey(key accountKey) {
	if w.quirks[PipCodes] {
		w.text("OwnerId", key.owner.ID)
	} else {
		w.text("OwnerID", key.owner.ID)
	}
	w.text("OwnerName", key.owner.Name)
	w.payer()
	w.text("CostUnit", "")
	w.text("ProductCode", key.product)
	w.text("PipCode", key.product)
	w.text("ProductName", key.name)
	w.enum("SubscriptionType", key.subscription)
}

func (q *query) balance() (rows listing) {
	cash, credit := q.books.Funds()
	rows.add(func(w *writer) {
		if !w.omitAmount {
			w.text("AvailableAmount", cash.Add(credit).Grouped(2))
		}
		w.text("AvailableCashAmount", cash.Grouped(2))
		w.text("CreditAmount", credit.Grouped(2))
		w.text("MybankCreditAmount", "0.00")
		w.text("QuotaLimit", credit.Grouped(2))
		w.text("Currency", q.currency)
	})
	return rows
}

func billingDate(s ledger.Selection) string {
	if s.Day == 0 {
		return ""
	}
	return s.Month.Date(s.Day)
}

func (w *writer) offer(o *ledger.Offer, kind string) {
	w.text("ProductCode", o.Product)
	w.text("PipCode", w.quirks.pipCode(o.Product))
	w.text("ProductName", o.ProductName)
	w.text("ProductType", w.quirks.productType(o))
	w.text("CommodityCode", o.Commodity)
	w.text("ProductDetail", o.Detail)
	w.enum("SubscriptionType", o.Subscription)
	w.enum("Item", kind)
}

func (w *writer) payer() {
	w.text("BillAccountID", w.account.ID)
	w.text("BillAccountName", w.account.Name)
	w.text("BizType", "")
}

// charged writes the amounts that every kind of bill has.
func (w *writer) charged(a *ledger.Amounts, currency string) {
	w.text("Currency", currency)
	w.number("PretaxGrossAmount", a.List)
	w.number("InvoiceDiscount", a.Discount)
	w.number("DeductedByCoupons", a.Coupons)
	w.amount("PretaxAmount", a.Payable)
}

// paid writes how they were paid.
func (w *writer) paid(a *ledger.Amounts) {
	w.number("DeductedByCashCoupons", a.Voucher)
	w.number("DeductedByPrepaidCard", a.Card)
	w.number("PaymentAmount", a.Cash)
	w.number("CashAmount", a.Cash)
	w.number("AdjustAmount", data.Money{})
	w.number("OutstandingAmount", a.Outstanding)
}

// settled adds those that only the overview and the settlement lines have.
func (w *writer) settled(a *ledger.Amounts, currency string) {
	w.charged(a, currency)
	w.paid(a)
	w.quoted("RoundDownDiscount", a.Rounding)
	w.number("Tax", data.Money{})
	w.number("AfterTaxAmount", a.Payable)
	w.number("PretaxAmountLocal", a.Payable)
	w.text("PaymentCurrency", currency)
}
