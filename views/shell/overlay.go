package shell

import (
	"strings"

	"charm.land/bubbles/v2/textinput"
	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/list"
)

// overlay is a panel that takes all keys until it closes itself.
type overlay interface {
	update(msg tea.Msg)
	// draw returns at most room lines, and the text cursor within them.
	draw(width, room int) ([]string, *tea.Cursor)
	// hints ends with the way out.
	hints() []hint
	needsVocabulary() bool
}

func keyName(msg tea.Msg) string {
	if key, isKey := msg.(tea.KeyPressMsg); isKey {
		return key.String()
	}
	return ""
}

func rule(look views.Look, title string, width int) string {
	rest := strings.Repeat("─", max(0, width-ui.Width(title)-3))
	return look.Quiet.Paint("─ ") + look.Strong.Paint(title) + " " + look.Quiet.Paint(rest)
}

// field is a line of text being edited. It uses the terminal's own cursor,
// which needs no redrawing and tells an input method where to open.
type field struct{ textinput.Model }

func newField(text string) field {
	f := field{textinput.New()}
	f.CharLimit = 1000
	// This key would read the clipboard of the remote machine.
	f.KeyMap.Paste.SetEnabled(false)
	f.SetVirtualCursor(false)
	f.Focus()
	f.set(text)
	return f
}

func (f *field) set(text string) {
	f.SetValue(text)
	f.CursorEnd()
}

func (f *field) edit(msg tea.Msg) { f.Model, _ = f.Update(msg) }

// draw returns the line, scrolled to its cursor, and the column of any rune.
func (f *field) draw(prompt string, width int) (line string, column func(at int) int) {
	runes := []rune(f.Value())
	first := 0
	column = func(at int) int {
		return ui.Width(prompt) + ui.Width(ui.Clean(string(runes[first:max(first, min(at, len(runes)))])))
	}
	for first = max(0, f.Position()-width); first < f.Position() && column(f.Position()) > width-2; {
		first++
	}
	return prompt + ui.Clean(string(runes[first:])), column
}

// sheet is text to read, over the whole page.
type sheet struct {
	shell   *Model
	title   string
	content func(width int) []string

	lines               []string
	offset, page, width int
}

func (s *sheet) needsVocabulary() bool { return false }

func (s *sheet) update(msg tea.Msg) {
	action := s.shell.Keys().Action(keyName(msg))
	if to, isMove := keymap.Moved(action, s.offset, s.page, len(s.lines)); isMove {
		s.offset = max(0, min(to, len(s.lines)-s.page))
		return
	}
	switch action {
	case keymap.Back, keymap.Open, keymap.Quit, keymap.Help, keymap.Inspect, list.Notes:
		s.shell.overlay = nil
	}
}

func (s *sheet) draw(width, room int) ([]string, *tea.Cursor) {
	if width != s.width {
		s.lines = ui.Indent(s.content(width-3), 2)
		s.width = width
	}
	s.page = room - 1
	s.offset = max(0, min(s.offset, len(s.lines)-s.page))
	title := s.title
	if len(s.lines) > s.page {
		title += "  " + views.Count(s.offset+s.page) + "/" + views.Count(len(s.lines))
	}
	return append([]string{rule(s.shell.Look(), title, width)}, ui.Fill(s.lines[s.offset:], s.page)...), nil
}

func (s *sheet) hints() []hint {
	keys := s.shell.Keys()
	look := s.shell.Look()
	return []hint{{keys.Key(keymap.Down) + " " + keys.Key(keymap.Up), look.T("scroll")}, {keys.Key(keymap.Back), look.T("close")}}
}

// prompt asks for one line of text.
type prompt struct {
	shell  *Model
	title  string
	text   field
	accept func(text string)
}

func (p *prompt) needsVocabulary() bool { return false }

func (p *prompt) update(msg tea.Msg) {
	switch keyName(msg) {
	case "esc":
		p.shell.overlay = nil
	case "enter":
		if text := strings.TrimSpace(p.text.Value()); text != "" {
			p.shell.overlay = nil
			p.accept(text)
		}
	default:
		p.text.edit(msg)
	}
}

func (p *prompt) draw(width, _ int) ([]string, *tea.Cursor) {
	line, column := p.text.draw(" › ", width)
	return []string{rule(p.shell.Look(), p.title, width), line}, tea.NewCursor(column(p.text.Position()), 1)
}

func (p *prompt) hints() []hint {
	return []hint{{"enter", p.shell.Look().T("accept")}, {"esc", p.shell.Look().T("cancel")}}
}
