package list

import (
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views/internal/names"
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

func shownCell(result *report.Result, row, i int) report.Cell {
	cell := result.Cell(row, i)
	// Instance rows name only the payer, and a mix of names and IDs confuses.
	if column := result.Columns[i]; column.Detail && column.Dimension == query.Account {
		return report.Cell{Key: cell.Key}
	}
	return cell
}

// columns lays a result out: what names a row, its figures, then the rest.
func (l layout) columns() []ui.Column {
	var names, figures, details []ui.Column
	for i, column := range l.result.Columns {
		_, _, isFixed := l.result.Query.Filter.Only(column.Dimension)
		switch {
		case column.Title.Format == "" || l.widths[i].text == 0:
		case column.IsNumber() && column.Detail:
			details = append(details, l.numberColumn(i))
		case column.IsNumber():
			figures = append(figures, l.numberColumn(i))
			figures = append(figures, l.barColumns(i)...)
		case column.Detail && isFixed && column.Dimension != "":
		case column.Detail && column.Dimension != "":
			details = append(details, l.textColumn(i))
		case len(figures) > 0:
			figures = append(figures, l.textColumn(i))
		default:
			names = append(names, l.textColumn(i))
			names = append(names, l.keyColumns(i)...)
		}
	}
	if l.result.HasSeveralCurrencies() {
		names = append(names, l.currencyColumn())
	}
	return slices.Concat(names, figures, l.extra, details)
}

func (l layout) currencyColumn() ui.Column {
	return ui.Column{Width: 3, Cell: func(row, _ int) (string, ui.Ink) { return ui.Clean(l.result.Currency(row)), ui.Ink{} }}
}

// title heads a column, with an arrow if the rows are sorted by it.
func (l layout) title(text string, isNumber bool, names ...string) string {
	return strings.ToUpper(text) + l.arrow(isNumber, names...)
}

func (l layout) arrow(isNumber bool, names ...string) string {
	switch order := l.result.Order(); {
	case !slices.Contains(names, order.Column):
		return ""
	case order.Reverse == isNumber:
		return " ▲"
	}
	return " ▼"
}

func (l layout) textColumn(i int) ui.Column {
	column := l.result.Columns[i]
	needs := l.widths[i]
	sortNames := []string{column.Name + report.NameSuffix}
	if needs.keys == 0 || column.Detail {
		sortNames = append(sortNames, column.Name)
	}
	c := ui.Column{Title: l.title(l.look.Say(column.Title), false, sortNames...), Cell: func(row, width int) (string, ui.Ink) {
		cell := shownCell(l.result, row, i)
		text := names.Within(column.Dimension, names.Cell(l.look, column, cell), width)
		switch {
		case cell.Severity == report.Alarming:
			return text, l.look.Warning
		case column.Detail:
			return text, l.look.Quiet
		}
		return text, ui.Ink{}
	}}
	c.Most = min(max(needs.text, ui.Width(c.Title)), 48)
	c.Width = min(c.Most, 19)
	switch {
	case column.Dimension.IsCalendar():
		// A time's name may end in how many of its days it has.
		c.Width = c.Most
	case i > 0 && !column.Detail:
		c.Width = min(c.Most, 16)
	case column.Dimension == query.Instance && needs.keys == 0:
		// Billing keys are long, and differ at their ends.
		c.Width = min(c.Most, 40)
	case column.Dimension == query.Product && !column.Detail && l.look.Language != ui.Chinese:
		c.Width = min(c.Most, len("Elastic Compute Service"))
	}
	switch {
	case column.Remark:
		c.Expendable = useful
	case column.Dimension == query.Product && column.Detail:
		c.Expendable = graphic
	case column.Detail:
		c.Expendable = detail
	case i >= max(2, len(l.result.Query.By)):
		c.Expendable = needed
	}
	return c
}

// keyColumns shows IDs beside display names, where there are both.
func (l layout) keyColumns(i int) []ui.Column {
	column := l.result.Columns[i]
	needs := l.widths[i].keys
	if needs == 0 || i >= max(1, len(l.result.Query.By)) {
		return nil
	}
	c := ui.Column{Title: l.title(l.look.T("ID"), false, column.Name), Expendable: luxury}
	c.Cell = func(row, _ int) (string, ui.Ink) {
		if cell := l.result.Cell(row, i); cell.Name != "" {
			return ui.Clean(cell.Key), l.look.Quiet
		}
		return "", ui.Ink{}
	}
	c.Most = min(max(needs, ui.Width(c.Title)), 40)
	c.Width = min(c.Most, 22)
	if column.Dimension == query.Instance || column.Dimension == query.Account || l.result.Order().Column == column.Name {
		c.Expendable = useful
	}
	return []ui.Column{c}
}

func (l layout) numberColumn(i int) ui.Column {
	column := l.result.Columns[i]
	c := ui.Column{Title: l.title(l.look.Say(column.Title), true, column.Name), Right: true, Width: l.widths[i].text}
	c.Cell = func(row, width int) (string, ui.Ink) {
		cell := l.result.Cell(row, i)
		switch number, known := cell.Value(); {
		case known && column.Kind == report.Change:
			text, ink := l.look.Change(number)
			if arrow, digits, found := strings.Cut(text, " "); found {
				text = arrow + strings.Repeat(" ", max(1, min(width, l.widths[i].text+2)-1-len(digits))) + digits
			}
			return text, ink
		case column.Detail || !known || number.IsZero():
			return l.look.Cell(column, cell), l.look.Quiet
		default:
			return l.look.Cell(column, cell), ui.Ink{}
		}
	}
	if column.Kind == report.Change {
		c.Width += 2
	}
	c.Width = max(c.Width, ui.Width(c.Title))
	switch {
	case column.Name == l.result.Order().Column || column.Name == l.result.Ranked() || column.Essential:
	case column.Detail:
		c.Expendable = luxury
	default:
		c.Expendable = needed
	}
	return c
}

// barColumns draws a ratio as a gauge, and the ranked amount as a share.
func (l layout) barColumns(i int) []ui.Column {
	switch column := l.result.Columns[i]; {
	case column.Kind == report.Ratio && !l.hasNoGauges:
		return []ui.Column{l.graphic(i, l.drawGauge)}
	case column.Name != l.result.Ranked() || len(l.result.Query.By) == 0 || !l.result.HasShares:
		return nil
	case column.Kind == report.Change:
		return []ui.Column{l.graphic(i, l.drawChange)}
	}
	bar := l.graphic(i, l.drawAmount)
	if len(l.legend) > 0 {
		// A slow link cannot afford it beside the legend, until there is room for all.
		bar.Expendable = luxury + 1
	}
	return []ui.Column{l.shareColumn(i), bar}
}

// graphic draws a column's numbers, and nothing for one that is unknown.
func (l layout) graphic(i int, draw func(number data.Money, row, width int) (string, ui.Ink)) ui.Column {
	return ui.Column{Width: 8, Most: 24, Filler: true, Expendable: graphic, Cell: func(row, width int) (string, ui.Ink) {
		if number, known := l.result.Cell(row, i).Value(); known {
			return draw(number, row, width)
		}
		return "", ui.Ink{}
	}}
}

func (l layout) drawGauge(ratio data.Money, _, width int) (string, ui.Ink) {
	done, _ := ui.Gauge(ratio.Approximate(), width)
	return done + strings.Repeat("·", width-ui.Width(done)), l.look.Accent
}

func (l layout) drawChange(change data.Money, row, width int) (string, ui.Ink) {
	largest := l.result.TotalIn(l.result.Currency(row)).Largest
	_, ink := l.look.Change(change)
	return ui.Bar(change.Approximate()/largest.Approximate(), width), ink
}

// drawAmount colours a credit as a fall.
func (l layout) drawAmount(amount data.Money, row, width int) (string, ui.Ink) {
	bar, ink := l.drawChange(amount, row, width)
	switch {
	case amount.Sign() < 0:
	case len(l.legend) > 0:
		_, ink = l.fillOf(row)
	default:
		ink = l.look.Accent
	}
	return bar, ink
}

func (l layout) shareColumn(i int) ui.Column {
	share := func(row, _ int) (string, ui.Ink) {
		// A credit is no share of what was charged, and neither is part of a load.
		if amount, known := l.result.Cell(row, i).Value(); known && amount.Sign() > 0 && IsShown(l.result) {
			return report.Percent(amount.Div(l.result.TotalIn(l.result.Currency(row)).Charges)), l.look.Quiet
		}
		return "", ui.Ink{}
	}
	return ui.Column{Title: l.title(l.look.T("Share"), true), Width: 6, Right: true, Expendable: useful, Cell: share}
}
