package query

import (
	"iter"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
)

// Part is one table's share of a grouping. All parts list the same number of
// measures; a nil one adds nothing.
type Part struct {
	Selection
	Measures []*data.NumberColumn
}

// Groups is rows summed by some dimensions and, always, by currency. Each
// group is described by one of its rows, so a million of them hold no strings.
type Groups struct {
	dimensions []Dimension // those asked for, then those that complete an identity
	parts      []keyedPart
	part       []uint16 // the part of each group's sample; nil with a single part
	sample     []int32
	sums       []*data.NumberColumn
}

type keyedPart struct {
	Part
	columns []column
	groups  []uint32 // the group of each selected row
}

// Group sums the parts' measures by the given dimensions.
func Group(parts []Part, by ...Dimension) *Groups {
	g := newGroups(parts, by)
	p := newPartition(g.rows()...)
	p.split(g.columns(g.dimensions)...)
	g.fill(p, g.pickSamples)
	return g
}

func newGroups(parts []Part, by []Dimension) *Groups {
	g := &Groups{dimensions: expand(by), parts: make([]keyedPart, len(parts))}
	for i, part := range parts {
		g.parts[i] = keyedPart{Part: part, columns: keyColumns(part.Table, g.dimensions)}
	}
	return g
}

func (g *Groups) rows() [][]int32 {
	rows := make([][]int32, len(g.parts))
	for i := range g.parts {
		rows[i] = g.parts[i].Rows
	}
	return rows
}

// columns returns each part's columns of some dimensions, and of the currency.
func (g *Groups) columns(dimensions []Dimension) [][]column {
	columns := make([][]column, len(g.parts))
	for i, part := range g.parts {
		for _, d := range dimensions {
			columns[i] = append(columns[i], part.columns[slices.Index(g.dimensions, d)])
		}
		columns[i] = append(columns[i], part.columns[len(g.dimensions)])
	}
	return columns
}

// fill sums the groups of a partition of the parts' rows, and picks their samples.
func (g *Groups) fill(p *partition, pickSamples func(n int)) {
	if len(g.parts) == 0 {
		return
	}
	for i := range g.parts {
		g.parts[i].groups = p.groupsOf(i)
	}
	first := &g.parts[0]
	if len(g.parts) == 1 && p.n == first.Table.Len() {
		// Each row is a group, as in a list of instances, so the columns are the sums.
		g.sample = first.Rows
		g.sums = first.Measures
		return
	}
	g.sums = make([]*data.NumberColumn, len(first.Measures))
	inParallel(1+len(g.sums), func(task int) {
		if task == len(g.sums) {
			pickSamples(p.n)
		} else {
			g.sums[task] = g.sumMeasure(task, p.n)
		}
	})
}

func (g *Groups) sumMeasure(measure, n int) *data.NumberColumn {
	sums := data.NewSums(n)
	for _, part := range g.parts {
		sums.Add(part.Measures[measure], part.Rows, part.groups)
	}
	return sums.Column()
}

// Len returns the number of groups.
func (g *Groups) Len() int { return len(g.sample) }

// Dimensions returns those that were asked for, then any that were added to
// complete an identity.
func (g *Groups) Dimensions() []Dimension { return g.dimensions }

// Sum returns one measure of one group.
func (g *Groups) Sum(group, measure int) data.Money { return g.sums[measure].At(group) }

// Sums returns one measure of every group.
func (g *Groups) Sums(measure int) *data.NumberColumn { return g.sums[measure] }

// Sample returns a row that belongs to the group.
func (g *Groups) Sample(group int) (*data.Table, int) {
	part, row := g.locate(group)
	return part.Table, row
}

// Key returns the group's key in the dimension at the given place.
func (g *Groups) Key(group, dimension int) string {
	part, row := g.locate(group)
	return part.columns[dimension].key(row)
}

// Value is Key with its display name.
func (g *Groups) Value(group, dimension int) Value {
	part, row := g.locate(group)
	c := &part.columns[dimension]
	return Value{c.key(row), c.name(row)}
}

// Currency returns the currency of the group's sums.
func (g *Groups) Currency(group int) string { return g.Key(group, len(g.dimensions)) }

// Uniform returns, for each group, the text that all of its rows have in a
// field, or "" where they differ. Rows that leave the field empty do not count.
func (g *Groups) Uniform(f data.Field) []string {
	return g.UniformWithout(f, func(*data.Table, int) bool { return false })
}

// UniformWithout is Uniform, passing over some rows.
func (g *Groups) UniformWithout(f data.Field, skip func(t *data.Table, row int) bool) []string {
	texts := make([]string, g.Len())
	mixed := make([]bool, g.Len())
	for _, part := range g.parts {
		for i, row := range part.Rows {
			group := part.groups[i]
			text := part.Table.Text(f, int(row))
			switch {
			case text == "" || text == texts[group] || mixed[group] || skip(part.Table, int(row)):
			case texts[group] == "":
				texts[group] = text
			default:
				texts[group] = ""
				mixed[group] = true
			}
		}
	}
	return texts
}

// Members walks the parts, each with the group of every one of its selected rows.
func (g *Groups) Members() iter.Seq2[Part, []uint32] {
	return func(yield func(Part, []uint32) bool) {
		for _, part := range g.parts {
			if !yield(part.Part, part.groups) {
				return
			}
		}
	}
}

// ID names the group, the same in every grouping by the same dimensions.
func (g *Groups) ID(group int) string { return g.IDBy(group, g.dimensions) }

// MayBe rules out, cheaply, most groups that do not have the given ID.
func (g *Groups) MayBe(group int, id string) bool { return strings.HasPrefix(id, g.Key(group, 0)) }

// IDBy returns the ID of the coarser group, by some of this grouping's
// dimensions, to which the group belongs.
func (g *Groups) IDBy(group int, dimensions []Dimension) string {
	var id strings.Builder
	for _, d := range dimensions {
		id.WriteString(g.Key(group, slices.Index(g.dimensions, d)))
		id.WriteByte(0)
	}
	id.WriteString(g.Currency(group))
	return id.String()
}

// Terms returns the filter that selects the group's rows.
func (g *Groups) Terms(group int) Filter {
	terms := make(Filter, len(g.dimensions))
	for i, d := range g.dimensions {
		terms[i] = Exactly(d, g.Key(group, i))
	}
	return terms
}

// Totals sums the same rows by currency alone.
func (g *Groups) Totals() *Groups {
	parts := make([]Part, len(g.parts))
	for i, part := range g.parts {
		parts[i] = part.Part
	}
	return Group(parts)
}

func (g *Groups) locate(group int) (*keyedPart, int) {
	return &g.parts[g.partOf(group)], int(g.sample[group])
}

func (g *Groups) partOf(group int) int {
	if g.part == nil {
		return 0
	}
	return int(g.part[group])
}
