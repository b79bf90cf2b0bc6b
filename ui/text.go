package ui

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"
)

// longestText is more bytes than any screen has room for in one place.
const longestText = 2000

// Defuse replaces what would act on a terminal, or reorder the text around it.
func Defuse(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\t' || r == '\n' || r == '\r' || r == '\u2028' || r == '\u2029':
			return ' '
		case unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r):
			return '?'
		}
		return r
	}, text)
}

// Clean makes other people's text safe to lay out: defused, bounded in length,
// and free of characters on whose width terminals disagree.
func Clean(text string) string {
	if len(text) > longestText {
		text = strings.ToValidUTF8(text[:longestText], "") + "…"
	}
	if isPlain(text) {
		return text
	}
	const mostMarks = 2
	marks := mostMarks // a leading mark would join the cell before
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.In(r, unicode.Cf, unicode.Me, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point):
			return -1
		case unicode.Is(unicode.Mn, r):
			marks++
			if marks > mostMarks {
				return -1
			}
			return r
		}
		marks = 0
		if isEmoji(r) || r == utf8.RuneError || !unicode.IsGraphic(r) {
			return '?'
		}
		return r
	}, Defuse(text))
}

func isEmoji(r rune) bool {
	isPictograph := r >= 0x1F000 && r <= 0x1FAFF
	isSymbol := r >= 0x2600 && r <= 0x27BF || r >= 0x231A && r <= 0x23FF || r >= 0x2B00 && r <= 0x2BFF
	return isPictograph || isSymbol
}

// isPlain recognises the common case: printable ASCII and Chinese.
func isPlain(text string) bool {
	for _, r := range text {
		if (r < ' ' || r > '~') && (r < 0x4E00 || r > 0x9FFF) {
			return false
		}
	}
	return true
}

// Width returns the cells that text takes, leaving out its styling.
func Width(text string) int { return ansi.StringWidth(narrowed(text)) }

// Left cuts or pads text, which may be styled, to exactly width cells.
func Left(text string, width int) string {
	text, gap := cut(text, width)
	return text + strings.Repeat(" ", gap)
}

// Right is Left with the padding before the text.
func Right(text string, width int) string {
	text, gap := cut(text, width)
	return strings.Repeat(" ", gap) + text
}

// Center is Left with the padding on both sides.
func Center(text string, width int) string {
	text, gap := cut(text, width)
	return strings.Repeat(" ", gap/2) + text + strings.Repeat(" ", gap-gap/2)
}

// Spread puts one text at each end of a line. The right one is kept whole.
func Spread(left, right string, width int) string {
	if right == "" {
		return Left(left, width)
	}
	return Left(left, width-Width(right)-2) + Right(right, min(width, Width(right)+2))
}

// Flow packs items into lines without breaking any, so that no figure is cut.
func Flow(items []string, separator string, width int) []string {
	var lines []string
	for _, item := range items {
		last := len(lines) - 1
		if last >= 0 && Width(lines[last])+Width(separator)+Width(item) <= width {
			lines[last] += separator + item
		} else {
			lines = append(lines, item)
		}
	}
	return lines
}

// Wrap breaks plain text into lines in one ink: at spaces, or between Chinese
// characters.
func Wrap(text string, width int, ink Ink) []string {
	var lines []string
	for text = narrowed(text); text != ""; {
		line := ansi.Truncate(text, max(width, 2), "")
		next, _ := utf8.DecodeRuneInString(text[len(line):])
		if len(line) < len(text) && next != ' ' {
			if at := strings.LastIndexFunc(line, func(r rune) bool { return r == ' ' || r >= 0x3000 }); at > 0 {
				_, size := utf8.DecodeRuneInString(line[at:])
				// Chinese punctuation never begins a line.
				if at+size == len(line) && unicode.IsPunct(next) {
					size = 0
				}
				line = line[:at+size]
			}
		}
		if line == "" {
			line = text
		}
		lines = append(lines, ink.Paint(strings.TrimRight(line, " ")))
		text = strings.TrimLeft(text[len(line):], " ")
	}
	return lines
}

// Fill cuts or pads lines to exactly height.
func Fill(lines []string, height int) []string {
	filled := make([]string, max(height, 0))
	copy(filled, lines)
	return filled
}

// Beside sets two blocks of lines next to each other.
func Beside(left []string, leftWidth int, right []string) []string {
	lines := Fill(left, max(len(left), len(right)))
	for i, line := range right {
		lines[i] = Left(lines[i], leftWidth) + line
	}
	return lines
}

// Indent moves lines to the right.
func Indent(lines []string, cells int) []string { return Beside(nil, cells, lines) }
