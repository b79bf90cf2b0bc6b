package category

import (
	"slices"
	"strconv"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// NeedsSurvey reports whether any selected row is shared out in proportion.
func (c *Category) NeedsSurvey(rows query.Selection) bool {
	rules := c.rulesIn(rows.Table)
	return c.IsProportional() && slices.ContainsFunc(rows.Rows, func(row int32) bool {
		return c.isProportional(rules.Code(int(row)))
	})
}

func (c *Category) isProportional(rule uint32) bool {
	return rule > 0 && c.Rules[rule-1].IsProportional
}

// ShareOut splits the selected rows of the shared rules. A row is stranded, and
// stays whole, if the survey has no proportions for it.
func (c *Category) ShareOut(rows query.Selection, survey Survey) (parts query.Selection, isStranded bool) {
	rules := c.rulesIn(rows.Table)
	proportions := survey.sharesIn(rows.Table)
	parts = c.split(rows, func(row int) *shares {
		if rule := rules.Code(row); !c.isProportional(rule) {
			return c.shares[rule]
		}
		own := proportions(row)
		isStranded = isStranded || own == nil
		return own
	})
	return parts, isStranded
}

// SharedCosts returns the part of each group's first measure that rules have shared out.
func (c *Category) SharedCosts(groups *query.Groups) []data.Money {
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
				sums[members[i]] = sums[members[i]].Add(part.Measures[0].At(int(row)))
			}
		}
	}
	return sums
}
