// Package room tells a data.Builder how many rows to expect, and adds no name to what data exports.
// A column that grows step by step is copied five times over.
package room

// Hint is embedded in the builder.
type Hint struct{ rows int }

func (h *Hint) hint() *Hint { return h }

type builder interface{ hint() *Hint }

// Expect makes columns grow to so many rows at once.
func Expect(b builder, rows int) { b.hint().rows = rows }

// Expected returns the rows that were announced, or 0.
func Expected(b builder) int { return b.hint().rows }

// Grown returns a slice with room for more entries and, if it had to be copied, for as many as expected in all.
func Grown[T comparable](all []T, more, expected int) []T {
	if needed := len(all) + more; needed > cap(all) && needed <= expected {
		grown := make([]T, len(all), expected)
		copy(grown, all)
		return grown
	}
	return all
}
