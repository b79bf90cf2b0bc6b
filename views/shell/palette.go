package shell

import (
	"slices"
	"strings"

	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

func (m *Model) openPalette() {
	look := m.Look()
	available := append(m.offers().Available(), m.top().page.Actions()...)
	var choices []views.Choice
	offer := func(name, detail string, choose func()) {
		choices = append(choices, views.Choice{Name: name, Detail: detail, Choose: choose})
	}
	for _, section := range m.Keys().Sections {
		for _, b := range section.Bindings {
			if b.Action != keymap.Palette && slices.Contains(available, b.Action) {
				detail := ui.Left(look.Language.Translate(b.Help), 34) + strings.Join(b.Keys, " ")
				offer(string(b.Action), detail, func() { m.do(b.Action) })
			}
		}
	}
	for _, saved := range m.config.Saved {
		offer(saved.Name, look.T("Saved view"), func() { m.goTo(saved) })
	}
	choices = append(choices, m.profileChoices()...)
	choices = append(choices, m.periodChoices(m.setPeriod)...)
	m.pick(look.T("Commands"), func() []views.Choice { return choices }).typed = m.typedPeriod(m.setPeriod)
}

func (m *Model) openHelp() {
	m.overlay = &sheet{shell: m, title: m.Look().T("Help"), content: m.helpLines}
}

// helpLines sets the key map's sections in as many columns as fit.
func (m *Model) helpLines(width int) []string {
	const leastWidth = 38
	look := m.Look()
	columns := make([][]string, max(1, min(width/leastWidth, 3)))
	for _, section := range m.Keys().Sections {
		keyWidth := 0
		for _, b := range section.Bindings {
			keyWidth = max(keyWidth, ui.Width(strings.Join(b.Keys, " ")))
		}
		shortest := 0
		for i := range columns {
			if len(columns[i]) < len(columns[shortest]) {
				shortest = i
			}
		}
		lines := []string{look.Strong.Paint(look.Language.Translate(section.Title))}
		for _, b := range section.Bindings {
			keys := ui.Left(strings.Join(b.Keys, " "), keyWidth+2)
			lines = append(lines, look.Accent.Paint(keys)+look.Language.Translate(b.Help))
		}
		columns[shortest] = slices.Concat(columns[shortest], lines, []string{""})
	}
	var lines []string
	for i, column := range columns {
		lines = ui.Beside(lines, i*min(width/len(columns)+1, 48), column)
	}
	lines = append(lines, look.Strong.Paint(look.T("Filter")))
	for _, example := range [][2]string{
		{"product=ecs,rds", look.T("either of these, by code or name")},
		{"region!=cn-beijing", look.T("any other")},
		{"spec~g7", look.T("holds the text")},
		{`tag:team="data platform"`, look.T("has the tag")},
		{"tag:team=", look.T("untagged")},
		{"amount>100", look.T("costs more than this")},
		{"10.0.3.17", look.T("in an ID, name, IP or tag")},
	} {
		lines = append(lines, look.Accent.Paint(ui.Left(example[0], 26))+example[1])
	}
	return lines
}
