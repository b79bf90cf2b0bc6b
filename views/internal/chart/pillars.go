package chart

import (
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/names"
)

// Split is what a list's days or months are made of.
type Split struct {
	Stacks  []report.Stack
	By      query.Dimension // as far as the series' names go
	Colours Colours
}

// Pillars draws a list of days or months as pillars, split by the stacks if there
// are any. Each day or month of the span has its place, so that a gap shows as one.
func Pillars(look views.Look, result *report.Result, split Split, cursor, width, height int) []string {
	if !result.HasChart || len(result.Query.By) != 1 || result.Query.Across != "" {
		return nil
	}
	keys, _ := emptyPillars(look, result.Query)
	if len(keys) == 0 || len(keys) > width {
		return nil
	}
	var currencies []string
	for _, total := range result.Totals {
		currencies = append(currencies, total.Currency)
	}
	return ui.Indent(byCurrency(look, currencies, len(keys), width-4, height, func(at, width, height int) []string {
		pillars := pillarsOf(look, result, currencies[at], cursor)
		found := slices.IndexFunc(split.Stacks, func(s report.Stack) bool { return s.Currency == currencies[at] })
		if found < 0 || len(split.Stacks[found].Series) < 2 || height <= leastChart {
			return ui.Chart(look.Look, pillars, width, height)
		}
		stack := split.Stacks[found]
		parts := split.Colours.Parts(stack)
		bars := ui.Legible(look.Look, splitPillars(pillars, keys, stack, parts, cursor >= 0), width, height-1)
		entries := legendOf(look, stack, split.By, parts, partsIn(bars))
		return append(ui.StackedChart(look.Look, bars, width, height-1), legendLine(look, split.By, entries, width))
	}), 2)
}

const (
	// leastChart is the fewest lines that a chart is drawn in.
	leastChart = 4
	// Tall is the lines from which the charts of several currencies stand one above the other.
	Tall = 10
)

// drawCurrency draws the chart of the currency at one place of a list.
type drawCurrency func(at, width, height int) []string

// byCurrency gives each currency a chart and a scale of its own: one above the
// other where each can be tall, and else side by side.
func byCurrency(look views.Look, currencies []string, bars, width, height int, draw drawCurrency) []string {
	const axisAndGap = 7
	titled := func(at, width, height int) []string {
		return append([]string{look.Strong.Paint(ui.Clean(currencies[at]))}, draw(at, width, height-1)...)
	}
	count := len(currencies)
	abreast := min(count, width/(bars+axisAndGap))
	var lines []string
	switch {
	case count == 0 || height < leastChart:
	case count == 1:
		lines = draw(0, width, height)
	case height == leastChart:
	case height/count >= Tall || abreast < count && height/count > leastChart:
		for at := range count {
			lines = append(lines, titled(at, width, height/count)...)
		}
	default:
		for at := range abreast {
			lines = ui.Beside(lines, at*(width/abreast), titled(at, width/abreast-1, height))
		}
	}
	return lines
}

func pillarsOf(look views.Look, result *report.Result, currency string, cursor int) []ui.Pillar {
	keys, pillars := emptyPillars(look, result.Query)
	for row := range result.Len() {
		at := slices.Index(keys, result.Cell(row, 0).Key)
		amount, known := result.Amount(row).Value()
		if at < 0 || !known || result.Currency(row) != currency {
			continue
		}
		pillars[at] = ui.Pillar{
			Label: pillars[at].Label, Known: true, Value: amount.Approximate(), Caption: views.Compact(amount),
			Marked: isAlarming(result, row), Current: row == cursor || cursor < 0,
		}
	}
	return pillars
}

// splitPillars points at the selected one from below, as its fills leave no ink to spare.
func splitPillars(pillars []ui.Pillar, keys []string, stack report.Stack, parts Parts, hasCursor bool) []ui.Stack {
	split := make([]ui.Stack, len(pillars))
	for i, pillar := range pillars {
		if at := slices.IndexFunc(stack.Bars, func(b report.StackBar) bool { return b.Name.Key == keys[i] }); at >= 0 {
			split[i] = partsOf(stack.Bars[at], parts)
		}
		split[i].Pillar = pillar
		split[i].Current = false
		if pillar.Current && hasCursor {
			split[i].Footnote = "▲"
		}
	}
	return split
}

// entry is a part that is drawn, and what it is called.
type entry struct {
	part int
	name string
}

func legendOf(look views.Look, stack report.Stack, by query.Dimension, parts Parts, isDrawn drawnParts) []entry {
	var entries []entry
	for series, cell := range stack.Series {
		if part := parts[series]; part != rest && isDrawn[part] {
			entries = append(entries, entry{part, names.Of(look, by, cell)})
		}
	}
	if isDrawn[rest] {
		entries = append(entries, entry{rest, look.T("the rest")})
	}
	return entries
}

// legendLine names the parts, for a list whose rows are the bars.
func legendLine(look views.Look, by query.Dimension, entries []entry, width int) string {
	var line string
	for longest := 32; longest > 1 && (line == "" || ui.Width(line) > width); longest-- {
		items := make([]string, len(entries))
		for i, e := range entries {
			glyph, ink := look.Fill(e.part)
			items[i] = ink.Paint(glyph) + " " + names.Within(by, e.name, longest)
		}
		line = strings.Join(items, "  ")
	}
	return ui.Left(line, min(width, ui.Width(line)))
}

func emptyPillars(look views.Look, q report.Query) (keys []string, pillars []ui.Pillar) {
	if !q.By[0].IsCalendar() {
		return nil, nil
	}
	if keys = q.Times(q.By[0]); len(keys) < 2 {
		return nil, nil
	}
	for _, key := range keys {
		pillars = append(pillars, ui.Pillar{Label: timeLabel(look, q.By[0], key)})
	}
	return keys, pillars
}

// timeLabel shortens a day, a week, a month or a quarter. It is "" for anything else.
func timeLabel(look views.Look, d query.Dimension, key string) string {
	switch month, err := data.ParseMonth(key); {
	case key == "" || !d.IsTime():
		return ""
	case err == nil:
		return monthLabel(look, month)
	case d == query.Day:
		return views.Count(report.DayOf(key))
	case d == query.Week || d == query.Quarter:
		return key[len("2006-"):]
	}
	return ""
}

func isAlarming(result *report.Result, row int) bool {
	for i, column := range result.Columns {
		if column.Kind == report.Text && result.Cell(row, i).Severity == report.Alarming {
			return true
		}
	}
	return false
}

func monthLabel(look views.Look, month data.Month) string {
	if look.Language == ui.Chinese {
		return views.Count(int(month.OfYear())) + "月"
	}
	return month.OfYear().String()[:3]
}
