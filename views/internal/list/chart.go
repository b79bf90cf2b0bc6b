package list

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

// Chart draws a list of days or months as pillars. Each day or month of the
// span has its place, so that a gap shows as one.
func Chart(look views.Look, result *report.Result, cursor, width, height int) []string {
	if !result.HasChart || len(result.Query.By) != 1 || len(result.Totals) != 1 || height < 4 {
		return nil
	}
	keys, pillars := emptyPillars(look, result.Query)
	if len(keys) == 0 || len(keys) > width {
		return nil
	}
	for row := range result.Len() {
		at := slices.Index(keys, result.Cell(row, 0).Key)
		amount, known := result.Amount(row).Value()
		if at < 0 || !known {
			continue
		}
		pillars[at] = ui.Pillar{
			Label: pillars[at].Label, Known: true, Value: amount.Approximate(), Caption: views.Compact(amount),
			Marked: isAlarming(result, row), Current: row == cursor || cursor < 0,
		}
	}
	return ui.Indent(ui.Chart(look.Look, pillars, width-4, height), 2)
}

func emptyPillars(look views.Look, q report.Query) (keys []string, pillars []ui.Pillar) {
	for _, month := range q.Span.Months() {
		if q.By[0] == query.Month && q.Span.IsRange() {
			keys = append(keys, month.String())
			pillars = append(pillars, ui.Pillar{Label: MonthLabel(look, month)})
		}
		for day := 1; q.By[0] == query.Day && day <= month.Days(); day++ {
			keys = append(keys, month.Date(day))
			pillars = append(pillars, ui.Pillar{Label: views.Count(day)})
		}
	}
	return keys, pillars
}

func isAlarming(result *report.Result, row int) bool {
	for i, column := range result.Columns {
		if column.Kind == report.Text && result.Cell(row, i).Severity == report.Alarming {
			return true
		}
	}
	return false
}

// MonthLabel names a month under a pillar.
func MonthLabel(look views.Look, month data.Month) string {
	if look.Language == ui.Chinese {
		return views.Count(int(month.OfYear())) + "月"
	}
	return month.OfYear().String()[:3]
}
