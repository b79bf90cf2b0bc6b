package ui

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"
)

// Series is how many parts of a stack are told apart. One more holds the rest.
const Series = 5

// Stack is a Pillar that is made of parts. Its value is their sum, less its credit.
type Stack struct {
	Pillar
	Parts  [Series + 1]float64 // from the bottom up; none is negative
	Credit float64             // what hangs below the parts; not negative
	// ChargesCaption is the sum of the parts, for the chart's scale.
	ChargesCaption string

	// PickedValue is the amount that is picked out, which lies in the part Picked.
	Picked      int
	PickedValue float64
	Footnote    string // under the label, where there is room
}

func (s Stack) charges() (sum float64) {
	for _, part := range s.Parts {
		sum += part
	}
	return sum
}

// leastStackHeight holds two lines of parts, the labels and the footnotes.
const leastStackHeight = 4

const mostOfAStack = 0.75

// Marks between closer or more stacks would repaint the stacks too.
const (
	leastMarkedSlot = 6
	mostMarked      = 12
)

// StackedChart is Chart for stacks, with a last line for what is picked out. That
// has a mark beside it too: repainting its part would cost a slow link far more.
func StackedChart(look *Look, stacks []Stack, width, height int) []string {
	return layOutStacks(look, stacks, width, height, func(g grid, stacks []Stack, captioned bool) drawing {
		labels := g.aligned(chartLabels(look, pillarsOf(stacks), g.slot), len(stacks))
		drawn := drawing{lines: append(g.draw(stacks, captioned), labels, g.drawPicked(stacks))}
		drawn.scale, drawn.scaleLine = g.scale(stacks)
		return drawn
	})
}

// layOutStacks draws the stacks that have room, on the grid that they fit.
func layOutStacks(look *Look, stacks []Stack, width, height int, draw func(grid, []Stack, bool) drawing) []string {
	if len(stacks) == 0 || height < leastStackHeight || width <= axisWidth {
		return nil
	}
	stacks = stacks[max(0, len(stacks)-width+axisWidth):]
	pillars := pillarsOf(stacks)
	return withScale(look, pillars, width, height-1, func(slot, height int, captioned bool) drawing {
		return draw(newGrid(look, stacks, slot, height-1, headroom(pillars, captioned)), stacks, captioned)
	})
}

func pillarsOf(stacks []Stack) []Pillar {
	pillars := make([]Pillar, len(stacks))
	for i, s := range stacks {
		pillars[i] = s.Pillar
	}
	return pillars
}

// grid measures stacks in steps, of which a line has several: the eighths of its
// height in colour, and its cells where parts differ by fill. So a part that is
// too thin for a line of its own still has its share of the area.
type grid struct {
	look            *Look
	slot, thickness int
	above, below    int // lines on each side of zero, with any for captions
	steps           int // in a line
	lineValue       float64
	hasMarks        bool
}

func newGrid(look *Look, stacks []Stack, slot, lines, headroom int) grid {
	var charges, credit float64
	for _, s := range stacks {
		charges = max(charges, s.charges())
		credit = max(credit, s.Credit)
	}
	g := grid{look: look, slot: slot, thickness: thicknessIn(slot), steps: eighths}
	g.hasMarks = slot >= leastMarkedSlot && len(stacks) <= mostMarked
	if look.hasFills() {
		g.steps = g.thickness
	}
	rows := lines - headroom
	// A credit takes a line only if it would fill a cell, or leaves a bar below zero.
	isNegative := slices.ContainsFunc(stacks, func(s Stack) bool { return s.Value < 0 })
	if creditRows := credit / (charges + credit) * float64(rows); isNegative || creditRows*float64(g.thickness) >= 1 {
		g.below = max(1, min(int(math.Round(creditRows)), rows-1))
		g.lineValue = credit / float64(g.below)
	}
	g.above = lines - g.below
	g.lineValue = max(g.lineValue, charges/float64(max(1, rows-g.below)))
	return g
}

// scale returns the largest charges, and the line that they reach. Their stack's
// own caption is less by its credit.
func (g grid) scale(stacks []Stack) (caption string, line int) {
	highest := slices.MaxFunc(stacks, func(a, b Stack) int { return cmp.Compare(a.charges(), b.charges()) })
	if highest.charges() == 0 {
		deepest := slices.MaxFunc(stacks, func(a, b Stack) int { return cmp.Compare(a.Credit, b.Credit) })
		return deepest.Caption, g.above + g.below - 1
	}
	lines := (len(g.partsOf(highest)) + g.steps - 1) / g.steps
	return highest.ChargesCaption, max(0, g.above-lines)
}

// measure returns a value in steps, of which a line has the given number.
func (g grid) measure(value float64, steps int) int {
	if value <= 0 || g.lineValue == 0 {
		return 0
	}
	return int(math.Round(value / g.lineValue * float64(steps)))
}

