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

// Detail is both sides at the finest level there is. A part has the measures of its own side alone.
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
	extents := c.extents[a.Payer()]
	for at, w := range q.readSides(a, c.Sides, set) {
		// Older detail would leave the days that it lacks to "rounding".
		isOlder := at < len(extents) && w.extent.CompleteDays(w.Month) < min(w.lastDay(), extents[at].CompleteDays(w.Month))
		if w.Complete() && isOlder {
			withholdOlderDetail(w.Account, w.Window)
		}
		for _, rows := range w.parts {
			if w.Complete() {
				parts = append(parts, q.detailPart(w, rows))
			}
		}
		a.Include(w.Status)
	}
	return parts
}

func (q Question) detailPart(w windowRows, rows query.Selection) query.Part {
	measures := make([]*data.NumberColumn, 2*sideMeasures)
	prices := cost.PartOf(w.Account, q.Question, rows).Measures
	own := measures[w.side*sideMeasures:]
	own[sideCost] = prices[cost.Cost]
	own[sideList] = prices[cost.List]
	if slices.Contains(q.By, query.Item) {
		own[sideUsage] = detail.Usages(rows)
	}
	return query.Part{Selection: rows, Measures: measures}
}

func sideOfPart(part query.Part) int {
	if part.Measures[After*sideMeasures+sideCost] != nil {
		return After
	}
	return Before
}
