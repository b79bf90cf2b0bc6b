package ui

import (
	"strings"

	"charm.land/lipgloss/v2"
)

// eighths is the steps of height that block characters give a cell.
const eighths = 8

// fills tell the parts of a stack apart without colour. Each has an ASCII form of its own.
var fills = [Series + 1]string{"█", "▚", "▓", "≡", "╬", "▒"}

// partInks holds the ink of each part, on the terminal's background and on each other part's colour.
type partInks struct {
	alone [Series + 1]Ink
	under [Series + 1][Series + 1]Ink
}

// newPartInks avoids the red of a rise and the green of a fall. The rest is grey.
func newPartInks(theme Theme) *partInks {
	colours := map[Theme][Series + 1]string{
		Auto:  {"32", "179", "37", "134", "168", "244"},
		Dark:  {"75", "222", "73", "141", "175", "242"},
		Light: {"25", "172", "30", "97", "168", "248"},
	}[theme]
	var inks partInks
	for lower, colour := range colours {
		style := lipgloss.NewStyle().Foreground(lipgloss.Color(colour))
		inks.alone[lower] = inkOf(style)
		for upper := lower + 1; upper < len(colours); upper++ {
			inks.under[lower][upper] = inkOf(style.Background(lipgloss.Color(colours[upper])))
		}
	}
	return &inks
}

func (l *Look) hasColour() bool { return l.parts != nil }

// hasFills holds where parts cannot be blocks of colour that meet within a cell.
func (l *Look) hasFills() bool { return l.drawsASCII() || !l.hasColour() }

// Fill returns the glyph and the ink of a part. Series itself stands for the rest.
func (l *Look) Fill(part int) (glyph string, ink Ink) {
	if l.hasColour() {
		ink = l.parts.alone[part]
	}
	if l.hasFills() {
		return fills[part], ink
	}
	return "█", ink
}

// paintParts draws one line of a stack, given the part of each of its steps.
func (l *Look) paintParts(steps []int, thickness int) string {
	if !l.hasFills() {
		glyph, ink := l.blend(steps)
		return ink.Paint(strings.Repeat(string(glyph), thickness))
	}
	var line strings.Builder
	for len(steps) > 0 {
		cells := 1
		for cells < len(steps) && steps[cells] == steps[0] {
			cells++
		}
		glyph, ink := l.Fill(steps[0])
		line.WriteString(ink.Paint(strings.Repeat(glyph, cells)))
		steps = steps[cells:]
	}
	return line.String()
}

func (l *Look) blend(steps []int) (rune, Ink) {
	lower, upper, split := nearestCell(steps)
	if lower == upper {
		return eighthsUp[split], l.parts.alone[lower]
	}
	return eighthsUp[split], l.parts.under[lower][upper]
}

// nearestCell returns the two parts that a cell shows for its eighths, and how many the lower
// has. A cell has two colours at most, and at the top of a stack the background is one of them.
func nearestCell(steps []int) (lower, upper, split int) {
	only, best := commonest(steps)
	lower, upper, split = only, only, len(steps)
	for at := 1; at < eighths && len(steps) == eighths; at++ {
		below, belowCount := commonest(steps[:at])
		above, aboveCount := commonest(steps[at:])
		if belowCount+aboveCount > best {
			best = belowCount + aboveCount
			lower, upper, split = below, above, at
		}
	}
	return lower, upper, split
}

func commonest(steps []int) (part, count int) {
	var counts [Series + 1]int
	for _, step := range steps {
		counts[step]++
		if counts[step] > count {
			part, count = step, counts[step]
		}
	}
	return part, count
}
