package query

import "slices"

const noRow = -1

// pickSamples takes each group's sample from the first part in which it has a
// name, or else from the last in which it has rows.
func (g *Groups) pickSamples(n int) {
	naming := max(0, slices.Index(g.dimensions, Instance))
	g.sample = make([]int32, n)
	isSettled := make([]bool, n)
	g.parts[0].pickRows(naming, g.sample, isSettled)
	if len(g.parts) == 1 {
		return
	}
	g.part = make([]uint16, n)
	picked := make([]int32, n)
	for p := 1; p < len(g.parts); p++ {
		for group, row := range g.sample {
			isSettled[group] = row != noRow && !g.isNameless(group)
		}
		g.parts[p].pickRows(naming, picked, isSettled)
		for group, row := range picked {
			if row != noRow {
				g.part[group] = uint16(p)
				g.sample[group] = row
			}
		}
	}
}

// pickFirstRows takes each group's first row for its sample.
func (g *Groups) pickFirstRows(n int) {
	g.sample = make([]int32, 0, n)
	g.part = make([]uint16, 0, n)
	for p, part := range g.parts {
		for i, group := range part.groups {
			if int(group) == len(g.sample) {
				g.part = append(g.part, uint16(p))
				g.sample = append(g.sample, part.Rows[i])
			}
		}
	}
}

func (g *Groups) isNameless(group int) bool {
	part, row := g.locate(group)
	return len(g.dimensions) > 0 && part.columns[0].name(row) == ""
}

// pickRows picks each group's first row that has a name in the given column, or
// else its first row. It gives noRow to those that have none or are settled already.
func (p *keyedPart) pickRows(naming int, picked []int32, isSettled []bool) {
	unsettled := 0
	for group := range picked {
		picked[group] = noRow
		if !isSettled[group] {
			unsettled++
		}
	}
	names := p.columns[naming].names
	isBest := func(row int32) bool { return names.IsConstant() || names.Code(int(row)) != 0 }
	for i := 0; i < len(p.Rows) && unsettled > 0; i++ {
		group := p.groups[i]
		switch row := p.Rows[i]; {
		case isSettled[group]:
		case isBest(row):
			picked[group] = row
			isSettled[group] = true
			unsettled--
		case picked[group] == noRow:
			picked[group] = row
		}
	}
}
