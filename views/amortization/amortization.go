// Package amortization is the view that leads from what was billed to what a
// month cost.
package amortization

import (
	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/instances"
	"github.com/alicost/alicost/views/internal/action"
	"github.com/alicost/alicost/views/internal/list"
	"github.com/alicost/alicost/views/internal/waterfall"
)

var actions = action.List[model]{
	{
		Key: action.Key{
			Name: keymap.Perspective, Keys: []string{"p"},
			Hint: data.Say("switch"), Help: data.Say("Amortization's perspective"),
		},
		Do: action.Plainly(model.switchPerspective),
	},
	{
		Key: action.Key{
			Name: keymap.Measure,
			Keys: []string{"M"},
			Hint: data.Say("measure"),
			Help: data.Say("Amortized measure"),
		},
		Do: action.Plainly(model.pickMeasure),
	},
	{
		Key: action.Key{Name: keymap.Ahead, Keys: []string{"a"}, Hint: data.Say("ahead"), Help: data.Say("Amortization ahead")},
		Do:  action.Plainly(model.openAhead),
	},
}

type model struct {
	*waterfall.Model
	host views.Host
}

// New returns the view: its waterfall or, given dimensions, the rows by those.
func New(host views.Host, by []query.Dimension) views.Page {
	if len(by) > 0 {
		return list.NewPage(host, "", report.Query{Kind: report.Amortization, By: by}, instances.Open)
	}
	return model{waterfall.New(host, "", report.Query{Kind: report.Waterfall}, report.Amortization, instances.Open), host}
}

func (model) Keys() []action.Key { return actions.Keys() }

func (m model) Offers() action.Offers { return m.Model.Offers().With(actions.Of(m)) }

func (m model) Actions() []keymap.Action { return m.Offers().Available() }

func (m model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if answer, isAnswer := msg.(views.Answer); isAnswer {
		m.Heading = m.heading(answer.Main().Query)
	}
	_, command := m.Model.Update(msg)
	return m, tea.Batch(command, actions.Of(m).Handle(msg))
}

func (m model) heading(q report.Query) string {
	if q.Perspective == report.ByBillingMonth {
		return m.host.Look().T("By billing month: how the bill of %s runs off", q.Span.String())
	}
	return m.host.Look().T("By amortization month: from what was billed to what the month cost")
}

func (m model) switchPerspective() {
	if m.Own.Perspective == report.ByBillingMonth {
		m.Own.Perspective = ""
	} else {
		m.Own.Perspective = report.ByBillingMonth
	}
}

func (m model) pickMeasure() {
	look := m.host.Look()
	var choices []views.Choice
	for _, measure := range report.Measures() {
		choose := func() { m.Own.Measure = measure.Field }
		choices = append(choices, views.Choice{Name: measure.Name, Detail: look.Say(measure.Title), Choose: choose})
	}
	m.host.Pick(look.T("Amortized measure"), choices)
}

func (m model) openAhead() {
	own := report.Query{Kind: report.Ahead, Measure: m.Own.Measure}
	m.host.Open(list.NewPage(m.host, m.host.Look().T("Ahead"), own, instances.Open))
}
