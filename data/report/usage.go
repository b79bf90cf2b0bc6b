package report

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/cost"
	"github.com/alicost/alicost/data/report/internal/detail"
	"github.com/alicost/alicost/data/report/internal/modelstudio"
)

func usageColumns(groups *query.Groups) []Column {
	units := groups.UniformWithout(data.UsageUnit, detail.IsRoundingRow)
	prices := groups.UniformWithout(data.ListPrice, detail.IsRoundingRow)
	priceUnits := groups.UniformWithout(data.ListPriceUnit, detail.IsRoundingRow)
	usage := numberColumn("usage", data.Say("Usage"), Quantity, groups.Sums(cost.Usage).At)
	isUnread := detail.UnreadUsages(groups)
	return []Column{
		usage.when(func(g int) bool { return units[g] != "" && !isUnread[g] }),
		textColumn("unit", data.Say("Unit"), func(g int) string { return units[g] }),
		textColumn("unit_price", data.Say("Unit price"), func(g int) string { return prices[g] }),
		textColumn("price_unit", data.Say("Price unit"), func(g int) string { return priceUnits[g] }).remark(),
	}
}

// addTokens adds each row's usage and its cost for a million tokens. Plans and
// free quota lower what is paid, so the list price comes forward too.
func (r *Result) addTokens(groups *query.Groups) {
	all := modelstudio.Meters(groups, cost.Cost, cost.List)
	list := &r.Columns[r.Column(listColumn)]
	list.Detail = false
	hasList := list.has == nil
	perMillion := func(name string, title data.Phrase, amount func(g int) data.Money) Column {
		rate := func(g int) data.Money { return amount(g).Scale(data.Whole(1_000_000), all[g].Usage) }
		return numberColumn(name, title, Quantity, rate).when(func(g int) bool { return all[g].HasTokens() })
	}
	usage := numberColumn("usage", data.Say("Usage"), Quantity, func(g int) data.Money { return all[g].Usage })
	listRate := perMillion("list_per_million", data.Say("List per 1M"), func(g int) data.Money { return all[g].List })
	r.add(
		usage.when(func(g int) bool { return all[g].Unit() != "" }),
		textColumn("unit", data.Say("Unit"), func(g int) string { return all[g].Unit() }),
		perMillion("per_million", data.Say("Per 1M"), func(g int) data.Money { return all[g].Cost }),
		listRate.knownIf(hasList).detail(),
	)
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
	if r.Column(string(query.Workspace)) < 0 && ask.IsFixed(r.Query.Filter, query.Model) {
		r.add(sampled(query.Workspace, r.rows))
	}
}
