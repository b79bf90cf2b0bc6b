// Package waterfall is the page that draws a report's steps as floating bars,
// each of which opens into its rows.
package waterfall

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
	"github.com/alicost/alicost/views/internal/action"
	"github.com/alicost/alicost/views/internal/list"
)

// Model is a waterfall over a preview of the rows that it sums up.
type Model struct {
	Own report.Query
	// Heading says what the bars are.
	Heading string

	host    views.Host
	crumb   string
	behind  report.Kind
	opener  list.Opener
	actions action.List[*Model]
	result  *report.Result
	table   ui.Table
	preview list.Answer
}

// New returns a page for a waterfall whose bars open into the report behind.
func New(host views.Host, crumb string, own report.Query, behind report.Kind, opener list.Opener) *Model {
	return &Model{Own: own, host: host, crumb: crumb, behind: behind, opener: opener, actions: actions()}
}

// actions are a list's, and mean the same.
func actions() action.List[*Model] {
	return append(action.Moves((*Model).move), action.List[*Model]{
		{Key: list.Key(keymap.Open), Do: action.Plainly((*Model).open), Unavailable: (*Model).whyNoSteps},
		{Key: list.Key(keymap.Group), Do: action.Plainly((*Model).pickGrouping)},
		{Key: list.Key(keymap.Inspect), Do: action.Plainly((*Model).inspect), Unavailable: (*Model).whyNoSteps},
		{Key: list.Key(list.Pivot), Unavailable: func(*Model) data.Phrase {
			return data.Say("A waterfall cannot be spread, but the rows of its bars can.")
		}},
	}...)
}

type answer struct {
	steps *report.Result
	rows  list.Answer
}

func (a answer) Main() *report.Result { return a.steps }

// Init implements tea.Model.
func (m *Model) Init() tea.Cmd { return nil }

// Query implements views.Page.
func (m *Model) Query(scope views.Scope) report.Query { return scope.Apply(m.Own) }

// Ask implements views.Page.
func (m *Model) Ask(q report.Query) func(data.Reader) views.Answer {
	look := m.host.Look()
	behind := m.behind
	return func(r data.Reader) views.Answer {
		steps := report.Run(r, q)
		rows := steps.Query
		rows.Measure = rows.AmortizedMeasure().Field
		rows.Kind = behind
		rows.Basis = report.Payable
		return answer{steps, list.Measure(look, report.Run(r, rows))}
	}
}

// steps is empty until all rows are in: a bar of some rows would mislead.
func (m *Model) steps() []report.Step {
	if m.result == nil || !m.result.Status.Complete() && !m.result.LacksOnlyMissing() {
		return nil
	}
	return m.result.Steps
}

// Update implements tea.Model.
func (m *Model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if answer, isAnswer := msg.(answer); isAnswer {
		m.result = answer.steps
		m.preview = answer.rows
	}
	command := m.Offers().Handle(msg)
	if steps := len(m.steps()); steps > 0 {
		m.table.MoveTo(m.table.Cursor, steps)
		m.table.Scroll(steps, m.tableHeight())
	}
	return m, command
}

func (m *Model) tableHeight() int {
	_, height := m.host.Size()
	return min(len(m.steps())+1, height-1)
}

// Offers implements action.Offerer.
func (m *Model) Offers() action.Offers { return m.actions.Of(m) }

// Actions implements views.Page.
func (m *Model) Actions() []keymap.Action { return m.Offers().Available() }

func (m *Model) whyNoSteps() data.Phrase {
	if len(m.steps()) == 0 {
		return data.Say("There are no rows here.")
	}
	return data.Phrase{}
}

func (m *Model) move(how keymap.Action) {
	if steps := len(m.steps()); steps > 0 {
		m.table.Cursor, _ = keymap.Moved(how, m.table.Cursor, m.table.Page(), steps-1)
	}
}

func (m *Model) open() {
	crumb := m.host.Look().Say(m.steps()[m.table.Cursor].Title)
	m.host.Open(m.opener(m.host, crumb, m.result.Open(m.table.Cursor, m.Own)))
}

// pickGrouping opens all the rows behind the waterfall.
func (m *Model) pickGrouping() {
	m.host.PickDimension(func(d query.Dimension) {
		rows := m.Own
		rows.Kind = m.behind
		rows.By = []query.Dimension{d}
		m.host.Open(m.opener(m.host, m.host.Look().Say(report.Title(d)), report.Opening{Into: report.IntoRows, Query: rows}))
	})
}

func (m *Model) inspect() {
	var fields []report.Field
	for _, step := range m.steps() {
		amount := step.Amount.String() + " " + step.Currency
		fields = append(fields, report.Field{Name: m.host.Look().Say(step.Title), Value: amount})
	}
	m.host.Inspect(m.Heading, fields)
}

// Place implements views.Page.
func (m *Model) Place() views.Place { return views.Place{Crumb: m.crumb} }

// View implements tea.Model.
func (m *Model) View() tea.View {
	width, height := m.host.Size()
	look := m.host.Look()
	steps := m.steps()
	if len(steps) == 0 {
		return tea.NewView(strings.Join(list.State(m.host, m.result, width, height), "\n"))
	}
	lines := []string{" " + look.Strong.Paint(m.Heading)}
	if partial := look.Partial(m.result); partial != "" {
		lines[0] = " " + look.Warning.Paint(partial+":") + lines[0]
	}
	table := m.table // a copy, since drawing scrolls it
	lines = append(lines, table.Draw(look.Look, columns(look, steps), len(steps), width, m.tableHeight())...)
	for _, finding := range m.result.Findings {
		lines = slices.Concat(lines, ui.Indent(ui.Wrap(look.Say(finding), width-4, look.Quiet), 2))
	}
	lines = list.Clip(m.host, lines, height, width)
	if room := height - len(lines) - 1; room >= 4 {
		lines = slices.Concat(lines, []string{""}, m.preview.Preview(look, width, room))
	}
	return tea.NewView(strings.Join(lines, "\n"))
}
