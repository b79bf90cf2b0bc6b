package export

import (
	"bufio"
	"slices"
	"strings"

	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

// widestCell keeps one long value from stretching every line.
const widestCell = 64

// textColumn is a column of the formats that people read.
type textColumn struct {
	title string
	right bool
	cell  func(row int) string
	total func(total report.Total) string
}

func (d Document) textColumns() []textColumn {
	result := d.Result
	look := d.Look
	var columns []textColumn
	hasCurrency := false
	for i, column := range result.Columns {
		if column.Title.Format == "" || column.Detail && column.Dimension != "" && column.Dimension != query.Product {
			continue
		}
		if column.IsNumber() && !column.IsCount && !hasCurrency {
			hasCurrency = true
			columns = append(columns, textColumn{
				title: look.T("Currency"),
				cell:  func(row int) string { return ui.Clean(result.Currency(row)) },
				total: func(total report.Total) string { return ui.Clean(total.Currency) },
			})
		}
		blank := func(report.Total) string { return "" }
		c := textColumn{
			title: look.Say(column.Title), right: column.IsNumber(),
			cell: func(row int) string { return look.Cell(column, result.Cell(row, i)) },
			total: func(total report.Total) string {
				if _, isSpread := column.Spread(); total.Cells[i].Known || isSpread {
					return look.Cell(column, total.Cells[i])
				}
				return ""
			},
		}
		if column.Kind == report.Named && i < max(1, len(result.Query.By)) {
			columns = append(columns, textColumn{c.title, false, func(row int) string {
				cell := result.Cell(row, i)
				cell.Name = ""
				return look.Name(cell)
			}, blank})
			c.title = look.T("Name")
			c.cell = func(row int) string { return ui.Clean(result.Cell(row, i).Name) }
		}
		columns = append(columns, c)
	}
	return slices.DeleteFunc(columns, func(c textColumn) bool {
		for row := range d.rows() {
			if c.cell(row) != "" {
				return false
			}
		}
		return true
	})
}

// eachLine visits the header, the rows and the totals.
func (d Document) eachLine(columns []textColumn, visit func(cells []string)) {
	cells := make([]string, len(columns))
	line := func(text func(c textColumn) string) []string {
		for i, c := range columns {
			cells[i] = text(c)
		}
		return cells
	}
	visit(line(func(c textColumn) string { return c.title }))
	for row := range d.rows() {
		visit(line(func(c textColumn) string { return c.cell(row) }))
	}
	for _, total := range d.Result.Totals {
		line(func(c textColumn) string { return c.total(total) })
		cells[0] = d.Look.T("Total")
		visit(cells)
	}
}

// writeText writes a table or Markdown: a heading, the rows, then sentences.
func (d Document) writeText(w *bufio.Writer) {
	look := d.Look
	result := d.Result
	escape := func(text string) string { return text }
	if d.Format == Markdown {
		escape = markdownEscapes.Replace
	}
	write := func(line string) { _, _ = w.WriteString(look.Finish(strings.TrimRight(line, " ")) + "\n") }
	write(escape(d.heading()))
	write("")
	switch columns := d.textColumns(); {
	case result.Len() == 0:
		write(look.Empty(result))
	case d.Format == Markdown:
		d.writeMarkdownRows(columns, write)
	default:
		d.writeAlignedRows(columns, write)
	}
	for i, sentence := range d.sentences() {
		if i == 0 || d.Format == Markdown {
			write("")
		}
		write(escape(sentence))
	}
}

func (d Document) heading() string {
	look := d.Look
	q := d.Result.Query
	parts := []string{string(q.Kind), q.When(), look.Measure(q), look.State(d.Result.Status.State())}
	if q.Across != "" {
		parts = append(parts, look.T("across %s", string(q.Across)))
	}
	if c := d.Result.Comparison; c != nil && q.Across != "" {
		parts = append(parts, look.T("the change of %s on %s", c.After, c.Before))
	}
	if len(q.Filter) > 0 {
		parts = append(parts, ui.Clean(q.Filter.String()))
	}
	if d.Demo {
		parts = slices.Insert(parts, 0, "DEMO")
	}
	return strings.Join(parts, " · ")
}

func (d Document) sentences() []string {
	look := d.Look
	result := d.Result
	var sentences []string
	if d.rows() < result.Len() {
		shown := views.Count(d.rows())
		all := views.Count(result.Len())
		sentences = append(sentences, look.T("The first %s of %s rows; the total is of all.", shown, all))
	}
	if c := result.Comparison; c != nil {
		if c.SameDays > 0 {
			note := look.T("A month that the rows do not hold in full is compared with the same days of the other.")
			sentences = append(sentences, note)
		}
		for _, cause := range c.CausesByDays {
			if !cause.Amount.Round(2).IsZero() {
				sentences = append(sentences, look.Say(cause.Title)+": "+views.Number(cause.Amount)+" "+ui.Clean(cause.Currency))
			}
		}
	}
	for _, phrase := range slices.Concat(result.Findings, result.Notes) {
		sentences = append(sentences, look.Say(phrase))
	}
	// A file is read without the warnings that were printed beside it.
	if d.isFile {
		sentences = append(sentences, look.Caveats(result)...)
	}
	return sentences
}

func (d Document) writeAlignedRows(columns []textColumn, write func(string)) {
	widths := make([]int, len(columns))
	d.eachLine(columns, func(cells []string) {
		for i, cell := range cells {
			widths[i] = max(widths[i], min(ui.Width(cell), widestCell))
		}
	})
	d.eachLine(columns, func(cells []string) {
		for i, cell := range cells {
			cells[i] = ui.Left(cell, widths[i])
			if columns[i].right {
				cells[i] = ui.Right(cell, widths[i])
			}
		}
		write(strings.Join(cells, "  "))
	})
}

var markdownEscapes = strings.NewReplacer(
	`\`, `\\`, "|", `\|`, "*", `\*`, "_", `\_`, "`", "\\`",
	"[", `\[`, "<", `\<`, "&", `\&`, "~", `\~`, "$", `\$`,
)

func (d Document) writeMarkdownRows(columns []textColumn, write func(string)) {
	rule := "|"
	for _, c := range columns {
		if c.right {
			rule += "---:|"
		} else {
			rule += "---|"
		}
	}
	d.eachLine(columns, func(cells []string) {
		for i, cell := range cells {
			cells[i] = markdownEscapes.Replace(cell)
		}
		write("| " + strings.Join(cells, " | ") + " |")
		if rule != "" {
			write(rule)
			rule = ""
		}
	})
}
