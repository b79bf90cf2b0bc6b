// Package amortization is the view that leads from what was billed to what a
// month cost.
package amortization

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/list"
	"github.com/alicost/alicost/views/internal/waterfall"
)

type model struct {
	*waterfall.Model
	host views.Host
}

// New returns the view: its waterfall or, given dimensions, the rows by those.
func New(host views.Host, by []query.Dimension) views.Page {
	if len(by) > 0 {
		return list.New(host, "", report.Query{Kind: report.Amortization, By: by})
	}
	m := model{waterfall.New(host, "", report.Query{Kind: report.Waterfall}, report.Amortization), host}
	m.Heading = func(q report.Query) string {
		if q.Perspective == report.ByBillingMonth {
			return host.Look().T("By billing month: how the bill of %s runs off", q.Span.String())
		}
		return host.Look().T("By amortization month: from what was billed to what the month cost")
	}
	return m
}

func (m model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	look := m.host.Look()
	switch msg {
	case keymap.Perspective:
		if m.Own.Perspective == report.ByBillingMonth {
			m.Own.Perspective = ""
		} else {
			m.Own.Perspective = report.ByBillingMonth
		}
	case keymap.Measure:
		var choices []views.Choice
		for _, measure := range report.Measures() {
			choices = append(choices, views.Choice{Name: measure.Name, Detail: look.Say(measure.Title), Choose: func() { m.Own.Measure = measure.Field }})
		}
		m.host.Pick(look.T("Amortized measure"), choices)
	case keymap.Ahead:
		m.host.Open(list.New(m.host, look.T("Ahead"), report.Query{Kind: report.Ahead, Measure: m.Own.Measure}))
	default:
		m.Model.Update(msg)
	}
	return m, nil
}

func (m model) Actions() []keymap.Action {
	return slices.Concat([]keymap.Action{keymap.Perspective, keymap.Measure, keymap.Ahead}, m.Model.Actions())
}
