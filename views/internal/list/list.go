// Package list is the page that shows any report as rows, and opens a row into
// the rows behind it, down to the page of one instance. The views build on it.
package list

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

// Model is a report's rows with a cursor.
type Model struct {
	Host views.Host
	// Own is the page's query, before the shared scope applies.
	Own   report.Query
	Crumb string
	// Extra adds a view's own columns to the right.
	Extra func() []ui.Column

	shown Answer
	table ui.Table
	// followed is the row that the cursor was moved to, which it finds again in
	// each answer. Without one, the cursor stays on top while rows arrive.
	followed string
}

// New returns a page for the query.
func New(host views.Host, crumb string, own report.Query) *Model {
	return &Model{Host: host, Own: own, Crumb: crumb}
}

// Answer is a result, ready to be drawn.
type Answer struct {
	result *report.Result
	widths []columnWidths
	// The row that was selected when the question was asked, and where it is now.
	asked, found int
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
func (m *Model) Query(scope views.Scope) report.Query { return scope.Apply(m.Own) }

// Ask implements views.Page.
func (m *Model) Ask(q report.Query) func(data.Reader) views.Answer {
	prepare := m.Prepare()
	return func(r data.Reader) views.Answer { return prepare(report.Run(r, q)) }
}

// Prepare returns the part of answering that walks the rows, to be run off the
// UI loop: finding the selected row again, and measuring the columns.
func (m *Model) Prepare() func(*report.Result) Answer {
	look, id, row := m.Host.Look(), m.followed, m.table.Cursor
	return func(result *report.Result) Answer {
		answer := Answer{result: result, widths: measure(look, result), asked: row, found: -1}
		if id != "" {
			answer.found = result.Find(id, row)
		}
		return answer
	}
}

// Update implements tea.Model.
func (m *Model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg := msg.(type) {
	case Answer:
		m.shown = msg
		if msg.found >= 0 {
			m.table.Cursor += msg.found - msg.asked
		}
		m.table.MoveTo(m.table.Cursor, m.rows())
	case keymap.Action:
		m.act(msg)
	}
	return m, nil
}

func (m *Model) act(action keymap.Action) {
	if to, isMove := keymap.Moved(action, m.table.Cursor, m.table.Page(), m.rows()-1); isMove {
		if m.table.MoveTo(to, m.rows()); m.table.Cursor > 0 {
			m.follow()
		} else {
			m.followed = ""
		}
		return
	}
	if !slices.Contains(m.Actions(), action) {
		return
	}
	switch action {
	case keymap.Open:
		m.follow()
		m.open()
	case keymap.Inspect:
		m.inspect()
	case keymap.Group:
		m.Host.PickDimension(func(d query.Dimension) {
			m.Own.By = []query.Dimension{d}
			m.reorder(report.Order{})
		})
	case keymap.Sort:
		m.pickOrder()
	case keymap.Reverse:
		m.reorder(report.Order{Column: m.Own.Order.Column, Reverse: !m.Own.Order.Reverse})
	}
}

func (m *Model) follow() { m.followed = m.Result().ID(m.table.Cursor) }

func (m *Model) reorder(order report.Order) {
	m.Own.Order, m.table.Cursor, m.followed = order, 0, ""
}

func (m *Model) pickOrder() {
	look := m.Host.Look()
	var choices []views.Choice
	offer := func(name, title string) {
		choices = append(choices, views.Choice{Name: name, Detail: title, Choose: func() { m.reorder(report.Order{Column: name}) }})
	}
	for _, column := range m.Result().Columns {
		if column.Title.Format != "" {
			offer(column.Name, look.Say(column.Title))
		}
		if column.Kind == report.Named {
			offer(column.Name+report.NameSuffix, look.T("%s, by name", look.Say(column.Title)))
		}
	}
	m.Host.Pick(look.T("Sort by"), choices)
}

func (m *Model) inspect() {
	result, row, look := m.Result(), m.table.Cursor, m.Host.Look()
	var fields []report.Field
	for i, column := range result.Columns {
		if cell := result.Cell(row, i); cell.Known && column.Title.Format != "" {
			fields = append(fields, report.Field{Name: look.Say(column.Title), Value: cell.Number.String()})
		}
	}
	if source := result.Fields(row); len(source) > 0 {
		heading := look.T("One of the source rows behind it")
		if len(result.Query.By) == 0 {
			heading = look.T("The source row")
		}
		fields = slices.Concat(fields, []report.Field{{Value: heading}}, source)
	}
	m.Host.Inspect(m.rowName(row), fields)
}

func (m *Model) rowName(row int) string {
	var names []string
	for i := range max(1, len(m.Result().Query.By)) {
		names = append(names, m.Host.Look().Name(m.Result().Cell(row, i)))
	}
	return strings.Join(names, " · ")
}

// Actions implements views.Page.
func (m *Model) Actions() []keymap.Action {
	var actions []keymap.Action
	if m.rows() > 0 {
		actions = append(actions, keymap.Open)
	}
	if m.Own.CanGroup() {
		actions = append(actions, keymap.Group)
	}
	if m.rows() > 0 {
		actions = append(actions, keymap.Sort, keymap.Reverse, keymap.Inspect)
	}
	return actions
}

// Place implements views.Page.
func (m *Model) Place() views.Place {
	_, _, oneDay := m.Own.Filter.Only(query.Day)
	_, monthErr := data.ParseMonth(m.Own.Bar)
	place := views.Place{Crumb: m.Crumb, TiedToMonth: oneDay || m.Own.Day > 0 || m.Own.Span != (data.Span{}) || monthErr == nil}
	if row, found := m.Selected(); found {
		place.Row, place.Rows, place.SelectedID = row+1, m.rows(), m.Result().Cell(row, 0).Key
		if record := m.Result().Get(row, "record"); record.Key != "" {
			place.SelectedID = record.Key
		}
	}
	return place
}
