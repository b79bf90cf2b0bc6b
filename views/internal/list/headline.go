package list

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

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

// Headline returns the totals and what was found.
func (m *Model) Headline() []string {
	if m.rows() == 0 {
		return nil
	}
	width, _ := m.Host.Size()
	return append(Totals(m.Host, m.Result()), m.Findings(width, 3)...)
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
	if last := len(lines) - 1; len(findings) > limit && last >= 0 {
		lines[last] = PointOn(m.Host, lines[last], width-2)
	}
	return lines
}

// Totals returns a line for each currency.
func Totals(host views.Host, result *report.Result) []string {
	if lengthOf(result) == 0 {
		return nil
	}
	width, _ := host.Size()
	var lines []string
	for _, total := range result.Totals {
		lines = append(lines, ui.Fill(ui.Flow(totalItems(host.Look(), result, total), "   ", width-2), 1)...)
	}
	return lines
}

// totalItems words a total's figures. Until all rows are in, it says that it is no total.
func totalItems(look views.Look, result *report.Result, total report.Total) []string {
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
