package bill

import (
	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/list"
)

// days is the month day by day, with its unusual days marked.
type days struct {
	*list.Model
	unusual *report.Result
}

type daysAnswer struct {
	list.Answer
	unusual *report.Result
}

func (d *days) Ask(q report.Query) func(data.Reader) views.Answer {
	prepare := d.Prepare()
	return func(r data.Reader) views.Answer {
		rows, unusual := report.Days(r, q)
		return daysAnswer{prepare(rows), unusual}
	}
}

func (d *days) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if answer, isAnswer := msg.(daysAnswer); isAnswer {
		d.unusual, msg = answer.unusual, answer.Answer
	}
	if action, _ := msg.(keymap.Action); action != keymap.Open || !d.openUnusual() {
		d.Model.Update(msg)
	}
	return d, nil
}

// openUnusual sets the instances of the unusual product against the same day a
// week earlier, which puts those behind the day on top.
func (d *days) openUnusual() bool {
	row, found := d.Selected()
	for i := 0; found && d.unusual != nil && i < d.unusual.Len(); i++ {
		date := d.unusual.Get(i, string(query.Day)).Key
		if date == d.Result().Cell(row, 0).Key {
			crumb := date + " · " + d.Host.Look().Name(d.unusual.Get(i, string(query.Product)))
			d.Host.Open(list.New(d.Host, crumb, report.Query{Kind: report.Changes, Day: report.DayOf(date),
				Filter: d.unusual.Terms(i), By: []query.Dimension{query.Instance}}))
			return true
		}
	}
	return false
}

func (d *days) View() tea.View {
	width, _ := d.Host.Size()
	return d.Below(append(d.Headline(), unusualFacts(d.Host.Look(), d.unusual, width-2, 2)...))
}
