package cli

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/alicost/alicost/data/demo"
)

// allCases names the variable that asks for every case of a sweep, as CI does.
const allCases = "ALICOST_TEST_ALL"

var moreSeeds = flag.Int("seeds", 0, "draw every seeded case, this many times over")

// rounds is how many times over the cases are drawn, or 0 for a sample of them.
func rounds() int {
	if os.Getenv(allCases) != "" {
		return max(*moreSeeds, 1)
	}
	return *moreSeeds
}

const budgets = `
[[budget]]
name = "Company"
amount = 1000000
currency = "CNY"

[[budget]]
name = "Caches"
filter = "product=kvstore,polardb"
amount = 90000
currency = "CNY"

[[budget]]
name = "Small"
filter = "amount<20000"
amount = 60000
currency = "CNY"
`

// A sample's first cases have a month well under way.
var daysOfMonth = []int{20, 1, 10, 2, 31, 3, 4}

// dice draws one case. The same seed always gives the same.
type dice struct{ *rand.Rand }

func diceOf(seed int) dice { return dice{rand.New(rand.NewPCG(uint64(seed), 0))} }

func pick[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

// sample returns all the cases if that is asked for, and otherwise a few that are spread evenly over them.
func sample[T any](few int, all []T) []T {
	if rounds() > 0 {
		return all
	}
	var some []T
	for n := range few {
		some = append(some, all[n*len(all)/few])
	}
	return some
}

// sampleOf is sample for named cases.
func sampleOf[T any](few int, all map[string]T) map[string]T {
	some := map[string]T{}
	for _, name := range sample(few, slices.Sorted(maps.Keys(all))) {
		some[name] = all[name]
	}
	return some
}

// skipUnlessAll leaves a test whose one case is dear to the run of all cases.
func skipUnlessAll(t *testing.T) {
	if rounds() == 0 {
		t.Skip("it runs with " + allCases + "=1")
	}
}

// cases is how many a property draws in a sample, and in all.
type cases struct{ sample, all int }

func (c cases) seeds() []int {
	seeds := make([]int, c.all*max(rounds(), 1))
	for seed := range seeds {
		seeds[seed] = seed
	}
	return sample(c.sample, seeds)
}

// seeded runs each case on its own day of the month, with one currency or two.
func seeded(t *testing.T, count cases, service demo.Options, steps func(w *world, d dice, seed int)) {
	for _, seed := range count.seeds() {
		d := diceOf(seed)
		day := daysOfMonth[seed%len(daysOfMonth)]
		service := service
		service.TwoCurrencies = service.TwoCurrencies || d.IntN(2) == 0
		t.Run(fmt.Sprintf("seed %d on day %d", seed, day), func(t *testing.T) {
			t.Parallel()
			on(t, day, service, func(w *world) {
				w.configure(budgets)
				steps(w, d, seed)
			})
		})
	}
}
