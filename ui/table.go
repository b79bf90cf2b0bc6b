package ui

import (
	"slices"
	"strings"
)

// Column describes one column of a Table.
type Column struct {
	Title string
	Width int  // the least it needs
	Most  int  // it grows up to this, if that is more
	Right bool // aligned to the right
	// Expendable columns are left out when room is short, the highest first.
	Expendable int
	// Filler grows only after all other columns have.
	Filler bool
	// Cell returns clean text, for the width that the column was given.
	Cell func(row, width int) (string, Ink)
	// Current makes the cursor one cell of this column, rather than a whole row.
	Current bool
	// Totals stand under the rows. All columns have as many, or none.
	Totals []string
}

// Table is a cursor over rows. It draws only those that are visible, so its
// cost does not depend on their number.
type Table struct {
	Cursor int
	offset int
	page   int
}

const (
	gutter    = 2 // for the cursor's mark
	columnGap = 2
)

// Page returns how many rows were visible when the table last scrolled.
func (t *Table) Page() int { return max(t.page, 1) }

// MoveTo puts the cursor on a row, or as near to it as there is one.
func (t *Table) MoveTo(row, rows int) { t.Cursor = max(0, min(row, rows-1)) }

// Scroll brings the cursor into sight in a table of the given height.
func (t *Table) Scroll(rows, height int) {
	t.page = max(height-1, 0)
	// Scrolling repaints every row that holds Chinese, so it goes half a page at a
	// time, which a slow link can afford.
	if t.Cursor < t.offset || t.Cursor >= t.offset+t.page {
		t.offset = t.Cursor - t.page/2
	}
	t.offset = max(0, min(t.offset, rows-t.page))
}

// Draw scrolls, and returns a header, the rows around the cursor and any totals. A
// negative cursor draws the first rows with none selected.
func (t *Table) Draw(look *Look, columns []Column, rows, width, height int) []string {
	columns = fit(columns, width-gutter-1)
	totals := 0
	for _, c := range columns {
		totals = max(totals, len(c.Totals))
	}
	t.Scroll(rows, height-totals)
	lines := []string{look.Quiet.Paint(drawRow(columns, "  ", func(c Column) (string, Ink) { return c.Title, Ink{} }))}
	for row := t.offset; row < min(rows, t.offset+t.page); row++ {
		if row == t.Cursor {
			lines = append(lines, drawCursor(look, columns, row, width))
		} else {
			lines = append(lines, drawRow(columns, "  ", func(c Column) (string, Ink) { return c.Cell(row, c.Width) }))
		}
	}
	for total := range totals {
		line := drawRow(columns, "  ", func(c Column) (string, Ink) { return Fill(c.Totals, totals)[total], Ink{} })
		lines = append(lines, look.Strong.Paint(line))
	}
	return lines
}

// First returns the first row that was visible when the table last scrolled.
func (t *Table) First() int { return t.offset }

func drawCursor(look *Look, columns []Column, row, width int) string {
	isOfCell := slices.ContainsFunc(columns, func(c Column) bool { return c.Current })
	line := drawRow(columns, "▸ ", func(c Column) (string, Ink) {
		text, _ := c.Cell(row, c.Width)
		switch {
		case c.Current:
			return text, look.Selected
		case isOfCell:
			return text, look.Strong
		}
		return text, Ink{}
	})
	if isOfCell {
		return line
	}
	return look.Selected.Paint(Left(line, width))
}

func drawRow(columns []Column, mark string, cell func(Column) (string, Ink)) string {
	var line strings.Builder
	line.WriteString(mark)
	for i, c := range columns {
		text, ink := cell(c)
		if c.Right {
			text = Right(text, c.Width)
		} else {
			text = Left(text, c.Width)
		}
		// Painting the gap too spares a change of colour between cells of one ink.
		line.WriteString(ink.Paint(strings.Repeat(" ", min(i, 1)*columnGap) + text))
	}
	return line.String()
}

// fit chooses the columns that have room, and their widths.
func fit(all []Column, width int) []Column {
	columns := slices.Clone(all)
	spare := width + columnGap
	for _, c := range columns {
		spare -= c.Width + columnGap
	}
	for spare < 0 {
		least := 0
		for i, c := range columns {
			if c.Expendable >= columns[least].Expendable {
				least = i
			}
		}
		if columns[least].Expendable == 0 {
			break
		}
		spare += columns[least].Width + columnGap
		columns = slices.Delete(columns, least, least+1)
	}
	// Text shrinks, and then the last columns go, before a figure is cut.
	spare += resize(columns, -spare, -1, func(c Column) bool { return !c.Right && c.Width > 4 })
	for last := len(columns) - 1; spare < 0 && last > 0; last-- {
		if !columns[last].Current {
			spare += columns[last].Width + columnGap
			columns = slices.Delete(columns, last, last+1)
		}
	}
	spare -= resize(columns, spare, +1, func(c Column) bool { return !c.Filler && c.Width < c.Most })
	resize(columns, spare, +1, func(c Column) bool { return c.Filler && c.Width < c.Most })
	return columns
}

// resize adds step to the width of each column that allows it, in turn and at
// most limit times in all. It returns how many times it did.
func resize(columns []Column, limit, step int, allows func(Column) bool) int {
	done := 0
	for done < limit && slices.ContainsFunc(columns, allows) {
		for i := range columns {
			if done < limit && allows(columns[i]) {
				columns[i].Width += step
				done++
			}
		}
	}
	return done
}
