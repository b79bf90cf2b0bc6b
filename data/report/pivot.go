package report

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// mostColumns admits the hours of a month, and the days of all that the service holds.
const mostColumns = 1000

// pivot is the rows of a spread result. Each of its cells is one row of the same
// report, grouped more finely.
type pivot struct {
	fine *Result
	// figure is the one column that is spread. Ratios and balances stay behind.
	figure Column

	rowDimensions []query.Dimension
	lines         []pivotLine
	places        map[string]int // of the lines, by ID
	headings      []*heading
	cells         map[pivotCell]int32 // the fine row behind each
}

// pivotLine is one row of a pivot.
type pivotLine struct {
	id     string
	sample int // one of its fine rows
	sum    cellSum
}

// cellSum is a sum of cells. It orders rows even where it is no fact.
type cellSum struct {
	amount               data.Money
	hasKnown, hasUnknown bool
}

// isKnown goes by the figure's own rule for totals.
func (s cellSum) isKnown(figure Column) bool {
	return !s.hasUnknown || figure.sumsWhatIsKnown && s.hasKnown
}

func (s *cellSum) add(figure Column, row int) {
	s.amount = s.amount.Add(figure.number(row))
	s.hasKnown = s.hasKnown || figure.isKnown(row)
	s.hasUnknown = s.hasUnknown || !figure.isKnown(row)
}

// pivotCell holds no pointer, so that a million give the garbage collector nothing to trace.
type pivotCell struct{ line, heading int32 }

func cellAt(line int, h *heading) pivotCell { return pivotCell{int32(line), h.number} }

func (p *pivot) ID(row int) string                 { return p.lines[row].id }
func (p *pivot) Currency(row int) string           { return p.fine.rows.Currency(p.lines[row].sample) }
func (p *pivot) Sample(row int) (*data.Table, int) { return p.fine.rows.Sample(p.lines[row].sample) }

func (p *pivot) Terms(row int) query.Filter {
	terms := p.fine.rows.Terms(p.lines[row].sample)
	return terms.Without(func(t query.Term) bool { return !slices.Contains(p.rowDimensions, t.Dimension) })
}

// WhyNotSpread says why the report's rows cannot be spread across anything, or is empty.
func (q Query) WhyNotSpread() data.Phrase {
	switch d := q.Kind.definition(); {
	case !d.groups:
		return data.Say("These figures cannot be spread, as they are not sums of rows that can be grouped.")
	case len(q.By) == 0 && len(d.defaultBy) == 0:
		return data.Say("Single lines cannot be spread until they are grouped.")
	}
	return data.Phrase{}
}

// CheckAcross says why the rows cannot be spread across the query's Across, or is nil.
func (q Query) CheckAcross() error {
	across := string(q.Across)
	isBalance := q.Perspective == ByBillingMonth && isBalanceBar(q.Bar)
	switch reason := q.WhyNotSpread(); {
	case reason.Format != "" && q.CanGroup():
		return data.Fail(data.BadInput, reason, data.Say("Add %s.", "--by product"))
	case reason.Format != "":
		return ask.LeaveOut(reason)
	case slices.Contains(q.grouping(), q.Across):
		return data.Fail(data.BadInput, data.Say("The rows are already by %s.", across),
			data.Say("Spread them across another dimension, or group them by another."))
	case q.With != "":
		return errExclusive("--across", "--with")
	case q.Across.IsTime() && q.Kind.definition().comparesMonths:
		return data.Fail(data.BadInput, data.Say("A change between two months cannot be spread across %s.", across),
			data.Say("Spread the bill instead."))
	case q.Across.IsCalendar() && isBalance:
		return data.Fail(data.BadInput, data.Say("These amounts are balances of orders, which belong to no one month."),
			data.Say("Spread them across another dimension, or group them by another."))
	}
	return q.finer().checkGrouping()
}

func (q Query) validateSpread() error {
	if q.Kind.definition().build == nil {
		return errNoReport(q.Kind)
	}
	return cmp.Or(q.CheckAcross(), q.finer().Validate())
}

