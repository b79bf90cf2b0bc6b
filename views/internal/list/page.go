package list

import (
	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/chart"
)

// page is a list under its own headline.
type page struct{ *Model }

// NewPage returns the page for a query: a list, or a pivot if it is spread across something.
func NewPage(host views.Host, crumb string, own report.Query, opener Opener) views.Page {
	rows := New(host, crumb, own, opener)
	if own.Across != "" {
		return &pivot{Model: rows, chart: chart.New(host, rows), actions: pivotActions()}
	}
	return page{rows}
}

func (p page) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if p.Receive(msg) {
		p.Fit(p.Headline())
	}
	return p, p.Offers().Handle(msg)
}

func (p page) View() tea.View { return p.Draw(p.Headline()) }
