package data

// NumberColumn holds Money in eight bytes a row, and in none while every row
// is zero. A nil column reads as zero in every row. Like TextColumn it only
// grows, so a copy of the struct is an immutable snapshot.
type NumberColumn struct {
	low  []int64 // rows past its end are zero
	high []int64 // nil until an amount passes 922 million
}

// NewNumberColumn builds a column from the halves that Money.Bits returns, and
// keeps the slices. high may be nil when every amount fits in low; both may be
// nil when every amount is zero.
func NewNumberColumn(low, high []int64) *NumberColumn { return &NumberColumn{low, high} }

// At returns the amount of one row.
func (c *NumberColumn) At(row int) Money {
	switch {
	case c == nil || row >= len(c.low):
		return Money{}
	case c.high != nil:
		return Money{c.high[row], uint64(c.low[row])}
	}
	return FromUnits(c.low[row])
}

// IsZero reports that all rows are known to be zero.
func (c *NumberColumn) IsZero() bool { return c == nil || len(c.low) == 0 }

// put sets a row at or past the end.
func (c *NumberColumn) put(row int, m Money) {
	if m.IsZero() {
		return
	}
	if c.high == nil && m != FromUnits(int64(m.lo)) {
		c.high = make([]int64, len(c.low), row+1)
		for i, low := range c.low {
			c.high[i] = low >> 63
		}
	}
	gap := row - len(c.low)
	c.low = append(append(c.low, make([]int64, gap)...), int64(m.lo))
	if c.high != nil {
		c.high = append(append(c.high, make([]int64, gap)...), m.hi)
	}
}

func (c *NumberColumn) bytes() int {
	if c == nil {
		return 0
	}
	return 8 * (cap(c.low) + cap(c.high))
}

// SumBy returns a column of n sums, where row rows[i] counts towards sum
// groups[i].
func (c *NumberColumn) SumBy(rows []int32, groups []uint32, n int) *NumberColumn {
	if c.IsZero() {
		return nil
	}
	if n == 1 {
		var sum Money
		for _, row := range rows {
			sum = sum.Add(c.At(int(row)))
		}
		return &NumberColumn{[]int64{int64(sum.lo)}, []int64{sum.hi}}
	}
	if sums := c.sumNarrow(rows, groups, n); sums != nil {
		return sums
	}
	sums := &NumberColumn{make([]int64, n), make([]int64, n)}
	for i, row := range rows {
		g := groups[i]
		sum := sums.At(int(g)).Add(c.At(int(row)))
		sums.low[g], sums.high[g] = int64(sum.lo), sum.hi
	}
	return sums
}

// sumNarrow is SumBy in 64 bits. It returns nil when those are too few.
func (c *NumberColumn) sumNarrow(rows []int32, groups []uint32, n int) *NumberColumn {
	if c.high != nil {
		return nil
	}
	sums := make([]int64, n)
	var overflow int64
	for i, row := range rows {
		if int(row) < len(c.low) {
			before := sums[groups[i]]
			amount := c.low[row]
			after := before + amount
			overflow |= (before ^ after) & (amount ^ after)
			sums[groups[i]] = after
		}
	}
	if overflow < 0 {
		return nil
	}
	return &NumberColumn{low: sums}
}

// Compute returns a column whose rows are the given function's results.
func Compute(rows int, amount func(row int) Money) *NumberColumn {
	column := &NumberColumn{}
	for row := range rows {
		column.put(row, amount(row))
	}
	return column
}
