package shell

import (
	"cmp"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"
	"github.com/sahilm/fuzzy"

	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

// picker is a list narrowed by typing.
type picker struct {
	shell *Model
	title string
	// choices is asked anew each time, since tag keys arrive late.
	choices func() []views.Choice
	// typed, if set, turns the text itself into a choice.
	typed func(text string) (views.Choice, bool)
	// mistake may say why typed text is no choice.
	mistake    func(text string) string
	vocabulary bool

	text  field
	table ui.Table
}

func (m *Model) pick(title string, choices func() []views.Choice) *picker {
	p := &picker{shell: m, title: title, choices: choices, text: newField(""), mistake: func(string) string { return "" }}
	m.overlay = p
	return p
}

// Pick implements views.Host.
func (m *Model) Pick(title string, choices []views.Choice) {
	m.pick(title, func() []views.Choice { return choices })
}

func (p *picker) needsVocabulary() bool { return p.vocabulary }

// matches puts names that begin with the text first, then fuzzy matches.
func (p *picker) matches() []views.Choice {
	all := p.choices()
	text := strings.TrimSpace(p.text.Value())
	if text == "" {
		return all
	}
	labels := make([]string, len(all))
	for i, choice := range all {
		labels[i] = choice.Name + " " + choice.Detail
	}
	var found []views.Choice
	for _, match := range fuzzy.Find(text, labels) {
		found = append(found, all[match.Index])
	}
	rank := func(c views.Choice) int {
		switch name := strings.ToLower(c.Name); {
		case name == strings.ToLower(text):
			return 0
		case strings.HasPrefix(name, strings.ToLower(text)), strings.HasPrefix(name, "category:"+strings.ToLower(text)):
			return 1
		}
		return 2
	}
	slices.SortStableFunc(found, func(a, b views.Choice) int { return rank(a) - rank(b) })
	if p.typed == nil {
		return found
	}
	choice, valid := p.typed(text)
	if !valid {
		return found
	}
	found = slices.DeleteFunc(found, func(c views.Choice) bool { return c.Name == choice.Name })
	at := 0
	// "tag:te" could be a key of its own, but more likely it begins a listed one.
	if rank(choice) == 0 && !slices.ContainsFunc(all, func(c views.Choice) bool { return c.Name == choice.Name }) {
		for at < len(found) && rank(found[at]) < 2 {
			at++
		}
	}
	return slices.Insert(found, at, choice)
}

func (p *picker) update(msg tea.Msg) {
	matches := p.matches()
	switch keyName(msg) {
	case "esc":
		p.shell.overlay = nil
	case "enter":
		p.table.MoveTo(p.table.Cursor, len(matches))
		if len(matches) > 0 {
			p.shell.overlay = nil
			matches[p.table.Cursor].Choose()
		}
	case "down", "tab", "ctrl+n":
		p.table.MoveTo(p.table.Cursor+1, len(matches))
	case "up", "shift+tab", "ctrl+p":
		p.table.MoveTo(p.table.Cursor-1, len(matches))
	case "pgdown":
		p.table.MoveTo(p.table.Cursor+p.table.Page(), len(matches))
	case "pgup":
		p.table.MoveTo(p.table.Cursor-p.table.Page(), len(matches))
	default:
		p.text.edit(msg)
		p.table.Cursor = 0
	}
}

func (p *picker) draw(width, room int) ([]string, *tea.Cursor) {
	look := p.shell.Look()
	all := p.choices()
	matches := p.matches()
	nameWidth := 0
	for _, choice := range slices.Concat(all, matches) {
		nameWidth = max(nameWidth, min(ui.Width(ui.Clean(choice.Name)), width/2))
	}
	height := min(max(len(all), 1), max(room*2/3, 8)) + 1
	p.table.MoveTo(p.table.Cursor, len(matches))
	lines := p.table.Draw(look.Look, []ui.Column{
		{Width: nameWidth, Cell: func(row, _ int) (string, ui.Ink) { return ui.Clean(matches[row].Name), ui.Ink{} }},
		{Width: 4, Most: width, Cell: func(row, _ int) (string, ui.Ink) { return matches[row].Detail, look.Quiet }},
	}, len(matches), width, height)
	if len(matches) == 0 {
		lines = append(lines, "  "+look.Quiet.Paint(cmp.Or(p.mistake(p.text.Value()), look.T("Nothing matches."))))
	}
	// The typed line takes the place of the table's header.
	var column func(int) int
	lines[0], column = p.text.draw(" › ", width)
	title := p.title
	if len(matches) >= height {
		title += "  " + views.Count(p.table.Cursor+1) + "/" + views.Count(len(matches))
	}
	return append([]string{rule(look, title, width)}, ui.Fill(lines, height)...), tea.NewCursor(column(p.text.Position()), 1)
}

func (p *picker) hints() []hint {
	look := p.shell.Look()
	return []hint{{"enter", look.T("choose")}, {"up down", look.T("move")}, {"a-z", look.T("narrow")}, {"esc", look.T("cancel")}}
}

// PickDimension implements views.Host.
func (m *Model) PickDimension(choose func(query.Dimension)) {
	look := m.Look()
	offered := m.currentQuestion().query.Dimensions()
	choice := func(d query.Dimension) views.Choice {
		return views.Choice{Name: string(d), Detail: look.Say(report.Title(d)), Choose: func() { choose(d) }}
	}
	p := m.pick(look.T("Group by"), func() []views.Choice {
		var choices []views.Choice
		for _, d := range slices.Concat(offered, m.asker.vocabulary.Dimensions) {
			if d != query.AnyTag && !slices.ContainsFunc(choices, func(c views.Choice) bool { return c.Name == string(d) }) {
				choices = append(choices, choice(d))
			}
		}
		return choices
	})
	p.vocabulary = slices.Contains(offered, query.AnyTag)
	p.typed = func(text string) (views.Choice, bool) {
		if d, err := query.ParseDimension(text); err == nil && slices.Contains(offered, d.Family()) {
			return choice(d), true
		}
		return views.Choice{}, false
	}
}
