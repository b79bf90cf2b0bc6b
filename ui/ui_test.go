package ui

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/charmbracelet/x/ansi"
	"pgregory.net/rapid"
)

func TestChineseIsCutToTheCell(t *testing.T) {
	for width, want := range []string{"", "…", "… ", "华…", "华… ", "华北…", "华北2…", "华北2… ", "华北2（…"} {
		if got := Left("华北2（北京）", width); got != want {
			t.Errorf("width %d: got %q, want %q", width, got, want)
		}
	}
}

func TestCleanTextStaysInItsCell(t *testing.T) {
	pieces := rapid.SampledFrom([]string{
		"\x1b[2J", "\x1b]52;c;eA==\a", "\u009b", "\u202e", "\u2066", "\n", "\r", "\t", "\x00", "\xff", "\u0301", "\u200d",
		"\ufe0f", "👨‍👩‍👧", "❤", "🇨🇳", "北京", "（", "a", " ", strings.Repeat("长", 10_000),
	})
	rapid.Check(t, func(t *rapid.T) {
		clean := Clean(strings.Join(rapid.SliceOf(pieces).Draw(t, "pieces"), ""))
		width := rapid.IntRange(1, 40).Draw(t, "width")
		if strings.ContainsFunc(clean, func(r rune) bool { return !unicode.IsGraphic(r) }) {
			t.Fatalf("%q is not clean", clean)
		}
		// Terminals measure by grapheme or by code point; both must agree.
		for _, cell := range []string{Left(clean, width), Right(clean, width), Center(clean, width)} {
			if line := "|" + cell + "|"; ansi.StringWidth(line) != width+2 || ansi.StringWidthWc(line) != width+2 {
				t.Fatalf("%q is not %d wide", cell, width)
			}
		}
		lines := Wrap(clean, width+1, Ink{})
		if slices.ContainsFunc(lines, func(line string) bool { return Width(line) > width+1 }) ||
			strings.ReplaceAll(strings.Join(lines, ""), " ", "") != strings.ReplaceAll(clean, " ", "") {
			t.Fatalf("%q wraps as %q", clean, lines)
		}
	})
}

func TestWrap(t *testing.T) {
	for text, want := range map[string]string{
		"the bill adds up": "the bill|adds up", "账单金额，对得上": "账单金|额，对得|上", "abcdefghij": "abcdefgh|ij",
	} {
		if got := strings.Join(Wrap(text, 8, Ink{}), "|"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestATableDrawsOnlyVisibleRowsAndKeepsItsFigures(t *testing.T) {
	drawn := 0
	columns := []Column{
		{Title: "NAME", Width: 20, Cell: func(row, _ int) (string, Ink) { drawn++; return fmt.Sprint("云服务器-", row), Ink{} }},
		{Title: "AMOUNT", Width: 12, Right: true, Cell: func(int, int) (string, Ink) { return "1,234,567.89", Ink{} }},
		{Title: "EXTRA", Width: 10, Expendable: 1, Cell: func(int, int) (string, Ink) { return "extra", Ink{} }},
	}
	table := Table{Cursor: 999_999}
	got := ansi.Strip(strings.Join(table.Draw(NewLook(Mono, English, false), columns, 1_000_000, 26, 3), "\n"))
	if want := "  NAME             AMOUNT\n  云服务器…  1,234,567.89\n▸ 云服务器…  1,234,567.89 "; got != want || drawn != 2 {
		t.Errorf("drew %d rows:\n%s", drawn, got)
	}
}

func TestCharts(t *testing.T) {
	look := NewLook(Mono, English, true)
	pillars := []Pillar{
		{Value: 8, Known: true, Label: "a", Caption: "8"},
		{Value: 4, Known: true, Label: "b"},
		{Value: -1, Known: true, Label: "c"},
		{Label: "d"},
	}
	for _, tc := range [][2]string{
		{look.Finish(strings.Join(Chart(look, pillars, 14, 3), "\n")), "8     #       \n      # # : . \n      a b c d "},
		{Bar(0.5, 8), "▆▆▆▆"}, {Bar(-0.25, 8), "░░"}, {Bar(0.001, 8), "▁"},
		{Span(0.75, 0.5, 8, "▓"), "    ▓▓"}, {Span(1, 0.999, 4, "░"), "   ░"},
		{Spark([]float64{0, 1, 7, -1}), " ▁▇−"}, {Shade(0) + Shade(0.1) + Shade(0.5) + Shade(0.9) + Shade(1), "·░▒▓█"},
		{Spark([]float64{math.NaN(), 2, 0, math.NaN(), 14}), "·▁ ·▇"}, {Spark([]float64{math.NaN()}), "·"},
	} {
		if tc[0] != tc[1] {
			t.Errorf("got %q, want %q", tc[0], tc[1])
		}
	}
}
