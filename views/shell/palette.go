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
	m.overlay = &sheet{shell: m, title: m.Look().T("Help"), content: m.keyHelp}
}
