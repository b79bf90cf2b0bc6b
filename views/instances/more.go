package instances

import (
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views/internal/chart"
	"github.com/alicost/alicost/views/internal/list"
)

// The lines that a profile and the headings take, that a list of days or months
// gives its own chart, and that any other chart needs.
const (
	headingLines  = 11
	ownChartLines = 16
	chartLines    = 8
)

// more is what a tall page shows under a section: the billing items, days and
// months, but for the one that the section is itself. Only what has room is loaded.
type more struct {
	items  list.Answer
	charts [][]report.Stack
}

// askMore returns the work of finding more for a section's rows.
func askMore(s *section) func(r data.Reader, rows *report.Result) more {
	_, height := s.Host.Size()
	look := s.Host.Look()
	key := s.key
	return func(r data.Reader, rows *report.Result) more {
		room := height - headingLines - rows.Len()
		if !list.IsShown(rows) {
			return more{}
		}
		if key == showItems {
			return more{charts: charts(r, rows, room, query.Day, query.Month)}
		}
		others := []query.Dimension{query.Day, query.Month}
		if by := rows.Query.By[0]; by.IsTime() {
			others = slices.DeleteFunc(others, func(d query.Dimension) bool { return d == by })
			room -= ownChartLines
		}
		const leastItemLines = 3
		if room < leastItemLines {
			return more{}
		}
		items := report.Run(r, itemsOf(rows.Query, key))
		if !list.IsShown(items) || items.Len() == 0 {
			return more{}
		}
		found := more{items: list.Measure(look, items), charts: charts(r, items, room-items.Len()-1, others...)}
		if len(found.charts) > 0 {
			found.items = found.items.WithLegend(found.charts[0])
		}
		return found
	}
}

// itemsOf asks for the billing items of the instance that a section is of.
func itemsOf(q report.Query, section keymap.Action) report.Query {
	items := report.Query{
		Kind: report.Instances, By: []query.Dimension{query.Item},
		Span: q.Span, Dates: q.Dates, Filter: q.Filter, Basis: q.Basis, Files: q.Files, Categories: q.Categories,
	}
	if section == keymap.Months || section == showSchedule {
		items.Span.First = q.Span.Last
	}
	// Amortized rows have no billing items.
	if items.Basis == report.Amortized {
		items.Basis = report.Payable
	}
	return items
}

// overTwelveMonths takes whole months, also where the period is of days.
func overTwelveMonths(q report.Query) report.Query {
	q.Span.First = q.Span.Last - report.TrendMonths + 1
	q.Dates = data.Dates{}
	return q
}

// charts splits days or months by the items, as far as the room allows.
func charts(r data.Reader, items *report.Result, room int, across ...query.Dimension) [][]report.Stack {
	var all [][]report.Stack
	for _, d := range across {
		q := items.Query
		q.Across = d
		if d == query.Month {
			q = overTwelveMonths(q)
		}
		// A prepaid instance has no items in most months, and so no days either.
		if room < (len(all)+1)*chartLines || d == query.Day && items.Len() == 0 {
			continue
		}
		spread := report.Spread(r, q)
		legend := items
		if items.Len() == 0 {
			legend = spread
		}
		if stacks := spread.Stacks(legend); len(stacks) > 0 && len(stacks[0].Bars) > 1 {
			all = append(all, stacks)
		}
	}
	return all
}

func (p *page) drawMore(shown *section, room int) ([]string, chart.Key) {
	look := shown.Host.Look()
	width, _ := shown.Host.Size()
	heading := func(text string) string { return "  " + look.Quiet.Paint(strings.ToUpper(text)) }
	itemLines := func(key chart.Key) []string {
		items := p.shown.more.items
		if items.Main() == nil || room <= 3 {
			return nil
		}
		title := heading(look.T("Billing items") + " · " + items.Main().Query.When())
		return append([]string{title}, items.PreviewKeyed(look, key, shown.Colours(), width, room-2)...)
	}
	charts := p.shown.more.charts
	height := (room-1-len(itemLines(nil)))/max(1, len(charts)) - 1
	var chartLines []string
	key := chart.Key{}
	for _, stacks := range charts {
		if drawn, own := shown.chart.Plot(stacks, width-4, height); len(drawn) > 0 {
			chartLines = append(chartLines, heading(look.T("By %s", look.Say(report.Title(stacks[0].Across)))))
			chartLines = append(chartLines, ui.Indent(drawn, 2)...)
			key.Add(own)
		}
	}
	if lines := append(itemLines(key), chartLines...); len(lines) > 0 {
		return append([]string{""}, lines...), key
	}
	return nil, key
}
