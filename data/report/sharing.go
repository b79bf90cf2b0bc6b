package report

import (
	"slices"
	"strconv"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

const sharedColumn = "shared"

// groupedCategory returns the first category whose values the query groups by, or nil.
func (q Query) groupedCategory() *category {
	for _, d := range q.By {
		if c := q.Categories.of(d); c != nil && d == c.dimension() {
			return c
		}
	}
	return nil
}

// addSharing tells the cost that rules give a value directly from its part of
// the cost that they share out.
func (r *Result) addSharing() {
	c := r.Query.groupedCategory()
	groups, isGrouped := r.rows.(*query.Groups)
	if c == nil || !isGrouped || r.Query.Kind.definition().comparesMonths {
		return
	}
	shared := c.sharedCosts(groups)
	direct := func(g int) data.Money { return groups.Sum(g, costMeasure).Sub(shared[g]) }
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

func (c *category) sharedCosts(groups *query.Groups) []data.Money {
	sums := make([]data.Money, groups.Len())
	for part, members := range groups.Members() {
		rules := c.rulesIn(part.Table)
		isShared := make([]bool, rules.Distinct())
		for code := 1; code < len(isShared); code++ {
			rule, _ := strconv.Atoi(rules.Value(uint32(code)))
			isShared[code] = c.Rules[rule-1].isShared()
		}
		for i, row := range part.Rows {
			if isShared[rules.Code(int(row))] {
				sums[members[i]] = sums[members[i]].Add(part.Measures[costMeasure].At(int(row)))
			}
		}
	}
	return sums
}

// rulesBehind returns the dimension of the rules that a category's value opens
// into, or "". Cost that no rule takes has none to show.
func (r *Result) rulesBehind(row int, q Query) query.Dimension {
	c := r.Query.groupedCategory()
	if c == nil || isFixed(q.Filter, c.ruleDimension()) || !slices.Contains(r.Query.Dimensions(), c.ruleDimension()) {
		return ""
	}
	value, _, _ := r.Terms(row).Only(c.dimension())
	if shared, _ := r.Get(row, sharedColumn).Value(); value == "" && shared.IsZero() {
		return ""
	}
	return c.ruleDimension()
}

// noteProportions says where a proportional split makes figures differ from what they are set against.
func (r *Result) noteProportions() {
	q := r.Query
	at := slices.IndexFunc(q.categories(), (*category).isProportional)
	if at < 0 || q.background || !r.Status.Complete() {
		return
	}
	name := q.categories()[at].Name
	if q.readsAmortized() {
		r.Notes = append(r.Notes,
			data.Say("Here %s shares cost out in proportion to amortized cost, so its parts differ from the bill's.", name))
	}
	if q.Kind == Changes {
		r.Notes = append(r.Notes,
			data.Say("Each month has its own proportions in %s. A part that moved with them counts as a change in usage.", name))
	}
}
