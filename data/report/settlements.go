package report

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/cost"
	"github.com/alicost/alicost/data/report/internal/scope"
)

func settlementsReport() definition {
	return definition{
		kind: Settlements, summary: "the bill's lines", build: settlements,
		dimensions: append(ask.OverviewDimensions(), query.Status), groups: true,
		takesWords: true, takesAmounts: true, takesRange: true, basis: billedBasis,
		vocabulary: vocabularyOf(data.Settlements),
	}
}

// settlements lists the bill's lines, or groups them when asked to.
func settlements(s scope.Scope, q Query) *Result {
	// Only a plain list can be shown a page at a time.
	if len(q.By) > 0 || len(q.Filter) > 0 || q.Order != (Order{}) || q.HideFree || q.Span.IsRange() {
		q.Lines = 0
	}
	parts := cost.Lines(s, q.question())
	if len(q.By) == 0 {
		lines := settlementLines(s, q, parts)
		lines.addPayerColumn(s, lines.sampledPayer)
		return lines
	}
	return grouped(q, query.Group(parts, q.By...), priceSums(s, q, parts))
}

func settlementLines(s scope.Scope, q Query, parts []query.Part) *Result {
	result := &Result{Query: q}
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
		return entry{id: part.Table.Text(data.PayerID, row) + part.Table.Text(data.BillingCycle, row) + "/" + strconv.Itoa(row),
			currency: part.Table.Text(data.Currency, row), table: part.Table, row: row}
	})
	text := func(f data.Field, line int) string {
		part, row := locate(line)
		return part.Table.Text(f, row)
	}
	result.Columns = []Column{textColumn("time", data.Say("Time"), func(line int) string {
		return cmp.Or(text(data.UsageStartTime, line), text(data.PaymentTime, line), text(data.BillingDate, line))
	})}
	for _, d := range []query.Dimension{query.Product, query.Type, query.Status} {
		column := sampled(d, result.rows)
		column.Detail = false
		result.add(column)
	}
	for _, d := range []query.Dimension{query.ProductDetail, query.Subscription, query.Account} {
		result.add(sampled(d, result.rows))
	}
	record := textColumn("record", data.Say("Record"), func(line int) string { return text(data.RecordID, line) })
	record.IsID = true
	result.add(record.detail())
	result.add(priceColumns(s, q, parts, func(measure int) func(int) data.Money {
		return func(line int) data.Money {
			part, row := locate(line)
			return part.Measures[measure].At(row)
		}
	})...)
	result.sumTotals(amountColumn, listColumn, "discount", "coupons")
	return result
}
