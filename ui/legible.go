package ui

import (
	"cmp"
	"math"
	"slices"
)

// Legible returns the stacks with only those parts that StackedChart can draw truly in
// the room, the largest first. The others join the rest, except in a stack that is
// mostly theirs: a spike should show what it is.
func Legible(look *Look, stacks []Stack, width, height int) []Stack {
	var g grid
	layOutStacks(look, stacks, width, height, func(laidOut grid, _ []Stack, _ bool) drawing {
		g = laidOut
		return drawing{}
	})
	var kept []int
	for _, part := range largestFirst(stacks) {
		if g.lineValue == 0 || g.isThin(stacks, part) {
			continue
		}
		with := append(slices.Clip(kept), part)
		if !slices.ContainsFunc(stacks, func(s Stack) bool { return g.misdraws(s.keeping(with)) }) {
			kept = with
		}
	}
	legible := make([]Stack, len(stacks))
	for i, s := range stacks {
		legible[i] = g.withSpike(s, kept)
	}
	return legible
}

// withSpike keeps some parts and any that is most of the stack, or that one alone if it would squeeze them.
func (g grid) withSpike(s Stack, kept []int) Stack {
	most := slices.IndexFunc(s.Parts[:Series], func(value float64) bool { return value > s.charges()/2 })
	if most < 0 || g.lineValue == 0 {
		return s.keeping(kept)
	}
	if both := s.keeping(append(slices.Clip(kept), most)); !g.misdraws(both) {
		return both
	}
	return s.keeping([]int{most})
}

func largestFirst(stacks []Stack) []int {
	var sums [Series]float64
	parts := make([]int, Series)
	for part := range parts {
		parts[part] = part
		for _, s := range stacks {
			sums[part] += s.Parts[part]
		}
	}
	slices.SortStableFunc(parts, func(a, b int) int { return cmp.Compare(sums[b], sums[a]) })
	return parts
}

// keeping moves all other parts into the rest.
func (s Stack) keeping(kept []int) Stack {
	for part := range Series {
		if !slices.Contains(kept, part) {
			s.Parts[Series] += s.Parts[part]
			s.Parts[part] = 0
		}
	}
	if !slices.Contains(kept, s.Picked) {
		s.Picked = Series
	}
	return s
}

func (g grid) inSteps(value float64) float64 { return value / g.lineValue * float64(g.steps) }

// isThin reports that a part is often under two steps, so that rounding would drop or double it.
func (g grid) isThin(stacks []Stack, part int) bool {
	present, thin := 0, 0
	for _, s := range stacks {
		if s.Parts[part] > 0 && !g.hasOneInk(s) {
			present++
			if g.inSteps(s.Parts[part]) < 2 {
				thin++
			}
		}
	}
	return thin*4 > present
}

// misdraws reports that a part would be off by more than rounding and by more than a third.
// That befalls one that lies between two others in a cell, or shares the top one.
func (g grid) misdraws(s Stack) bool {
	if g.hasOneInk(s) {
		return false
	}
	var drawn [Series + 1]float64
	for line := range slices.Chunk(g.partsOf(s), g.steps) {
		if g.look.hasFills() {
			for _, part := range line {
				drawn[part]++
			}
			continue
		}
		lower, upper, split := nearestCell(line)
		drawn[lower] += float64(split)
		drawn[upper] += float64(len(line) - split)
	}
	for part, value := range s.Parts[:Series] {
		if steps := g.inSteps(value); math.Abs(drawn[part]-steps) > max(1, steps/3) {
			return true
		}
	}
	return false
}
