package report

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// settlements lists the bill's lines, or groups them when asked to.
func settlements(r data.Reader, q Query) *Result {
	// Only a plain list can be shown a page at a time.
	if len(q.By) > 0 || len(q.Filter) > 0 || q.Order != (Order{}) || q.HideFree || q.Span.IsRange() {
		q.Lines = 0
	}
	var status Status
	var parts []query.Part
	for _, month := range q.Span.Months() {
		rows, read := q.rows(r, data.Request{Set: data.Settlements, Month: month})
		measures := q.priceMeasures(rows, &read)
		parts = append(parts, query.Part{Selection: rows.Having(q.Filter, "", measures[costMeasure]), Measures: measures})
		status.include(read)
	}
	if len(q.By) == 0 {
		return settlementLines(q, status, parts)
	}
	return grouped(q, status, query.Group(parts, q.By...), q.priceSums(status, parts))
}

func settlementLines(q Query, status Status, parts []query.Part) *Result {
	result := &Result{Query: q, Status: status}
	ends := make([]int, len(parts))
	for i, part := range parts {
		result.size += len(part.Rows)
		ends[i] = result.size
	}
	locate := func(line int) (*query.Part, int) {
		at, _ := slices.BinarySearch(ends, line+1)
		part := &parts[at]
		return part, int(part.Rows[line-ends[at]+len(part.Rows)])
	}
	result.rows = entries(func(line int) entry {
		part, row := locate(line)
		return entry{id: part.Table.Text(data.BillingCycle, row) + "/" + strconv.Itoa(row),
			currency: part.Table.Text(data.Currency, row), table: part.Table, row: row}
	})
	text := func(f data.Field, line int) string {
		part, row := locate(line)
		return part.Table.Text(f, row)
	}
	result.Columns = []Column{textColumn("time", data.Say("Time"), func(line int) string {
		return cmp.Or(text(data.UsageStartTime, line), text(data.PaymentTime, line), text(data.BillingDate, line))
	})}
	for _, d := range []query.Dimension{query.Product, query.Type, query.Status, query.ProductDetail, query.Subscription, query.Account} {
		column := sampled(d, result.rows)
		column.Detail = len(result.Columns) > 3
		result.Columns = append(result.Columns, column)
	}
	result.add(textColumn("record", data.Say("Record"), func(line int) string { return text(data.RecordID, line) }).detail())
	result.add(q.priceColumns(status, parts, func(measure int) func(int) data.Money {
		return func(line int) data.Money {
			part, row := locate(line)
			return part.Measures[measure].At(row)
		}
	})...)
	result.sumTotals("amount", "list", "discount", "coupons")
	return result
}
