package data

import (
	"hash/maphash"
	"unsafe"

	"github.com/alicost/alicost/data/internal/room"
)

// Builder collects rows. Tables taken from it stay valid, and unchanged, while
// it grows. The zero value is ready; it is not safe for concurrent use.
type Builder struct {
	rows    int
	fields  []Field
	texts   [fieldCount]*textBuilder
	numbers [fieldCount]*numberBuilder
	derived map[string]*textBuilder
	// The same columns as lists, which are quicker to walk for each row.
	allTexts   []*textBuilder
	allNumbers []*numberBuilder
	roomHint
}

type roomHint = room.Hint // keeps the embedded field unexported

type textBuilder struct {
	TextColumn
	pending uint32
	seed    maphash.Seed
	slots   []uint32 // open-addressed codes; 0 is free

	// A row mostly repeats its neighbour, or the order of an earlier hour or day. Guessing so saves the hashing.
	last      uint32
	lastText  string
	followers []uint32 // the code that last came after each code
}

type numberBuilder struct {
	NumberColumn
	pending Money
}

// Len returns the number of finished rows.
func (b *Builder) Len() int { return b.rows }

// SetText sets a text field of the current row. A field left unset is empty.
func (b *Builder) SetText(f Field, text string) {
	column := b.texts[f]
	if column == nil {
		column = b.text(f)
	}
	column.pending = column.intern(text)
}

// SetBytes is SetText for bytes, which it copies.
func (b *Builder) SetBytes(f Field, text []byte) {
	b.SetText(f, unsafe.String(unsafe.SliceData(text), len(text)))
}

// SetNumber sets a numeric field of the current row. A field left unset is 0.
func (b *Builder) SetNumber(f Field, m Money) { b.number(f).pending = m }

// EndRow finishes the current row.
func (b *Builder) EndRow() {
	expected := room.Expected(&b.roomHint)
	for _, column := range b.allTexts {
		column.push(column.pending, expected)
		column.pending = 0
	}
	for _, column := range b.allNumbers {
		column.put(b.rows, column.pending, expected)
		column.pending = Money{}
	}
	b.rows++
}

// CopyRow sets the current row's fields from a row of t, without ending it.
func (b *Builder) CopyRow(t *Table, row int) {
	for f := range fieldCount {
		if column := t.texts[f]; column != nil {
			b.SetText(f, column.At(row))
		} else if column := t.numbers[f]; column != nil {
			b.SetNumber(f, column.At(row))
		}
	}
	for name, texts := range t.eachDerived() {
		column := b.derivedText(name)
		column.pending = column.intern(texts.At(row))
	}
}

// Append adds all rows of t. No row may be in progress.
func (b *Builder) Append(t *Table) {
	for _, f := range t.Fields() {
		if f.IsNumber() {
			b.number(f)
		} else {
			b.text(f)
		}
	}
	expected := room.Expected(&b.roomHint)
	for _, f := range b.fields {
		if f.IsNumber() {
			b.numbers[f].putColumn(b.rows, t.Numbers(f), t.Len(), expected)
		} else {
			b.texts[f].appendColumn(t.Texts(f), t.Len(), expected)
		}
	}
	for name := range t.eachDerived() {
		b.derivedText(name)
	}
	for name, column := range b.derived {
		column.appendColumn(t.Derived(name), t.Len(), expected)
	}
	b.rows += t.Len()
}

// Table returns the finished rows. Its cost does not depend on their number.
func (b *Builder) Table() *Table {
	t := &Table{rows: b.rows}
	for _, f := range b.fields {
		if f.IsNumber() {
			t.numbers[f] = new(b.numbers[f].NumberColumn)
		} else {
			t.texts[f] = new(b.texts[f].TextColumn)
		}
	}
	for name, column := range b.derived {
		t.derived = &derivedColumn{name, new(column.TextColumn), t.derived}
	}
	return t
}

func (b *Builder) newText() *textBuilder {
	column := &textBuilder{TextColumn: TextColumn{rows: b.rows}, seed: maphash.MakeSeed(), followers: []uint32{0}}
	b.allTexts = append(b.allTexts, column)
	return column
}

func (b *Builder) derivedText(name string) *textBuilder {
	if b.derived == nil {
		b.derived = map[string]*textBuilder{}
	}
	if b.derived[name] == nil {
		b.derived[name] = b.newText()
	}
	return b.derived[name]
}

func (b *Builder) text(f Field) *textBuilder {
	if b.texts[f] == nil {
		if f.IsNumber() {
			panic(f.String() + " is not a text field")
		}
		b.texts[f] = b.newText()
		b.fields = append(b.fields, f)
	}
	return b.texts[f]
}

func (b *Builder) number(f Field) *numberBuilder {
	if b.numbers[f] == nil {
		if !f.IsNumber() {
			panic(f.String() + " is not a numeric field")
		}
		b.numbers[f] = &numberBuilder{}
		b.allNumbers = append(b.allNumbers, b.numbers[f])
		b.fields = append(b.fields, f)
	}
	return b.numbers[f]
}

func (c *textBuilder) appendColumn(from *TextColumn, rows, expected int) {
	if rows > 0 && from.IsConstant() && c.IsConstant() && (c.rows == 0 || c.At(0) == from.At(0)) {
		c.constant = c.intern(from.At(0))
		c.rows += rows
		return
	}
	codes := make([]uint32, from.Distinct())
	for row := range rows {
		code := from.Code(row)
		if codes[code] == 0 {
			codes[code] = c.intern(from.Value(code))
		}
		c.push(codes[code], expected)
	}
}

func (c *textBuilder) intern(text string) uint32 {
	if text == "" {
		return 0
	}
	if text == c.lastText {
		return c.last
	}
	code := c.followers[c.last]
	known := c.Value(code)
	if text != known {
		code = c.find(text)
		known = c.Value(code)
		c.followers[c.last] = code
	}
	c.last, c.lastText = code, known
	return code
}

// find adds a text that is new.
func (c *textBuilder) find(text string) uint32 {
	if 2*len(c.ends) >= len(c.slots) {
		c.slots = make([]uint32, max(16, 2*len(c.slots)))
		for code := uint32(1); int(code) <= len(c.ends); code++ {
			*c.slot(c.Value(code)) = code
		}
	}
	slot := c.slot(text)
	if *slot == 0 {
		c.blob = append(c.blob, text...)
		c.ends = append(c.ends, uint32(len(c.blob)))
		c.followers = append(c.followers, 0)
		*slot = uint32(len(c.ends))
	}
	return *slot
}

func (c *textBuilder) slot(text string) *uint32 {
	mask := uint64(len(c.slots) - 1)
	for at := maphash.String(c.seed, text); ; at++ {
		if slot := &c.slots[at&mask]; *slot == 0 || c.Value(*slot) == text {
			return slot
		}
	}
}
