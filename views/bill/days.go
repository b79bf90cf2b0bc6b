package bill

import (
	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/ui"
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
	if action, _ := msg.(keymap.Action); action == keymap.LargestRise && d.hasUnusual() {
		d.openUnusual()
	} else {
		d.Model.Update(msg)
	}
	return d, nil
}

func (d *days) hasUnusual() bool {
	return d.unusual != nil && d.unusual.Len() > 0 && d.Result().Len() > 0
}

// openUnusual opens the selected day if it is unusual, or else the one that is
// most so. Setting the product's instances against the same day a week earlier
// puts those behind it on top.
func (d *days) openUnusual() {
	row, _ := d.Selected()
	chosen := 0
	for i := d.unusual.Len() - 1; i >= 0; i-- {
		if d.unusual.Get(i, string(query.Day)).Key == d.Result().Cell(row, 0).Key {
			chosen = i
		}
	}
	date := d.unusual.Get(chosen, string(query.Day)).Key
	d.Host.Open(list.New(d.Host, date+" · "+d.Host.Look().Name(d.unusual.Get(chosen, string(query.Product))),
		report.Query{Kind: report.Changes, Day: report.DayOf(date), Filter: d.unusual.Terms(chosen), By: []query.Dimension{query.Instance}}))
}

func (d *days) View() tea.View {
	width, _ := d.Host.Size()
	look, lines := d.Host.Look(), d.Headline()
	if d.hasUnusual() {
		how := "  " + look.Quiet.Paint(look.T("(%s opens it)", d.Host.Keys().Key(keymap.LargestRise)))
		lines = append(lines, unusualFacts(look, d.unusual, width-2-ui.Width(how), 2)...)
		lines[len(lines)-1] += how
	}
	return d.Below(lines)
}
