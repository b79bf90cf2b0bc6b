package query

import (
	"cmp"
	"math"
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

// blockSize is how many rows' codes are read at a time.
const blockSize = 2048

// smallTable is how many combinations of codes may have a place each, however few the rows.
const smallTable = 1 << 16

// partition numbers some rows of several tables from 0 to n−1, in the order of
// their first appearance, so that rows with the same keys have the same number.
type partition struct {
	rows   [][]int32 // of each table
	groups []uint32  // the number of each row, table after table
	n      int
	// isUnordered says that the numbers may be out of order, or leave gaps.
	isUnordered bool
}

// newPartition puts all rows in one group.
func newPartition(rows ...[]int32) *partition {
	total := 0
	for _, own := range rows {
		total += len(own)
	}
	return &partition{rows: rows, groups: make([]uint32, total), n: min(total, 1)}
}

// groupsOf returns the numbers of one table's rows.
func (p *partition) groupsOf(table int) []uint32 {
	start := 0
	for _, rows := range p.rows[:table] {
		start += len(rows)
	}
	return p.groups[start:][:len(p.rows[table])]
}

// split refines the groups by some columns of each table, which all list the
// same dimensions.
func (p *partition) split(columns ...[]column) {
	joint := p.varyingColumns(columns)
	// With the finest column first, the others seldom split a group further.
	slices.SortFunc(joint, func(a, b jointColumn) int { return cmp.Compare(b.distinct, a.distinct) })
	for len(joint) > 0 && (p.n < len(p.groups) || p.isUnordered) {
		if p.n*joint[0].distinct <= max(len(p.groups)+1, smallTable) || p.n == 1 {
			p.splitDense(joint[:1])
			joint = joint[1:]
			continue
		}
		// A pass over many groups misses the cache, so it takes all the columns that it can.
		taken := 1
		for taken < len(joint) && combinations(joint[:taken+1]) < math.MaxUint32 {
			taken++
		}
		p.splitSparse(joint[:taken])
		joint = joint[taken:]
	}
	if p.isUnordered {
		p.splitDense(nil)
	}
}

func combinations(columns []jointColumn) uint64 {
	n := uint64(1)
	for i := range columns {
		n *= uint64(columns[i].distinct)
	}
	return n
}

// varyingColumns joins those columns whose keys may differ from row to row.
func (p *partition) varyingColumns(columns [][]column) []jointColumn {
	if len(p.groups) == 0 {
		return nil
	}
	var joint []jointColumn
	for d := range columns[0] {
		each := make([]*column, len(columns))
		for table := range each {
			each[table] = &columns[table][d]
		}
		varies := func(c *column) bool { return !c.keys.IsConstant() || c.key(0) != each[0].key(0) }
		if slices.ContainsFunc(each, varies) {
			joint = append(joint, join(each, p.rows))
		}
	}
	return joint
}

// eachBlock visits all rows in order, with their groups and one code for their
// keys in all of some columns.
func (p *partition) eachBlock(columns []jointColumn, visit func(groups, codes []uint32)) {
	buffer := make([]uint32, min(blockSize, len(p.groups)))
	spare := make([]uint32, len(buffer))
	groups := p.groups
	for table, rows := range p.rows {
		for block := range slices.Chunk(rows, blockSize) {
			codes := buffer[:len(block)]
			readCombined(columns, table, block, codes, spare[:len(block)])
			visit(groups[:len(block)], codes)
			groups = groups[len(block):]
		}
	}
}

func readCombined(columns []jointColumn, table int, rows []int32, codes, spare []uint32) {
	if len(columns) == 0 {
		clear(codes)
		return
	}
	columns[0].read(table, rows, codes)
	for _, c := range columns[1:] {
		c.read(table, rows, spare)
		for i, code := range spare {
			codes[i] = codes[i]*uint32(c.distinct) + code
		}
	}
}

// splitDense refines groups through a table of every group and code.
func (p *partition) splitDense(columns []jointColumn) {
	codes := int(combinations(columns))
	s := denseSplit{numbers: zeroes(p.n * codes), codes: uint32(codes)}
	if p.n == 1 {
		clear(p.groups) // as in zeroes
	}
	p.eachBlock(columns, s.add)
	p.n = int(s.n)
	p.isUnordered = false
}

// zeroes writes to its memory first: a fresh page that is read before it is
// written faults twice.
func zeroes(n int) []uint32 {
	fresh := make([]uint32, n)
	clear(fresh)
	return fresh
}

type denseSplit struct {
	numbers  []uint32 // one more than the new number of each group and code
	codes, n uint32
}

func (s *denseSplit) add(groups, codes []uint32) {
	numbers := s.numbers
	width := s.codes
	for i, code := range codes {
		number := &numbers[groups[i]*width+code]
		if *number == 0 {
			s.n++
			*number = s.n
		}
		groups[i] = *number - 1
	}
}

// splitSparse refines groups that are too many for a table. Rows that share
// their group's first code keep its number, so only the rest need a search.
func (p *partition) splitSparse(columns []jointColumn) {
	s := sparseSplit{firsts: zeroes(p.n), others: map[[2]uint32]uint32{}}
	p.eachBlock(columns, s.add)
	p.n += len(s.branches)
	p.isUnordered = p.isUnordered || len(s.branches) > 0
}

// sparseSplit keeps a short chain of further codes for each group, as an
// instance has few billing items, and a map for those that do not fit.
type sparseSplit struct {
	firsts   []uint32 // one more than each group's first code
	heads    []uint32 // one more than the place of each group's latest branch
	branches []branch // the new groups
	others   map[[2]uint32]uint32
}

type branch struct{ code, next uint32 }

func (s *sparseSplit) add(groups, codes []uint32) {
	firsts := s.firsts
	for i, code := range codes {
		first := &firsts[groups[i]]
		if *first == 0 {
			*first = code + 1
		}
		if *first != code+1 {
			groups[i] = uint32(len(firsts)) + s.branchOf(groups[i], code) - 1
		}
	}
}

// branchOf returns one more than the place of a group's branch for a code, and
// adds the branch if it is new.
func (s *sparseSplit) branchOf(group, code uint32) uint32 {
	const longestChain = 8
	if s.heads == nil {
		s.heads = zeroes(len(s.firsts))
	}
	length := 0
	for at := s.heads[group]; at != 0; at = s.branches[at-1].next {
		if s.branches[at-1].code == code {
			return at
		}
		length++
	}
	if length < longestChain {
		s.branches = append(s.branches, branch{code, s.heads[group]})
		s.heads[group] = uint32(len(s.branches))
		return s.heads[group]
	}
	key := [2]uint32{group, code}
	at := s.others[key]
	if at == 0 {
		s.branches = append(s.branches, branch{code: code})
		at = uint32(len(s.branches))
		s.others[key] = at
	}
	return at
}
