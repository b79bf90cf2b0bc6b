package bill

import (
	"math"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/chart"
	"github.com/alicost/alicost/views/internal/list"
)

// From this width on, the facts stand beside the trend rather than under it.
const wideScreen = 130

// legendRows shows the largest five, and that there are more.
const legendRows = report.StackedSeries + 1

func (m *model) View() tea.View {
	return m.DrawWith(m.overview(), append(m.trendColumn(), m.balanceColumn()...))
}

// overview returns all that stands over the rows: totals, trend and facts.
func (m *model) overview() []string {
	result := m.Result()
	if result == nil || result.Len() == 0 || !list.IsShown(result) {
		return append(m.Headline(), m.lapses()...)
	}
	width, height := m.Host.Size()
	above := slices.Concat(m.headline(width-2), m.Findings(width, 1), m.lapses())
	rows := min(result.Len(), max(legendRows, height*2/3-7))
	room := height - len(above) - rows - 1
	// Charts that must stand side by side leave the facts no width.
	charts := len(m.summary.Stacks)
	areAbreast := charts > 1 && min(room-2, m.tallestTrend())/charts < chart.Tall
	if facts := m.facts(width-2, false); width < wideScreen || areAbreast || len(facts) == 0 && result.Query.Files {
		facts = facts[:min(len(facts), max(0, room/2, room-5))]
		room -= len(facts)
		if height > 24 {
			room--
		}
		return slices.Concat(above, m.trend.Draw(m.summary.Stacks, width-2, min(room, m.tallestTrend())), facts)
	}
	trendWidth := min(width*3/5, report.TrendMonths*10)
	trend := m.trend.Draw(m.summary.Stacks, trendWidth, min(room-2, m.tallestTrend()))
	if trend == nil {
		return append(above, m.facts(width-2, false)...)
	}
	facts := m.facts(width-trendWidth-5, true)
	return slices.Concat(above, []string{""}, ui.Beside(trend, trendWidth+3, facts[:min(len(facts), len(trend))]))
}

// tallestTrend lets the charts take more than half of the page only where the rows do not need it.
func (m *model) tallestTrend() int {
	_, height := m.Host.Size()
	return max(height*2/5+2, height-m.Result().Len()-4)
}

// lapses warns of what is about to expire, with the key of its view where there is room.
func (m *model) lapses() []string {
	if m.summary.Lapses.Format == "" {
		return nil
	}
	look := m.Host.Look()
	width, _ := m.Host.Size()
	line := look.Warning.Paint("! " + look.Say(m.summary.Lapses))
	how := "  " + look.Quiet.Paint(look.T("(%s opens it)", m.Host.Keys().Key(keymap.Expiring)))
	if ui.Width(line+how) <= width-2 {
		line += how
	}
	return []string{ui.Left(line, min(ui.Width(line), width-2))}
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
	cost := slices.IndexFunc(result.Columns, report.Column.IsAmount)
	amount, known := result.TotalIn(currency).Cells[cost].Value()
	if !known {
		return nil
	}
	items := []string{list.Headed(look, result, result.Columns[cost].Title, look.Money(amount, currency))}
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

// hasBalanceColumn reports that each row is a payer, beside which its balance stands.
func (m *model) hasBalanceColumn() bool {
	balances := m.summary.Balances
	if len(balances) == 0 || !slices.Equal(m.Result().Query.By, []query.Dimension{query.Payer}) {
		return false
	}
	return !slices.ContainsFunc(balances, func(b report.Balance) bool { return m.rowOfPayer(b.Payer) < 0 })
}

func (m *model) rowOfPayer(payer query.Value) int {
	for row := range m.Result().Len() {
		if m.Result().Cell(row, 0).Key == payer.Key {
			return row
		}
	}
	return -1
}

func (m *model) balanceColumn() []ui.Column {
	if !m.hasBalanceColumn() {
		return nil
	}
	look := m.Host.Look()
	column := ui.Column{Title: strings.ToUpper(look.T("Balance")), Right: true}
	column.Width = ui.Width(column.Title)
	texts := map[int]string{}
	for _, balance := range m.summary.Balances {
		text := look.Money(balance.Available, balance.Currency)
		texts[m.rowOfPayer(balance.Payer)] = text
		column.Width = max(column.Width, ui.Width(text))
	}
	column.Cell = func(row, _ int) (string, ui.Ink) { return texts[row], ui.Ink{} }
	return []ui.Column{column}
}
