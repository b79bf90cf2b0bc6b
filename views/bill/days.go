package bill

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/changes"
	"github.com/alicost/alicost/views/instances"
	"github.com/alicost/alicost/views/internal/action"
	"github.com/alicost/alicost/views/internal/list"
	"github.com/alicost/alicost/views/internal/names"
)

const openUnusual keymap.Action = "unusual"

var daysActions = action.List[*days]{{
	Key: action.Key{Name: openUnusual, Follows: keymap.LargestRise, WaitsForRows: true, Help: data.Say("Open the unusual day")},
	Do:  action.Plainly((*days).openUnusual),
	Unavailable: func(d *days) data.Phrase {
		if !d.hasUnusual() {
			return data.Say("No day here is known to be unusual.")
		}
		return data.Phrase{}
	},
}}

// days is the month day by day, with its unusual days marked.
type days struct {
	*list.Model
	stackBy []query.Dimension
	unusual *report.Result
}

type daysAnswer struct {
	list.Answer
	unusual *report.Result
}

// newDays splits the days by the grouping of the page that they were opened from.
func newDays(host views.Host, by []query.Dimension) views.Page {
	own := report.Query{Kind: report.Bill, By: []query.Dimension{query.Day}}
	return &days{Model: list.New(host, host.Look().T("Days"), own, instances.Open), stackBy: by}
}

func (d *days) Offers() action.Offers { return d.Model.Offers().With(daysActions.Of(d)) }

func (d *days) Actions() []keymap.Action { return d.Offers().Available() }

func (d *days) Ask(q report.Query) func(data.Reader) views.Answer {
	prepare := d.Prepare()
	by := d.stackBy
	return func(r data.Reader) views.Answer {
		rows, unusual := report.Days(r, q)
		return daysAnswer{prepare(rows).Split(r, by), unusual}
	}
}

func (d *days) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if answer, isAnswer := msg.(daysAnswer); isAnswer {
		d.unusual = answer.unusual
	}
	if d.Receive(msg) {
		d.Fit(d.headline())
	}
	return d, d.Offers().Handle(msg)
}

func (d *days) View() tea.View { return d.Draw(d.headline()) }

func (d *days) hasUnusual() bool {
	return d.unusual != nil && len(d.unusual.UnusualDays) > 0 && d.Result().Len() > 0
}

// openUnusual opens the selected day if it is unusual, or else the one that is
// most so. Setting the product's instances against the same day a week earlier
// puts those behind it on top.
func (d *days) openUnusual() {
	result := d.Result()
	found := d.unusual.UnusualDays
	row, _ := d.Selected()
	isSelected := func(u report.UnusualDay) bool {
		return u.Date == result.Cell(row, 0).Key && u.Currency == result.Currency(row)
	}
	day := found[max(0, slices.IndexFunc(found, isSelected))]
	date, _ := data.ParseDate(day.Date)
	q := report.Query{
		Kind:   report.Changes,
		Span:   data.Only(date.Month()),
		Day:    date.Day(),
		Filter: day.Terms(),
		By:     []query.Dimension{query.Instance},
	}
	if result.HasSeveralCurrencies() {
		q.Filter = q.Filter.With(query.Exactly(query.Currency, day.Currency))
	}
	crumb := day.Date + " · " + names.OfValue(d.Host.Look(), query.Product, day.Product)
	d.Host.Open(changes.Open(d.Host, crumb, report.Opening{Into: report.IntoRows, Query: q}))
}

func (d *days) headline() []string {
	lines := d.Headline()
	if !d.hasUnusual() {
		return lines
	}
	width, _ := d.Host.Size()
	look := d.Host.Look()
	how := "  " + look.Quiet.Paint(look.T("(%s opens it)", d.Host.Keys().Key(openUnusual)))
	width -= 2 + ui.Width(how)
	// The rows mark any that are left out.
	found := unusualFacts(look, d.unusual, d.Result().HasSeveralCurrencies(), width)
	lines = append(lines, found.lines(look, width, 2, 1, "")...)
	lines[len(lines)-1] += how
	return lines
}
