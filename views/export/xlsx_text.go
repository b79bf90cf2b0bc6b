package export

import (
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"

	"github.com/alicost/alicost/ui"
)

// codeStart is how a workbook begins to spell a character by its code, as in _x0041_ for A.
// The closing underscore is left out, since it may begin the next.
var codeStart = regexp.MustCompile(`_(x[0-9A-Fa-f]{4})`)

// setText writes text that reads back as it is. SetCellStr leaves codes unescaped.
func setText(book *excelize.File, sheet, cell, text string) error {
	if !strings.Contains(text, "_x") {
		return book.SetCellStr(sheet, cell, text)
	}
	escaped := codeStart.ReplaceAllString(cutTo(text, excelize.TotalCellChars), "_x005F_$1")
	// SetCellStr would mistake such a text for the one that it spells, or cut it short. This puts it in the cell itself.
	if strings.Contains(text, "_x005F") || len(escaped) > excelize.TotalCellChars {
		return book.SetCellDefault(sheet, cell, escaped)
	}
	return book.SetCellStr(sheet, cell, escaped)
}

// cutTo counts as Excel does, in units of UTF-16.
func cutTo(text string, units int) string {
	for at, r := range text {
		if units -= utf16.RuneLen(r); units < 0 {
			return text[:at]
		}
	}
	return text
}

// sheetNames holds those that are taken. Excel ignores their letter case.
type sheetNames map[string]bool

func newSheetNames() sheetNames { return sheetNames{"history": true} } // Excel keeps that one for itself

// take returns the free name that is nearest to a text.
func (taken sheetNames) take(text string) string {
	text = strings.Map(func(r rune) rune {
		if strings.ContainsRune(`:\/?*[]`, r) {
			return '-'
		}
		return r
	}, ui.Defuse(text))
	// Readers disagree on whether a sheet's name has escapes.
	text = codeStart.ReplaceAllString(text, "-$1")
	for number, suffix := 2, ""; ; number, suffix = number+1, " ("+strconv.Itoa(number)+")" {
		name := strings.Trim(cutTo(text, excelize.MaxSheetNameLength-len(suffix)), "' ")
		if name == "" {
			name = "-"
		}
		name += suffix
		if key := strings.ToLower(strings.ToUpper(name)); !taken[key] {
			taken[key] = true
			return name
		}
	}
}
