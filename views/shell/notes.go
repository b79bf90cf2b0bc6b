package shell

import (
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views/internal/action"
	"github.com/alicost/alicost/views/internal/list"
)

func noteActions() action.List[*Model] {
	help := data.Say("Notes and warnings in full")
	key := action.Key{Name: list.Notes, Keys: []string{"n"}, Section: action.Anywhere, Help: help}
	return action.List[*Model]{{Key: key, Do: action.Plainly((*Model).openNotes)}}
}

// footnotes leaves to an empty page what that says itself.
func (m *Model) footnotes(result *report.Result) []string {
	look := m.Look()
	caveats := m.absences()
	var notes []string
	if !list.IsEmpty(result) {
		caveats = append(caveats, look.Caveats(result)...)
		for _, note := range result.Notes {
			notes = append(notes, look.Say(note))
		}
	}
	var warnings []string
	for _, caveat := range caveats {
		warnings = append(warnings, ui.Wrap("! "+caveat, m.width-2, look.Warning)...)
	}
	// Where room is short, the notes give way to the warnings.
	room := m.height / 5
	lines := ui.Wrap(strings.Join(notes, " "), m.width-2, look.Quiet)
	if len(warnings) >= room {
		return list.Clip(m, append(warnings, lines...), room, m.width-2)
	}
	return append(list.Clip(m, lines, room-len(warnings), m.width-2), warnings...)
}

func (m *Model) openNotes() {
	paragraphs := m.paragraphs()
	if len(paragraphs) == 0 {
		m.Tell(m.Look().T("There are no notes or warnings here."))
		return
	}
	m.overlay = &sheet{shell: m, title: m.Look().T("Notes and warnings"), content: func(width int) (lines []string) {
		for _, p := range paragraphs {
			lines = slices.Concat(lines, ui.Wrap(p.text, min(width, 100), p.ink), []string{""})
		}
		return lines
	}}
}

type paragraph struct {
	text string
	ink  ui.Ink
}

// paragraphs lists all that the screen has to say in sentences, the most urgent first.
func (m *Model) paragraphs() (all []paragraph) {
	look := m.Look()
	if m.lastMessage != "" {
		all = append(all, paragraph{m.lastMessage, look.Strong})
	}
	result := m.result()
	if result == nil {
		return all
	}
	warnings := append(m.absences(), look.Caveats(result)...)
	if err := result.Status.Err; err != nil && !list.IsShown(result) {
		_, _, reference := look.Problem(err)
		warnings = slices.Insert(warnings, 0, look.Sentence(err)+" "+reference)
	}
	var alarms, facts []string
	if page, isAbridged := m.top().page.(list.Abridged); isAbridged {
		alarms, facts = page.InFull()
	}
	for _, warning := range append(warnings, alarms...) {
		all = append(all, paragraph{"! " + warning, look.Warning})
	}
	for _, sentence := range slices.Concat(result.Findings, result.Notes) {
		all = append(all, paragraph{text: look.Say(sentence)})
	}
	for _, fact := range facts {
		all = append(all, paragraph{text: fact})
	}
	return all
}
