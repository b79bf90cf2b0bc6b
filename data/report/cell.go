package report

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report/internal/figure"
)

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

func cellOf(f figure.Figure) Cell {
	number, isKnown := f.Value()
	return Cell{Number: number, Known: isKnown}
}

func (c Cell) figure() figure.Figure {
	if !c.Known {
		return figure.Figure{}
	}
	return figure.Known(c.Number)
}

func verbatim(text string) data.Phrase { return data.Say("%s", text) }

// Percent writes a ratio to one decimal place.
func Percent(ratio data.Money) string { return ratio.Times(100).Grouped(1) + "%" }
