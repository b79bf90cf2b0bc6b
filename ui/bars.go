package ui

import (
	"math"
	"strings"
)

var (
	eighthsUp = []rune(" ▁▂▃▄▅▆▇█")
	shades    = []rune("·░▒▓█")
)

// Bar draws a fraction of width, low enough not to touch the bar above. A
// negative fraction is hatched, so that its sign shows without colour.
func Bar(fraction float64, width int) string {
	if fraction == 0 || math.IsNaN(fraction) || width <= 0 {
		return ""
	}
	switch cells := int(math.Round(min(math.Abs(fraction), 1) * float64(width))); {
	case cells == 0:
		return "▁"
	case fraction < 0:
		return strings.Repeat("░", cells)
	default:
		return strings.Repeat("▆", cells)
	}
}

// Gauge draws a fraction on a track of the whole width.
func Gauge(fraction float64, width int) (done, rest string) {
	cells := int(math.Round(max(0, min(fraction, 1)) * float64(width)))
	return strings.Repeat("━", cells), strings.Repeat("─", width-cells)
}

// Span draws a floating bar between two fractions of width. One that is not
// empty takes a cell at least.
func Span(from, to float64, width int, glyph string) string {
	if from == to || width <= 0 {
		return ""
	}
	start := min(int(math.Round(min(from, to)*float64(width))), width-1)
	end := max(int(math.Round(max(from, to)*float64(width))), start+1)
	return strings.Repeat(" ", start) + strings.Repeat(glyph, end-start)
}

// Spark draws a series a cell a value, from zero up to its largest. NaN stands
// for a value that is unknown, and is drawn as a dot.
func Spark(values []float64) string {
	largest := 0.0
	for _, value := range values {
		if !math.IsNaN(value) {
			largest = max(largest, value)
		}
	}
	line := make([]rune, len(values))
	for i, value := range values {
		switch {
		case math.IsNaN(value):
			line[i] = '·'
		case value < 0:
			line[i] = '−'
		case value == 0:
			line[i] = ' '
		default:
			// Never the full block, so that the lines of neighbouring rows do not touch.
			line[i] = eighthsUp[max(1, int(math.Round(value/largest*7)))]
		}
	}
	return string(line)
}

// Shade returns one cell of a heat map: a dot for nothing, a full block for all.
func Shade(fraction float64) string {
	switch {
	case fraction <= 0:
		return string(shades[0])
	case fraction >= 0.95:
		return string(shades[4])
	}
	return string(shades[1+int(fraction/0.95*3)])
}
