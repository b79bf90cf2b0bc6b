package export

import (
	"errors"
	"io"

	"github.com/xuri/excelize/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

// writeWorkbook writes the rows on one sheet and says what they are on another.
// It does not stream, since the streaming writer takes numbers only as floats.
func (d Document) writeWorkbook(w io.Writer) error {
	if err := checkRows(d.rows()); err != nil {
		return err
	}
	book := excelize.NewFile()
	defer book.Close()
	if items, bills := d.Result.Itemize(); items != nil {
		if err := d.writeChargeback(book, items, bills); err != nil {
			return err
		}
		return book.Write(w)
	}
	sheet := string(d.Result.Query.Kind)
	err := errors.Join(book.SetSheetName(book.GetSheetName(0), sheet),
		book.SetPanes(sheet, &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
	write := d.writeRows
	if d.Result.Query.Across != "" {
		write = d.writePivot
	}
	err = errors.Join(err, write(book, sheet))
	if err := errors.Join(err, d.writeAbout(book)); err != nil {
		return err
	}
	return book.Write(w)
}

func checkRows(rows int) error {
	if rows+spareRows < excelize.TotalRows {
		return nil
	}
	cause := data.Say("A worksheet cannot hold %s rows.", views.Count(rows))
	return data.Fail(data.Failed, cause, data.Say("Use CSV, or narrow the report."))
}

// Excel's built-in number formats.
const asText, asCount, asAmount, asPercent = 49, 3, 4, 10

func (d Document) writeRows(book *excelize.File, sheet string) (err error) {
	for i, f := range d.fields() {
		err = errors.Join(err, d.writeColumn(book, sheet, i+1, f))
	}
	return err
}

func (d Document) writeColumn(book *excelize.File, sheet string, place int, f field) error {
	format := asText
	if f.isNumber {
		switch column := d.Result.Columns[f.column]; {
		case column.Kind == report.Ratio:
			format = asPercent
		case column.IsCount:
			format = asCount
		default:
			format = asAmount
		}
	}
	letter, nameErr := excelize.ColumnNumberToName(place)
	style, styleErr := book.NewStyle(&excelize.Style{NumFmt: format})
	err := errors.Join(nameErr, styleErr, book.SetColStyle(sheet, letter, style), setText(book, sheet, letter+"1", f.name))
	width := max(len(f.name), 12)
	for row := 0; row < d.rows() && err == nil; row++ {
		cell, _ := excelize.CoordinatesToCellName(place, row+2)
		value := d.value(row, f)
		width = max(width, min(ui.Width(value), 40))
		if f.isNumber {
			err = book.SetCellDefault(sheet, cell, value)
		} else {
			err = setText(book, sheet, cell, value)
		}
	}
	return errors.Join(err, book.SetColWidth(sheet, letter, letter, float64(width+2)))
}

func (d Document) writeAbout(book *excelize.File) error {
	const sheet = "about"
	_, err := book.NewSheet(sheet)
	lines := []string{d.heading()}
	for _, total := range d.Result.Totals {
		if amount, known := d.Result.TotalAmount(total.Currency).Value(); known {
			lines = append(lines, d.Look.T("Total")+" "+amount.String()+" "+total.Currency)
		}
	}
	for i, line := range append(lines, d.sentences()...) {
		cell, _ := excelize.CoordinatesToCellName(1, i+1)
		err = errors.Join(err, setText(book, sheet, cell, line))
	}
	return err
}
