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

// FirstRise finds an instance that rose, long before the causes are in. One day of
// each side, of one product, only chooses it: its change is that of all the days.
func FirstRise(s scope.Scope, q Question, sides Sides) []Rise {
	hasCheapDays := scan.Cheapest(s, q.Question, q.Span.Last, data.Daily).Set == data.AccountBill
	if !hasCheapDays || !q.mayReadSingleDays(s) || !isWorthAGuess(s, sides) {
		return nil
	}
	for _, terms := range q.likelyRises(s.Child(), sides) {
		guess := s.Child()
		groups := q.narrowed(terms, query.Instance).read(guess, sides).Groups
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

func (q Question) narrowed(terms query.Filter, by ...query.Dimension) Question {
	q.Filter = q.Filter.With(terms...)
	q.By = by
	return q
}

// isWorthAGuess is false for whole months, whose days would cost more than their causes.
func isWorthAGuess(s scope.Scope, sides Sides) bool {
	fewest := 0
	for _, w := range slices.Concat(sides.Windows[:]...) {
		if w.Last == 0 {
			return false
		}
		inside := missingDays(s, w, "", w.ownDays())
		outside := missingDays(s, w, "", w.otherDays(w.Month.DaysBegun(s.Now())))
		fewest += min(inside, outside+1)
	}
	return fewest >= daysWorthAGuess
}

// likelyRises ranks the instances of the product that rose most, on the day when it did.
func (q Question) likelyRises(s scope.Scope, sides Sides) (all []query.Filter) {
	products := q.narrowed(nil, query.Product).read(s, sides).Groups
	if !s.Complete() || products.Len() == 0 {
		return nil
	}
	product := products.Terms(largestFirst(products, 1)[0])
	days := q.narrowed(product, query.Day).read(s, sides).Groups
	if !s.Complete() {
		return nil
	}
	offset := steepestDay(days, sides)
	var parts []query.Part
	ofProduct := q.narrowed(product, query.Instance)
	for a := range s.Accounts(q.Question) {
		for place, side := range sides.Windows {
			rows := scan.ReadDay(a, ofProduct.Question, data.Instances, side.dates().First+offset)
			parts = append(parts, q.partOf(a, rows.Selection, place))
		}
	}
	if !s.Complete() {
		return nil
	}
	instances := query.Group(parts, query.Instance)
	for _, g := range largestFirst(instances, mostGuesses) {
		if instances.Key(g, 0) != "" {
			all = append(all, instances.Terms(g))
		}
	}
	return all
}

// steepestDay returns how long after the start of both sides the later was furthest ahead.
func steepestDay(days *query.Groups, sides Sides) data.Date {
	rises := make([]data.Money, min(sides.Windows[Before].dates().Len(), sides.Windows[After].dates().Len()))
	for g := range days.Len() {
		date, _ := data.ParseDate(days.Key(g, 0))
		for place, amount := range []data.Money{Before: days.Sum(g, Before).Neg(), After: days.Sum(g, After)} {
			if offset := int(date - sides.Windows[place].dates().First); offset >= 0 && offset < len(rises) {
				rises[offset] = rises[offset].Add(amount)
			}
		}
	}
	return data.Date(slices.Index(rises, slices.MaxFunc(rises, data.Money.Cmp)))
}

// largestFirst returns the groups that rose most, of the first currency before any other.
func largestFirst(groups *query.Groups, count int) (best []int) {
	order := func(a, b int) int {
		byChange := MovementOf(groups, b).Change().Cmp(MovementOf(groups, a).Change())
		return cmp.Or(cmp.Compare(groups.Currency(a), groups.Currency(b)), byChange)
	}
	for g := range groups.Len() {
		best = append(best, g)
		slices.SortStableFunc(best, order)
		best = best[:min(len(best), count)]
	}
	return best
}
