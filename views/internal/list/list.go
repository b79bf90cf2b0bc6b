// Package list is the page that shows any report as rows, and opens a row into
// what the report says is behind it. The views build on it.
package list

import (
	"cmp"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/action"
)

// Model is a report's rows with a cursor.
type Model struct {
	Host views.Host
	// Own is the page's query, before the shared scope applies.
	Own   report.Query
	Crumb string

	// Above gives the lines over the rows. They are the headline by default.
	Above func() []string
	// Extra adds a view's own columns to the right.
	Extra func() []ui.Column
	// OwnOffers adds a view's own actions.
	OwnOffers     func() action.Offers
	KeepsGrouping bool
	IsPreview     bool // it has no cursor
	// StackBy is what a list of days or months would rather be split by.
	StackBy []query.Dimension
	// SpreadFrom gives the query that a pivot begins with, if that is not Own.
	SpreadFrom func() report.Query

	opener  Opener
	actions action.List[*Model]

	shown Answer
	table ui.Table
	// tableHeight is what the lines above left when the answer or the size last changed.
	tableHeight int
	// followed is the row that the cursor was moved to, which it finds again in
	// each answer. Without one, the cursor stays on top while rows arrive.
	followed string
	// picked is the row that the charts pick out, once the cursor has rested after its moves.
	picked   string
	moves    int
	isMoving bool
	// column names a pivot's column under the cursor, and firstColumn is the first in sight.
	column      string
	firstColumn int
}

// Opener makes the page for what a row opens into.
type Opener func(host views.Host, crumb string, opening report.Opening) views.Page

// New returns a page for the query, whose rows open through the opener.
func New(host views.Host, crumb string, own report.Query, opener Opener) *Model {
	m := &Model{Host: host, Own: own, Crumb: crumb, opener: opener, actions: actions()}
	m.Above = m.Headline
	return m
}

// Answer is a result, ready to be drawn.
type Answer struct {
	result *report.Result
	widths []columnWidths
	// The row that was selected when the question was asked, and where it is now.
	asked, found int
	// The rows are the parts of the legend's stacks, and the bars of those behind.
	legend, behind []report.Stack
}

// Main implements views.Answer.
func (a Answer) Main() *report.Result { return a.result }

// Result returns what is shown, or nil before the first answer.
func (m *Model) Result() *report.Result { return m.shown.result }

// Selected returns the row under the cursor, if there is one.
func (m *Model) Selected() (row int, found bool) { return m.table.Cursor, m.rows() > 0 }

func (m *Model) rows() int {
	if m.Result() == nil {
		return 0
	}
	return m.Result().Len()
}

// Init implements tea.Model.
func (m *Model) Init() tea.Cmd { return nil }

// Query implements views.Page.
func (m *Model) Query(scope views.Scope) report.Query {
	q := scope.Apply(m.Own)
	q.Span = q.SpreadSpan()
	return q
}

// Ask implements views.Page.
func (m *Model) Ask(q report.Query) func(data.Reader) views.Answer {
	prepare := m.Prepare()
	by := m.StackBy
	return func(r data.Reader) views.Answer {
		if q.Across == "" {
			return prepare(report.Run(r, q)).Split(r, by)
		}
		spread := report.Spread(r, q)
		return prepare(spread).WithLegend(spread.Stacks(spread))
	}
}

// Split returns the answer with its days or months split by a second dimension,
// which is the given one where that can be had.
func (a Answer) Split(r data.Reader, by []query.Dimension) Answer {
	a.behind = report.StacksBehind(r, a.result, by)
	return a
}

// Prepare returns the part of answering that walks the rows, to be run off the
// UI loop: finding the selected row again, and measuring the columns.
func (m *Model) Prepare() func(*report.Result) Answer {
	look := m.Host.Look()
	id := m.followed
	row := m.table.Cursor
	return func(result *report.Result) Answer {
		answer := Answer{result: result, widths: measure(look, result), asked: row, found: -1}
		if id != "" {
			answer.found = result.Find(id, row)
		}
		return answer
	}
}

// Update implements tea.Model.
func (m *Model) Update(msg tea.Msg) (tea.Model, tea.Cmd) { return m, m.Handle(msg) }

// Handle is Update for a page that embeds the list, and returns itself.
func (m *Model) Handle(msg tea.Msg) (command tea.Cmd) {
	switch msg := msg.(type) {
	case Answer:
		m.shown = msg
		if msg.found >= 0 {
			m.table.Cursor += msg.found - msg.asked
		}
		m.table.MoveTo(m.table.Cursor, m.rows())
		m.pick()
		m.measureTable()
	case cursorRested:
		if msg == (cursorRested{m, m.moves}) {
			m.isMoving = false
			m.pick()
		}
	case tea.WindowSizeMsg:
		m.measureTable()
	case keymap.Action:
		before := m.table.Cursor
		command = m.Offers().Do(msg)
		if m.table.Cursor != before {
			command = tea.Batch(command, m.pickAfterRest())
		}
	}
	m.table.Scroll(m.rows(), m.tableHeight)
	if m.isSpread() && m.rows() > 0 {
		m.firstColumn, _ = m.visibleColumns()
	}
	return command
}

func (m *Model) measureTable() {
	_, height := m.Host.Size()
	over, _ := m.overTable()
	m.tableHeight = height - len(over) - m.totalLines()
}

// totalLines returns how many lines stand under the rows.
func (m *Model) totalLines() int {
	if m.isSpread() {
		return len(m.Result().Totals)
	}
	return 0
}

func (m *Model) rowName(row int) string {
	var names []string
	for i := range max(1, len(m.Result().Query.By)) {
		names = append(names, m.Host.Look().Name(m.Result().Cell(row, i)))
	}
	return strings.Join(names, " · ")
}

// Place implements views.Page.
func (m *Model) Place() views.Place {
	place := views.Place{Crumb: m.Crumb, TiedToMonth: isTiedToMonth(m.Own)}
	if m.Own.Across != "" {
		look := m.Host.Look()
		place.Crumb = look.T("Across %s", look.Say(report.Title(m.Own.Across)))
	}
	if row, found := m.Selected(); found {
		result := m.Result()
		place.Row, place.Rows = row+1, m.rows()
		id := max(0, slices.IndexFunc(result.Columns, func(c report.Column) bool { return c.IsID }))
		place.SelectedID = cmp.Or(result.Cell(row, id).Key, result.Cell(row, 0).Key)
	}
	return place
}

func isTiedToMonth(own report.Query) bool {
	_, _, isOneDay := own.Filter.Only(query.Day)
	_, _, isOneMonth := own.Filter.Only(query.Month)
	_, barErr := data.ParseMonth(own.Bar)
	return isOneDay || isOneMonth || own.Day > 0 || own.Span != (data.Span{}) || barErr == nil
}
