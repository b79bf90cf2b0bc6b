package list

import (
	"cmp"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/action"
)

// The actions of a pivot.
const (
	Pivot       keymap.Action = "pivot"
	ColumnLeft  keymap.Action = "column-left"
	ColumnRight keymap.Action = "column-right"
)

// AcrossPicker is a host with a picker of its own for what to spread rows across.
type AcrossPicker interface {
	PickAcross(choose func(query.Dimension))
}

func pivotActions() action.List[*Model] {
	sideways := func(name keymap.Action, key string, hint, help data.Phrase, step int) action.Action[*Model] {
		return action.Action[*Model]{
			Key: action.Key{Name: name, Keys: []string{key}, Section: action.Move, WaitsForRows: true, Hint: hint, Help: help},
			Do:  action.Plainly(func(m *Model) { m.moveSideways(step) }), Unavailable: (*Model).lacksColumns,
		}
	}
	return action.List[*Model]{
		sideways(ColumnLeft, "<", data.Say("left"), data.Say("A pivot's column to the left"), -1),
		sideways(ColumnRight, ">", data.Say("right"), data.Say("A pivot's column to the right"), +1),
		{
			Key: action.Key{
				Name: Pivot, Keys: []string{"P"}, Section: action.Ask,
				Hint: data.Say("pivot"), Help: data.Say("Spread across months, or more"),
			},
			Do: action.Plainly((*Model).pickAcross), Unavailable: func(m *Model) data.Phrase { return m.Own.WhyNotSpread() },
		},
	}
}

func (m *Model) lacksColumns() data.Phrase {
	if !m.isSpread() {
		return data.Say("Only a pivot has columns to move between.")
	}
	return m.lacksRows()
}

func (m *Model) isSpread() bool { return m.Result() != nil && m.Result().Query.Across != "" }

// pickAcross opens a pivot, or changes the one that is open.
func (m *Model) pickAcross() {
	pick := m.Host.PickDimension
	if host, hasOwn := m.Host.(AcrossPicker); hasOwn {
		pick = host.PickAcross
	}
	pick(func(d query.Dimension) {
		if m.Own.Across != "" {
			m.Own.Across = d
			m.column = ""
			m.reorder(report.Order{})
			return
		}
		own := m.Own
		if m.SpreadFrom != nil {
			own = m.SpreadFrom()
		}
		own.Across = d
		own.Order = report.Order{}
		own.With = ""
		m.Host.Open(New(m.Host, "", own, m.opener))
	})
}

// figures returns the places of the first column that the cursor can be in, and
// of the last, which is the total.
func (m *Model) figures() (first, total int) {
	columns := m.Result().Columns
	return slices.IndexFunc(columns, report.Column.IsNumber), len(columns) - 1
}

// currentColumn begins at the latest time, or else at the largest value.
func (m *Model) currentColumn() int {
	first, total := m.figures()
	switch at := m.Result().Column(m.column); {
	case at >= first:
		return at
	case m.Result().Query.Across.IsTime():
		return max(first, total-1)
	}
	return first
}

func (m *Model) moveSideways(step int) {
	first, total := m.figures()
	m.column = m.Result().Columns[max(first, min(m.currentColumn()+step, total))].Name
}

// visibleColumns returns the value columns that fit between the names and the total,
// around the cursor. Like rows, they scroll half a page at a time.
func (m *Model) visibleColumns() (from, to int) {
	first, total := m.figures()
	width, _ := m.Host.Size()
	room := width - swatchWidth - 1 - m.cellWidth(total) - 2
	for _, c := range m.spreadNames() {
		if c.Expendable == essential {
			room -= c.Width + 2
		}
	}
	// reach returns the first column that does not fit, going one way from a start.
	reach := func(start, step, room int) int {
		at := start
		for ; first <= at && at < total && (at == start || room >= m.cellWidth(at)+2); at += step {
			room -= m.cellWidth(at) + 2
		}
		return at
	}
	current := max(first, min(m.currentColumn(), total-1))
	from = max(first, m.firstColumn)
	if current < from || current >= reach(from, +1, room) {
		from = reach(current, -1, room/2) + 1
	}
	from = max(first, min(from, reach(total-1, -1, room)+1))
	return from, reach(from, +1, room)
}

func (m *Model) cellTitle(i int) string {
	const longest = 18
	column := m.Result().Columns[i]
	title := m.Host.Look().Say(column.Title)
	switch value, isSpread := column.Spread(); {
	case !isSpread:
		title = strings.ToUpper(title)
	case m.Result().Query.Across == query.Day || m.Result().Query.Across == query.Hour:
		// The year stands in the header already.
		title = cmp.Or(value.Key[min(len(value.Key), len("2006-")):], title)
	}
	return ui.Left(title, min(ui.Width(title), longest)) + m.arrow(true, column.Name)
}

