package list

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/chart"
	"github.com/alicost/alicost/views/internal/names"
)

// Answer is a result, ready to be drawn.
type Answer struct {
	result *report.Result
	widths []columnWidths
	// shift is how far the selected row has moved since the question was asked.
	shift int
	// The rows are the parts of the legend's stacks, and the bars of those behind.
	legend, behind []report.Stack
	behindBy       query.Dimension
}

// Main implements views.Answer.
func (a Answer) Main() *report.Result { return a.result }

func (a Answer) forList() Answer { return a }

// Split returns the answer with its days or months split by a second dimension,
// which is the given one where that can be had.
func (a Answer) Split(r data.Reader, by []query.Dimension) Answer {
	a.behind = report.StacksBehind(r, a.result, by)
	// In place of any other dimension, the split may be by product.
	a.behindBy = query.Product
	if len(by) > 0 && by[0] == query.Region && len(a.behind) > 0 && !namesProducts(a.behind[0]) {
		a.behindBy = query.Region
	}
	return a
}

// namesProducts tells them from regions, which have no name beside their key.
func namesProducts(stack report.Stack) bool {
	return len(stack.Series) > 0 && stack.Series[0].Name != ""
}

// WithLegend returns the answer with stacks whose parts are its rows.
func (a Answer) WithLegend(stacks []report.Stack) Answer {
	a.legend = stacks
	return a
}

// Preview draws the first rows, with no cursor.
func (a Answer) Preview(look views.Look, width, height int) []string {
	return a.PreviewKeyed(look, nil, chart.Colours{}, width, height)
}

// PreviewKeyed is Preview for rows that are the legend of charts with that key and those colours.
func (a Answer) PreviewKeyed(look views.Look, key chart.Key, colours chart.Colours, width, height int) []string {
	l := layout{Answer: a, look: look, key: key, colours: colours}
	return l.draw(ui.Table{Cursor: -1}, l.columns(), len(a.legend) > 0, width, height)
}

// totalLines returns how many lines stand under the rows.
func (a Answer) totalLines() int {
	if a.result == nil || a.result.Query.Across == "" {
		return 0
	}
	return len(a.result.Totals)
}

// columnWidths is what a column's cells need: its text, and its keys where
// they stand beside names.
type columnWidths struct{ text, keys int }

// measuredRows from each end hold the widest figures of a sorted list.
const measuredRows = 150

// Measure finds the widths of a result's columns. It walks rows, so it runs off the UI loop.
func Measure(look views.Look, result *report.Result) Answer {
	widths := make([]columnWidths, len(result.Columns))
	for row := 0; row < result.Len(); row++ {
		if row == measuredRows {
			row = max(row, result.Len()-measuredRows)
		}
		for i, column := range result.Columns {
			cell := shownCell(result, row, i)
			widths[i].text = max(widths[i].text, ui.Width(names.Cell(look, column, cell)))
			if cell.Name != "" && cell.Name != cell.Key {
				widths[i].keys = max(widths[i].keys, ui.Width(ui.Clean(cell.Key)))
			}
		}
	}
	for i, column := range result.Columns {
		for _, total := range result.Totals {
			if result.Query.Across != "" && column.IsNumber() {
				widths[i].text = max(widths[i].text, ui.Width(look.Cell(column, total.Cells[i])))
			}
			if column.IsNumber() && result.Len() > 2*measuredRows {
				widest := len(views.Number(total.Largest.Neg()))
				widths[i].text = max(widths[i].text, widest, ui.Width(look.Cell(column, total.Cells[i])))
			}
		}
	}
	return Answer{result: result, widths: widths}
}
