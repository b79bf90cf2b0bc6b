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
	"github.com/alicost/alicost/views/internal/list"
)

func (m *model) View() tea.View {
	lines, key := m.overview()
	return m.DrawKeyed(lines, append(m.trendColumn(), m.balanceColumn()...), key)
}

// lapses warns of what is about to expire, with the key of the view that has the rest.
func (m *model) lapses() []string {
	if m.summary.Lapses.Format == "" {
		return nil
	}
	look := m.Host.Look()
	width, _ := m.Host.Size()
	line := look.Warning.Paint("! " + look.Say(m.summary.Lapses))
	how := "  " + look.Quiet.Paint(look.T("(%s opens it)", m.Host.Keys().Key(keymap.Expiring)))
	return []string{ui.Left(line, min(ui.Width(line), width-2-ui.Width(how))) + how}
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
