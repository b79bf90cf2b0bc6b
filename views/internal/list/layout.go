package list

import (
	"slices"
	"strings"

	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/chart"
	"github.com/alicost/alicost/views/internal/names"
)

// layout draws an answer's rows in one look.
type layout struct {
	Answer
	look        views.Look
	extra       []ui.Column // a page's own, after the figures
	hasNoGauges bool
	colours     chart.Colours
	key         chart.Key // of the charts whose legend the rows are
}

func (l layout) rowName(row int) string {
	var parts []string
	for i := range max(1, len(l.result.Query.By)) {
		parts = append(parts, names.Cell(l.look, l.result.Columns[i], l.result.Cell(row, i)))
	}
	return strings.Join(parts, " · ")
}

// draw takes a copy of the table, since drawing scrolls it.
func (l layout) draw(table ui.Table, columns []ui.Column, hasSwatches bool, width, height int) []string {
	if !hasSwatches {
		return table.Draw(l.look.Look, columns, l.result.Len(), width, height)
	}
	lines := table.Draw(l.look.Look, columns, l.result.Len(), width-swatchWidth, height)
	return ui.Beside(l.swatches(table.First(), len(lines)-1-l.totalLines()), swatchWidth, lines)
}

// swatchWidth is what the legend takes at the left of the rows.
const swatchWidth = 3

// fillOf returns how a row is drawn in the charts. A credit hangs below them.
func (l layout) fillOf(row int) (string, ui.Ink) {
	at := slices.IndexFunc(l.legend, func(s report.Stack) bool { return s.Currency == l.result.Currency(row) })
	switch amount, _ := l.result.Amount(row).Value(); {
	case at < 0:
		return " ", ui.Ink{}
	case amount.Sign() < 0:
		return "−", l.look.Fall
	}
	stack := l.legend[at]
	return l.look.Fill(l.key.Drawn(stack.Currency, l.colours.Parts(stack)[stack.PartOf(l.result.ID(row))]))
}

// swatches stand outside the table, so that the selection does not invert them.
func (l layout) swatches(first, count int) []string {
	lines := []string{""}
	for row := first; row < first+count; row++ {
		glyph, ink := l.fillOf(row)
		if glyph == "█" {
			// The swatches of neighbouring rows do not touch.
			glyph = "▆"
		}
		lines = append(lines, " "+ink.Paint(strings.Repeat(glyph, swatchWidth-1)))
	}
	return lines
}
