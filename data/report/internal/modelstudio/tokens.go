package modelstudio

import (
	"cmp"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/detail"
)

const tokensUnit = "tokens"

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
	case "千", "k", "1k", "1000":
		return 1_000
	case "万", "10000":
		return 10_000
	case "百万", "m", "1m", "1000000":
		return 1_000_000
	}
	return 0
}

// Meter is the usage of a group, and what was charged for it.
type Meter struct {
	Usage, Cost, List data.Money

	unit     string
	idleUnit string // of rows that state a usage of nothing, as those within the free quota do
	isMixed  bool
}

// Unit is "" where the group has no usage in one unit.
func (m Meter) Unit() string {
	if m.isMixed {
		return ""
	}
	return cmp.Or(m.unit, m.idleUnit)
}

// HasTokens reports that the group used tokens, and nothing else.
func (m Meter) HasTokens() bool { return m.Unit() == tokensUnit && m.Usage.Sign() > 0 }

// Meters measures each group, given the places of the cost and the list price among the measures.
func Meters(groups *query.Groups, cost, list int) []Meter {
	all := make([]Meter, groups.Len())
	for part, members := range groups.Members() {
		models := part.Table.Derived(string(query.Model))
		for i, selected := range part.Rows {
			row := int(selected)
			if m := &all[members[i]]; models.Code(row) == 0 {
				m.isMixed = true
			} else {
				m.add(part.Table, row, part.Measures[cost].At(row), part.Measures[list].At(row))
			}
		}
	}
	return all
}

// add passes over rounding, and over rows with nothing in them. Any other row
// without the group's unit, such as an order, leaves the group without a usage.
func (m *Meter) add(t *data.Table, row int, cost, list data.Money) {
	usage, hasUsage := detail.StatedUsage(t, row)
	unit := t.Text(data.UsageUnit, row)
	if tokens := tokensIn(unit); tokens > 0 {
		unit = tokensUnit
		usage = usage.Times(tokens)
	}
	switch {
	case detail.IsRoundingRow(t, row):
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
		m.Usage = m.Usage.Add(usage)
		m.Cost = m.Cost.Add(cost)
		m.List = m.List.Add(list)
	}
}
