package ui

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// Pillar is one column of a Chart.
type Pillar struct {
	Value   float64
	Known   bool
	Label   string // below it
	Caption string // above it, where there is room
	Marked  bool   // drawn in the warning ink, with a "!"
	Current bool
}

// axisWidth holds the tallest pillar's caption, where not all captions fit.
const axisWidth = 6

const widestSlot = 13

// Chart draws pillars that stand on zero, negative ones hatched, and a line of
// labels. When they do not all fit, the last ones are drawn.
func Chart(look *Look, pillars []Pillar, width, height int) []string {
	if len(pillars) == 0 || height < 2 || width <= axisWidth {
		return nil
	}
	pillars = pillars[max(0, len(pillars)-width+axisWidth):]
	scale := math.Abs(tallestOf(pillars).Value)
	return withScale(look, pillars, width, height, func(slot, height int, captioned bool) drawing {
		lines := drawPillars(look, pillars, scale, slot, height, captioned)
		return drawing{lines: lines, scale: tallestOf(pillars).Caption, scaleLine: headroom(pillars, captioned)}
	})
}

func tallestOf(pillars []Pillar) Pillar {
	return slices.MaxFunc(pillars, func(a, b Pillar) int { return cmp.Compare(math.Abs(a.Value), math.Abs(b.Value)) })
}

// drawing is a chart's lines, and the amount that one of them stands for.
type drawing struct {
	lines     []string
	scale     string
	scaleLine int
}

// withScale draws with captions where all fit. Otherwise the scale stands at the
// side, or the tallest pillar's caption above it where that would make the pillars thinner.
func withScale(look *Look, pillars []Pillar, width, height int, draw func(slot, height int, captioned bool) drawing) []string {
	slot := min(width/len(pillars), widestSlot)
	slotBesideAxis := min((width-axisWidth)/len(pillars), widestSlot)
	captionsFit := !slices.ContainsFunc(pillars, func(p Pillar) bool { return Width(p.Caption) >= slot })
	tallest := tallestOf(pillars)
	caption := look.Quiet.Paint(tallest.Caption)
	switch {
	case height > 5 && captionsFit:
		return draw(slot, height, true).lines
	case height > 5 && slotBesideAxis < slot:
		centred := slices.Index(pillars, tallest)*slot + (slot-Width(caption))/2
		indent := strings.Repeat(" ", max(0, min(centred, width-Width(caption))))
		return append([]string{indent + caption}, draw(slot, height-1, false).lines...)
	}
	axis := make([]string, height)
	drawn := draw(slotBesideAxis, height, false)
	if drawn.scaleLine < height-1 {
		axis[drawn.scaleLine] = look.Quiet.Paint(drawn.scale)
	}
	return Beside(axis, axisWidth, drawn.lines)
}

func thicknessIn(slot int) int { return max(1, slot-max(1, slot/3)) }

// headroom is the line above the tallest pillar, if anything may stand there.
func headroom(pillars []Pillar, captioned bool) int {
	if captioned || slices.ContainsFunc(pillars, func(p Pillar) bool { return p.Marked }) {
		return 1
	}
	return 0
}

func drawPillars(look *Look, pillars []Pillar, tallest float64, slot, height int, captioned bool) []string {
	thickness := thicknessIn(slot)
	rows := height - 1 - headroom(pillars, captioned)
	lines := make([]strings.Builder, height-1)
	for _, p := range pillars {
		eighths := 0
		if p.Value != 0 {
			eighths = max(1, int(math.Round(math.Abs(p.Value)/tallest*float64(rows*8))))
		}
		above := ""
		switch {
		case !p.Known:
			above = "·"
		case captioned:
			above = p.Caption
		}
		ink := look.Quiet
		if p.Current {
			ink = look.Accent
		}
		if p.Marked {
			ink = look.Warning
			above = "!"
		}
		for level := range lines {
			cell := strings.Repeat(string(eighthsUp[max(0, min(8, eighths-8*level))]), thickness)
			if p.Value < 0 && eighths > 8*level {
				cell = strings.Repeat("░", thickness)
			}
			if level == (eighths+7)/8 {
				cell = above
			}
			lines[len(lines)-1-level].WriteString(Center(ink.Paint(strings.TrimSpace(cell)), slot))
		}
	}
	drawn := make([]string, 0, height)
	for i := range lines {
		drawn = append(drawn, lines[i].String())
	}
	return append(drawn, chartLabels(look, pillars, slot))
}

// chartLabels leaves out labels that would touch.
func chartLabels(look *Look, pillars []Pillar, slot int) string {
	widest := 0
	for _, p := range pillars {
		widest = max(widest, Width(p.Label))
	}
	every := widest/slot + 1
	var line strings.Builder
	for i := 0; i < len(pillars) && i*slot+widest <= len(pillars)*slot; i += every {
		ink := look.Quiet
		if pillars[i].Current {
			ink = look.Strong
		}
		line.WriteString(Left(Center(ink.Paint(pillars[i].Label), max(slot, widest)), every*slot))
	}
	return line.String()
}