func (m *Model) cellWidth(i int) int { return max(m.shown.widths[i].text, ui.Width(m.cellTitle(i))) }

// spreadNames returns the columns that stay in place while the others scroll.
func (m *Model) spreadNames() []ui.Column {
	result := m.Result()
	look := m.Host.Look()
	var names []ui.Column
	for i := range result.Query.By {
		name := m.textColumn(i)
		name.Expendable = essential
		name.Width = min(name.Width, 24)
		names = append(names, name)
		if result.Columns[i].Dimension == query.Instance {
			names = append(names, m.keyColumns(i)...)
		}
	}
	label := look.T("Total")
	if len(result.Missing()) > 0 {
		label = look.T("Partial")
	}
	names[0].Width = max(names[0].Width, ui.Width(label))
	names[0].Totals = m.eachTotal(func(report.Total) string { return label })
	if result.HasSeveralCurrencies() {
		currency := m.currencyColumn()
		currency.Totals = m.eachTotal(func(total report.Total) string { return ui.Clean(total.Currency) })
		names = append(names, currency)
	}
	return names
}

func (m *Model) eachTotal(word func(report.Total) string) []string {
	var texts []string
	for _, total := range m.Result().Totals {
		texts = append(texts, word(total))
	}
	return texts
}

func (m *Model) spreadColumns() []ui.Column {
	columns := m.spreadNames()
	from, to := m.visibleColumns()
	for i := from; i < to; i++ {
		columns = append(columns, m.spreadColumn(i))
	}
	_, total := m.figures()
	return append(columns, m.spreadColumn(total))
}

func (m *Model) spreadColumn(i int) ui.Column {
	result := m.Result()
	look := m.Host.Look()
	column := result.Columns[i]
	c := ui.Column{Title: m.cellTitle(i), Width: m.cellWidth(i), Right: true, Filler: true, Current: i == m.currentColumn()}
	c.Most = c.Width + 6
	c.Totals = m.eachTotal(func(total report.Total) string { return look.Cell(column, total.Cells[i]) })
	c.Cell = func(row, _ int) (string, ui.Ink) {
		cell := result.Cell(row, i)
		if number, known := cell.Value(); !known || number.IsZero() {
			return look.Cell(column, cell), look.Quiet
		}
		return look.Cell(column, cell), ui.Ink{}
	}
	return c
}

// spreadHeadline gives the totals, and says how many columns are out of sight.
func (m *Model) spreadHeadline() []string {
	result := m.Result()
	look := m.Host.Look()
	width, _ := m.Host.Size()
	first, last := m.figures()
	var items []string
	for _, total := range result.Totals {
		if sum, known := total.Cells[last].Value(); known && IsShown(result) {
			items = append(items, Headed(look, result, result.SpreadTitle(), look.Money(sum, total.Currency)))
		}
	}
	switch {
	case len(items) == 0:
		items = []string{look.Warning.Paint(look.T("Not a total yet: some rows have not loaded."))}
	case result.Comparison != nil:
		items = append(items, look.Against(result.Comparison))
	}
	lines := ui.Flow(items, "   ", width-2)
	from, to := m.visibleColumns()
	if to-from == last-first {
		return lines
	}
	place := look.T("columns %s–%s of %s", views.Count(from-first+1), views.Count(to-first), views.Count(last-first))
	if from > first {
		place = "‹ " + place
	}
	if to < last {
		place += " ›"
	}
	// The room is kept for the longest wording, so that scrolling moves no line.
	if ui.Width(lines[len(lines)-1])+30 > width {
		lines = append(lines, "")
	}
	lines[len(lines)-1] = ui.Spread(lines[len(lines)-1], look.Quiet.Paint(place), width-2)
	return lines
}

// behindCell returns the rows that add up to the selected cell.
func (m *Model) behindCell() (crumb string, opening report.Opening, found bool) {
	result := m.Result()
	row, column := m.table.Cursor, m.currentColumn()
	own := m.Own
	if own.Across == query.Month {
		own.Span = result.Query.Span
	}
	crumb = m.rowName(row)
	if value, isSpread := result.Columns[column].Spread(); isSpread {
		crumb += " · " + m.Host.Look().Name(value)
	}
	opening, found = result.OpenCell(row, column, own)
	return crumb, opening, found
}
