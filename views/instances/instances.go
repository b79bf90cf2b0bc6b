// Package instances is the view that drills from products down to one instance.
package instances

import (
	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/list"
)

type model struct{ *list.Model }

// New returns the view, grouped by the given dimensions or else by product.
func New(host views.Host, by []query.Dimension) views.Page {
	if len(by) == 0 {
		by = []query.Dimension{query.Product}
	}
	return model{list.New(host, "", report.Query{Kind: report.Instances, By: by})}
}

func (m model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	m.Model.Update(msg)
	return m, nil
}

// View says what the rows are, since their total is not the bill's.
func (m model) View() tea.View {
	lines := m.Headline()
	look := m.Host.Look()
	if result := m.Result(); len(lines) > 0 && result.Status.Complete() && !result.Query.Files && result.Query.Basis != report.Amortized {
		note := look.T("Instance rows come before the bill's rounding.")
		if result.Status.State() != report.Final {
			note = look.T("Instance rows leave out usage that is not settled yet.")
		}
		lines = append(lines, look.Quiet.Paint(note))
	}
	return m.Below(lines)
}