func (q Query) grouping() []query.Dimension {
	if pick := q.Kind.definition().pickBy; len(q.By) == 0 && pick != nil {
		return pick(q)
	}
	if len(q.By) == 0 {
		return q.Kind.definition().defaultBy
	}
	return q.By
}

// finer returns the query whose rows are the pivot's cells.
func (q Query) finer() Query {
	q.By = append(slices.Clone(q.grouping()), q.Across)
	q.Across = ""
	q.Order = Order{}
	q.HideFree = false
	q.SkipCauses = q.Kind.definition().comparesMonths
	q.FindsFirstRise = false
	return q
}

// spread is build for a query with an Across.
func spread(s scope.Scope, asked Query) *Result {
	if err := asked.CheckAcross(); err != nil {
		return failed(s, asked, err)
	}
	fine := build(s, asked.finer())
	fine.Status = statusOf(s.Status)
	q := fine.Query
	q.By = ask.Without(q.By, asked.Across)
	q.Across = asked.Across
	q.Order = asked.Order
	q.HideFree = asked.HideFree
	q.SkipCauses = asked.SkipCauses
	result := &Result{Query: q, Comparison: fine.Comparison, asked: asked, fault: fine.fault, emptyText: fine.emptyText}
	figure := fine.Column(q.spreadFigure())
	if figure < 0 {
		return result
	}
	fine.order = query.Sequence(fine.size)
	fine.hasSeveralCurrencies = len(fine.Totals) > 1
	p := &pivot{fine: fine, figure: fine.Columns[figure], rowDimensions: identityOf(q.By...)}
	if err := p.fill(q.Across); err != nil {
		return failed(s, q, err)
	}
	p.arrangeHeadings(s, q)
	p.describe(result)
	return result
}

func (q Query) spreadFigure() string {
	if q.Kind.definition().comparesMonths {
		return changeColumn
	}
	return amountColumn
}

// identityOf adds the dimensions that tell the values of the given ones apart.
func identityOf(by ...query.Dimension) []query.Dimension { return query.Group(nil, by...).Dimensions() }

// keysOf returns a function that appends a row's keys in some dimensions.
func (r *Result) keysOf(dimensions []query.Dimension) func(to []byte, row int) []byte {
	var columns []Column
	for _, d := range dimensions {
		columns = append(columns, r.Columns[r.Column(string(d))])
	}
	return func(to []byte, row int) []byte {
		for i := range columns {
			to = append(append(to, columns[i].keyOf(row)...), 0)
		}
		return to
	}
}

// fill sorts the fine rows into lines and headings, and sums both ways.
func (p *pivot) fill(across query.Dimension) error {
	lineKeys := p.fine.keysOf(p.rowDimensions)
	headingKeys := p.fine.keysOf(identityOf(across))
	p.places = map[string]int{}
	headings := map[string]*heading{}
	p.cells = make(map[pivotCell]int32, p.fine.size)
	var id []byte
	for row := range p.fine.size {
		currency := p.fine.rows.Currency(row)
		id = append(lineKeys(id[:0], row), currency...)
		line, found := p.places[string(id)]
		if !found {
			line = len(p.lines)
			p.lines = append(p.lines, pivotLine{id: string(id), sample: row})
			p.places[p.lines[line].id] = line
		}
		id = headingKeys(id[:0], row)
		h := headings[string(id)]
		if h == nil {
			h = p.headingOf(across, row)
			headings[string(id)] = h
			p.addHeading(h)
		}
		if len(headings) > mostColumns {
			cause := data.Say("Across %s there would be more than %s columns.", string(across), strconv.Itoa(mostColumns))
			advice := data.Say("Group by it and spread across the other dimension, or add a filter.")
			return data.Fail(data.BadInput, cause, advice)
		}
		p.cells[cellAt(line, h)] = int32(row)
		p.lines[line].sum.add(p.figure, row)
		sum := h.sums[currency]
		sum.add(p.figure, row)
		h.sums[currency] = sum
	}
	return nil
}

