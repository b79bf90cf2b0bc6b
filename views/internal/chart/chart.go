package list

import (
	"slices"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

// pickDelay is how long the cursor rests before the charts pick its row out. The
// two rows that a move repaints take all of a slow link's budget for a key, so the
// marks go in a frame of their own, and a moving cursor sends none.
const pickDelay = 200 * time.Millisecond

// cursorRested ends the delay after one move of one list.
type cursorRested struct {
	list *Model
	move int
}

// WithLegend returns the answer with stacks whose parts are its rows.
func (a Answer) WithLegend(stacks []report.Stack) Answer {
	a.legend = stacks
	return a
}

func (m *Model) pickAfterRest() tea.Cmd {
	if len(m.shown.legend) == 0 {
		return nil
	}
	m.moves++
	m.isMoving = true
	rested := cursorRested{m, m.moves}
	return tea.Tick(pickDelay, func(time.Time) tea.Msg { return rested })
}

func (m *Model) pick() {
	if m.isMoving {
		return
	}
	m.picked = ""
	if row, found := m.Selected(); found && len(m.shown.legend) > 0 {
		m.picked = m.Result().ID(row)
	}
}

// Stacked draws stacks whose parts are the list's rows, with the selected row
// picked out: a mark beside its part of each bar, and its own amounts under them.
func (m *Model) Stacked(stacks []report.Stack, width, height int) []string {
	if len(stacks) == 0 || len(stacks[0].Bars) < 2 {
		return nil
	}
	look := m.Host.Look()
	var currencies []string
	for _, s := range stacks {
		currencies = append(currencies, s.Currency)
	}
	return byCurrency(look, currencies, len(stacks[0].Bars), width, height, func(at, width, height int) []string {
		stack := stacks[at]
		bars := make([]ui.Stack, len(stack.Bars))
		amounts := m.pickedAmounts(stack)
		for i, bar := range stack.Bars {
			bars[i] = partsOf(bar)
			bars[i].Label = barLabel(look, stack.Across, bar.Name, width/len(bars))
			bars[i].Current = bar.Name.Key == m.Result().Query.Span.Last.String()
			if amounts != nil && bar.Total.Known {
				bars[i].Picked = stack.PartOf(m.picked)
				bars[i].PickedValue = amounts[i].Approximate()
				bars[i].Footnote = compact(amounts[i])
			}
		}
		return ui.StackedChart(look.Look, bars, width, height)
	})
}

// pickedAmounts is nil where there is one row, which is all of each bar, or no cursor.
func (m *Model) pickedAmounts(stack report.Stack) []data.Money {
	if m.rows() < 2 || m.IsPreview {
		return nil
	}
	return stack.Amounts(m.picked)
}

func compact(amount data.Money) string {
	if amount.IsZero() {
		return "0"
	}
	return views.Compact(amount)
}

func partsOf(bar report.StackBar) ui.Stack {
	total, known := bar.Total.Value()
	if !known {
		return ui.Stack{}
	}
	s := ui.Stack{
		Pillar: ui.Pillar{Known: true, Value: total.Approximate(), Caption: compact(total)},
		Credit: bar.Credit.Neg().Approximate(),

		ChargesCaption: compact(total.Sub(bar.Credit)),
	}
	for i, part := range bar.Parts {
		s.Parts[i] = part.Approximate()
	}
	return s
}

func barLabel(look views.Look, across query.Dimension, name report.Cell, slot int) string {
	const longest = 12
	if month, err := data.ParseMonth(name.Key); err == nil && across.IsTime() {
		return MonthLabel(look, month)
	}
	if across == query.Day && name.Key != "" {
		return views.Count(report.DayOf(name.Key))
	}
	return strings.TrimRight(ui.Left(look.Name(name), min(slot-1, longest)), " ")
}

// swatchWidth is what the legend takes at the left of the rows.
const swatchWidth = 3

// fillOf returns how a row is drawn in the charts. A credit hangs below them.
func (m *Model) fillOf(row int) (string, ui.Ink) {
	result := m.Result()
	look := m.Host.Look()
	legend := m.shown.legend
	at := slices.IndexFunc(legend, func(s report.Stack) bool { return s.Currency == result.Currency(row) })
	switch amount, _ := result.Amount(row).Value(); {
	case at < 0:
		return " ", ui.Ink{}
	case amount.Sign() < 0:
		return "−", look.Fall
	}
	return look.Fill(legend[at].PartOf(result.ID(row)))
}

// swatches stand outside the table, so that the selection does not invert them.
func (m *Model) swatches(first, count int) []string {
	lines := []string{""}
	for row := first; row < first+count; row++ {
		glyph, ink := m.fillOf(row)
		if glyph == "█" {
			// The swatches of neighbouring rows do not touch.
			glyph = "▆"
		}
		lines = append(lines, " "+ink.Paint(strings.Repeat(glyph, swatchWidth-1)))
	}
	return lines
}
