package shell

import (
	"errors"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views/internal/names"
)

// filterPrompt applies a filter as it is typed. While the text has a mistake,
// the last filter without one stays.
type filterPrompt struct {
	shell   *Model
	text    field
	before  query.Filter
	mistake *query.SyntaxError
	// While tab steps through completions, they stay those of the typed text.
	offered []query.Completion
	taken   int
}

func (m *Model) openFilter() {
	text := m.scope.Filter.String()
	if text != "" {
		text += " "
	}
	m.overlay = &filterPrompt{shell: m, text: newField(text), before: m.scope.Filter}
}

func (p *filterPrompt) needsVocabulary() bool { return true }

func (p *filterPrompt) completions() []query.Completion {
	if p.offered != nil {
		return p.offered
	}
	return names.Complete(p.shell.Look(), p.shell.asker.vocabulary, p.text.Value())
}

func (p *filterPrompt) update(msg tea.Msg) {
	switch name := keyName(msg); name {
	case "esc":
		p.shell.scope.Filter = p.before
		p.shell.overlay = nil
		return
	case "enter":
		if p.mistake == nil {
			p.shell.overlay = nil
		}
		return
	case "tab", "shift+tab":
		p.complete(name == "shift+tab")
	default:
		p.offered = nil
		p.text.edit(msg)
	}
	filter, err := query.ParseFilter(p.text.Value())
	p.mistake, _ = errors.AsType[*query.SyntaxError](err)
	if err == nil {
		p.shell.scope.Filter = filter
	}
}

func (p *filterPrompt) complete(backwards bool) {
	all := p.completions()
	switch {
	case len(all) == 0:
		return
	case p.offered == nil:
		p.taken = 0
	case backwards:
		p.taken = (p.taken + len(all) - 1) % len(all)
	default:
		p.taken = (p.taken + 1) % len(all)
	}
	p.text.set(all[p.taken].Text)
	p.offered = all
	// A sole completion is done with, so the next tab goes on to its values.
	if len(all) == 1 {
		p.offered = nil
	}
}

func (p *filterPrompt) draw(width, _ int) ([]string, *tea.Cursor) {
	look := p.shell.Look()
	line, column := p.text.draw(" / ", width)
	var below []string
	if p.mistake != nil {
		start := min(column(p.mistake.Start), width-1)
		carets := strings.Repeat("^", max(1, column(p.mistake.End)-start))
		sentence := ui.Wrap(look.Sentence(p.mistake), width-4, look.Warning)
		below = append([]string{strings.Repeat(" ", start) + look.Warning.Paint(carets)}, ui.Indent(sentence, 3)...)
	} else {
		below = p.completionLines(width)
	}
	lines := append([]string{rule(look, look.T("Filter"), width), line}, ui.Fill(below, 3)...)
	return lines, tea.NewCursor(column(p.text.Position()), 1)
}

func (p *filterPrompt) completionLines(width int) []string {
	const shown = 40
	look := p.shell.Look()
	all := p.completions()
	first := 0
	if p.offered != nil {
		first = max(0, p.taken-2)
	}
	var labels []string
	for i := first; i < min(len(all), first+shown); i++ {
		ink := look.Quiet
		if p.offered != nil && i == p.taken {
			ink = look.Selected
		}
		labels = append(labels, ink.Paint(ui.Clean(all[i].Label)))
	}
	if len(labels) == 0 {
		labels = []string{look.Quiet.Paint(look.T("A word finds IDs, names, IPs and tags."))}
	}
	return ui.Indent(ui.Flow(labels, "   ", width-4), 3)
}

func (p *filterPrompt) hints() []hint {
	look := p.shell.Look()
	return []hint{{"enter", look.T("keep")}, {"tab", look.T("complete")}, {"ctrl+u", look.T("clear")}, {"esc", look.T("cancel")}}
}
