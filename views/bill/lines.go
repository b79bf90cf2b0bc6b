package bill

import (
	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/instances"
	"github.com/alicost/alicost/views/internal/list"
)

// pageRows is the size of the API's largest page.
const pageRows = 300

// lines lists settlement lines, loading them a page ahead of the cursor.
type lines struct {
	*list.Model
	furthest int
}

func newLines(host views.Host) views.Page {
	own := report.Query{Kind: report.Settlements}
	return &lines{Model: list.New(host, host.Look().T("Settlement lines"), own, instances.Open)}
}

func (l *lines) Query(scope views.Scope) report.Query {
	q := l.Model.Query(scope)
	q.Lines = (l.furthest + pageRows/2 + pageRows) / pageRows * pageRows
	return q
}

func (l *lines) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if l.Receive(msg) {
		l.Fit(l.headline())
	}
	command := l.Offers().Handle(msg)
	row, _ := l.Selected()
	l.furthest = max(l.furthest, row)
	return l, command
}

func (l *lines) View() tea.View { return l.Draw(l.headline()) }

func (l *lines) headline() []string {
	result := l.Result()
	look := l.Host.Look()
	if result == nil || result.Len() == 0 || result.Query.Lines == 0 || result.Status.Complete() {
		return l.Headline()
	}
	return []string{look.T("The first %s lines; more load as you move down.", views.Count(result.Len()))}
}
