package change

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/cost"
	"github.com/alicost/alicost/data/report/internal/detail"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// Detail is both sides at the finest level there is. Each account has two parts, the earlier side first.
type Detail []query.Part

// ReadDetail gives way to the comparison's own rows.
func ReadDetail(s scope.Scope, q Question, c Comparison) (all Detail) {
	set := scan.CheapestSet(s, q.Question)
	if set != data.Amortized && set != data.SplitItems {
		set = data.Items
	}
	for a := range s.InBackground().Accounts(q.Question) {
		attempt := a.Child()
		parts := q.detailOf(attempt, c, set)
		if set == data.Items && data.KindOf(attempt.Err) == data.Unavailable {
			attempt = a.Child()
			parts = q.detailOf(attempt, c, data.Instances)
		}
		a.Include(attempt.Status)
		all = append(all, parts...)
	}
	return all
}

func (q Question) detailOf(a scope.Account, c Comparison, set data.Dataset) (parts []query.Part) {
	for place, side := range q.readSides(a, c.Sides, set) {
		w := c.Windows[place]
		// Older detail would leave the days that it lacks to "rounding".
		needed := min(w.lastDay(), c.extents[a.Payer()][place].CompleteDays(w.Month))
		if side.Complete() && side.Extent.CompleteDays(w.Month) < needed {
			withholdOlderDetail(side.Account, w)
		}
		measures := make([]*data.NumberColumn, 2*sideMeasures)
		if side.Complete() {
			prices := cost.PartOf(side.Account, q.Question, side.Selection).Measures
			own := measures[place*sideMeasures:]
			own[sideCost] = prices[cost.Cost]
			own[sideList] = prices[cost.List]
			if slices.Contains(q.By, query.Item) {
				own[sideUsage] = detail.Usages(side.Selection)
			}
		}
		parts = append(parts, query.Part{Selection: side.Selection, Measures: measures})
		a.Include(side.Status)
	}
	return parts
}
