package ui

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// year has one large part, and four that are near to one eighth of a line in a low chart.
func year() []Stack {
	stacks := make([]Stack, 12)
	for i := range stacks {
		wobble := float64(i * 7 % 12)
		stacks[i].Parts = [Series + 1]float64{250 + 12*wobble, 60 + 4*wobble, 95 - 3*wobble, 50 + wobble, 30 + 3*wobble, 400}
		stacks[i].Pillar = Pillar{Known: true, Value: stacks[i].charges(), Caption: "too wide to fit"}
	}
	return stacks
}

var paintedCells = regexp.MustCompile(`\x1b\[38;5;(\d+)(?:;48;5;(\d+))?m([▁-█])`)

// eighthsOfColours reads a chart back: how much of each bar has each colour.
func eighthsOfColours(lines []string, slot int) []map[string]float64 {
	bars := make([]map[string]float64, 12)
	for i := range bars {
		bars[i] = map[string]float64{}
	}
	for _, line := range lines {
		for _, at := range paintedCells.FindAllStringSubmatchIndex(line, -1) {
			bar := bars[(Width(line[:at[0]])-axisWidth)/slot]
			filled := float64([]rune(line[at[6]:at[7]])[0] - '▁' + 1)
			bar[line[at[2]:at[3]]] += filled
			if at[4] >= 0 {
				bar[line[at[4]:at[5]]] += 8 - filled
			}
		}
	}
	return bars
}

func TestAPartIsDrawnTrulyInEveryBarOrInNone(t *testing.T) {
	const slot = 6
	look := NewLook(Auto, English, false)
	stacks := year()
	tallest := tallestOf(pillarsOf(stacks)).Value
	for height := 4; height <= 24; height++ {
		lines := StackedChart(look, Legible(look, stacks, axisWidth+12*slot, height), axisWidth+12*slot, height)
		bars := eighthsOfColours(lines[:height-2], slot)
		shown := 0
		for part, colour := range []string{"32", "179", "37", "134", "168"} {
			if !slices.ContainsFunc(bars, func(bar map[string]float64) bool { return bar[colour] > 0 }) {
				continue
			}
			shown++
			for i, bar := range bars {
				want := stacks[i].Parts[part] / tallest * float64(8*(height-2))
				if got := bar[colour]; got == 0 || math.Abs(got-want) > max(1, want/3) {
					t.Errorf("part %d of bar %d has %v eighths, want %.1f:\n%s", part, i, got, want, strings.Join(lines, "\n"))
				}
			}
		}
		if shown == 0 || height == 24 && shown < Series {
			t.Errorf("%d lines show %d parts", height, shown)
		}
	}
}

func TestASpikeKeepsItsColourInALowChart(t *testing.T) {
	stacks := year()
	stacks[3].Parts[4] = 1500
	for _, look := range []*Look{NewLook(Auto, English, false), NewLook(Mono, English, false)} {
		for i, s := range Legible(look, stacks, 78, 8) {
			if (s.Parts[4] > 0) != (i == 3) || s.charges() != stacks[i].charges() {
				t.Errorf("bar %d has the parts %v", i, s.Parts)
			}
		}
	}
}
