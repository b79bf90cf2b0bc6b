// Package instances is the view that drills from products down to one instance,
// and the page of that instance, which all views open.
package instances

import (
	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/action"
	"github.com/alicost/alicost/views/internal/list"
)

type model struct{ *list.Model }

// New returns the view, grouped by the given dimensions or else by product.
func New(host views.Host, by []query.Dimension) views.Page {
	if len(by) == 0 {
		by = []query.Dimension{query.Product}
	}
	return model{list.New(host, "", report.Query{Kind: report.Instances, By: by}, Open)}
}

// Open returns the page for what a row opens into: an instance's own, or a list.
func Open(host views.Host, crumb string, opening report.Opening) views.Page {
	if opening.Into == report.IntoInstance {
		return newPage(host, crumb, opening)
	}
	return list.NewPage(host, crumb, opening.Query, Open)
}

func (model) Keys() []action.Key { return pageActions.Keys() }

func (m model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if m.Receive(msg) {
		m.Fit(m.Headline())
	}
	return m, m.Offers().Handle(msg)
}

func (m model) View() tea.View { return m.Draw(m.Headline()) }
