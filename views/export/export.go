// Package export writes a report as a table, CSV, JSON, Markdown or XLSX. The
// report command and the explorer's export and copy keys all use it.
package export

import (
	"bufio"
	"cmp"
	"io"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/views"
)

// Format is a form of output.
type Format string

// The formats.
const (
	Table    Format = "table"
	CSV      Format = "csv"
	JSON     Format = "json"
	Markdown Format = "markdown"
	XLSX     Format = "xlsx"
)

// Formats lists the formats.
func Formats() []Format { return []Format{Table, CSV, JSON, Markdown, XLSX} }

// Extension returns the ending of the format's files.
func (f Format) Extension() string {
	switch f {
	case Table:
		return ".txt"
	case Markdown:
		return ".md"
	}
	return "." + string(f)
}

// Check says why the format cannot hold a query's result, or is nil. JSON has
// fixed field names, and the columns of a spread result are values.
func (f Format) Check(q report.Query) error {
	if f != JSON || q.Across == "" {
		return nil
	}
	return data.Fail(data.BadInput, data.Say("JSON cannot hold rows that are spread across columns."),
		data.Say("Choose another format, or add %s to --by in place of --across.", string(q.Across)))
}

// Document is a complete result and how to write it.
type Document struct {
	Result *report.Result
	Format Format
	Look   views.Look
	Top    int // rows to write, or 0 for all; totals are never cut
	Demo   bool

	isFile bool
}

// Write writes the document.
func (d Document) Write(to io.Writer) error {
	if err := d.Format.Check(d.Result.Query); err != nil {
		return err
	}
	// A buffered writer keeps its first error, so the formats need not check each write.
	w := bufio.NewWriter(to)
	var err error
	switch d.Format {
	case CSV:
		err = d.writeCSV(w)
	case JSON:
		d.writeJSON(w)
	case XLSX:
		err = d.writeWorkbook(w)
	default:
		d.writeText(w)
	}
	if err != nil {
		return err
	}
	return w.Flush()
}

func (d Document) rows() int {
	if d.Top > 0 {
		return min(d.Top, d.Result.Len())
	}
	return d.Result.Len()
}

// field is one value of a row in the formats that programs read.
type field struct {
	name     string
	column   int // −1 for the currency
	isName   bool
	isNumber bool
}

// fields lists what names a row, its currency, then its figures and the rest.
func (d Document) fields() []field {
	var fields []field
	hasCurrency := d.Result.Column(string(query.Currency)) >= 0
	for i, column := range d.Result.Columns {
		if column.IsNumber() && !hasCurrency {
			fields = append(fields, field{name: "currency", column: -1})
			hasCurrency = true
		}
		fields = append(fields, field{name: fieldName(column), column: i, isNumber: column.IsNumber()})
		if column.Kind == report.Named {
			fields = append(fields, field{name: column.Name + report.NameSuffix, column: i, isName: true})
		}
	}
	names := make([]string, len(fields))
	for i, f := range fields {
		names[i] = f.name
	}
	for i, name := range d.toldApart(fields, names) {
		fields[i].name = name
	}
	return fields
}

// toldApart heads a value's column with its dimension too, as in tag:team=amount, where it would repeat another heading.
func (d Document) toldApart(fields []field, headings []string) []string {
	counts := map[string]int{}
	for _, heading := range headings {
		counts[heading]++
	}
	for i, f := range fields {
		if !f.isNumber || counts[headings[i]] == 1 {
			continue
		}
		if _, isSpread := d.Result.Columns[f.column].Spread(); isSpread {
			headings[i] = d.Result.Columns[f.column].Name
		}
	}
	return headings
}

// fieldName heads a column that rows are spread across with its value's key.
func fieldName(column report.Column) string {
	if value, isSpread := column.Spread(); isSpread {
		return cmp.Or(value.Key, column.Title.String())
	}
	return column.Name
}

// value returns a field exactly. An unknown number is "".
func (d Document) value(row int, f field) string {
	if f.column < 0 {
		return d.Result.Currency(row)
	}
	cell := d.Result.Cell(row, f.column)
	switch number, known := cell.Value(); {
	case known:
		return number.String()
	case f.isName:
		return cell.Name
	default:
		return cell.Key
	}
}
