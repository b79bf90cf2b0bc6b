package report

import (
	"cmp"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

const (
	// With fewer days than this to fetch, the causes are there before any guess.
	daysWorthAGuess = 4
	mostGuesses     = 3
)

// firstRise finds an instance that rose, long before the causes are in. The
// months' own rows only choose it: its change is that of its days.
func (q Query) firstRise(r data.Reader, s sides) []Rise {
	if s.after.last == 0 || q.Day > 0 || q.Files || q.findsByName() || !q.isWorthAGuess(r, s) {
		return nil
	}
	for _, terms := range q.likelyRises(r, s) {
		one := q
		one.Filter = q.Filter.With(terms...)
		one.By = []query.Dimension{query.Instance}
		c := compared{sides: s}
		c.read(r, one)
		if !c.status.Complete() {
			return nil
		}
		for g := range c.groups.Len() {
			if rise := movementOf(c.groups, g); rise.Change().Sign() > 0 {
				return []Rise{{c.groups.Value(g, 0), c.groups.Terms(g), rise.Change(), rise.Currency}}
			}
		}
	}
	return nil
}

func (q Query) isWorthAGuess(r data.Reader, s sides) bool {
	fewest := 0
	for _, w := range []window{s.before, s.after} {
		first := missingDays(r, w.month, "", 1, w.last)
		last := missingDays(r, w.month, "", w.last+1, w.month.DaysBegun(r.Now()))
		fewest += min(first, last+1)
	}
	return fewest >= daysWorthAGuess
}

// likelyRises ranks the instances of the first currency by their cost so far,
// against as much of the other month.
func (q Query) likelyRises(r data.Reader, s sides) []query.Filter {
	var parts []query.Part
	status := q.eachPayer(r, func(r data.Reader) (status Status) {
		for place, w := range []window{s.before, s.after} {
			rows := q.rows(r, data.Request{Set: data.Instances, Month: w.month})
			measures := make([]*data.NumberColumn, 2)
			measures[place] = q.amounts(rows.Table, q.Basis.field(rows.Table), &rows.status)
			parts = append(parts, query.Part{Selection: rows.Selection, Measures: measures})
			status.include(rows.status)
		}
		return status
	})
	if !status.Complete() {
		return nil
	}
	instances := query.Group(parts, query.Instance)
	share := data.Whole(int64(s.before.last + 1)).Div(data.Whole(int64(s.before.month.Days())))
	likely := func(g int) data.Money {
		return instances.Sum(g, afterMeasure).Sub(instances.Sum(g, beforeMeasure).Mul(share))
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
