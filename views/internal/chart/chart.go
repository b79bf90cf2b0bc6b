// Package chart draws the charts that stand over a list's rows.
package chart

import (
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/names"
)

// pickDelay is how long the cursor rests before the charts pick its row out. The
// two rows that a move repaints take all of a slow link's budget for a key, so the
// marks go in a frame of their own, and a moving cursor sends none.
const pickDelay = 200 * time.Millisecond

// Rows is the list whose rows are the parts of a chart's bars.
type Rows interface {
	Result() *report.Result
	Selected() (row int, found bool)
	// IsLegend reports whether the rows now stand for the parts of any stacks.
	IsLegend() bool
	Colours() Colours
	// Moves counts the keys that have moved the cursor.
	Moves() int
}

// Model is a stacked chart that picks out the selected row of a list.
type Model struct {
	host views.Host
	rows Rows

	picked  string // the ID of the row
	moves   int    // of the cursor, as last seen
	awaited int    // the move after which the cursor has yet to rest, or 0
}

// cursorRested ends the delay after one move.
type cursorRested struct {
	chart *Model
	move  int
}

// New returns a chart that follows the cursor of the rows.
func New(host views.Host, rows Rows) *Model { return &Model{host: host, rows: rows} }

// Update takes each of a page's messages, after the list has.
func (m *Model) Update(msg tea.Msg) tea.Cmd {
	switch msg := msg.(type) {
	case keymap.Action:
		return m.awaitRest()
	case cursorRested:
		if msg == (cursorRested{m, m.awaited}) {
			m.awaited = 0
			m.pick()
		}
	case views.Answer:
		if m.awaited == 0 {
			m.pick()
		}
	}
	return nil
}

func (m *Model) awaitRest() tea.Cmd {
	hasMoved := m.moves != m.rows.Moves()
	m.moves = m.rows.Moves()
	if !hasMoved || !m.rows.IsLegend() {
		return nil
	}
	m.awaited = m.moves
	rested := cursorRested{m, m.awaited}
	return tea.Tick(pickDelay, func(time.Time) tea.Msg { return rested })
}

func (m *Model) pick() {
	m.picked = ""
	if row, found := m.rows.Selected(); found && m.rows.IsLegend() {
		m.picked = m.rows.Result().ID(row)
	}
}

// Plot draws stacks with the selected row picked out: a mark beside its part of
// each bar, and its own amounts under them. The key says which parts had room.
func (m *Model) Plot(stacks []report.Stack, width, height int) ([]string, Key) {
	key := Key{}
	if len(stacks) == 0 || len(stacks[0].Bars) < 2 {
		return nil, key
	}
	look := m.host.Look()
	var currencies []string
	for _, s := range stacks {
		currencies = append(currencies, s.Currency)
	}
	return byCurrency(look, currencies, len(stacks[0].Bars), width, height, func(at, width, height int) []string {
		bars := ui.Legible(look.Look, m.bars(stacks[at], width), width, height)
		key[currencies[at]] = partsIn(bars)
		return ui.StackedChart(look.Look, bars, width, height)
	}), key
}

func (m *Model) bars(stack report.Stack, width int) []ui.Stack {
	bars := make([]ui.Stack, len(stack.Bars))
	amounts := m.pickedAmounts(stack)
	parts := m.rows.Colours().Parts(stack)
	for i, bar := range stack.Bars {
		bars[i] = partsOf(bar, parts)
		bars[i].Label = barLabel(m.host.Look(), stack.Across, bar.Name, width/len(bars))
		bars[i].Current = bar.Name.Key == m.rows.Result().Query.Span.Last.String()
		if amounts != nil && bar.Total.Known {
			bars[i].Picked = parts[stack.PartOf(m.picked)]
			bars[i].PickedValue = amounts[i].Approximate()
			bars[i].Footnote = compact(amounts[i])
		}
	}
	return bars
}

// pickedAmounts is nil where there is one row, which is all of each bar.
func (m *Model) pickedAmounts(stack report.Stack) []data.Money {
	if m.rows.Result().Len() < 2 {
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

func partsOf(bar report.StackBar, parts Parts) ui.Stack {
	total, known := bar.Total.Value()
	if !known {
		return ui.Stack{}
	}
	s := ui.Stack{
		Pillar: ui.Pillar{Known: true, Value: total.Approximate(), Caption: compact(total)},
		Credit: bar.Credit.Neg().Approximate(),

		ChargesCaption: compact(total.Sub(bar.Credit)),
	}
	for series, amount := range bar.Parts {
		s.Parts[parts[series]] += amount.Approximate()
	}
	return s
}

func barLabel(look views.Look, across query.Dimension, name report.Cell, slot int) string {
	const longest = 12
	if label := timeLabel(look, across, name.Key); label != "" {
		return label
	}
	return names.Within(across, names.Of(look, across, name), min(slot-1, longest))
}
