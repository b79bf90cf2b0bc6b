package report

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// showsUsage holds for the billing items of single instances, whose usage has
// one unit.
func (q Query) showsUsage() bool {
	_, _, oneInstance := q.Filter.Only(query.Instance)
	return slices.Contains(q.By, query.Item) && (oneInstance || slices.Contains(q.By, query.Instance))
}

// usageOf is 0 where the row states no usage.
func usageOf(t *data.Table, row int) data.Money {
	usage, _ := statedUsage(t, row)
	return usage
}

// statedUsage is false for a row whose usage is blank, or is no number.
func statedUsage(t *data.Table, row int) (data.Money, bool) {
	text := t.Text(data.Usage, row)
	usage, err := data.ParseMoney(text)
	return usage, text != "" && err == nil
}

// unreadUsages tells for each group whether one of its rows has a usage that is no number.
func unreadUsages(groups *query.Groups) []bool {
	isUnread := make([]bool, groups.Len())
	for part, members := range groups.Members() {
		for i, row := range part.Rows {
			if _, isStated := statedUsage(part.Table, int(row)); !isStated && part.Table.Text(data.Usage, int(row)) != "" {
				isUnread[members[i]] = true
			}
		}
	}
	return isUnread
}

func usages(rows query.Selection) *data.NumberColumn {
	return rows.Derive(func(row int) data.Money { return usageOf(rows.Table, row) })
}

func usageColumns(groups *query.Groups) []Column {
	units := groups.UniformWithout(data.UsageUnit, isRoundingRow)
	prices := groups.UniformWithout(data.ListPrice, isRoundingRow)
	priceUnits := groups.UniformWithout(data.ListPriceUnit, isRoundingRow)
	usage := numberColumn("usage", data.Say("Usage"), Quantity, groups.Sums(usageMeasure).At)
	isUnread := unreadUsages(groups)
	return []Column{
		usage.when(func(g int) bool { return units[g] != "" && !isUnread[g] }),
		textColumn("unit", data.Say("Unit"), func(g int) string { return units[g] }),
		textColumn("unit_price", data.Say("Unit price"), func(g int) string { return prices[g] }),
		textColumn("price_unit", data.Say("Price unit"), func(g int) string { return priceUnits[g] }).remark(),
	}
}

// describeInstances adds where each instance runs and what it is.
func (r *Result) describeInstances() {
	if !slices.Contains(r.Query.By, query.Instance) {
		return
	}
	for _, d := range []query.Dimension{query.Region, query.Spec} {
		if r.Column(string(d)) < 0 && slices.Contains(r.Query.Dimensions(), d) {
			r.add(sampled(d, r.rows))
		}
	}
	if r.Column(string(query.Workspace)) < 0 && isFixed(r.Query.Filter, query.Model) {
		r.add(sampled(query.Workspace, r.rows))
	}
}
