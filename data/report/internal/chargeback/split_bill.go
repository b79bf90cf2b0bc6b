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

func (m *month) readSplit() {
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
	t := withOwnSplitItems(b.Table())
	if m.isAmortized() {
		// Usage is amortized in its own month.
		t = t.WithNumbers(data.CurrentAmortizationPretaxAmount, t.Numbers(data.PretaxAmount))
		t = t.WithText(data.ConsumePeriod, t.Texts(data.BillingCycle))
	}
	m.split.rows = t
}

// readSplitProduct lets only what is charged decide whether there are rows to use.
func (m *month) readSplitProduct(product string, into *data.Builder) splitProduct {
	if m.Source.IsLive && !data.SplitItems.IsFinal(m.month, m.Now()) {
		return splitProduct{cause: notFinal}
	}
	rows, status := m.readSplitRows(product, m.q.charged())
	switch {
	case status.IsOutOfReach(), status.HasFailed() && data.IsRefusal(status.Err):
		return splitProduct{status, refused}
	case status.HasFailed():
		return splitProduct{status, brokeOff}
	case !status.Complete():
		m.Include(status)
		return splitProduct{status, differs}
	case rows.IsOpen:
		return splitProduct{cause: notFinal}
	}
	// These are the same rows, with the columns of the filter and the grouping.
	asked, status := m.readSplitRows(product, m.q.asked())
	if status.Complete() {
		rows = asked
	} else if err := m.checkSplitColumns(rows.Table); err != nil {
		status.Abandon(err)
	}
	if len(rows.Rows) > 0 {
		into.Append(rows.Table.Take(rows.Rows))
	}
	return splitProduct{status, differs}
}

func (m *month) readSplitRows(product string, q ask.Question) (scan.Rows, *scope.Status) {
	request := data.Request{Set: data.SplitItems, Month: m.month, Period: m.details.Request.Period}
	request.Product = product
	if m.isAmortized() {
		q.Basis = ask.Payable
	}
	own := m.Child()
	rows := scan.ReadWhole(own, q, request)
	m.AddLoading(own.Loading)
	return rows, own.Status
}

// checkSplitColumns names the split bill, since the other files have the column.
func (m *month) checkSplitColumns(t *data.Table) error {
	for _, d := range m.Categories.Needed(m.q.Question) {
		if m.Source.LacksColumn(t, d) {
			return data.Fail(data.Unavailable,
				data.Say("The split bill of %s has no column for %s.", m.month.String(), string(d)),
				data.Say("Save it with that column, or leave out what needs it."))
		}
	}
	return nil
}

// preferSplit keeps, for each row of the bill, the split bill's rows if they add up to the details, and else the details.
func (m *month) preferSplit(details, split query.Selection) (_, _ query.Selection) {
	isConcerned := m.concerned(details)
	for number := 1; number < len(m.billRows); number++ {
		row := m.billRows[number]
		product, splits := m.split.products[row.values[query.Product].Key]
		if !splits {
			continue
		}
		// The split bill has an order's price, and not the month's part of it.
		if m.isAmortized() && row.values[query.Subscription].Key == data.Subscription {
			product = splitProduct{cause: prepaid}
		}
		// Either may list the bill's rounding where the other does not.
		addsUp := row.split.Sub(row.detailed).Abs().Cmp(row.roundedOff.Abs().Add(figure.Cent)) < 0
		if row.usesSplit = addsUp && !row.split.IsZero() && product.cause != prepaid; row.usesSplit {
			m.Include(product.status)
		}
		if !row.charged.IsZero() && isConcerned[number] {
			m.recordWay(row, product)
		}
	}
	where := func(rows query.Selection, usesSplit bool) query.Selection {
		numbers := rows.Table.Derived(string(billRowNumber))
		return rows.Where(func(row int) bool { return m.billRows[numbers.Code(row)].usesSplit == usesSplit })
	}
	return where(details, false), where(split, true)
}

// recordWay keeps track of how a row went whose split matters to the filter's rows.
func (m *month) recordWay(row *billRow, product splitProduct) {
	switch {
	case row.usesSplit:
	case product.cause != brokeOff:
		m.unsplit[product.cause].add(m.month, row, product)
	case !row.answers(m.q.asked()):
		m.Include(product.status) // fails the figure, or a second run would give other shares
	}
	switch {
	case !m.q.tellsBucketsApart():
	case row.usesSplit:
		m.shares.byBuckets = append(m.shares.byBuckets, row)
	default:
		m.shares.byInstances = append(m.shares.byInstances, row)
	}
}
