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
	"github.com/alicost/alicost/views/internal/list"
)

// Model is a waterfall over a preview of the rows that it sums up.
type Model struct {
	Own report.Query
	// Heading words what the waterfall of a query shows.
	Heading func(report.Query) string

	host    views.Host
	crumb   string
	behind  report.Kind
	result  *report.Result
	table   ui.Table
	preview *list.Model
}

// New returns a page for a waterfall whose bars open into the report behind.
func New(host views.Host, crumb string, own report.Query, behind report.Kind) *Model {
	return &Model{Own: own, host: host, crumb: crumb, behind: behind, preview: list.New(host, "", report.Query{})}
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
	prepare, behind := m.preview.Prepare(), m.behind
	return func(r data.Reader) views.Answer {
		steps := report.Run(r, q)
		rows := steps.Query
		rows.Kind, rows.Basis, rows.Measure = behind, report.Payable, rows.AmortizedMeasure().Field
		return answer{steps, prepare(report.Run(r, rows))}
	}
}

// steps is empty until all rows are in: a bar of some rows would mislead.
func (m *Model) steps() []report.Step {
	if m.result == nil || !m.result.Status.Complete() {
		return nil
	}
	return m.result.Steps
}

// Update implements tea.Model.
func (m *Model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg := msg.(type) {
	case answer:
		m.result = msg.steps
		m.preview.Update(msg.rows)
		if steps := len(m.steps()); steps > 0 {
			m.table.MoveTo(m.table.Cursor, steps)
		}
	case keymap.Action:
		m.act(msg)
	}
	return m, nil
}

func (m *Model) act(action keymap.Action) {
	look, steps := m.host.Look(), m.steps()
	if action == keymap.Group {
		m.host.PickDimension(func(d query.Dimension) { m.open(look.Say(report.Title(d)), report.Step{}, d) })
	}
	if len(steps) == 0 {
		return
	}
	if to, isMove := keymap.Moved(action, m.table.Cursor, m.table.Page(), len(steps)-1); isMove {
		m.table.MoveTo(to, len(steps))
	}
	switch step := steps[m.table.Cursor]; action {
	case keymap.Open:
		m.open(look.Say(step.Title), step, query.Product)
	case keymap.Inspect:
		fields := make([]report.Field, len(steps))
		for i, step := range steps {
			fields[i] = report.Field{Name: look.Say(step.Title), Value: step.Amount.String() + " " + step.Currency}
		}
		m.host.Inspect(m.Heading(m.result.Query), fields)
	}
}

func (m *Model) open(crumb string, step report.Step, by query.Dimension) {
	rows := m.Own
	rows.Kind, rows.Bar, rows.By = m.behind, step.Bar, []query.Dimension{by}
	if step.Bar != "" && slices.ContainsFunc(m.steps(), func(other report.Step) bool { return other.Currency != step.Currency }) {
		rows.Filter = rows.Filter.With(query.Exactly(query.Currency, step.Currency))
	}
	m.host.Open(list.New(m.host, crumb, rows))
}

// Actions implements views.Page.
func (m *Model) Actions() []keymap.Action {
	if len(m.steps()) == 0 {
		return []keymap.Action{keymap.Group}
	}
	return []keymap.Action{keymap.Open, keymap.Group, keymap.Inspect}
}

// Place implements views.Page.
func (m *Model) Place() views.Place { return views.Place{Crumb: m.crumb} }

// View implements tea.Model.
func (m *Model) View() tea.View {
	width, height := m.host.Size()
	look, steps := m.host.Look(), m.steps()
	if len(steps) == 0 {
		return tea.NewView(strings.Join(list.State(m.host, m.result, width), "\n"))
	}
	lines := []string{" " + look.Strong.Paint(m.Heading(m.result.Query))}
	lines = append(lines, m.table.Draw(look.Look, columns(look, steps), len(steps), width, min(len(steps)+1, height-1))...)
	for _, finding := range m.result.Findings {
		lines = slices.Concat(lines, ui.Indent(ui.Wrap(look.Say(finding), width-4, look.Quiet), 2))
	}
	if room := height - len(lines) - 1; room >= 4 {
		lines = slices.Concat(lines, []string{""}, m.preview.Preview(width, room))
	}
	return tea.NewView(strings.Join(lines, "\n"))
}

func columns(look views.Look, steps []report.Step) []ui.Column {
	titles, amounts := make([]string, len(steps)), make([]string, len(steps))
	titleWidth, amountWidth := 0, 0
	// Each currency has a scale of its own, which takes in zero and any credit.
	low, high := map[string]float64{}, map[string]float64{}
	for i, step := range steps {
		titles[i], amounts[i] = "  "+look.Say(step.Title), views.Number(step.Amount)
		if step.IsLevel {
			titles[i], amounts[i] = look.Say(step.Title), look.Money(step.Amount, step.Currency)
		} else if step.Amount.Sign() > 0 {
			amounts[i] = "+" + amounts[i]
		}
		titleWidth, amountWidth = max(titleWidth, ui.Width(titles[i])), max(amountWidth, ui.Width(amounts[i]))
		end := step.From.Add(step.Amount).Approximate()
		low[step.Currency], high[step.Currency] = min(low[step.Currency], end), max(high[step.Currency], end)
	}
	text := func(texts []string) func(row, _ int) (string, ui.Ink) {
		return func(row, _ int) (string, ui.Ink) {
			if steps[row].IsLevel {
				return texts[row], look.Strong
			}
			return texts[row], ui.Ink{}
		}
	}
	bar := func(row, width int) (string, ui.Ink) {
		step := steps[row]
		if step.Amount.IsZero() {
			return "", ui.Ink{}
		}
		place := func(amount data.Money) float64 {
			return (amount.Approximate() - low[step.Currency]) / (high[step.Currency] - low[step.Currency])
		}
		glyph, ink := "█", look.Accent
		if !step.IsLevel {
			if _, ink = look.Change(step.Amount); step.Amount.Sign() < 0 {
				glyph = "░"
			} else {
				glyph = "▓"
			}
		}
		return ui.Span(place(step.From), place(step.From.Add(step.Amount)), width, glyph), ink
	}
	return []ui.Column{
		{Width: titleWidth, Cell: text(titles)},
		{Width: amountWidth, Right: true, Cell: text(amounts)},
		{Width: 8, Most: 100, Filler: true, Cell: bar},
	}
}
