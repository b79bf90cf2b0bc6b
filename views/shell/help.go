package shell

import (
	"slices"
	"strings"

	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/action"
	"github.com/alicost/alicost/views/internal/list"
)

// helpSection is a heading over keys, or examples, and what each does.
type helpSection struct {
	title   string
	entries []hint
}

// keyHelp sets the sections in as many columns as fit, each in the shortest so far.
func (m *Model) keyHelp(width int) []string {
	const leastWidth, mostWidth, gap = 38, 50, 2
	look := m.Look()
	columns := make([][]string, max(1, min((width+gap)/leastWidth, 3)))
	columnWidth := min((width+gap)/len(columns), mostWidth)
	for _, section := range m.keySections() {
		shortest := 0
		for i := range columns {
			if len(columns[i]) < len(columns[shortest]) {
				shortest = i
			}
		}
		columns[shortest] = slices.Concat(columns[shortest], section.draw(look, columnWidth-gap), []string{""})
	}
	var lines []string
	for i, column := range columns {
		lines = ui.Beside(lines, i*columnWidth, column)
	}
	return append(lines, filterExamples(look).draw(look, width)...)
}

// keySections has this page's own keys, and then those of every page. Other pages' keys are left to the manual.
func (m *Model) keySections() []helpSection {
	look := m.Look()
	offers := m.offers()
	sections := []helpSection{{title: look.T("This page")}}
	for _, declared := range m.Keys().Sections {
		common := helpSection{title: look.Language.Translate(declared.Title)}
		for _, b := range declared.Bindings {
			offer, isOffered := offers.Find(b.Action)
			isSideways := b.Action == list.ColumnLeft || b.Action == list.ColumnRight
			entry := hint{m.keysHere(b), look.Language.Translate(b.Help)}
			switch {
			case !isOffered || isSideways && !offer.IsAvailable():
			case isSideways || offer.Section == action.WithinView:
				sections[0].entries = append(sections[0].entries, entry)
			default:
				common.entries = append(common.entries, entry)
			}
		}
		sections = append(sections, common)
	}
	return slices.DeleteFunc(sections, func(s helpSection) bool { return len(s.entries) == 0 })
}

// keysHere lists the keys that lead to an action on this page, where a pivot takes some for its columns.
func (m *Model) keysHere(b keymap.Binding) string {
	var keys []string
	for _, key := range slices.Concat(b.Keys, []string{"h", "left", "l", "right"}) {
		if slices.Contains(m.sideways(key, m.Keys().Actions(key)), b.Action) && !slices.Contains(keys, key) {
			keys = append(keys, key)
		}
	}
	if len(keys) == 0 {
		return ":" + string(b.Action)
	}
	return strings.Join(keys, " ")
}

// draw wraps what is too long for the width.
func (s helpSection) draw(look views.Look, width int) []string {
	keyWidth := 0
	for _, e := range s.entries {
		keyWidth = max(keyWidth, min(ui.Width(e.key), width/2))
	}
	lines := []string{look.Strong.Paint(s.title)}
	for _, e := range s.entries {
		keys, words := ui.Wrap(e.key, keyWidth, look.Accent), ui.Wrap(e.does, width-keyWidth-2, ui.Ink{})
		lines = append(lines, ui.Beside(keys, keyWidth+2, words)...)
	}
	return lines
}

func filterExamples(look views.Look) helpSection {
	return helpSection{look.T("Filter"), []hint{
		{"product=ecs,rds", look.T("either of these, by code or name")},
		{"region!=cn-beijing", look.T("any other")},
		{"spec~g7", look.T("holds the text")},
		{`tag:team="data platform"`, look.T("has the tag")},
		{"tag:team=", look.T("untagged")},
		{"amount>100", look.T("costs more than this")},
		{"10.0.3.17", look.T("in an ID, name, IP or tag")},
	}}
}
