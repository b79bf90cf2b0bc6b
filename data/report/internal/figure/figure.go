// Package figure holds a number that may be unknown, which must never be taken for 0.
package figure

import (
	"maps"
	"slices"

	"github.com/alicost/alicost/data"
)

// Cent is the least that a bill charges.
var Cent = data.MustMoney("0.01")

// Figure is unknown unless it comes from Known.
type Figure struct {
	number  data.Money
	isKnown bool
}

// Known makes a fact of a number.
func Known(number data.Money) Figure { return Figure{number, true} }

// Value returns the number, and whether it is a fact.
func (f Figure) Value() (number data.Money, isKnown bool) { return f.number, f.isKnown }

// IsKnown reports whether the number is a fact.
func (f Figure) IsKnown() bool { return f.isKnown }

// Exceeds is false for an unknown number.
func (f Figure) Exceeds(limit data.Money) bool { return f.isKnown && f.number.Cmp(limit) > 0 }

// Plus is unknown if either number is.
func (f Figure) Plus(other Figure) Figure {
	if !f.isKnown || !other.isKnown {
		return Figure{}
	}
	return Known(f.number.Add(other.number))
}

// ShareOf is unknown for an unknown part, and for a whole of nothing.
func (f Figure) ShareOf(whole data.Money) Figure {
	if !f.isKnown || whole.IsZero() {
		return Figure{}
	}
	return Known(f.number.Div(whole))
}

// Larger returns the larger of two amounts.
func Larger(a, b data.Money) data.Money { return slices.MaxFunc([]data.Money{a, b}, data.Money.Cmp) }

// Currencies lists those of some sums, in order.
func Currencies(sums map[string]data.Money) []string { return slices.Sorted(maps.Keys(sums)) }
