package export

import (
	"errors"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

// spareRows is room for the headings, totals and sentences around a table.
const spareRows = 1000

// sheet writes lines and tables for people to read, from the top down. It keeps its first error.
type sheet struct {
	book   *excelize.File
	name   string
	look   views.Look
	styles styles

	row    int // the last that was written
	widths []int
	err    error
}

type styles struct {
	title, link          int
	heading, cell, total columnStyles
}

type columnStyles struct{ text, number int }

func newStyles(book *excelize.File) (s styles, err error) {
	add := func(style excelize.Style) int {
		id, styleErr := book.NewStyle(&style)
		err = errors.Join(err, styleErr)
		return id
	}
	ruled := func(side string) columnStyles {
		return columnStyles{add(boldStyle(false, side)), add(boldStyle(true, side))}
	}
	s.title = add(excelize.Style{Font: &excelize.Font{Bold: true, Size: 13}})
	s.link = add(excelize.Style{NumFmt: asText, Font: &excelize.Font{Underline: "single", Color: "0563C1"}})
	s.heading, s.total = ruled("bottom"), ruled("top")
	s.cell = columnStyles{add(excelize.Style{NumFmt: asText}), add(excelize.Style{NumFmt: asAmount})}
	return s, err
}

func (s *sheet) note(errs ...error) {
	if s.err == nil {
		s.err = errors.Join(errs...)
	}
}

// line writes text that runs on over the empty cells beside it.
func (s *sheet) line(text string, style int) {
	s.row++
	cell := cellName(1, s.row)
	s.note(setText(s.book, s.name, cell, text), s.book.SetCellStyle(s.name, cell, cell, style))
}

func (s *sheet) link(row int, to string) {
	cell := cellName(1, row)
	s.note(s.book.SetCellHyperLink(s.name, cell, to, "Location"), s.book.SetCellStyle(s.name, cell, cell, s.styles.link))
}

func (s *sheet) freezeBelow(row int) {
	s.note(s.book.SetPanes(s.name, &excelize.Panes{
		Freeze: true, YSplit: row, TopLeftCell: cellName(1, row+1), ActivePane: "bottomLeft",
	}))
}

// sums is a total in one currency, by column. A column that it lacks has none.
type sums struct {
	currency string
	of       map[int]data.Money
}

func totalsOf(result *report.Result) (all []sums) {
	for _, total := range result.Totals {
		own := sums{total.Currency, map[int]data.Money{}}
		for column, cell := range total.Cells {
			if number, known := cell.Value(); known {
				own.of[column] = number
			}
		}
		all = append(all, own)
	}
	return all
}

// sumsOf takes rows that stand together by currency.
func sumsOf(result *report.Result, rows []int) (all []sums) {
	for _, row := range rows {
		if currency := result.Currency(row); len(all) == 0 || all[len(all)-1].currency != currency {
			all = append(all, sums{currency, map[int]data.Money{}})
		}
		of := all[len(all)-1].of
		for column := range result.Columns {
			if !result.Columns[column].IsNumber() {
				continue
			}
			if number, known := result.Cell(row, column).Value(); known {
				of[column] = of[column].Add(number)
			}
		}
	}
	return all
}

// table writes some rows of a result, from one of its columns on.
func (s *sheet) table(result *report.Result, firstColumn int, rows []int, totals []sums) {
	d := Document{Result: result, Look: s.look}
	fields := slices.DeleteFunc(d.fields(), func(f field) bool {
		return f.column >= 0 && (f.column < firstColumn || result.Columns[f.column].Title.Format == "" || d.isBlank(f, rows))
	})
	s.row++
	for i, title := range d.titles(fields) {
		if fields[i].isName {
			title = s.look.T("%s name", s.look.Say(result.Columns[fields[i].column].Title))
		}
		s.put(i, title, fields[i].isNumber, s.styles.heading)
	}
	for _, row := range rows {
		s.row++
		for i, f := range fields {
			if !f.isNumber {
				s.put(i, d.shownText(row, f), false, s.styles.cell)
			} else if number, known := result.Cell(row, f.column).Value(); known {
				s.putNumber(i, number, s.styles.cell)
			}
		}
	}
	for _, total := range totals {
		s.total(fields, total)
	}
}

func (s *sheet) total(fields []field, total sums) {
	s.row++
	for i, f := range fields {
		switch number, known := total.of[f.column]; {
		case known:
			s.putNumber(i, number, s.styles.total)
		case f.name == "currency" && i == 0:
			s.put(i, s.look.T("Total")+" "+total.currency, false, s.styles.total)
		case f.name == "currency":
			s.put(i, total.currency, false, s.styles.total)
		case i == 0:
			s.put(i, s.look.T("Total"), false, s.styles.total)
		default:
			s.put(i, "", false, s.styles.total)
		}
	}
}

// isBlank holds for a text field that would tell nothing in any of the rows.
func (d Document) isBlank(f field, rows []int) bool {
	return !f.isNumber && !slices.ContainsFunc(rows, func(row int) bool { return d.shownText(row, f) != "" })
}

func (d Document) shownText(row int, f field) string {
	if f.column < 0 {
		return d.Result.Currency(row)
	}
	switch cell := d.Result.Cell(row, f.column); {
	case f.isName && cell.Name == cell.Key, cell.Key == "" && d.Result.Columns[f.column].Dimension == query.SplitItem:
		return ""
	case f.isName:
		return cell.Name
	default:
		return keyText(d.Look, cell)
	}
}

// keyText gives users' text as it is, where a screen would clean it.
func keyText(look views.Look, cell report.Cell) string {
	if cell.Label.Format != "" {
		return look.Say(cell.Label)
	}
	return cell.Key
}

func (s *sheet) put(column int, text string, isRight bool, styles columnStyles) {
	style := styles.text
	if isRight {
		style = styles.number
	}
	cell := s.claim(column, ui.Width(text))
	if text != "" {
		s.note(setText(s.book, s.name, cell, text))
	}
	s.note(s.book.SetCellStyle(s.name, cell, cell, style))
}

func (s *sheet) putNumber(column int, number data.Money, styles columnStyles) {
	cell := s.claim(column, len(number.Grouped(2)))
	s.note(s.book.SetCellDefault(s.name, cell, number.String()), s.book.SetCellStyle(s.name, cell, cell, styles.number))
}

// claim returns a cell of the current row, and makes room in its column.
func (s *sheet) claim(column, width int) string {
	for len(s.widths) <= column {
		s.widths = append(s.widths, 0)
	}
	s.widths[column] = max(s.widths[column], min(width, 40))
	return cellName(column+1, s.row)
}

// finish sets the widths, as Excel shows a number that does not fit as ####.
func (s *sheet) finish() error {
	for i, width := range s.widths {
		letter, err := excelize.ColumnNumberToName(i + 1)
		s.note(err, s.book.SetColWidth(s.name, letter, letter, float64(width+3)))
	}
	return s.err
}
