// Package instances is the view that drills from products down to one instance,
// and the page of that instance, which all views open.
package instances

import (
	"slices"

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
		m.Fit(m.headline())
	}
	return m, m.Offers().Handle(msg)
}

func (m model) View() tea.View { return m.Draw(m.headline()) }

// headline says what the rows are, since their total need not be the bill's.
func (m model) headline() []string {
	lines := m.Headline()
	look := m.Host.Look()
	result := m.Result()
	var note string
	switch {
	case len(lines) == 0 || !result.Status.Complete() || result.Query.Files || result.Query.Basis == report.Amortized:
		return lines
	case !result.Query.Dates.IsZero(): // the report says which days are not complete
		return lines
	case result.Status.State() != report.Final:
		note = look.T("Instance rows leave out usage that is not settled yet.")
	case slices.ContainsFunc(result.Query.By, query.Dimension.NeedsDays): // the report has a note of its own
		return lines
	case result.Status.Rounding() == report.RoundingMixed:
		note = look.T("Instance rows include only part of the bill's rounding.")
	case result.Status.Rounding() == report.RoundingIncluded:
		note = look.T("Instance rows include the bill's rounding.")
	default:
		note = look.T("Instance rows come before the bill's rounding.")
	}
	return append(lines, look.Quiet.Paint(note))
}
