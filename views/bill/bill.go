// Package bill is the first view: the month by product, with its trend, and
// the ways into its price, lines, days, check and budgets.
package bill

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/list"
	"github.com/alicost/alicost/views/internal/waterfall"
)

type model struct {
	*list.Model
	summary report.Summary
}

type answer struct {
	list.Answer
	summary report.Summary
}

// New returns the view, grouped by the given dimensions or else by product.
func New(host views.Host, by []query.Dimension) views.Page {
	m := &model{Model: list.New(host, "", report.Query{Kind: report.Bill, By: by})}
	m.Extra = m.trendColumn
	return m
}

func (m *model) Ask(q report.Query) func(data.Reader) views.Answer {
	prepare := m.Prepare()
	return func(r data.Reader) views.Answer {
		summary := report.Summarize(r, q)
		return answer{prepare(summary.Rows), summary}
	}
}

func (m *model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if answer, isAnswer := msg.(answer); isAnswer {
		m.summary, msg = answer.summary, answer.Answer
	}
	host, look := m.Host, m.Host.Look()
	switch action, _ := msg.(keymap.Action); action {
	case keymap.Price:
		price := waterfall.New(host, look.T("Price"), report.Query{Kind: report.Price}, report.Bill)
		price.Heading = func(report.Query) string { return look.T("From list price to payable, and how it was paid") }
		host.Open(price)
	case keymap.Lines:
		host.Open(&lines{list.New(host, look.T("Settlement lines"), report.Query{Kind: report.Settlements}), 0})
	case keymap.Days:
		host.Open(&days{Model: list.New(host, look.T("Days"), report.Query{Kind: report.Bill, By: []query.Dimension{query.Day}})})
	case keymap.Check:
		host.Open(list.New(host, look.T("Does it add up"), report.Query{Kind: report.Check}))
	case keymap.Budgets:
		host.Open(list.New(host, look.T("Budgets"), report.Query{Kind: report.Budgets}))
	default:
		m.Model.Update(msg)
	}
	return m, nil
}

func (m *model) Actions() []keymap.Action {
	return slices.Concat([]keymap.Action{keymap.Price, keymap.Lines, keymap.Days, keymap.Check}, m.Model.Actions(), []keymap.Action{keymap.Budgets})
}
