package report

import "github.com/alicost/alicost/data"

// Cell is text or a number.
type Cell struct {
	Key, Name string
	Label     data.Phrase // stands for Key on a screen, where it is set
	Severity  Severity

	// Number means nothing unless Known is set. Value returns the two together.
	Number data.Money
	Known  bool
}

// Severity says how much attention a cell asks for.
type Severity uint8

// The severities.
const (
	Ordinary Severity = iota
	Alarming
)

func known(m data.Money) Cell { return Cell{Number: m, Known: true} }

// Value returns the number, and whether it is a fact. An unknown one must never
// be shown, or reckoned with, as 0.
func (c Cell) Value() (number data.Money, isKnown bool) { return c.Number, c.Known }

// plus is unknown if either number is.
func (c Cell) plus(other Cell) Cell {
	if !c.Known || !other.Known {
		return Cell{}
	}
	return known(c.Number.Add(other.Number))
}

// shareOf is unknown for an unknown part, and for a whole of nothing.
func (c Cell) shareOf(whole data.Money) Cell {
	if !c.Known || whole.IsZero() {
		return Cell{}
	}
	return known(c.Number.Div(whole))
}
