package data

// Take returns a table of the given rows, in their order. A row may be given
// more than once. Texts keep their codes, also those that no row has any more.
func (t *Table) Take(rows []int32) *Table {
	taken := &Table{rows: len(rows)}
	for f := range fieldCount {
		taken.texts[f] = t.texts[f].take(rows)
		taken.numbers[f] = t.numbers[f].take(rows)
	}
	for name, texts := range t.eachDerived() {
		taken.derived = &derivedColumn{name, texts.take(rows), taken.derived}
	}
	return taken
}

func (c *TextColumn) take(rows []int32) *TextColumn {
	if c == nil {
		return nil
	}
	return &TextColumn{
		blob: c.blob, ends: c.ends, constant: c.constant, rows: len(rows),
		codes8: pick(c.codes8, rows), codes16: pick(c.codes16, rows), codes32: pick(c.codes32, rows),
	}
}

func (c *NumberColumn) take(rows []int32) *NumberColumn {
	if c == nil {
		return nil
	}
	return &NumberColumn{pick(c.low, rows), pick(c.high, rows)}
}

// pick reads rows past the end as zero.
func pick[T uint8 | uint16 | uint32 | int64](all []T, rows []int32) []T {
	if len(all) == 0 || len(rows) == 0 {
		return nil
	}
	picked := make([]T, len(rows))
	for i, row := range rows {
		if int(row) < len(all) {
			picked[i] = all[row]
		}
	}
	return picked
}

// TakeWith returns a column of the given rows, as Table.Take does, but with the
// given amounts at some places of it.
func (c *NumberColumn) TakeWith(rows, places []int32, amounts []Money) *NumberColumn {
	taken := c.take(rows)
	if taken.IsZero() {
		taken = &NumberColumn{low: make([]int64, len(rows))}
	}
	for i, place := range places {
		m := amounts[i]
		if taken.high == nil && m != FromUnits(int64(m.lo)) {
			taken.widen()
		}
		taken.low[place] = int64(m.lo)
		if taken.high != nil {
			taken.high[place] = m.hi
		}
	}
	return taken
}
