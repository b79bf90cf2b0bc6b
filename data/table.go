package data

import "bytes"

// Table is an immutable set of rows, held column by column. A nil *Table has
// no rows and no fields.
type Table struct {
	rows    int
	texts   [fieldCount]*TextColumn
	numbers [fieldCount]*NumberColumn
	derived *derivedColumn
}

// NewTable assembles columns that each hold the given number of rows.
func NewTable(rows int, texts map[Field]*TextColumn, numbers map[Field]*NumberColumn) *Table {
	t := &Table{rows: rows}
	for f, column := range texts {
		t.texts[f] = column
	}
	for f, column := range numbers {
		t.numbers[f] = column
	}
	return t
}

// WithText returns a table that has the given column as well, or instead.
func (t *Table) WithText(f Field, column *TextColumn) *Table {
	changed := *t
	changed.texts[f] = column
	return &changed
}

// WithNumbers is WithText for a numeric field.
func (t *Table) WithNumbers(f Field, column *NumberColumn) *Table {
	changed := *t
	changed.numbers[f] = column
	return &changed
}

// Len returns the number of rows.
func (t *Table) Len() int {
	if t == nil {
		return 0
	}
	return t.rows
}

// Has reports whether the source gave this field at all. A field that it did
// not give reads as "" or 0, which must not be shown as a fact.
func (t *Table) Has(f Field) bool { return t.Texts(f) != nil || t.Numbers(f) != nil }

// Fields lists the fields that the table has.
func (t *Table) Fields() []Field {
	var fields []Field
	for f := range fieldCount {
		if t.Has(f) {
			fields = append(fields, f)
		}
	}
	return fields
}

// Texts returns a text column, or nil.
func (t *Table) Texts(f Field) *TextColumn {
	if t == nil {
		return nil
	}
	return t.texts[f]
}

// Numbers returns a numeric column, or nil.
func (t *Table) Numbers(f Field) *NumberColumn {
	if t == nil {
		return nil
	}
	return t.numbers[f]
}

// Text returns one cell of a text field.
func (t *Table) Text(f Field, row int) string { return t.Texts(f).At(row) }

// Number returns one cell of a numeric field.
func (t *Table) Number(f Field, row int) Money { return t.Numbers(f).At(row) }

// Sum adds up a numeric field over all rows, whatever their currency.
func (t *Table) Sum(f Field) Money {
	var sum Money
	column := t.Numbers(f)
	for row := range t.Len() {
		sum = sum.Add(column.At(row))
	}
	return sum
}

// Bytes estimates the memory that the table holds.
func (t *Table) Bytes() int {
	total := 0
	for f := range fieldCount {
		total += t.Texts(f).bytes() + t.Numbers(f).bytes()
	}
	return total
}

// CleanText trims the stray white space that bills carry, and reads their "-"
// as empty. Every source passes its text through it.
func CleanText(text []byte) []byte {
	text = bytes.TrimSpace(text)
	if len(text) == 1 && text[0] == '-' {
		return nil
	}
	return text
}
