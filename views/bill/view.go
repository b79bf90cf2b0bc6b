package bill

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/list"
)

// From this width on, the facts stand beside the trend rather than under it.
const wideScreen = 130

func (m *model) View() tea.View {
	result := m.Result()
	if result == nil || result.Len() == 0 || !result.Status.Complete() {
		return m.Model.View()
	}
	width, height := m.Host.Size()
	above := append(m.headline(width-2), m.Findings(width, 1)...)
	room := height - len(above) - min(result.Len(), height/2-1) - 2
	if width < wideScreen {
		facts := m.facts(width-2, false)
		facts = facts[:min(len(facts), max(room/2, room-4))]
		return m.Below(slices.Concat(above, m.trend(width-2, min(room-len(facts), 12)), facts))
	}
	trendWidth := min(width*3/5, report.TrendMonths*10)
	trend := m.trend(trendWidth, min(room-1, 18))
	if trend == nil {
		return m.Below(append(above, m.facts(width-2, false)...))
	}
	facts := m.facts(width-trendWidth-5, true)
	return m.Below(slices.Concat(above, []string{""}, ui.Beside(trend, trendWidth+3, facts[:min(len(facts), len(trend))])))
}

func (m *model) headline(width int) []string {
	result, look, changes := m.Result(), m.Host.Look(), m.summary.Changes
	var lines []string
	for _, total := range result.Totals {
		amount := result.Column("amount")
		line := look.Say(result.Columns[amount].Title) + " " + look.Strong.Paint(look.Money(total.Cells[amount].Number, total.Currency))
		if changes != nil && changes.Status.Complete() {
			sums := changes.TotalIn(total.Currency)
			change := look.ChangeOn(changes.Sum(sums, "change").Number, changes.Sum(sums, "before").Number) + " " + look.Against(changes.Comparison)
			flowed := ui.Flow([]string{line, change}, "   ", width)
			lines, line = append(lines, flowed[:len(flowed)-1]...), flowed[len(flowed)-1]
		}
		if price := result.Sum(total, "list"); price.Known && result.Query.Basis == report.Payable {
			off := price.Number.Sub(total.Cells[amount].Number)
			if right := look.T("List %s − deductions %s", views.Number(price.Number), views.Number(off)); ui.Width(line+right)+3 <= width {
				line = ui.Spread(line, look.Quiet.Paint(right), width)
			}
		}
		lines = append(lines, line)
	}
	return lines
}

// trend draws the first currency's months. One that has not loaded is a dot.
func (m *model) trend(width, height int) []string {
	look, currency := m.Host.Look(), m.Result().Totals[0].Currency
	var pillars []ui.Pillar
	for _, month := range m.summary.Trend {
		last := month.Query.Span.Last
		pillar := ui.Pillar{Label: list.MonthLabel(look, last), Current: last >= m.Result().Query.Span.First, Known: month.Status.Complete()}
		if pillar.Known {
			amount := month.Sum(month.TotalIn(currency), "amount").Number
			pillar.Value, pillar.Caption = amount.Approximate(), views.Compact(amount)
		}
		pillars = append(pillars, pillar)
	}
	if len(m.Result().Totals) > 1 && len(pillars) > 0 && height > 2 {
		return append([]string{look.Quiet.Paint(ui.Clean(currency))}, ui.Chart(look.Look, pillars, width, height-1)...)
	}
	return ui.Chart(look.Look, pillars, width, height)
}

func (m *model) trendColumn() []ui.Column {
	if m.summary.Trend == nil {
		return nil
	}
	look := m.Host.Look()
	return []ui.Column{{Title: strings.ToUpper(look.T("12 months")), Width: report.TrendMonths, Expendable: 2, Cell: func(row, _ int) (string, ui.Ink) {
		var values []float64
		for _, amount := range m.summary.RowTrend(row) {
			values = append(values, amount.Approximate())
		}
		return ui.Spark(values), look.Quiet
	}}}
}
