package report

import (
	"cmp"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

const tokensUnit = "tokens"

// showsTokens holds for lists of Model Studio's calls, on a basis that has billing items.
func (q Query) showsTokens() bool {
	return (q.Kind == Bill || q.Kind == Instances) && hasModelDimension(q.By) &&
		!q.readsAmortized() && q.Bar == "" && !q.showsUsage()
}

// tokensIn returns how many tokens a unit is, or 0 for a unit of something else.
func tokensIn(unit string) int64 {
	spelled := strings.TrimSuffix(strings.ToLower(strings.ReplaceAll(unit, " ", "")), "s")
	size, isOfTokens := strings.CutSuffix(spelled, "token")
	if !isOfTokens {
		return 0
	}
	switch size {
	case "":
		return 1
	case "千", "k", "1k":
		return 1_000
	case "万":
		return 10_000
	case "百万", "m", "1m":
		return 1_000_000
	}
	return 0
}

// metered is the usage of a group, and what was charged for it.
type metered struct {
	unit              string
	idleUnit          string // of rows that state a usage of nothing, as those within the free quota do
	isMixed           bool
	usage, cost, list data.Money
}

func (m metered) isKnown() bool { return m.shownUnit() != "" }

// add passes over rounding, and over rows with nothing in them. Any other row
// without the group's unit, such as an order, leaves the group without a usage.
func (m *metered) add(part query.Part, row int) {
	t := part.Table
	usage, hasUsage := statedUsage(t, row)
	cost := part.Measures[costMeasure].At(row)
	list := part.Measures[listMeasure].At(row)
	unit := t.Text(data.UsageUnit, row)
	if tokens := tokensIn(unit); tokens > 0 {
		unit = tokensUnit
		usage = usage.Times(tokens)
	}
	switch {
	case isRoundingRow(t, row):
	case !hasUsage && t.Text(data.Usage, row) != "":
		m.isMixed = true
	case usage.IsZero() && cost.IsZero() && list.IsZero():
		if hasUsage {
			m.idleUnit = max(m.idleUnit, unit)
		}
	case unit == "" || !hasUsage || m.unit != "" && m.unit != unit:
		m.isMixed = true
	default:
		m.unit = unit
		m.usage = m.usage.Add(usage)
		m.cost = m.cost.Add(cost)
		m.list = m.list.Add(list)
	}
}

func meter(groups *query.Groups) []metered {
	all := make([]metered, groups.Len())
	for part, members := range groups.Members() {
		models := part.Table.Derived(string(query.Model))
		for i, row := range part.Rows {
			if m := &all[members[i]]; models.Code(int(row)) == 0 {
				m.isMixed = true
			} else {
				m.add(part, int(row))
			}
		}
	}
	return all
}

// addTokens adds each row's usage and its cost for a million tokens. Plans and
// free quota lower what is paid, so the list price comes forward too.
func (r *Result) addTokens(groups *query.Groups) {
	all := meter(groups)
	list := &r.Columns[r.Column(listColumn)]
	list.Detail = false
	hasList := list.has == nil
	perMillion := func(name string, title data.Phrase, amount func(metered) data.Money) Column {
		rate := func(g int) data.Money { return amount(all[g]).Scale(data.Whole(1_000_000), all[g].usage) }
		return numberColumn(name, title, Quantity, rate).when(func(g int) bool {
			return all[g].isKnown() && all[g].unit == tokensUnit && all[g].usage.Sign() > 0
		})
	}
	usage := numberColumn("usage", data.Say("Usage"), Quantity, func(g int) data.Money { return all[g].usage })
	listRate := perMillion("list_per_million", data.Say("List per 1M"), func(m metered) data.Money { return m.list })
	r.add(
		usage.when(func(g int) bool { return all[g].isKnown() }),
		textColumn("unit", data.Say("Unit"), func(g int) string { return all[g].shownUnit() }),
		perMillion("per_million", data.Say("Per 1M"), func(m metered) data.Money { return m.cost }),
		listRate.knownIf(hasList).detail(),
	)
}

func (m metered) shownUnit() string {
	if m.isMixed {
		return ""
	}
	return cmp.Or(m.unit, m.idleUnit)
}
