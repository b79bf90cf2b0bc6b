package list

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

// View implements tea.Model.
func (m *Model) View() tea.View {
	width, height := m.Host.Size()
	lines, hasLegend := m.overTable()
	if m.rows() == 0 {
		lines = append(lines, State(m.Host, m.Result(), width)...)
	} else {
		lines = append(lines, m.draw(m.table, hasLegend, width, height-len(lines))...)
	}
	return tea.NewView(strings.Join(lines, "\n"))
}

// draw takes a copy of the table, since drawing scrolls it.
func (m *Model) draw(table ui.Table, hasLegend bool, width, height int) []string {
	look := m.Host.Look().Look
	if !hasLegend {
		return table.Draw(look, m.columns(), m.rows(), width, height)
	}
	lines := table.Draw(look, m.columns(), m.rows(), width-swatchWidth, height)
	return ui.Beside(m.swatches(table.First(), len(lines)-1-m.totalLines()), swatchWidth, lines)
}

// IsShown reports whether a result's totals may be shown: all of its rows are in,
// or all but those of accounts that have failed.
func IsShown(result *report.Result) bool {
	return result.Status.Complete() || result.LacksOnlyMissing()
}

// Headed sets an amount after its title or, if accounts are missing, after their names.
func Headed(look views.Look, result *report.Result, title data.Phrase, amount string) string {
	if partial := look.Partial(result); partial != "" {
		return look.Warning.Paint(partial + ": " + amount)
	}
	return look.Say(title) + " " + look.Strong.Paint(amount)
}

// overTable returns the page's own lines, then any chart, or why the rows are not
// all there. It also says whether the rows are the legend of a chart.
func (m *Model) overTable() (lines []string, hasLegend bool) {
	width, height := m.Host.Size()
	above := m.Above()
	// However much there is to say, a few rows stay visible.
	kept := 5
	if m.rows() > 0 {
		kept = min(kept, m.rows()+1)
	}
	above = ui.Indent(above[:min(len(above), max(1, height-kept))], 1)
	if len(above) > 0 && height-len(above) > min(m.rows()+1, 14) {
		above = append(above, "")
	}
	if m.rows() == 0 {
		return above, false
	}
	room := height - len(above)
	if err := m.Result().Status.Err; err != nil && !IsShown(m.Result()) {
		lines := problem(m.Host, err, width)
		return append(above, lines[:max(0, min(len(lines), room/2))]...), false
	}
	chart := m.chart(width, room)
	if chart != nil && room >= 24 {
		chart = append(chart, "")
	}
	// A page that gives a legend draws the charts itself.
	return append(above, chart...), len(m.shown.legend) > 0 && (chart != nil || !m.isSpread())
}

// chart gives a pivot only the room that its rows leave.
func (m *Model) chart(width, room int) []string {
	spare := room - m.rows() - m.totalLines() - 2
	if m.isSpread() {
		const leastHeight, namedBarWidth = 7, 9
		legend := m.shown.legend
		if spare < leastHeight || len(legend) == 0 {
			return nil
		}
		if across := legend[0].Across; across != query.Day && across != query.Month && len(legend[0].Bars) > width/namedBarWidth {
			return nil
		}
		return ui.Indent(m.Stacked(legend, width-4, min(spare, 24)), 2)
	}
	height := max(min(room/3+1, 10), min(spare, 16))
	if len(m.shown.behind) > 0 || m.Result().HasSeveralCurrencies() {
		height = max(min(room/2+1, 16), min(spare, 24))
	}
	return Chart(m.Host.Look(), m.Result(), m.shown.behind, m.table.Cursor, width, height)
}

// Preview draws the first rows of an answer, with no cursor.
func (m *Model) Preview(width, height int) []string {
	return m.draw(ui.Table{Cursor: -1}, len(m.shown.legend) > 0, width, height)
}

// Headline returns the totals and what was found.
func (m *Model) Headline() []string {
	if m.rows() == 0 {
		return nil
	}
	if m.isSpread() {
		return m.spreadHeadline()
	}
	width, _ := m.Host.Size()
	return append(m.Totals(), m.Findings(width, 3)...)
}

// Findings returns up to limit of the result's sentences.
func (m *Model) Findings(width, limit int) []string {
	look := m.Host.Look()
	findings := m.Result().Findings
	ink := ui.Ink{}
	if m.Result().Alert {
		ink = look.Warning
	}
	var lines []string
	for _, finding := range findings[:min(len(findings), limit)] {
		lines = append(lines, ui.Wrap(look.Say(finding), width-2, ink)...)
	}
	return lines
}

// Totals returns a line for each currency.
func (m *Model) Totals() []string {
	if m.rows() == 0 {
		return nil
	}
	width, _ := m.Host.Size()
	var lines []string
	for _, total := range m.Result().Totals {
		lines = append(lines, ui.Fill(ui.Flow(m.totalItems(total), "   ", width-2), 1)...)
	}
	return lines
}

// totalItems words a total's figures. Until all rows are in, it says that it is no total.
func (m *Model) totalItems(total report.Total) []string {
	result := m.Result()
	look := m.Host.Look()
	var items []string
	for i, column := range result.Columns {
		number, known := total.Cells[i].Value()
		if !known || column.Title.Format == "" || column.Detail && number.IsZero() {
			continue
		}
		label := look.Say(column.Title) + " "
		text := look.Cell(column, total.Cells[i])
		if !column.Detail && (column.Kind == report.Amount || column.Kind == report.Change) {
			text = look.Money(number, total.Currency)
		}
		switch {
		case result.LacksOnlyMissing() && column.IsAmount():
			return []string{Headed(look, result, column.Title, text)}
		case !result.Status.Complete() && column.IsAmount():
			return []string{look.Warning.Paint(look.T("Not a total yet: %s in the rows so far", text))}
		case !result.Status.Complete():
		case column.IsAmount():
			items = slices.Insert(items, 0, label+look.Strong.Paint(text))
		case column.Detail:
			items = append(items, look.Quiet.Paint(label+text))
		default:
			items = append(items, look.Quiet.Paint(label)+text)
		}
	}
	return items
}

// State draws what stands in for rows when there are none.
func State(host views.Host, result *report.Result, width int) []string {
	look := host.Look()
	var text string
	switch {
	case result == nil || result.Status.State() == report.Loading:
		text = look.T("Loading…")
	case !result.Status.Complete() && result.Status.Err != nil:
		return append([]string{""}, problem(host, result.Status.Err, width)...)
	case result.Hidden() > 0:
		text = look.Empty(result) + " " + look.T("Press %s to show them.", host.Keys().Key(keymap.HideZero))
	default:
		text = look.Empty(result)
	}
	return append([]string{""}, ui.Indent(ui.Wrap(text, width-4, look.Quiet), 2)...)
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