func (g grid) hasOneInk(s Stack) bool {
	steps := g.measure(s.charges(), g.steps)
	return steps <= 1 || !g.look.hasFills() && steps < g.steps
}

// partsOf returns the part that each step of a stack belongs to, from the bottom.
// Each step goes to the part that lacks the most, so that none gains by its place.
func (g grid) partsOf(s Stack) []int {
	if s.charges() == 0 {
		return nil
	}
	// A stack that costs anything never looks free.
	parts := make([]int, max(1, g.measure(s.charges(), g.steps)))
	// A stack with room for one ink only goes to no part that is far from all of it.
	if g.hasOneInk(s) && slices.Max(s.Parts[:]) < mostOfAStack*s.charges() {
		return slices.Repeat([]int{Series}, len(parts))
	}
	lacks := s.Parts[:]
	step := s.charges() / float64(len(parts))
	for i := range parts {
		parts[i] = slices.Index(lacks, slices.Max(lacks))
		lacks[parts[i]] -= step
	}
	slices.Sort(parts)
	return parts
}

func (g grid) draw(stacks []Stack, captioned bool) []string {
	lines := make([]string, g.above+g.below)
	for _, s := range stacks {
		for i, text := range slices.Concat(g.drawCharges(s, captioned), g.drawCredit(s)) {
			lines[i] += text
		}
	}
	return lines
}

// drawCharges returns one stack's lines above zero, from the top.
func (g grid) drawCharges(s Stack, captioned bool) []string {
	parts := g.partsOf(s)
	top := (len(parts) + g.steps - 1) / g.steps
	start, _ := slices.BinarySearch(parts, s.Picked)
	end, _ := slices.BinarySearch(parts, s.Picked+1)
	marked := min(max(start, (start+end-1)/2)/g.steps, top-1)
	lines := make([]string, g.above)
	for level := range lines {
		text := ""
		switch {
		case level < top:
			line := parts[level*g.steps : min(len(parts), (level+1)*g.steps)]
			text = g.margin(g.hasMarks && s.PickedValue > 0 && level == marked) + g.look.paintParts(line, g.thickness)
		case level == top:
			text = g.aligned(Center(stackCaption(g.look, s.Pillar, captioned), g.slot), 1)
		}
		lines[g.above-1-level] = Left(text, g.slot)
	}
	return lines
}

// margin is the room left of a stack, where its mark stands.
func (g grid) margin(isMarked bool) string {
	cells := max(min(1, g.slot-g.thickness), (g.slot-g.thickness)/2)
	if isMarked && cells > 0 {
		return Right("▸", cells)
	}
	return strings.Repeat(" ", cells)
}

// aligned moves the text of some slots along with stacks that give way to their marks.
func (g grid) aligned(text string, slots int) string {
	if g.slot-g.thickness != 1 || text == "" {
		return text
	}
	return ansi.Truncate(" "+narrowed(text), slots*g.slot+min(slots-1, 1), "")
}

// drawCredit fills its lines cell by cell with minus signs.
func (g grid) drawCredit(s Stack) []string {
	cells := g.measure(s.Credit, g.thickness)
	if s.Value < 0 {
		cells = max(cells, 1)
	}
	lines := make([]string, g.below)
	for level := range lines {
		text := strings.Repeat("−", max(0, min(cells-level*g.thickness, g.thickness)))
		lines[level] = Left(g.margin(false)+g.look.Fall.Paint(text), g.slot)
	}
	return lines
}

func stackCaption(look *Look, p Pillar, captioned bool) string {
	switch {
	case p.Marked:
		return look.Warning.Paint("!")
	case !p.Known:
		return look.Quiet.Paint("·")
	case !captioned:
		return ""
	}
	return look.Quiet.Paint(p.Caption)
}

// drawPicked gives the footnotes, in the ink of the picked part. Unless all of them
// fit, it draws the picked amounts as low bars on a scale of their own.
func (g grid) drawPicked(stacks []Stack) string {
	ink := g.look.Strong
	var values []float64
	for _, s := range stacks {
		values = append(values, s.PickedValue)
		if s.PickedValue > 0 && s.Picked < Series && g.look.hasColour() {
			_, ink = g.look.Fill(s.Picked)
		}
	}
	var line strings.Builder
	if slices.ContainsFunc(stacks, func(s Stack) bool { return Width(s.Footnote) > max(1, g.slot-1) }) {
		for _, glyph := range Spark(values) {
			line.WriteString(Left(g.margin(false)+strings.Repeat(string(glyph), g.thickness), g.slot))
		}
		return ink.Paint(line.String())
	}
	for _, s := range stacks {
		line.WriteString(Center(s.Footnote, g.slot))
	}
	return g.aligned(ink.Paint(line.String()), len(stacks))
}
