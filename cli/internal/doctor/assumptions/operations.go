package assumptions

import (
	"maps"
	"slices"
	"time"
)

// operations sums up the answers of each operation.
func (p *prober) operations() []Operation {
	byName := map[string][]answer{}
	for _, got := range p.answers {
		byName[got.Operation] = append(byName[got.Operation], got)
	}
	var all []Operation
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		all = append(all, operationOf(name, byName[name]))
	}
	return all
}

func operationOf(name string, answers []answer) Operation {
	var times []time.Duration
	var unknown []string
	for _, got := range answers {
		times = append(times, got.Took)
		unknown = append(unknown, got.Unknown...)
	}
	slices.Sort(times)
	slices.Sort(unknown)
	unknown = slices.DeleteFunc(slices.Compact(unknown), func(field string) bool { return !identifier.MatchString(field) })
	return Operation{name, len(answers), times[len(times)/2], slices.Max(times), unknown}
}
