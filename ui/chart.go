package ui

import (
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

// Chart draws pillars that stand on zero, and a line of labels. When they do
// not all fit, the last ones are drawn.
func Chart(look *Look, pillars []Pillar, width, height int) []string {
	if len(pillars) == 0 || height < 2 || width < 1 {
		return nil
	}
	pillars = pillars[max(0, len(pillars)-width):]
	slot := min(width/len(pillars), 10)
	thickness := max(1, slot-max(1, slot/3))
	captioned := height > 5 && !slices.ContainsFunc(pillars, func(p Pillar) bool { return Width(p.Caption) >= slot })
	tallest, rows := 0.0, height-1
	if captioned || slices.ContainsFunc(pillars, func(p Pillar) bool { return p.Marked }) {
		rows--
	}
	for _, p := range pillars {
		tallest = max(tallest, p.Value)
	}
	lines := make([]strings.Builder, height-1)
	for _, p := range pillars {
		ink, eighths, above := look.Quiet, 0, ""
		if p.Value > 0 {
			eighths = max(1, int(math.Round(p.Value/tallest*float64(rows*8))))
		}
		switch {
		case !p.Known:
			above = "·"
		case captioned:
			above = p.Caption
		case p.Value < 0:
			above = "−"
		}
		if p.Current {
			ink = look.Accent
		}
		if p.Marked {
			ink, above = look.Warning, "!"
		}
		for level := range lines {
			cell := strings.Repeat(string(eighthsUp[max(0, min(8, eighths-8*level))]), thickness)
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
	for i := 0; i < len(pillars); i += every {
		ink := look.Quiet
		if pillars[i].Current {
			ink = look.Strong
		}
		line.WriteString(Left(Center(ink.Paint(pillars[i].Label), max(slot, widest)), every*slot))
	}
	return line.String()
}
