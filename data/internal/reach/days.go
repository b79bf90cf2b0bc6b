package reach

import (
	"iter"
	"math/bits"
	"strings"

	"github.com/alicost/alicost/data"
)

// Days is a set of one month's days.
type Days uint32

// Day returns the set of one day, which is empty for 0.
func Day(day int) Days { return Days(1) << day &^ 1 }

// Through returns the days from the first to the given one.
func Through(last int) Days { return (Days(1)<<(last+1) - 1) &^ 1 }

// Has reports whether the day is in the set.
func (d Days) Has(day int) bool { return d&Day(day) != 0 }

// Count returns the number of days.
func (d Days) Count() int { return bits.OnesCount32(uint32(d)) }

// First returns the earliest day, or 0.
func (d Days) First() int { return bits.TrailingZeros32(uint32(d)) % 32 }

// Last returns the latest day, or 0.
func (d Days) Last() int { return max(bits.Len32(uint32(d))-1, 0) }

// All yields the days in order.
func (d Days) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for day := 1; day <= d.Last(); day++ {
			if d.Has(day) && !yield(day) {
				return
			}
		}
	}
}

// Run is days in a row.
type Run struct{ First, Last int }

// Len returns the number of days.
func (r Run) Len() int { return r.Last - r.First + 1 }

// Runs lists the days in order.
func (d Days) Runs() []Run {
	var runs []Run
	for day := 1; day <= d.Last(); day++ {
		switch {
		case !d.Has(day):
		case d.Has(day - 1):
			runs[len(runs)-1].Last = day
		default:
			runs = append(runs, Run{day, day})
		}
	}
	return runs
}

// LongestRun takes the later of two that are equal. It is zero for no days.
func (d Days) LongestRun() (longest Run) {
	for _, run := range d.Runs() {
		if run.Len() >= longest.Len() {
			longest = run
		}
	}
	return longest
}

// In writes the days as dates: 2026-11-03, 2026-11-06..10.
func (d Days) In(month data.Month) string {
	var texts []string
	for _, run := range d.Runs() {
		text := month.Date(run.First)
		if run.Len() > 1 {
			text += ".." + month.Day(run.Last).Format("02")
		}
		texts = append(texts, text)
	}
	return strings.Join(texts, ", ")
}
