package export

import (
	"errors"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
)

// writePivot writes a spread result for people to read: headed by display names,
// with a row of totals for each currency, and the rows' names frozen too.
func (d Document) writePivot(book *excelize.File, sheet string) error {
	fields := d.fields()
	err := d.writeRows(book, sheet)
	for i, title := range d.titles(fields) {
		f := fields[i]
		err = errors.Join(err, d.writeHeading(book, sheet, i+1, f, title), d.writeTotals(book, sheet, i+1, f))
	}
	names := slices.IndexFunc(fields, func(f field) bool { return f.isNumber })
	if names < 0 {
		return err
	}
	for row := range d.rows() {
		// A row without a value would have no name at all.
		if name := d.Result.Cell(row, 0); name.Key == "" {
			err = errors.Join(err, setText(book, sheet, cellName(1, row+2), d.Look.Name(name)))
		}
	}
	panes := excelize.Panes{Freeze: true, XSplit: names, YSplit: 1, TopLeftCell: cellName(names+1, 2), ActivePane: "bottomRight"}
	return errors.Join(err, book.SetPanes(sheet, &panes))
}

// cellName cannot fail, as rows and columns are bounded before they are written.
func cellName(column, row int) string {
	name, _ := excelize.CoordinatesToCellName(column, row)
	return name
}

// titles heads fields for people.
func (d Document) titles(fields []field) []string {
	titles := make([]string, len(fields))
	for i, f := range fields {
		switch {
		case f.column < 0:
			titles[i] = d.Look.T("Currency")
		case f.isName:
			titles[i] = d.Look.T("Name")
		default:
			titles[i] = d.Look.Say(d.Result.Columns[f.column].Title)
		}
	}
	return d.toldApart(fields, titles)
}

func (d Document) writeHeading(book *excelize.File, sheet string, place int, f field, title string) error {
	cell := cellName(place, 1)
	err := errors.Join(setText(book, sheet, cell, title), embolden(book, sheet, cell, f, "bottom"))
	if !f.isNumber {
		return err
	}
	// Excel shows a number that does not fit as ####.
	width := min(ui.Width(title), 40)
	for _, total := range d.Result.Totals {
		sum, _ := total.Cells[f.column].Value()
		width = max(width, len(sum.Grouped(2)), len(total.Largest.Neg().Grouped(2)))
	}
	letter, nameErr := excelize.ColumnNumberToName(place)
	return errors.Join(err, nameErr, book.SetColWidth(sheet, letter, letter, float64(width+3)))
}

func (d Document) writeTotals(book *excelize.File, sheet string, place int, f field) (err error) {
	for i, total := range d.Result.Totals {
		cell := cellName(place, d.rows()+2+i)
		err = errors.Join(err, d.writeTotal(book, sheet, cell, f, total), embolden(book, sheet, cell, f, "top"))
	}
	return err
}

func (d Document) writeTotal(book *excelize.File, sheet, cell string, f field, total report.Total) error {
	switch {
	case f.column == 0 && f.name == "currency":
		return setText(book, sheet, cell, d.Look.T("Total")+" "+total.Currency)
	case f.column == 0 && !f.isName:
		return setText(book, sheet, cell, d.Look.T("Total"))
	case f.isNumber:
		if sum, known := total.Cells[f.column].Value(); known {
			return book.SetCellDefault(sheet, cell, sum.String())
		}
	case f.name == "currency":
		return setText(book, sheet, cell, total.Currency)
	}
	return nil
}

func embolden(book *excelize.File, sheet, cell string, f field, side string) error {
	id, err := book.NewStyle(new(boldStyle(f.isNumber, side)))
	return errors.Join(err, book.SetCellStyle(sheet, cell, cell, id))
}

// boldStyle sets a heading or a total off from the rows, with a line on one side.
func boldStyle(isNumber bool, side string) excelize.Style {
	style := excelize.Style{
		NumFmt: asText, Font: &excelize.Font{Bold: true},
		Border: []excelize.Border{{Type: side, Style: 1, Color: "808080"}},
	}
	if isNumber {
		style.NumFmt = asAmount
		style.Alignment = &excelize.Alignment{Horizontal: "right"}
	}
	return style
}
