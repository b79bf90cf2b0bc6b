package changes

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/list"
)

// opened is the changes behind a row.
type opened struct{ *list.Model }

func (o opened) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	if o.Receive(msg) {
		o.Fit(comparison(o.Host, o.Result()))
	}
	return o, o.Offers().Handle(msg)
}

func (o opened) View() tea.View { return o.Draw(comparison(o.Host, o.Result())) }

// comparison heads a list of changes: the two totals, then the causes.
func comparison(host views.Host, result *report.Result) []string {
	look := host.Look()
	width, height := host.Size()
	if result == nil || result.Len() == 0 {
		return nil
	}
	if !result.Status.Complete() && !result.LacksOnlyMissing() {
		return []string{look.Warning.Paint(look.T("Not a comparison yet: rows of both sides are still missing."))}
	}
	var lines []string
	for _, total := range result.Comparison.Totals {
		amount := look.Strong.Paint(look.Money(total.After, total.Currency))
		if partial := look.Partial(result); partial != "" {
			amount = look.Warning.Paint(partial+":") + " " + amount
		}
		lines = append(lines, ui.Flow([]string{
			amount,
			look.ChangeOn(total.Change(), total.Before), look.Against(result.Comparison),
		}, "  ", width-2)...)
		causes := slices.DeleteFunc(slices.Clone(result.Comparison.CausesByDays), func(c report.Cause) bool {
			return c.Currency != total.Currency || c.Amount.Round(2).IsZero()
		})
		lines = append(lines, drawCauses(look, causes, width-2, height >= 30)...)
	}
	if result.Comparison.Explaining {
		lines = append(lines, look.Quiet.Paint(look.T("Loading the billing items of both sides, to find the causes…")))
	}
	return lines
}

// drawCauses gives each cause a bar if the screen is tall, and otherwise packs
// them into columns.
func drawCauses(look views.Look, causes []report.Cause, width int, withBars bool) []string {
	titleWidth := 0
	amountWidth := 0
	largest := 0.0
	for _, cause := range causes {
		titleWidth = max(titleWidth, ui.Width(look.Say(cause.Title)))
		amountWidth = max(amountWidth, len(views.Number(cause.Amount.Abs())))
		largest = max(largest, cause.Amount.Abs().Approximate())
	}
	var items, bars []string
	for _, cause := range causes {
		text, ink := look.Change(cause.Amount)
		arrow := string([]rune(text)[0])
		amount := ui.Right(views.Number(cause.Amount.Abs()), amountWidth+1)
		items = append(items, "  "+ui.Left(look.Say(cause.Title), titleWidth+1)+ink.Paint(arrow+amount))
		bars = append(bars, ink.Paint(ui.Bar(cause.Amount.Approximate()/largest, min(width-titleWidth-amountWidth-7, 60))))
	}
	if withBars && len(items) > 0 {
		return append([]string{""}, ui.Beside(items, titleWidth+amountWidth+7, bars)...)
	}
	return ui.Flow(items, "  ", width)
}
