package data

// Sums adds the rows of any number of columns to a fixed number of sums. It
// works in 64 bits for as long as those are enough.
type Sums struct {
	n    int
	sums NumberColumn
}

// NewSums returns n sums of zero.
func NewSums(n int) *Sums { return &Sums{n: n} }

// Column returns the sums. Nothing may be added afterwards.
func (s *Sums) Column() *NumberColumn { return &s.sums }

// Add counts row rows[i] of a column towards sum groups[i]. With a single sum,
// groups is not read.
func (s *Sums) Add(c *NumberColumn, rows []int32, groups []uint32) {
	if c.IsZero() || len(rows) == 0 {
		return
	}
	if s.sums.low == nil {
		s.sums.low = make([]int64, s.n)
		// A fresh page that is read before it is written faults twice.
		clear(s.sums.low)
	}
	if s.n == 1 {
		s.addWide(0, c.sum(rows))
		return
	}
	done := 0
	if c.high == nil && s.sums.high == nil {
		done = addNarrow(s.sums.low, c.low, rows, groups)
	}
	for i := done; i < len(rows); i++ {
		s.addWide(groups[i], c.At(int(rows[i])))
	}
}

// addNarrow stops before a sum would overflow, and returns how many rows it added.
func addNarrow(sums, amounts []int64, rows []int32, groups []uint32) int {
	groups = groups[:len(rows)]
	for i, row := range rows {
		if uint(row) >= uint(len(amounts)) {
			continue
		}
		sum := &sums[groups[i]]
		amount := amounts[row]
		after := *sum + amount
		if (*sum^after)&(amount^after) < 0 {
			return i
		}
		*sum = after
	}
	return len(rows)
}

func (s *Sums) addWide(group uint32, amount Money) {
	if s.sums.high == nil {
		s.sums.widen()
	}
	sum := Money{s.sums.high[group], uint64(s.sums.low[group])}.Add(amount)
	s.sums.low[group] = int64(sum.lo)
	s.sums.high[group] = sum.hi
}
