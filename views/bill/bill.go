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
	"github.com/alicost/alicost/views/instances"
	"github.com/alicost/alicost/views/internal/action"
	"github.com/alicost/alicost/views/internal/chart"
	"github.com/alicost/alicost/views/internal/list"
	"github.com/alicost/alicost/views/internal/waterfall"
)

const zoom keymap.Action = "zoom"

var actions = action.List[*model]{
	{
		Key: action.Key{Name: zoom, Keys: []string{"V"}, Hint: data.Say("zoom"), Help: data.Say("List, both or chart")},
		Do:  action.Plainly((*model).nextLayout),
	},
	{
		Key: action.Key{Name: keymap.Price, Keys: []string{"w"}, Hint: data.Say("price"), Help: data.Say("Price waterfall")},
		Do:  opening(newPrice),
	},
	{
		Key: action.Key{
			Name: keymap.Lines, Keys: []string{"t"}, IsMinor: true,
			Hint: data.Say("lines"), Help: data.Say("Settlement lines"),
		},
		Do: opening(newLines),
	},
	{Key: list.DaysKey, Do: action.Plainly(func(m *model) { m.Host.Open(newDays(m.Host, m.Own.By)) })},
	{
		Key: action.Key{Name: keymap.Check, Keys: []string{"v"}, Hint: data.Say("check"), Help: data.Say("Does it add up")},
		Do: opening(func(host views.Host) views.Page {
			return list.NewPage(host, host.Look().T("Does it add up"), report.Query{Kind: report.Comparisons}, instances.Open)
		}),
	},
	{
		Key: action.Key{
			Name: keymap.Budgets, Keys: []string{"B"}, IsMinor: true,
			Hint: data.Say("budgets"), Help: data.Say("Budgets"),
		},
		Do: opening(func(host views.Host) views.Page {
			return list.NewPage(host, host.Look().T("Budgets"), report.Query{Kind: report.Budgets}, instances.Open)
		}),
	},
	chargebackAction,
}

func opening(page func(views.Host) views.Page) func(*model) tea.Cmd {
	return action.Plainly(func(m *model) { m.Host.Open(page(m.Host)) })
}

func newPrice(host views.Host) views.Page {
	look := host.Look()
	price := waterfall.New(host, look.T("Price"), report.Query{Kind: report.Price}, report.Bill, instances.Open)
	price.Heading = look.T("From list price to payable, and how it was paid")
	return price
}

type model struct {
	*list.Model
	trend   *chart.Model
	summary report.Summary
	layout  layout
}

type answer struct {
	list.Answer
	summary report.Summary
}

// New returns the view, grouped by the given dimensions or else by product.
func New(host views.Host, by []query.Dimension) views.Page {
	rows := list.New(host, "", report.Query{Kind: report.Bill, By: by}, instances.Open)
	return &model{Model: rows, trend: chart.New(host, rows)}
}

func (*model) Keys() []action.Key {
	return slices.Concat(actions.Keys(), daysActions.Keys(), chargebackActions.Keys())
}

func (m *model) Offers() action.Offers { return m.Model.Offers().With(actions.Of(m)) }

func (m *model) Actions() []keymap.Action { return m.Offers().Available() }

func (m *model) Ask(q report.Query) func(data.Reader) views.Answer {
	prepare := m.Prepare()
	return func(r data.Reader) views.Answer {
		summary := report.Summarize(r, q)
		return answer{prepare(summary.Rows).WithLegend(summary.Stacks).Split(r, nil), summary}
	}
}

func (m *model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if answer, isAnswer := msg.(answer); isAnswer {
		m.summary = answer.summary
	}
	if m.Receive(msg) {
		m.fit()
	}
	command := m.Offers().Handle(msg)
	return m, tea.Batch(command, m.trend.Update(msg))
}
