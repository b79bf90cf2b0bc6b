// Package list shows any report as rows, and opens a row into what the report says
// is behind it. Model is the component that the views hold, and NewPage a page of
// nothing else.
package list

import (
	"cmp"
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/action"
	"github.com/alicost/alicost/views/internal/chart"
)

// Model is a report's rows with a cursor. It knows nothing of the page that holds
// it: the page passes it messages, and the lines that stand over the rows.
type Model struct {
	Host views.Host
	// Own is the list's query, before the shared scope applies.
	Own report.Query

	crumb   string
	opener  Opener
	actions action.List[*Model]

	shown   Answer
	colours chart.Colours
	table   ui.Table
	// tableHeight is what the lines above left when the answer or the size last changed.
	tableHeight int
	// followed is the row that the cursor was moved to, which it finds again in
	// each answer. Without one, the cursor stays on top while rows arrive.
	followed string
	moves    int
}

// Opener makes the page for what a row opens into.
type Opener func(host views.Host, crumb string, opening report.Opening) views.Page

// New returns a list for the query, whose rows open through the opener.
func New(host views.Host, crumb string, own report.Query, opener Opener) *Model {
	return &Model{Host: host, Own: own, crumb: crumb, opener: opener, actions: actions()}
}

// Result returns what is shown, or nil before the first answer.
func (m *Model) Result() *report.Result { return m.shown.result }

// Selected returns the row under the cursor, if there is one.
func (m *Model) Selected() (row int, found bool) { return m.table.Cursor, m.rows() > 0 }

// IsLegend implements chart.Rows.
func (m *Model) IsLegend() bool { return len(m.shown.legend) > 0 }

// Colours implements chart.Rows.
func (m *Model) Colours() chart.Colours { return m.colours }

// Moves implements chart.Rows.
func (m *Model) Moves() int { return m.moves }

func (m *Model) rows() int { return lengthOf(m.Result()) }

func lengthOf(result *report.Result) int {
	if result == nil {
		return 0
	}
	return result.Len()
}

// Init implements tea.Model.
func (m *Model) Init() tea.Cmd { return nil }

// Query implements views.Page.
func (m *Model) Query(scope views.Scope) report.Query { return scope.Apply(m.Own) }

// Ask implements views.Page.
func (m *Model) Ask(q report.Query) func(data.Reader) views.Answer {
	prepare := m.Prepare()
	return func(r data.Reader) views.Answer { return prepare(report.Run(r, q)).Split(r, nil) }
}

// Prepare returns the part of answering that walks the rows, to be run off the
// UI loop: finding the selected row again, and measuring the columns.
func (m *Model) Prepare() func(*report.Result) Answer {
	look := m.Host.Look()
	id := m.followed
	row := m.table.Cursor
	return func(result *report.Result) Answer {
		answer := Measure(look, result)
		if id == "" {
			return answer
		}
		if found := result.Find(id, row); found >= 0 {
			answer.shift = found - row
		}
		return answer
	}
}

// Receive takes an Answer, or a page's answer that embeds one. It reports whether
// the message may have changed the room for the rows, so that the page must call Fit.
func (m *Model) Receive(msg tea.Msg) (needsFit bool) {
	switch msg := msg.(type) {
	case interface{ forList() Answer }:
		m.shown = msg.forList()
		if result := m.Result(); result != nil {
			m.colours = m.colours.With(result.Query, slices.Concat(m.shown.legend, m.shown.behind))
		}
		m.table.MoveTo(m.table.Cursor+m.shown.shift, m.rows())
		return true
	case tea.WindowSizeMsg:
		return true
	}
	return false
}

// Fit gives the rows the room that the page's lines leave.
func (m *Model) Fit(above []string) { m.fitUnder(m.overRows(above)) }

func (m *Model) fitUnder(lines []string) {
	_, height := m.Host.Size()
	m.tableHeight = height - len(lines) - m.shown.totalLines()
	m.table.Scroll(m.rows(), m.tableHeight)
}

// Place implements views.Page.
func (m *Model) Place() views.Place {
	place := views.Place{Crumb: m.crumb, TiedToMonth: isTiedToMonth(m.Own)}
	if row, found := m.Selected(); found {
		result := m.Result()
		place.Row, place.Rows = row+1, m.rows()
		id := max(0, slices.IndexFunc(result.Columns, func(c report.Column) bool { return c.IsID }))
		place.SelectedID = cmp.Or(result.Cell(row, id).Key, result.Cell(row, 0).Key)
	}
	return place
}

func isTiedToMonth(own report.Query) bool {
	isOfOneTime := slices.ContainsFunc(own.Filter, func(t query.Term) bool { return t.Dimension.IsCalendar() })
	_, barErr := data.ParseMonth(own.Bar)
	return isOfOneTime || own.Day > 0 || own.Span != (data.Span{}) || barErr == nil
}
