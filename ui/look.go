// Package ui draws text, tables and charts in a terminal's cells. It knows
// nothing of billing.
package ui

import (
	"strings"

	"charm.land/lipgloss/v2"
)

// Theme names a palette.
type Theme string

// The themes. Auto has middle tones that read on any background, so the
// terminal is never asked for its colours.
const (
	Auto  Theme = "auto"
	Dark  Theme = "dark"
	Light Theme = "light"
	Mono  Theme = "mono"
)

// Look is how things are drawn and worded. It is immutable.
type Look struct {
	Language Language
	ASCII    bool

	Strong, Quiet, Accent, Rise, Fall, Warning, Selected Ink

	parts *partInks // nil without colour
}

// NewLook returns the look for a theme and a language.
func NewLook(theme Theme, language Language, ascii bool) *Look {
	plain := lipgloss.NewStyle()
	look := &Look{Language: language, ASCII: ascii, Strong: inkOf(plain.Bold(true)), Selected: inkOf(plain.Reverse(true))}
	if theme == Mono {
		look.Warning = look.Strong
		return look
	}
	palette := map[Theme][5]string{
		Auto:  {"244", "32", "167", "35", "172"},
		Dark:  {"246", "75", "210", "114", "215"},
		Light: {"242", "25", "160", "28", "130"},
	}[theme]
	for i, ink := range []*Ink{&look.Quiet, &look.Accent, &look.Rise, &look.Fall, &look.Warning} {
		*ink = inkOf(plain.Foreground(lipgloss.Color(palette[i])))
	}
	look.parts = newPartInks(theme)
	// Reversed, so that the selection still shows where colours are stripped.
	look.Selected = inkOf(plain.Reverse(true).Foreground(lipgloss.Color("25")).Background(lipgloss.Color("195")))
	return look
}

// Ink is a style reduced to its escape sequences, which is far cheaper than
// rendering the style for each cell. The zero value paints nothing.
type Ink struct{ on, off string }

func inkOf(style lipgloss.Style) Ink {
	on, off, _ := strings.Cut(style.Render("x"), "x")
	return Ink{on, off}
}

// Paint returns the text in this ink.
func (i Ink) Paint(text string) string {
	if text == "" {
		return ""
	}
	return i.on + text + i.off
}
