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
)

// View implements tea.Model.
func (m *Model) View() tea.View { return m.Below(m.Headline()) }

// Below draws the rows under a page's own lines, or the state that stands in
// for them.
func (m *Model) Below(above []string) tea.View {
	width, height := m.Host.Size()
	// However much there is to say, a few rows stay visible.
	above = ui.Indent(above[:min(len(above), max(1, height-5))], 1)
	if len(above) > 0 && height-len(above) > min(m.rows()+1, 14) {
		above = append(above, "")
	}
	return tea.NewView(strings.Join(append(above, m.body(width, height-len(above))...), "\n"))
}

// body draws the rows, with a chart over them if they are days or months.
func (m *Model) body(width, height int) []string {
	if m.rows() == 0 {
		return State(m.Host, m.Result(), width)
	}
	above := chart(m.Host.Look(), m.Result(), m.table.Cursor, width, max(min(height/3+1, 10), min(height-m.rows()-2, 16)))
	if above != nil && height >= 24 {
		above = append(above, "")
	}
	if status := m.Result().Status; status.Err != nil && !status.Complete() {
		above = problem(m.Host, status.Err, width)
		above = above[:min(len(above), height/2)]
	}
	return append(above, m.table.Draw(m.Host.Look().Look, m.columns(), m.rows(), width, height-len(above))...)
}

// Preview draws the first rows of an answer, with no cursor.
func (m *Model) Preview(width, height int) []string {
	m.table.Cursor = -1
	return m.table.Draw(m.Host.Look().Look, m.columns(), m.rows(), width, height)
}

// Headline returns the totals and what was found.
func (m *Model) Headline() []string {
	width, _ := m.Host.Size()
	switch {
	case m.rows() == 0:
		return nil
	case m.Result().Comparison != nil:
		return m.comparison()
	}
	return append(m.Totals(), m.Findings(width, 3)...)
}

// Findings returns up to limit of the result's sentences.
func (m *Model) Findings(width, limit int) []string {
	look, findings := m.Host.Look(), m.Result().Findings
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

// Totals returns a line for each currency. Until all rows are in, it says that
// it is no total.
func (m *Model) Totals() []string {
	if m.rows() == 0 {
		return nil
	}
	result, look := m.Result(), m.Host.Look()
	width, _ := m.Host.Size()
	var lines []string
	for _, total := range result.Totals {
		var items []string
		for i, column := range result.Columns {
			cell := total.Cells[i]
			text := look.Cell(column, cell)
			if column.Kind == report.Amount || column.Kind == report.Change {
				text = look.Money(cell.Number, total.Currency)
			}
			label := look.Say(column.Title) + " "
			switch {
			case !cell.Known || column.Title.Format == "" || column.Detail && cell.Number.IsZero():
			case !result.Status.Complete() && column.Name == "amount":
				items = []string{look.Warning.Paint(look.T("Not a total yet: %s in the rows so far", text))}
			case !result.Status.Complete():
			case column.Name == "amount":
				items = slices.Insert(items, 0, label+look.Strong.Paint(text))
			case column.Detail:
				items = append(items, look.Quiet.Paint(label+look.Cell(column, cell)))
			default:
				items = append(items, look.Quiet.Paint(label)+text)
			}
		}
		lines = append(lines, ui.Fill(ui.Flow(items, "   ", width-2), 1)...)
	}
	return lines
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
