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

// Replace returns a copy of the column in which each of the given rows, which
// ascend, has the amount at the same place.
func (c *NumberColumn) Replace(rows []int32, amounts []Money) *NumberColumn {
	if len(rows) == 0 {
		return c
	}
	changed := &NumberColumn{low: make([]int64, max(len(c.low), int(rows[len(rows)-1])+1))}
	copy(changed.low, c.low)
	if c.high != nil {
		changed.high = make([]int64, len(changed.low))
		copy(changed.high, c.high)
	}
	for i, row := range rows {
		m := amounts[i]
		if changed.high == nil && m != FromUnits(int64(m.lo)) {
			changed.widen()
		}
		changed.low[row] = int64(m.lo)
		if changed.high != nil {
			changed.high[row] = m.hi
		}
	}
	return changed
}
