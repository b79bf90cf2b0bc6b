package list

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/chart"
)

// Draw returns the page's lines, any chart of days or months, and the rows.
func (m *Model) Draw(above []string) tea.View { return m.drawAs(m.layout(), above) }

// DrawWith is Draw with columns of the page's own, which take the room of the gauges.
func (m *Model) DrawWith(above []string, extra []ui.Column) tea.View {
	return m.DrawKeyed(above, extra, nil)
}

// DrawKeyed is DrawWith for rows that are the legend of charts with that key.
func (m *Model) DrawKeyed(above []string, extra []ui.Column, key chart.Key) tea.View {
	l := m.layout()
	l.extra = extra
	l.hasNoGauges = true
	l.key = key
	return m.drawAs(l, above)
}

func (m *Model) layout() layout {
	return layout{Answer: m.shown, look: m.Host.Look(), colours: m.colours}
}

func (m *Model) drawAs(l layout, above []string) tea.View {
	width, height := m.Host.Size()
	lines := m.overRows(above)
	if m.rows() == 0 {
		return joined(lines, State(m.Host, m.Result(), width, height-len(lines)))
	}
	hasSwatches := m.IsLegend() && !hasFailed(m.Result()) && !l.key.IsEmpty()
	return joined(lines, l.draw(m.table, l.columns(), hasSwatches, width, height-len(lines)))
}

func joined(over, rows []string) tea.View {
	return tea.NewView(strings.Join(append(over, rows...), "\n"))
}

// overRows returns all that stands over the rows.
func (m *Model) overRows(above []string) []string {
	lines, room := heading(m.Host, m.Result(), above)
	if room <= 0 {
		return lines
	}
	spare := room - m.rows() - 2
	height := max(min(room/3+1, 10), min(spare, 16))
	if len(m.shown.behind) > 0 || m.Result().HasSeveralCurrencies() {
		height = max(min(room/2+1, 16), min(spare, 24))
	}
	width, _ := m.Host.Size()
	split := chart.Split{Stacks: m.shown.behind, By: m.shown.behindBy, Colours: m.colours}
	return withChart(lines, chart.Pillars(m.Host.Look(), m.Result(), split, m.table.Cursor, width, height), room)
}

// heading returns a page's lines, and why the rows are not all there. It also gives
// the room that a chart may share with the rows, which is 0 if there is none to draw.
func heading(host views.Host, result *report.Result, above []string) (lines []string, room int) {
	width, height := host.Size()
	rows := lengthOf(result)
	// However much there is to say, a few rows stay visible.
	kept := 5
	if rows > 0 {
		kept = min(kept, rows+1)
	}
	lines = ui.Indent(Clip(host, above, max(1, height-kept), width-2), 1)
	if len(lines) > 0 && height-len(lines) > min(rows+1, 14) {
		lines = append(lines, "")
	}
	room = height - len(lines)
	switch {
	case rows == 0:
		return lines, 0
	case hasFailed(result):
		why := problem(host, result.Status.Err, width)
		return append(lines, Clip(host, why, room/2, width)...), 0
	}
	return lines, room
}

func hasFailed(result *report.Result) bool { return result.Status.Err != nil && !IsShown(result) }

func withChart(lines, drawn []string, room int) []string {
	if drawn != nil && room >= 24 {
		drawn = append(drawn, "")
	}
	return append(lines, drawn...)
}

// IsEmpty reports a whole result without rows. Its page gives its warnings and
// notes, since the reason is among them.
func IsEmpty(result *report.Result) bool { return result.Len() == 0 && result.Status.Complete() }

// State draws what stands in for rows when there are none.
func State(host views.Host, result *report.Result, width, height int) []string {
	return Clip(host, append([]string{""}, stateLines(host, result, width)...), height, width)
}

func stateLines(host views.Host, result *report.Result, width int) []string {
	look := host.Look()
	var text string
	switch {
	case result == nil || result.Status.State() == report.Loading:
		text = look.T("Loading…")
	case !result.Status.Complete() && result.Status.Err != nil:
		return problem(host, result.Status.Err, width)
	case result.Hidden() > 0:
		text = look.Empty(result) + " " + look.T("Press %s to show them.", host.Keys().Key(keymap.HideZero))
	default:
		text = look.Empty(result)
	}
	width = min(width-4, 100)
	lines := ui.Wrap(text, width, look.Quiet)
	if result != nil && IsEmpty(result) {
		for _, caveat := range look.Caveats(result) {
			lines = append(lines, ui.Wrap("! "+caveat, width, look.Warning)...)
		}
		for _, note := range result.Notes {
			lines = append(lines, ui.Wrap(look.Say(note), width, look.Quiet)...)
		}
	}
	return ui.Indent(lines, 2)
}

func problem(host views.Host, err error, width int) []string {
	look := host.Look()
	cause, advice, reference := look.Problem(err)
	width = min(width-4, 100)
	if kind := data.KindOf(err); kind != data.BadInput && kind != data.OutOfRange && kind != data.Unavailable {
		reference = look.T("Press %s to try again.", host.Keys().Key(keymap.Refresh)) + " " + reference
	}
	return ui.Indent(slices.Concat(
		ui.Wrap("! "+cause, width, look.Warning),
		ui.Wrap(advice, width, ui.Ink{}),
		ui.Wrap(strings.TrimSpace(reference), width, look.Quiet),
		[]string{""},
	), 2)
}