// describe gives the result its rows, columns and totals.
func (p *pivot) describe(result *Result) {
	result.rows = p
	result.size = len(p.lines)
	result.sorted = Order{Column: p.figure.Name}
	if first := result.Query.By[0]; first.IsTime() {
		result.sorted = Order{Column: string(first)}
	}
	for i, d := range p.rowDimensions {
		result.add(p.nameColumn(d, i >= len(result.Query.By)))
	}
	for _, h := range p.headings {
		result.add(p.cellColumn(h))
	}
	// A sum of some months would pass for that of all.
	isWhole := !slices.ContainsFunc(p.headings, func(h *heading) bool { return h.coverage == unloaded })
	sumOf := func(row int) data.Money { return p.lines[row].sum.amount }
	sum := numberColumn(p.figure.Name, data.Say("Total"), p.figure.Kind, sumOf)
	result.add(sum.when(func(row int) bool { return isWhole && p.lines[row].sum.isKnown(p.figure) }))
	isSettled := p.fine.Status.state.IsSettled()
	for _, fine := range p.fine.Totals {
		all := p.fine.Sum(fine, p.figure.Name)
		total := result.TotalIn(fine.Currency)
		for i, h := range p.headings {
			if all.Known && h.hasTotal(p.figure, fine.Currency) && (isSettled || h.coverage == whole) {
				total.Cells[len(p.rowDimensions)+i] = known(h.sums[fine.Currency].amount)
			}
		}
		if isWhole && isSettled {
			total.Cells[len(total.Cells)-1] = all
		}
		result.Totals = append(result.Totals, total)
	}
}

func (p *pivot) nameColumn(d query.Dimension, isDetail bool) Column {
	fine := p.fine.Columns[p.fine.Column(string(d))]
	column := fine
	column.Detail = isDetail
	column.text = func(row int) Cell { return fine.text(p.lines[row].sample) }
	column.key = func(row int) string { return fine.keyOf(p.lines[row].sample) }
	return column
}

func (p *pivot) amountAt(line int, h *heading) data.Money {
	if behind, found := p.cells[cellAt(line, h)]; found {
		return p.figure.number(int(behind))
	}
	return data.Money{}
}

func (p *pivot) cellColumn(h *heading) Column {
	column := numberColumn(h.name, h.title(), p.figure.Kind, func(row int) data.Money { return p.amountAt(row, h) })
	column.heading = h
	return column.when(func(row int) bool {
		if behind, found := p.cells[cellAt(row, h)]; found {
			return h.coverage != unloaded && p.figure.isKnown(int(behind))
		}
		return h.coverage == whole && !p.isOpenDay(row)
	})
}

// isOpenDay reports that a line is of a day, or of a week that begins on one, that some of the rows do not hold in full.
func (p *pivot) isOpenDay(line int) bool {
	last := p.fine.Status.CompleteThrough()
	at := slices.IndexFunc(p.rowDimensions, query.Dimension.NeedsDays)
	if last == "" || at < 0 {
		return false
	}
	return p.fine.Columns[p.fine.Column(string(p.rowDimensions[at]))].keyOf(p.lines[line].sample) > last
}

// SpreadTitle names the figure that a spread result holds.
func (r *Result) SpreadTitle() data.Phrase {
	if p, isSpread := r.rows.(*pivot); isSpread {
		return p.figure.Title
	}
	return data.Phrase{}
}

// OpenCell is Open for one cell of a spread result. It finds nothing behind a
// cell without rows.
func (r *Result) OpenCell(row, column int, own Query) (opening Opening, found bool) {
	own.Across = ""
	p, isSpread := r.rows.(*pivot)
	h := r.Columns[column].heading
	if !isSpread || h == nil {
		return r.Open(row, own), true
	}
	behind, found := p.cells[cellAt(int(r.order[row]), h)]
	if !found {
		return Opening{}, false
	}
	return p.fine.Open(int(behind), own), true
}
