package report

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/cost"
)

const sharedColumn = "shared"

// addSharing tells the cost that rules give a value directly from its part of
// the cost that they share out.
func (r *Result) addSharing() {
	c := r.Query.Categories.set().GroupedBy(r.Query.By)
	groups, isGrouped := r.rows.(*query.Groups)
	if c == nil || !isGrouped || r.Query.Kind.definition().comparesMonths {
		return
	}
	shared := c.SharedCosts(groups)
	direct := func(g int) data.Money { return groups.Sum(g, cost.Cost).Sub(shared[g]) }
	first := len(r.Columns)
	r.add(
		numberColumn("direct", data.Say("Direct"), Amount, direct),
		numberColumn(sharedColumn, data.Say("Shared"), Amount, func(g int) data.Money { return shared[g] }),
	)
	for _, total := range r.Totals {
		var directSum, sharedSum data.Money
		for g := range groups.Len() {
			if groups.Currency(g) == total.Currency {
				directSum = directSum.Add(direct(g))
				sharedSum = sharedSum.Add(shared[g])
			}
		}
		total.Cells[first] = known(directSum)
		total.Cells[first+1] = known(sharedSum)
	}
}

// rulesBehind returns the dimension of the rules that a category's value opens
// into, or "". Cost that no rule takes has none to show.
func (r *Result) rulesBehind(row int, q Query) query.Dimension {
	c := r.Query.Categories.set().GroupedBy(r.Query.By)
	if c == nil || ask.IsFixed(q.Filter, c.RuleDimension()) || !slices.Contains(r.Query.Dimensions(), c.RuleDimension()) {
		return ""
	}
	value, _, _ := r.Terms(row).Only(c.Dimension())
	if shared, _ := r.Get(row, sharedColumn).Value(); value == "" && shared.IsZero() {
		return ""
	}
	return c.RuleDimension()
}
