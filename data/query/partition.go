package query

import (
	"cmp"
	"slices"

	"github.com/alicost/alicost/data"
)

// expand lists the dimensions that together tell groups apart.
func expand(by []Dimension) []Dimension {
	all := slices.Clone(by)
	for _, d := range by {
		for _, part := range d.identity() {
			if !slices.Contains(all, part) {
				all = append(all, part)
			}
		}
	}
	return all
}

// keyColumns returns a column for each dimension, then the currency, which
// always tells groups apart.
func keyColumns(t *data.Table, dimensions []Dimension) []column {
	columns := make([]column, 0, len(dimensions)+1)
	for _, d := range dimensions {
		columns = append(columns, columnOf(t, d))
	}
	return append(columns, column{keys: t.Texts(data.Currency)})
}

// partition numbers the distinct combinations of the columns from 0 to n−1,
// and returns each row's number.
func partition(rows []int32, columns []column) (groups []uint32, n int) {
	columns = slices.DeleteFunc(slices.Clone(columns), func(c column) bool { return c.keys.IsConstant() })
	// With the finest column first, the others seldom split a group further.
	slices.SortFunc(columns, func(a, b column) int { return cmp.Compare(b.distinct(), a.distinct()) })
	groups = make([]uint32, len(rows))
	n = min(len(rows), 1)
	for i := range columns {
		if n == len(rows) {
			break
		}
		if c := &columns[i]; n*c.distinct() <= max(len(rows)+1, 1<<16) || n == 1 {
			n = splitDense(rows, groups, n, c)
		} else {
			n = splitSparse(rows, groups, n, c)
		}
	}
	return groups, n
}

// splitDense refines groups through a table of every group and code.
func splitDense(rows []int32, groups []uint32, n int, c *column) int {
	codes := uint32(c.distinct())
	next := uint32(0)
	numbers := make([]uint32, n*int(codes))
	for i, row := range rows {
		number := &numbers[groups[i]*codes+c.code(int(row))]
		if *number == 0 {
			next++
			*number = next
		}
		groups[i] = *number - 1
	}
	return int(next)
}

// splitSparse refines groups that are too many for a table. Rows that share
// their group's first code keep its number, so only the rest need a map.
func splitSparse(rows []int32, groups []uint32, n int, c *column) int {
	first := make([]uint32, n)
	others := map[[2]uint32]uint32{}
	for i, row := range rows {
		g := groups[i]
		code := c.code(int(row)) + 1
		if first[g] == 0 {
			first[g] = code
		}
		if first[g] != code {
			number, known := others[[2]uint32{g, code}]
			if !known {
				number = uint32(n + len(others))
				others[[2]uint32{g, code}] = number
			}
			groups[i] = number
		}
	}
	return n + len(others)
}
