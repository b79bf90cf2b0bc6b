package ui

import (
	"regexp"
	"strings"

	"github.com/charmbracelet/x/ansi"
)

// figure finds an amount, a share or a count as they are written for people. The digits of an
// ID or a date are none.
var figure = regexp.MustCompile(`(?:^|[^\w.,-])([-+]?[¥$]?(?:` + digits + `)|-?[¥$]\d+)`)

const digits = `\d{1,3}(?:,\d{3})+(?:\.\d+)?[kMG%]?|\d+\.\d+[kMG%]?|\d+[kMG%]`

// cut shortens text to a width, and says how many cells are left over. A figure is whole
// or absent: its first digits would read as another amount.
func cut(text string, width int) (_ string, gap int) {
	if width <= 0 {
		return "", 0
	}
	gap = width - Width(text)
	if gap >= 0 {
		return text, gap
	}
	text = narrowed(text)
	text = ansi.Truncate(text, wholeFigures(ansi.Strip(text), width-1)+1, narrowed("…"))
	return text, width - Width(text)
}

// wholeFigures returns the most cells, up to a limit, that a text can be cut to without cutting a figure.
func wholeFigures(plain string, limit int) int {
	kept := len(ansi.Truncate(plain, limit, ""))
	// Most cuts are within a name, where the search would cost more than all the rest.
	if !strings.ContainsAny(plain[max(0, kept-2):kept], "0123456789,.kMG%¥$+-") {
		return limit
	}
	for _, at := range figure.FindAllStringSubmatchIndex(plain, -1) {
		// Right before the ellipsis, even a whole figure would look cut.
		if start, end := at[2], at[3]; start < kept && kept <= end {
			return Width(plain[:start])
		}
	}
	return limit
}
