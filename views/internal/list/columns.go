package list

import (
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

// How readily a column is left out, from the last to go to the first.
const (
	essential = iota
	needed
	useful
	graphic
	detail
	luxury
)

// columnWidths is what a column's cells need: its text, and its keys where
// they stand beside names.
type columnWidths struct{ text, keys int }

// measuredRows from each end hold the widest figures of a sorted list.
const measuredRows = 150

func measure(look views.Look, result *report.Result) []columnWidths {
	widths := make([]columnWidths, len(result.Columns))
	for row := 0; row < result.Len(); row++ {
		if row == measuredRows {
			row = max(row, result.Len()-measuredRows)
		}
		for i, column := range result.Columns {
			cell := shownCell(result, row, i)
			widths[i].text = max(widths[i].text, ui.Width(look.Cell(column, cell)))
			if cell.Name != "" && cell.Name != cell.Key {
				widths[i].keys = max(widths[i].keys, ui.Width(ui.Clean(cell.Key)))
			}
		}
	}
	for i, column := range result.Columns {
		for _, total := range result.Totals {
			if result.Query.Across != "" && column.IsNumber() {
				widths[i].text = max(widths[i].text, ui.Width(look.Cell(column, total.Cells[i])))
			}
			if column.IsNumber() && result.Len() > 2*measuredRows {
				widest := len(views.Number(total.Largest.Neg()))
				widths[i].text = max(widths[i].text, widest, ui.Width(look.Cell(column, total.Cells[i])))
			}
		}
	}
	return widths
}

func shownCell(result *report.Result, row, i int) report.Cell {
	cell := result.Cell(row, i)
	// Instance rows name only the payer, and a mix of names and IDs confuses.
	if column := result.Columns[i]; column.Detail && column.Dimension == query.Account {
		return report.Cell{Key: cell.Key}
	}
	return cell
}

// columns lays a result out: what names a row, its figures, then the rest.
func (m *Model) columns() []ui.Column {
	if m.isSpread() {
		return m.spreadColumns()
	}
	result := m.Result()
	var names, figures, details []ui.Column
	for i, column := range result.Columns {
		_, _, isFixed := result.Query.Filter.Only(column.Dimension)
		switch {
		case column.Title.Format == "" || m.shown.widths[i].text == 0:
		case column.IsNumber() && column.Detail:
			details = append(details, m.numberColumn(i))
		case column.IsNumber():
			figures = append(figures, m.numberColumn(i))
			figures = append(figures, m.barColumns(i)...)
		case column.Detail && isFixed && column.Dimension != "":
		case column.Detail && column.Dimension != "":
			details = append(details, m.textColumn(i))
		case len(figures) > 0:
			figures = append(figures, m.textColumn(i))
		default:
			names = append(names, m.textColumn(i))
			names = append(names, m.keyColumns(i)...)
		}
	}
	if result.HasSeveralCurrencies() {
		names = append(names, m.currencyColumn())
	}
	if m.Extra != nil {
		figures = append(figures, m.Extra()...)
	}
	return slices.Concat(names, figures, details)
}

func (m *Model) currencyColumn() ui.Column {
	return ui.Column{Width: 3, Cell: func(row, _ int) (string, ui.Ink) { return ui.Clean(m.Result().Currency(row)), ui.Ink{} }}
}

// title heads a column, with an arrow if the rows are sorted by it.
func (m *Model) title(text string, isNumber bool, names ...string) string {
	return strings.ToUpper(text) + m.arrow(isNumber, names...)
}

func (m *Model) arrow(isNumber bool, names ...string) string {
	switch order := m.Result().Order(); {
	case !slices.Contains(names, order.Column):
		return ""
	case order.Reverse == isNumber:
		return " ▲"
	}
	return " ▼"
}

func (m *Model) textColumn(i int) ui.Column {
	result := m.Result()
	look := m.Host.Look()
	column := result.Columns[i]
	needs := m.shown.widths[i]
	sortNames := []string{column.Name + report.NameSuffix}
	if needs.keys == 0 || column.Detail {
		sortNames = append(sortNames, column.Name)
	}
	c := ui.Column{Title: m.title(look.Say(column.Title), false, sortNames...), Cell: func(row, _ int) (string, ui.Ink) {
		cell := shownCell(result, row, i)
		text := look.Name(cell)
		switch {
		case cell.Severity == report.Alarming:
			return text, look.Warning
		case column.Detail:
			return text, look.Quiet
		}
		return text, ui.Ink{}
	}}
	c.Most = min(max(needs.text, ui.Width(c.Title)), 48)
	c.Width = min(c.Most, 19)
	if i > 0 && !column.Detail {
		c.Width = min(c.Most, 16)
	} else if column.Dimension == query.Instance && needs.keys == 0 {
		// Billing keys are long, and differ at their ends.
		c.Width = min(c.Most, 40)
	}
	switch {
	case column.Remark:
		c.Expendable = useful
	case column.Dimension == query.Product && column.Detail:
		c.Expendable = graphic
	case column.Detail:
		c.Expendable = detail
	case i >= max(2, len(result.Query.By)):
		c.Expendable = needed
	}
	return c
}

// keyColumns shows IDs beside display names, where there are both.
func (m *Model) keyColumns(i int) []ui.Column {
	result := m.Result()
	look := m.Host.Look()
	column := result.Columns[i]
	needs := m.shown.widths[i].keys
	if needs == 0 || i >= max(1, len(result.Query.By)) {
		return nil
	}
	c := ui.Column{Title: m.title(look.T("ID"), false, column.Name), Expendable: luxury, Cell: func(row, _ int) (string, ui.Ink) {
		if cell := result.Cell(row, i); cell.Name != "" {
			return ui.Clean(cell.Key), look.Quiet
		}
		return "", ui.Ink{}
	}}
	c.Most = min(max(needs, ui.Width(c.Title)), 40)
	c.Width = min(c.Most, 22)
	if column.Dimension == query.Instance || column.Dimension == query.Account || result.Order().Column == column.Name {
		c.Expendable = useful
	}
	return []ui.Column{c}
}

func (m *Model) numberColumn(i int) ui.Column {
	result := m.Result()
	look := m.Host.Look()
	column := result.Columns[i]
	c := ui.Column{Title: m.title(look.Say(column.Title), true, column.Name), Right: true, Width: m.shown.widths[i].text}
	c.Cell = func(row, width int) (string, ui.Ink) {
		cell := result.Cell(row, i)
		switch number, known := cell.Value(); {
		case known && column.Kind == report.Change:
			text, ink := look.Change(number)
			if arrow, digits, found := strings.Cut(text, " "); found {
				text = arrow + strings.Repeat(" ", max(1, min(width, m.shown.widths[i].text+2)-1-len(digits))) + digits
			}
			return text, ink
		case column.Detail || !known || number.IsZero():
			return look.Cell(column, cell), look.Quiet
		default:
			return look.Cell(column, cell), ui.Ink{}
		}
	}
	if column.Kind == report.Change {
		c.Width += 2
	}
	c.Width = max(c.Width, ui.Width(c.Title))
	switch {
	case column.Name == result.Order().Column || column.Name == result.Ranked() || column.Essential:
	case column.Detail:
		c.Expendable = luxury
	default:
		c.Expendable = needed
	}
	return c
}

// barColumns draws a ratio as a gauge, and the ranked amount as a share.
func (m *Model) barColumns(i int) []ui.Column {
	result := m.Result()
	switch column := result.Columns[i]; {
	case column.Kind == report.Ratio && m.Extra == nil:
		return []ui.Column{m.graphic(i, m.drawGauge)}
	case column.Name != result.Ranked() || len(result.Query.By) == 0 || !result.HasShares:
		return nil
	case column.Kind == report.Change:
		return []ui.Column{m.graphic(i, m.drawChange)}
	}
	bar := m.graphic(i, m.drawAmount)
	if len(m.shown.legend) > 0 {
		// A slow link cannot afford it beside the legend, until there is room for all.
		bar.Expendable = luxury + 1
	}
	return []ui.Column{m.shareColumn(i), bar}
}

// graphic draws a column's numbers, and nothing for one that is unknown.
func (m *Model) graphic(i int, draw func(number data.Money, row, width int) (string, ui.Ink)) ui.Column {
	return ui.Column{Width: 8, Most: 24, Filler: true, Expendable: graphic, Cell: func(row, width int) (string, ui.Ink) {
		if number, known := m.Result().Cell(row, i).Value(); known {
			return draw(number, row, width)
		}
		return "", ui.Ink{}
	}}
}

func (m *Model) drawGauge(ratio data.Money, _, width int) (string, ui.Ink) {
	done, _ := ui.Gauge(ratio.Approximate(), width)
	return done + strings.Repeat("·", width-ui.Width(done)), m.Host.Look().Accent
}

func (m *Model) drawChange(change data.Money, row, width int) (string, ui.Ink) {
	largest := m.Result().TotalIn(m.Result().Currency(row)).Largest
	_, ink := m.Host.Look().Change(change)
	return ui.Bar(change.Approximate()/largest.Approximate(), width), ink
}

// drawAmount colours a credit as a fall.
func (m *Model) drawAmount(amount data.Money, row, width int) (string, ui.Ink) {
	bar, ink := m.drawChange(amount, row, width)
	switch {
	case amount.Sign() < 0:
	case len(m.shown.legend) > 0:
		_, ink = m.fillOf(row)
	default:
		ink = m.Host.Look().Accent
	}
	return bar, ink
}

func (m *Model) shareColumn(i int) ui.Column {
	result := m.Result()
	look := m.Host.Look()
	share := func(row, _ int) (string, ui.Ink) {
		// A credit is no share of what was charged, and neither is part of a load.
		if amount, known := result.Cell(row, i).Value(); known && amount.Sign() > 0 && IsShown(result) {
			return report.Percent(amount.Div(result.TotalIn(result.Currency(row)).Charges)), look.Quiet
		}
		return "", ui.Ink{}
	}
	return ui.Column{Title: m.title(look.T("Share"), true), Width: 6, Right: true, Expendable: useful, Cell: share}
}
