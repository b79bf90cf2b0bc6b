package list

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/action"
	"github.com/alicost/alicost/views/internal/chart"
	"github.com/alicost/alicost/views/internal/names"
)

// pivot is the page of rows that are spread across a second dimension. It holds a
// list for its rows and a chart of its columns, and has a cursor among the columns.
type pivot struct {
	*Model
	chart   *chart.Model
	actions action.List[*pivot]

	// column names the column under the cursor, and firstColumn is the first in sight.
	column      string
	firstColumn int
	telling     []int // of the shown answer
}

// pivotActions take the place of the list's.
func pivotActions() action.List[*pivot] {
	sideways := func(name keymap.Action, step int) action.Action[*pivot] {
		move := func(p *pivot) { p.moveSideways(step) }
		return action.Action[*pivot]{Key: Key(name), Do: action.Plainly(move), Unavailable: (*pivot).whyNoRows}
	}
	return action.List[*pivot]{
		sideways(ColumnLeft, -1),
		sideways(ColumnRight, +1),
		{Key: Key(keymap.Open), Do: action.Plainly((*pivot).openCell), Unavailable: (*pivot).whyNoRows},
		{Key: Key(keymap.Group), Do: action.Plainly((*pivot).pickGrouping), Unavailable: (*pivot).whyNoGrouping},
		{Key: Key(Pivot), Do: action.Plainly((*pivot).pickAcross), Unavailable: (*pivot).WhyNotSpread},
	}
}

func (p *pivot) Offers() action.Offers { return p.Model.Offers().With(p.actions.Of(p)) }

func (p *pivot) Actions() []keymap.Action { return p.Offers().Available() }

func (p *pivot) Query(scope views.Scope) report.Query {
	q := p.Model.Query(scope)
	q.Span = q.SpreadSpan()
	return q
}

func (p *pivot) Ask(q report.Query) func(data.Reader) views.Answer {
	prepare := p.Prepare()
	fewMonths := whyFewMonths(q, p.Host.Keys().Key(keymap.Month))
	return func(r data.Reader) views.Answer {
		spread := report.Spread(r, q)
		if fewMonths.Format != "" && spread.Query.Span == q.Span {
			spread.Notes = append(spread.Notes, fewMonths)
		}
		return pivotAnswer{prepare(spread).WithLegend(spread.Stacks(spread)), tellingColumns(spread)}
	}
}

// pivotAnswer adds the columns without which two rows would read the same.
type pivotAnswer struct {
	Answer
	telling []int
}

// whyFewMonths explains a span that the pivot would choose itself, and that is under a year.
func whyFewMonths(q report.Query, monthKey string) data.Phrase {
	one := q
	one.Span = data.Only(q.Span.Last)
	switch months := q.Span.Len(); {
	case q.Across != query.Month || one.SpreadSpan() != q.Span || months == report.TrendMonths:
	case months > 1:
		return data.Say("Only %s months, as each must load its detail rows. %s picks more.", views.Count(months), monthKey)
	case slices.ContainsFunc(q.Filter, query.Term.IsAmount):
		return data.Say("One month only: a filter on the amount picks other rows over a range.")
	}
	return data.Phrase{}
}

func (p *pivot) Place() views.Place {
	look := p.Host.Look()
	place := p.Model.Place()
	place.Crumb = look.T("Across %s", look.Say(report.Title(p.Own.Across)))
	return place
}

func (p *pivot) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if answer, isAnswer := msg.(pivotAnswer); isAnswer {
		p.telling = answer.telling
	}
	if p.Receive(msg) {
		lines, _ := p.overCells()
		p.fitUnder(lines)
	}
	command := p.Offers().Handle(msg)
	if p.rows() > 0 {
		p.firstColumn, _ = p.visibleColumns()
	}
	return p, tea.Batch(command, p.chart.Update(msg))
}

func (p *pivot) pickAcross() {
	PickAcross(p.Host, func(d query.Dimension) {
		p.Own.Across = d
		p.column = ""
		p.reorder(report.Order{})
	})
}

func (p *pivot) pickGrouping() {
	p.Host.PickDimension(func(d query.Dimension) {
		// Grouping a pivot by its columns turns it over.
		if result := p.Result(); d == p.Own.Across && result != nil && len(result.Query.By) > 0 {
			if d == query.Month || d == query.Quarter {
				p.Own.Span, p.Own.Dates = result.Query.Span, result.Query.Dates
			}
			p.Own.Across = result.Query.By[0]
		}
		p.groupBy(d)
	})
}

// openCell shows the rows that add up to the selected cell.
func (p *pivot) openCell() {
	p.follow()
	result := p.Result()
	look := p.Host.Look()
	row, column := p.table.Cursor, p.currentColumn()
	own := p.Own
	if own.Across == query.Month || own.Across == query.Quarter {
		own.Span, own.Dates = result.Query.Span, result.Query.Dates
	}
	opening, found := result.OpenCell(row, column, own)
	if !found {
		p.Host.Tell(look.T("No rows are behind this cell."))
		return
	}
	crumb := p.layout().rowName(row)
	if value, isSpread := result.Columns[column].Spread(); isSpread {
		crumb += " · " + names.Of(look, own.Across, value)
	}
	p.openInto(crumb, opening)
}

func (p *pivot) View() tea.View {
	if p.rows() == 0 {
		return p.Draw(nil)
	}
	width, height := p.Host.Size()
	l := p.layout()
	var lines []string
	lines, l.key = p.overCells()
	return joined(lines, l.draw(p.table, p.columns(), len(l.key) > 0, width, height-len(lines)))
}

// overCells gives the chart only the room that the rows leave.
func (p *pivot) overCells() (lines []string, key chart.Key) {
	const leastHeight, namedBarWidth = 7, 9
	if p.rows() == 0 {
		return nil, nil
	}
	width, _ := p.Host.Size()
	lines, room := heading(p.Host, p.Result(), p.headline())
	spare := room - p.rows() - p.shown.totalLines() - 2
	stacks := p.shown.legend
	if spare < leastHeight || len(stacks) == 0 {
		return lines, nil
	}
	if across := stacks[0].Across; !across.IsCalendar() && len(stacks[0].Bars) > width/namedBarWidth {
		return lines, nil
	}
	drawn, key := p.chart.Plot(stacks, width-4, min(spare, 24))
	return withChart(lines, ui.Indent(drawn, 2), room), key
}

// headline gives the totals, and says how many columns are out of sight.
func (p *pivot) headline() []string {
	result := p.Result()
	look := p.Host.Look()
	width, _ := p.Host.Size()
	first, last := p.figures()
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
	from, to := p.visibleColumns()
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
