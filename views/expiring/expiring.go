// Package expiring is the view of what runs out, under a timeline of the money
// that falls due.
package expiring

import (
	"strconv"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/instances"
	"github.com/alicost/alicost/views/internal/action"
	"github.com/alicost/alicost/views/internal/list"
)

var actions = action.List[*model]{
	{
		Key: action.Key{Name: "within", Keys: []string{"W"}, Hint: data.Say("days ahead"), Help: data.Say("Days to look ahead")},
		Do:  action.Plainly((*model).pickWithin),
	},
}

type model struct{ *list.Model }

// New returns the view, grouped by the given dimensions if there are any.
func New(host views.Host, by []query.Dimension) views.Page {
	return &model{list.New(host, "", report.Query{Kind: report.Expiring, By: by}, open)}
}

// open keeps the timeline over the rows of a group.
func open(host views.Host, crumb string, opening report.Opening) views.Page {
	if opening.Into == report.IntoInstance {
		return instances.Open(host, crumb, opening)
	}
	return &model{list.New(host, crumb, opening.Query, open)}
}

func (*model) Keys() []action.Key { return actions.Keys() }

func (m *model) Offers() action.Offers { return m.Model.Offers().With(actions.Of(m)) }

func (m *model) Actions() []keymap.Action { return m.Offers().Available() }

func (m *model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if m.Receive(msg) {
		m.Fit(m.above())
	}
	return m, m.Offers().Handle(msg)
}

func (m *model) View() tea.View { return m.Draw(m.above()) }

func (m *model) pickWithin() {
	look := m.Host.Look()
	var choices []views.Choice
	for _, days := range []int{7, 14, 30, report.DefaultWithin, 90, 180, 365} {
		choices = append(choices, views.Choice{
			Name: strconv.Itoa(days), Detail: look.T("the next %s days", strconv.Itoa(days)),
			Choose: func() { m.Own.Within = days },
		})
	}
	m.Host.Pick(look.T("Days to look ahead"), choices)
}
