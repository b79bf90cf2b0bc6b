package ui

import (
	"strings"

	"github.com/charmbracelet/x/ansi"
)

// Each glyph is laid out as one cell, like its replacement.
var asciiGlyphs = strings.NewReplacer(
	"█", "#", "▇", "#", "▆", "#", "▅", "+", "▄", "=", "▃", "-", "▂", "_", "▁", "_",
	"▓", "%", "▒", "+", "░", ":", "━", "=", "─", "-", "▚", "x", "≡", "=", "╬", "@", "‹", "<",
	"▲", "^", "▼", "v", "▸", ">", "›", ">", "·", ".", "…", "~", "−", "-", "–", "-", "×", "x",
	"—", "-", "“", `"`, "”", `"`, "‘", "'", "’", "'",
)

// glyphsAreWide holds under RUNEWIDTH_EASTASIAN, by which the renderer gives two cells to
// characters of ambiguous width. Most glyphs are such, so every look then draws with ASCII.
var glyphsAreWide = ansi.StringWidth("█") > 1

// narrowed replaces the glyphs where they would not be measured as one cell.
func narrowed(text string) string {
	if glyphsAreWide {
		return asciiGlyphs.Replace(text)
	}
	return text
}

func (l *Look) drawsASCII() bool { return l.ASCII || glyphsAreWide }

// Finish replaces the drawing glyphs of finished output if the look is ASCII, or
// if the terminal is said to draw them double-width.
func (l *Look) Finish(output string) string {
	if l.drawsASCII() {
		return asciiGlyphs.Replace(output)
	}
	return output
}
