package change

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/detail"
	"github.com/alicost/alicost/data/report/internal/scan"
)

// net sums the pieces into one row for each billing item and group. It reports
// false if more was taken from an item's usage than the month has.
func (d windowDays) net(by []query.Dimension) (table *data.Table, isSound bool) {
	pieces := slices.Concat(d.added, d.taken)
	fields := numberFieldsOf(pieces)
	// Each field, and then the usage, has a measure for what is added and one for what is taken.
	count := len(fields) + 1
	var b data.Builder
	var parts []query.Part
	for i, piece := range pieces {
		part := query.Part{Selection: detail.WithoutRoundingRows(piece.Selection), Measures: make([]*data.NumberColumn, 2*count)}
		own := part.Measures
		if i >= len(d.added) {
			own = own[count:]
		}
		for place, field := range fields {
			own[place] = piece.Table.Numbers(field)
		}
		own[len(fields)] = detail.Usages(part.Selection)
		parts = append(parts, part)
		copyRoundingRows(&b, piece.Selection)
	}
	items := query.Group(parts, slices.Concat(itemKey(), ask.Without(by, itemKey()...))...)
	for g := range items.Len() {
		sum := func(place int) data.Money { return items.Sum(g, place).Sub(items.Sum(g, count+place)) }
		b.CopyRow(items.Sample(g))
		for place, field := range fields {
			b.SetNumber(field, sum(place))
		}
		b.SetText(data.Usage, sum(len(fields)).String())
		b.EndRow()
	}
	table = b.Table()
	return table, len(d.taken) == 0 || !hasNegativeUsage(table)
}

func numberFieldsOf(pieces []scan.Rows) []data.Field {
	var fields []data.Field
	for _, piece := range pieces {
		for _, field := range piece.Table.Fields() {
			if field.IsNumber() && !slices.Contains(fields, field) {
				fields = append(fields, field)
			}
		}
	}
	return fields
}

func copyRoundingRows(to *data.Builder, rows query.Selection) {
	for _, row := range rows.Rows {
		if detail.IsRoundingRow(rows.Table, int(row)) {
			to.CopyRow(rows.Table, int(row))
			to.EndRow()
		}
	}
}

// hasNegativeUsage finds a day's row that the month has under another key, or not at all.
func hasNegativeUsage(t *data.Table) bool {
	for row := range t.Len() {
		isNegative := t.Number(data.PretaxGrossAmount, row).Sign() < 0 || detail.Usage(t, row).Sign() < 0
		if isNegative && t.Text(data.Item, row) == data.PayAsYouGoBill {
			return true
		}
	}
	return false
}

// withoutIdleRows drops rows with no cost, price or usage. After a subtraction
// they cannot be told from the rows of later days, so no way of reading counts them.
func withoutIdleRows(rows query.Selection) query.Selection {
	t := rows.Table
	if !t.Has(data.BillingItem) && !t.Has(data.BillingItemCode) {
		return rows
	}
	return rows.Where(func(row int) bool {
		return !t.Number(data.PretaxAmount, row).IsZero() || !t.Number(data.PretaxGrossAmount, row).IsZero() ||
			!detail.Usage(t, row).IsZero()
	})
}
