package list

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

// chart draws a list of days or months as pillars. Each day or month of the
// span has its place, so that a gap shows as one.
func chart(look views.Look, result *report.Result, cursor, width, height int) []string {
	q := result.Query
	if len(q.By) != 1 || len(result.Totals) != 1 || q.Kind == report.Reserved || q.Perspective == report.ByBillingMonth || height < 4 {
		return nil
	}
	var keys []string
	var pillars []ui.Pillar
	for _, month := range q.Span.Months() {
		if q.By[0] == query.Month && q.Span.IsRange() {
			keys, pillars = append(keys, month.String()), append(pillars, ui.Pillar{Label: MonthLabel(look, month)})
		}
		for day := 1; q.By[0] == query.Day && day <= month.Days(); day++ {
			keys, pillars = append(keys, month.Date(day)), append(pillars, ui.Pillar{Label: views.Count(day)})
		}
	}
	if len(keys) == 0 || len(keys) > width {
		return nil
	}
	for row := range result.Len() {
		if at := slices.Index(keys, result.Cell(row, 0).Key); at >= 0 {
			amount, p := result.Get(row, "amount").Number, &pillars[at]
			p.Value, p.Known, p.Caption = amount.Approximate(), true, views.Compact(amount)
			p.Marked, p.Current = result.Get(row, "unusual").Key != "", row == cursor || cursor < 0
		}
	}
	return ui.Indent(ui.Chart(look.Look, pillars, width-4, height), 2)
}

// MonthLabel names a month under a pillar.
func MonthLabel(look views.Look, month data.Month) string {
	if look.Language == ui.Chinese {
		return views.Count(int(month.OfYear())) + "月"
	}
	return month.OfYear().String()[:3]
}
