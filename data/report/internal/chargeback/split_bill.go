package chargeback

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/cost"
	"github.com/alicost/alicost/data/report/internal/figure"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// splitBill is the final rows of the products whose buckets, domains or addresses have tags of their own.
type splitBill struct {
	rows     *data.Table
	products map[string]splitProduct
}

// splitProduct says how one product's rows stand, and why they may go unused.
type splitProduct struct {
	status *scope.Status
	cause  cause
}

// readSplit reads nothing where a category's rules have asked for the whole split bill.
func (m *month) readSplit() {
	if m.details.Request.Set == data.SplitItems {
		return
	}
	m.split.products = map[string]splitProduct{}
	var b data.Builder
	codes := m.bill.Table.Texts(data.ProductCode)
	for code := range codes.Distinct() {
		if product := codes.Value(uint32(code)); cost.HasSplitItems(product) {
			m.split.products[product] = m.readSplitProduct(product, &b)
		}
	}
	if b.Len() == 0 {
		return
	}
	t := b.Table()
	if m.isAmortized() {
		// Usage is amortized in its own month.
		t = t.WithNumbers(data.CurrentAmortizationPretaxAmount, t.Numbers(data.PretaxAmount))
		t = t.WithText(data.ConsumePeriod, t.Texts(data.BillingCycle))
	}
	m.split.rows = t
}

// readSplitProduct does without rows that are refused. A load that broke off fails
// the figure instead, or a second run would give other shares.
func (m *month) readSplitProduct(product string, into *data.Builder) splitProduct {
	if m.Source.IsLive && !data.SplitItems.IsFinal(m.month, m.Now()) {
		return splitProduct{cause: notFinal}
	}
	request := data.Request{Set: data.SplitItems, Month: m.month, Period: m.details.Request.Period}
	request.Product = product
	q := m.question()
	if m.isAmortized() {
		q.Basis = ask.Payable
	}
	own := m.Child()
	rows := scan.ReadWhole(own, q, request)
	m.AddLoading(own.Loading)
	switch {
	case own.IsOutOfReach(), own.HasFailed() && data.IsRefusal(own.Err):
		return splitProduct{own.Status, refused}
	case !own.Complete():
		m.Include(own.Status)
	case rows.IsOpen:
		return splitProduct{cause: notFinal}
	case len(rows.Rows) > 0:
		into.Append(rows.Table.Take(rows.Rows))
	}
	return splitProduct{own.Status, differs}
}

// preferSplit keeps, for each row of the bill, the split bill's rows if they add up to the details, and else the details.
func (m *month) preferSplit(details, split query.Selection) (_, _ query.Selection) {
	isConcerned := m.concerned(details)
	for number := 1; number < len(m.billRows); number++ {
		row := m.billRows[number]
		product, splits := m.split.products[row.values[query.Product].Key]
		// The split bill has an order's price, and not the month's part of it.
		isOrder := m.isAmortized() && row.values[query.Subscription].Key == data.Subscription
		// Either may list the bill's rounding where the other does not.
		addsUp := row.split.Sub(row.detailed).Abs().Cmp(row.roundedOff.Abs().Add(figure.Cent)) < 0
		switch {
		case !splits || isOrder:
		case addsUp && !row.split.IsZero():
			row.usesSplit = true
			m.Include(product.status)
		case !row.charged.IsZero() && isConcerned[number]:
			m.unsplit[product.cause].add(m.month, row, product)
		}
	}
	where := func(rows query.Selection, usesSplit bool) query.Selection {
		numbers := rows.Table.Derived(string(billRowNumber))
		return rows.Where(func(row int) bool { return m.billRows[numbers.Code(row)].usesSplit == usesSplit })
	}
	return where(details, false), where(split, true)
}
