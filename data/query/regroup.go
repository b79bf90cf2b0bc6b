package query

import "slices"

// Refine is Group for some of g's rows, by g's dimensions and more. Each part
// selects from g's part at the same place. Keys that g has joined are not looked
// at again, and a group's sample is its first row, with a name or not. It also
// returns the group of g in which each finer one lies.
func (g *Groups) Refine(parts []Part, by ...Dimension) (finer *Groups, parents []uint32) {
	finer = newGroups(parts, by)
	p := newPartition(finer.rows()...)
	p.n = g.Len()
	p.isUnordered = true
	for i, part := range parts {
		groups := p.groupsOf(i)
		g.parts[i].eachOf(part.Rows, func(place int, group uint32) { groups[place] = group })
	}
	isJoined := func(d Dimension) bool { return slices.Contains(g.dimensions, d) }
	p.split(finer.columns(slices.DeleteFunc(slices.Clone(finer.dimensions), isJoined))...)
	finer.fill(p, finer.pickFirstRows)
	parents = make([]uint32, 0, finer.Len())
	for i, rows := range finer.samplesByPart() {
		g.parts[i].eachOf(rows, func(_ int, group uint32) { parents = append(parents, group) })
	}
	return finer, parents
}

// eachOf visits some of the part's rows, by their place in the list, with their groups.
func (p *keyedPart) eachOf(rows []int32, visit func(place int, group uint32)) {
	own := 0
	for place, row := range rows {
		for p.Rows[own] != row {
			own++
		}
		visit(place, p.groups[own])
	}
}

// HasRows reports, for each group, whether it has any in the part at the given place.
func (g *Groups) HasRows(part int) []bool {
	has := make([]bool, g.Len())
	for _, group := range g.parts[part].groups {
		has[group] = true
	}
	return has
}

// Within returns, for each group, the one with the same keys in a grouping of
// any other rows by some of the same dimensions, or −1.
func (g *Groups) Within(coarser *Groups) []int32 {
	p := newPartition(slices.Concat(coarser.samplesByPart(), g.samplesByPart())...)
	p.split(slices.Concat(coarser.columns(coarser.dimensions), g.columns(coarser.dimensions))...)
	// The coarser groups all differ and come first, so they have the lowest numbers.
	byNumber := make([]int32, coarser.Len())
	coarser.eachSample(p, 0, func(group int, number uint32) { byNumber[number] = int32(group) })
	within := make([]int32, g.Len())
	g.eachSample(p, len(coarser.parts), func(group int, number uint32) {
		within[group] = -1
		if int(number) < len(byNumber) {
			within[group] = byNumber[number]
		}
	})
	return within
}

func (g *Groups) samplesByPart() [][]int32 {
	if len(g.parts) == 1 {
		return [][]int32{g.sample}
	}
	counts := make([]int, len(g.parts))
	for _, part := range g.part {
		counts[part]++
	}
	rows := make([][]int32, len(g.parts))
	for part, count := range counts {
		rows[part] = make([]int32, 0, count)
	}
	for group, part := range g.part {
		rows[part] = append(rows[part], g.sample[group])
	}
	return rows
}

// eachSample visits the groups with their samples' numbers in a partition that
// holds samplesByPart from the given table on.
func (g *Groups) eachSample(p *partition, firstTable int, visit func(group int, number uint32)) {
	numbers := make([][]uint32, len(g.parts))
	for part := range numbers {
		numbers[part] = p.groupsOf(firstTable + part)
	}
	taken := make([]int, len(g.parts))
	for group := range g.Len() {
		part := g.partOf(group)
		visit(group, numbers[part][taken[part]])
		taken[part]++
	}
}
