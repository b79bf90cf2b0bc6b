package bill

import (
	"math"
	"slices"
	"strings"

	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/list"
)

// From this width on, the facts stand beside the trend rather than under it.
const wideScreen = 130

// overview returns all that stands over the rows: totals, trend and facts.
func (m *model) overview() []string {
	result := m.Result()
	if result == nil || result.Len() == 0 || !result.Status.Complete() {
		return m.Headline()
	}
	width, height := m.Host.Size()
	above := append(m.headline(width-2), m.Findings(width, 1)...)
	room := height - len(above) - min(result.Len(), height/2-1) - 2
	if width < wideScreen {
		facts := m.facts(width-2, false)
		facts = facts[:min(len(facts), max(room/2, room-4))]
		return slices.Concat(above, m.trend(width-2, min(room-len(facts), 12)), facts)
	}
	trendWidth := min(width*3/5, report.TrendMonths*10)
	trend := m.trend(trendWidth, min(room-1, 18))
	if trend == nil {
		return append(above, m.facts(width-2, false)...)
	}
	facts := m.facts(width-trendWidth-5, true)
	return slices.Concat(above, []string{""}, ui.Beside(trend, trendWidth+3, facts[:min(len(facts), len(trend))]))
}

func (m *model) headline(width int) []string {
	var lines []string
	for _, total := range m.Result().Totals {
		lines = append(lines, m.totalLines(total.Currency, width)...)
	}
	return lines
}

// totalLines gives one currency's total, its change and its list price.
func (m *model) totalLines(currency string, width int) []string {
	result := m.Result()
	look := m.Host.Look()
	amount, known := result.TotalAmount(currency).Value()
	if !known {
		return nil
	}
	title := result.Columns[slices.IndexFunc(result.Columns, report.Column.IsAmount)].Title
	items := []string{look.Say(title) + " " + look.Strong.Paint(look.Money(amount, currency))}
	if changes := m.summary.Changes; changes != nil {
		for _, total := range changes.Comparison.Totals {
			if total.Currency == currency {
				items = append(items, look.ChangeOn(total.Change(), total.Before)+" "+look.Against(changes.Comparison))
			}
		}
	}
	lines := ui.Flow(items, "   ", width)
	if price, known := result.TotalList(currency).Value(); known && result.Query.Basis == report.Payable {
		last := &lines[len(lines)-1]
		right := look.T("List %s − deductions %s", views.Number(price), views.Number(price.Sub(amount)))
		if ui.Width(*last+right)+3 <= width {
			*last = ui.Spread(*last, look.Quiet.Paint(right), width)
		}
	}
	return lines
}

// trend draws the first currency's months. One that has not loaded is a dot.
func (m *model) trend(width, height int) []string {
	look := m.Host.Look()
	currency := m.Result().Totals[0].Currency
	var pillars []ui.Pillar
	for _, month := range m.summary.Trend {
		last := month.Query.Span.Last
		pillar := ui.Pillar{Label: list.MonthLabel(look, last), Current: last >= m.Result().Query.Span.First}
		if amount, known := month.TotalAmount(currency).Value(); known {
			pillar.Known = true
			pillar.Value = amount.Approximate()
			pillar.Caption = views.Compact(amount)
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
	spark := func(row, _ int) (string, ui.Ink) {
		var values []float64
		for i, amount := range m.summary.RowTrend(row) {
			value := math.NaN()
			if m.summary.Trend[i].Status.Complete() {
				value = amount.Approximate()
			}
			values = append(values, value)
		}
		return ui.Spark(values), look.Quiet
	}
	return []ui.Column{{Title: strings.ToUpper(look.T("12 months")), Width: report.TrendMonths, Expendable: 2, Cell: spark}}
}
