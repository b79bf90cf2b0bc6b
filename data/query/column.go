package query

import "github.com/alicost/alicost/data"

// Value is one value of a dimension: its code or ID, and its display name if
// it has one.
type Value struct{ Key, Name string }

// column is a dimension as one table holds it.
type column struct {
	keys, names *data.TextColumn
	// The instance bill names only the payer, which is often the owner too.
	payers, payerNames *data.TextColumn
	// For a tag, a week or a quarter, keys holds the texts that it is read from:
	// places maps each to a place in values.
	places []uint32
	values []string
}

func columnOf(t *data.Table, d Dimension) column {
	if d.isDerived() {
		return column{keys: t.Derived(string(d)), names: t.Derived(d.namesColumn())}
	}
	definition := d.definition()
	c := column{keys: firstFilled(t, definition.key), names: firstFilled(t, definition.name)}
	if d == Account && c.names == nil {
		c.payers = t.Texts(data.BillAccountID)
		c.payerNames = t.Texts(data.BillAccountName)
	}
	if read := d.reading(); read != nil {
		c.places = make([]uint32, c.keys.Distinct())
		c.values = []string{""}
		seen := map[string]uint32{"": 0}
		for code := range c.places {
			value := read(c.keys.Value(uint32(code)))
			place, known := seen[value]
			if !known {
				place = uint32(len(c.values))
				seen[value] = place
				c.values = append(c.values, value)
			}
			c.places[code] = place
		}
	}
	return c
}

// reading returns how a value is read from its column's text, or nil where it is that text.
func (d Dimension) reading() func(text string) string {
	switch key, isTag := d.TagKey(); {
	case isTag:
		return func(tags string) string { return tagValue(tags, key) }
	case d == Week:
		return weekOfText
	case d == Quarter:
		return quarterOfText
	}
	return nil
}

func firstFilled(t *data.Table, candidates []data.Field) *data.TextColumn {
	for _, f := range candidates {
		if texts := t.Texts(f); texts.Distinct() > 1 {
			return texts
		}
	}
	return nil
}

func (c *column) distinct() int {
	if c.places != nil {
		return len(c.values)
	}
	return c.keys.Distinct()
}

func (c *column) code(row int) uint32 {
	code := c.keys.Code(row)
	if c.places != nil {
		return c.places[code]
	}
	return code
}

// read fills codes, which is as long as rows, with the code of each of them.
func (c *column) read(rows []int32, codes []uint32) {
	c.keys.Codes(rows, codes)
	if c.places != nil {
		translate(codes, c.places)
	}
}

func translate(codes, into []uint32) {
	for i, code := range codes {
		codes[i] = into[code]
	}
}

func (c *column) keyOf(code uint32) string {
	if c.places != nil {
		return c.values[code]
	}
	return c.keys.Value(code)
}

func (c *column) key(row int) string { return c.keyOf(c.code(row)) }

func (c *column) name(row int) string {
	if c.payers != nil && c.payers.At(row) == c.key(row) {
		return c.payerNames.At(row)
	}
	return c.names.At(row)
}

// Cell returns a reader of one dimension's value in each row of the table.
func Cell(t *data.Table, d Dimension) func(row int) Value {
	c := columnOf(t, d)
	return func(row int) Value { return Value{c.key(row), c.name(row)} }
}

// Values lists up to limit of the dimension's non-empty values in the table.
func Values(t *data.Table, d Dimension, limit int) []Value {
	c := columnOf(t, d)
	seen := make([]bool, c.distinct())
	var values []Value
	for row := 0; row < t.Len() && len(values) < min(limit, len(seen)-1); row++ {
		if code := c.code(row); code != 0 && !seen[code] {
			seen[code] = true
			values = append(values, Value{c.keyOf(code), c.name(row)})
		}
	}
	return values
}
