package change

import (
	"cmp"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

const (
	// With fewer days than this to fetch, the causes are there before any guess.
	daysWorthAGuess = 4
	mostGuesses     = 3
)

// FirstRise finds an instance that rose, long before the causes are in. The
// months' own rows only choose it: its change is that of its days.
func FirstRise(s scope.Scope, q Question, sides Sides) []Rise {
	hasCheapDays := scan.Cheapest(s, q.Question, q.Span.Last, data.Daily).Set == data.AccountBill
	if !hasCheapDays || sides.Windows[After].Last == 0 || !q.mayReadSingleDays(s) || !isWorthAGuess(s, sides) {
		return nil
	}
	for _, terms := range q.likelyRises(s.Child(), sides) {
		one := q
		one.Filter = q.Filter.With(terms...)
		one.By = []query.Dimension{query.Instance}
		guess := s.Child()
		groups := one.read(guess, sides).Groups
		if !guess.Complete() {
			return nil
		}
		for g := range groups.Len() {
			if rise := MovementOf(groups, g); rise.Change().Sign() > 0 {
				return []Rise{{groups.Value(g, 0), groups.Terms(g), rise.Change(), rise.Currency}}
			}
		}
	}
	return nil
}

func isWorthAGuess(s scope.Scope, sides Sides) bool {
	fewest := 0
	for _, w := range sides.Windows {
		first := missingDays(s, w.Month, "", 1, w.Last)
		last := missingDays(s, w.Month, "", w.Last+1, w.Month.DaysBegun(s.Now()))
		fewest += min(first, last+1)
	}
	return fewest >= daysWorthAGuess
}

// likelyRises ranks the instances of the first currency by their cost so far,
// against as much of the other month.
func (q Question) likelyRises(s scope.Scope, sides Sides) []query.Filter {
	var parts []query.Part
	for a := range s.Accounts(q.Question) {
		for place, w := range sides.Windows {
			rows := scan.Read(a, q.Question, data.Request{Set: data.Instances, Month: w.Month})
			parts = append(parts, q.partOf(a, rows.Selection, place))
		}
	}
	if !s.Complete() {
		return nil
	}
	before := sides.Windows[Before]
	instances := query.Group(parts, query.Instance)
	share := data.Whole(int64(before.Last + 1)).Div(data.Whole(int64(before.Month.Days())))
	likely := func(g int) data.Money {
		return instances.Sum(g, After).Sub(instances.Sum(g, Before).Mul(share))
	}
	likelierFirst := func(a, b int) int {
		return cmp.Or(cmp.Compare(instances.Currency(a), instances.Currency(b)), likely(b).Cmp(likely(a)))
	}
	var best []int
	for g := range instances.Len() {
		isOutranked := len(best) == mostGuesses && likelierFirst(g, best[mostGuesses-1]) >= 0
		if isOutranked || instances.Key(g, 0) == "" {
			continue
		}
		best = append(best, g)
		slices.SortStableFunc(best, likelierFirst)
		best = best[:min(len(best), mostGuesses)]
	}
	var all []query.Filter
	for _, g := range best {
		all = append(all, instances.Terms(g))
	}
	return all
}
