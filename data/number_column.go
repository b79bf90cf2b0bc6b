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
