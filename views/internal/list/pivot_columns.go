package list

import (
	"cmp"
	"slices"
	"strings"

	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views/internal/names"
)

// figures returns the places of the first column that the cursor can be in, and
// of the last, which is the total.
func (p *pivot) figures() (first, total int) {
	columns := p.Result().Columns
	return slices.IndexFunc(columns, report.Column.IsNumber), len(columns) - 1
}

// currentColumn begins at the latest time, or else at the largest value.
func (p *pivot) currentColumn() int {
	first, total := p.figures()
	switch at := p.Result().Column(p.column); {
	case at >= first:
		return at
	case p.Result().Query.Across.IsTime():
		return max(first, total-1)
	}
	return first
}

func (p *pivot) moveSideways(step int) {
	first, total := p.figures()
	p.column = p.Result().Columns[max(first, min(p.currentColumn()+step, total))].Name
}

// visibleColumns returns the value columns that fit between the names and the total,
// around the cursor. Like rows, they scroll half a page at a time.
func (p *pivot) visibleColumns() (from, to int) {
	first, total := p.figures()
	width, _ := p.Host.Size()
	room := width - swatchWidth - 1 - p.cellWidth(total) - 2
	for _, c := range p.nameColumns() {
		if c.Expendable == essential {
			room -= c.Width + 2
		}
	}
	// reach returns the first column that does not fit, going one way from a start.
	reach := func(start, step, room int) int {
		at := start
		for ; first <= at && at < total && (at == start || room >= p.cellWidth(at)+2); at += step {
			room -= p.cellWidth(at) + 2
		}
		return at
	}
	current := max(first, min(p.currentColumn(), total-1))
	from = max(first, p.firstColumn)
	if current < from || current >= reach(from, +1, room) {
		from = reach(current, -1, room/2) + 1
	}
	from = max(first, min(from, reach(total-1, -1, room)+1))
	return from, reach(from, +1, room)
}

func (p *pivot) cellTitle(i int) string {
	const longest = 18
	column := p.Result().Columns[i]
	title := p.Host.Look().Say(column.Title)
	switch value, isSpread := column.Spread(); {
	case !isSpread:
		title = strings.ToUpper(title)
	case p.Result().Query.Across == query.Day || p.Result().Query.Across == query.Hour:
		// The year stands in the header already.
		title = cmp.Or(value.Key[min(len(value.Key), len("2006-")):], title)
	case p.Result().Query.Across == query.Product || p.Result().Query.Across == query.Region:
		title = names.Of(p.Host.Look(), p.Result().Query.Across, value)
	}
	// A time's heading may end in how many of its days it has.
	if across := p.Result().Query.Across; !across.IsTime() {
		title = names.Within(across, title, longest)
	}
	return title + p.layout().arrow(true, column.Name)
}

func (p *pivot) cellWidth(i int) int { return max(p.shown.widths[i].text, ui.Width(p.cellTitle(i))) }

// tellingColumns finds the fewest that tell rows of one name apart: by the ID behind a
// name, or by the rest of an identity. It walks rows, so it runs off the UI loop.
func tellingColumns(result *report.Result) (telling []int) {
	// A longer list is taken to repeat its names, as finding out would be slow.
	const mostCompared = 50_000
	if result.Len() > mostCompared {
		return []int{max(0, slices.Index(result.Query.By, query.Instance))}
	}
	if areDistinct(result, nil) {
		return nil
	}
	for i := range slices.IndexFunc(result.Columns, report.Column.IsNumber) {
		telling = append(telling, i)
	}
	for i := len(telling) - 1; i >= 0; i-- {
		if fewer := slices.Concat(telling[:i], telling[i+1:]); areDistinct(result, fewer) {
			telling = fewer
		}
	}
	return telling
}

// areDistinct reports that no two rows have the same names, and the same keys in some columns.
func areDistinct(result *report.Result, columns []int) bool {
	seen := make(map[string]bool, result.Len())
	for row := range result.Len() {
		label := result.Currency(row)
		for i := range result.Query.By {
			cell := result.Cell(row, i)
			label += "\x00" + cmp.Or(cell.Name, cell.Key)
		}
		for _, i := range columns {
			label += "\x00" + result.Cell(row, i).Key
		}
		if seen[label] {
			return false
		}
		seen[label] = true
	}
	return true
}

// nameColumns returns the columns that stay in place while the others scroll.
func (p *pivot) nameColumns() []ui.Column {
	result := p.Result()
	look := p.Host.Look()
	var names []ui.Column
	for i := range result.Query.By {
		name := p.layout().textColumn(i)
		name.Expendable = essential
		name.Width = min(name.Width, 24)
		names = append(names, name)
		isTelling := slices.Contains(p.telling, i)
		for _, key := range p.layout().keyColumns(i) {
			if isTelling {
				key.Expendable = essential
			}
			if isTelling || result.Columns[i].Dimension == query.Instance {
				names = append(names, key)
			}
		}
	}
	for _, i := range p.telling {
		if i >= len(result.Query.By) {
			detail := p.layout().textColumn(i)
			detail.Expendable = essential
			names = append(names, detail)
		}
	}
	label := look.T("Total")
	if len(result.Missing()) > 0 {
		label = look.T("Partial")
	}
	names[0].Width = max(names[0].Width, ui.Width(label))
	names[0].Totals = p.eachTotal(func(report.Total) string { return label })
	if result.HasSeveralCurrencies() {
		currency := p.layout().currencyColumn()
		currency.Totals = p.eachTotal(func(total report.Total) string { return ui.Clean(total.Currency) })
		names = append(names, currency)
	}
	return names
}

func (p *pivot) eachTotal(word func(report.Total) string) []string {
	var texts []string
	for _, total := range p.Result().Totals {
		texts = append(texts, word(total))
	}
	return texts
}

func (p *pivot) columns() []ui.Column {
	columns := p.nameColumns()
	from, to := p.visibleColumns()
	for i := from; i < to; i++ {
		columns = append(columns, p.figureColumn(i))
	}
	_, total := p.figures()
	return append(columns, p.figureColumn(total))
}

func (p *pivot) figureColumn(i int) ui.Column {
	result := p.Result()
	look := p.Host.Look()
	column := result.Columns[i]
	c := ui.Column{Title: p.cellTitle(i), Width: p.cellWidth(i), Right: true, Filler: true, Current: i == p.currentColumn()}
	c.Most = c.Width + 6
	c.Totals = p.eachTotal(func(total report.Total) string { return look.Cell(column, total.Cells[i]) })
	c.Cell = func(row, _ int) (string, ui.Ink) {
		cell := result.Cell(row, i)
		if number, known := cell.Value(); !known || number.IsZero() {
			return look.Cell(column, cell), look.Quiet
		}
		return look.Cell(column, cell), ui.Ink{}
	}
	return c
}
