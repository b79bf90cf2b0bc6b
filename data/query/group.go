package query

import (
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
	part       []int32 // the part of each group's sample; nil with a single part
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
	dimensions := expand(by)
	each := make([]*Groups, len(parts))
	for i, part := range parts {
		each[i] = groupPart(part, dimensions)
	}
	if len(each) == 1 {
		return each[0]
	}
	return merge(each, dimensions)
}

func groupPart(part Part, dimensions []Dimension) *Groups {
	columns := keyColumns(part.Table, dimensions)
	numbers, n := partition(part.Rows, columns)
	g := &Groups{dimensions: dimensions, parts: []keyedPart{{part, columns, numbers}}}
	if n == part.Table.Len() {
		// Each row is a group, as in a list of instances, so the columns are the sums.
		for row := range numbers {
			numbers[row] = uint32(row)
		}
		g.sample = part.Rows
		g.sums = part.Measures
		return g
	}
	g.sums = make([]*data.NumberColumn, len(part.Measures))
	inParallel(len(g.sums), func(m int) { g.sums[m] = part.Measures[m].SumBy(part.Rows, numbers, n) })
	g.sample = samples(part.Rows, numbers, n, columns[max(0, slices.Index(dimensions, Instance))].names)
	return g
}

// samples picks each group's first row that has a name, or else any row.
func samples(rows []int32, groups []uint32, n int, names *data.TextColumn) []int32 {
	if n == 1 && names == nil {
		return rows[:1]
	}
	picked := make([]int32, n)
	for i := len(rows) - 1; i >= 0; i-- {
		picked[groups[i]] = rows[i]
	}
	if n < len(rows) && !names.IsConstant() {
		for i := len(rows) - 1; i >= 0; i-- {
			if names.Code(int(rows[i])) != 0 {
				picked[groups[i]] = rows[i]
			}
		}
	}
	return picked
}

// merge joins the groups of several tables by their keys' text.
func merge(each []*Groups, dimensions []Dimension) *Groups {
	merged := &Groups{dimensions: dimensions, part: []int32{}}
	places := map[string]int{}
	var sums [][]data.Money
	for p, groups := range each {
		merged.parts = append(merged.parts, groups.parts[0])
		if sums == nil {
			sums = make([][]data.Money, len(groups.sums))
		}
		moved := make([]uint32, groups.Len())
		for g, sample := range groups.sample {
			id := groups.ID(g)
			place, known := places[id]
			if !known {
				place = len(merged.sample)
				places[id] = place
				merged.part = append(merged.part, int32(p))
				merged.sample = append(merged.sample, sample)
			} else if len(dimensions) > 0 && merged.Value(place, 0).Name == "" {
				merged.part[place] = int32(p)
				merged.sample[place] = sample
			}
			moved[g] = uint32(place)
			for m := range sums {
				if !known {
					sums[m] = append(sums[m], data.Money{})
				}
				sums[m][place] = sums[m][place].Add(groups.Sum(g, m))
			}
		}
		for i, g := range merged.parts[p].groups {
			merged.parts[p].groups[i] = moved[g]
		}
	}
	for _, column := range sums {
		merged.sums = append(merged.sums, data.Compute(len(column), func(g int) data.Money { return column[g] }))
	}
	return merged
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
	if g.part == nil {
		return &g.parts[0], int(g.sample[group])
	}
	return &g.parts[g.part[group]], int(g.sample[group])
}
