package data

import (
	"iter"

	"github.com/alicost/alicost/data/internal/room"
)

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

// put sets a row at or past the end of a column that may come to have the expected rows.
func (c *NumberColumn) put(row int, m Money, expected int) {
	if m.IsZero() {
		return
	}
	if c.high == nil && m != FromUnits(int64(m.lo)) {
		c.widen()
	}
	if c.high == nil && row == len(c.low) && row < cap(c.low) {
		c.low = append(c.low, int64(m.lo))
		return
	}
	gap := row - len(c.low)
	c.low = append(append(room.Grown(c.low, gap+1, expected), make([]int64, gap)...), int64(m.lo))
	if c.high != nil {
		c.high = append(append(c.high, make([]int64, gap)...), m.hi)
	}
}

// putColumn is put for the rows of another column.
func (c *NumberColumn) putColumn(first int, from *NumberColumn, rows, expected int) {
	switch {
	case from.IsZero():
	case c.high == nil && from.high == nil && !c.IsZero():
		gap := first - len(c.low)
		amounts := from.low[:min(rows, len(from.low))]
		c.low = append(append(room.Grown(c.low, gap+len(amounts), expected), make([]int64, gap)...), amounts...)
	default:
		for row := range rows {
			c.put(first+row, from.At(row), expected)
		}
	}
}

func (c *NumberColumn) widen() {
	c.high = make([]int64, len(c.low))
	for i, low := range c.low {
		c.high[i] = low >> 63
	}
}

func (c *NumberColumn) sum(rows []int32) Money {
	var sum Money
	if c.high != nil {
		for _, row := range rows {
			sum = sum.Add(c.At(int(row)))
		}
		return sum
	}
	amounts := c.low
	for _, row := range rows {
		if uint(row) < uint(len(amounts)) {
			sum = sum.Add(FromUnits(amounts[row]))
		}
	}
	return sum
}

func (c *NumberColumn) bytes() int {
	if c == nil {
		return 0
	}
	return 8 * (cap(c.low) + cap(c.high))
}

// Negatives walks the rows whose amount is below zero.
func (c *NumberColumn) Negatives() iter.Seq[int] {
	return func(yield func(row int) bool) {
		if c == nil {
			return
		}
		signs := c.low
		if c.high != nil {
			signs = c.high
		}
		for row, sign := range signs {
			if sign < 0 && !yield(row) {
				return
			}
		}
	}
}

// SumBy returns a column of n sums, where row rows[i] counts towards sum
// groups[i].
func (c *NumberColumn) SumBy(rows []int32, groups []uint32, n int) *NumberColumn {
	if c.IsZero() {
		return nil
	}
	sums := NewSums(n)
	sums.Add(c, rows, groups)
	return sums.Column()
}

// Compute returns a column whose rows are the given function's results.
func Compute(rows int, amount func(row int) Money) *NumberColumn {
	column := &NumberColumn{}
	for row := range rows {
		column.put(row, amount(row), 0)
	}
	return column
}
