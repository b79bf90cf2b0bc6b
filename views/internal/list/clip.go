package list

import (
	"slices"

	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

// Notes is the shell's action that shows every sentence of a page in full.
const Notes keymap.Action = "notes"

// Abridged is a page that has more to say than its result does, and may lack the room for it.
type Abridged interface {
	// InFull returns plain sentences for Notes to show.
	InFull() (alarms, others []string)
}

// Clip cuts sentences to a height. If any is lost, the last line says how to read them.
func Clip(host views.Host, lines []string, height, width int) []string {
	height = max(0, height)
	isLost := slices.ContainsFunc(lines[min(len(lines), height):], func(line string) bool { return ui.Width(line) > 2 })
	lines = slices.Clone(lines[:min(len(lines), height)])
	if isLost && height > 0 {
		lines[height-1] = PointOn(host, lines[height-1], width)
	}
	return lines
}

// PointOn ends a line with the key that shows the rest.
func PointOn(host views.Host, line string, width int) string {
	look := host.Look()
	how := "  " + look.Accent.Paint(look.T("(%s shows all)", host.Keys().Key(Notes)))
	return ui.Left(line, min(ui.Width(line), width-ui.Width(how))) + how
}
