package waterfall

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

// columns lays the steps out: title, amount and floating bar.
func columns(look views.Look, steps []report.Step) []ui.Column {
	titles := make([]string, len(steps))
	amounts := make([]string, len(steps))
	titleWidth, amountWidth := 0, 0
	// Each currency has a scale of its own, which takes in zero and any credit.
	low, high := map[string]float64{}, map[string]float64{}
	for i, step := range steps {
		titles[i] = "  " + look.Say(step.Title)
		amounts[i] = views.Number(step.Amount)
		if step.IsLevel {
			titles[i] = look.Say(step.Title)
			amounts[i] = look.Money(step.Amount, step.Currency)
		} else if step.Amount.Sign() > 0 {
			amounts[i] = "+" + amounts[i]
		}
		titleWidth = max(titleWidth, ui.Width(titles[i]))
		amountWidth = max(amountWidth, ui.Width(amounts[i]))
		end := step.From.Add(step.Amount).Approximate()
		low[step.Currency] = min(low[step.Currency], end)
		high[step.Currency] = max(high[step.Currency], end)
	}
	text := func(texts []string) func(row, _ int) (string, ui.Ink) {
		return func(row, _ int) (string, ui.Ink) {
			if steps[row].IsLevel {
				return texts[row], look.Strong
			}
			return texts[row], ui.Ink{}
		}
	}
	bar := func(row, width int) (string, ui.Ink) {
		step := steps[row]
		if step.Amount.IsZero() {
			return "", ui.Ink{}
		}
		place := func(amount data.Money) float64 {
			return (amount.Approximate() - low[step.Currency]) / (high[step.Currency] - low[step.Currency])
		}
		glyph := "█"
		ink := look.Accent
		if !step.IsLevel {
			_, ink = look.Change(step.Amount)
			if step.Amount.Sign() < 0 {
				glyph = "░"
			} else {
				glyph = "▓"
			}
		}
		return ui.Span(place(step.From), place(step.From.Add(step.Amount)), width, glyph), ink
	}
	return []ui.Column{
		{Width: titleWidth, Cell: text(titles)},
		{Width: amountWidth, Right: true, Cell: text(amounts)},
		{Width: 8, Most: 100, Filler: true, Cell: bar},
	}
}
