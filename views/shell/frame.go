package shell

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
)

// draw returns a frame of exactly the window's size.
func (m *Model) draw() tea.View {
	view := tea.View{AltScreen: true}
	var lines []string
	switch look := m.Look(); {
	case m.width < minWidth || m.height < minHeight:
		size := views.Count(minWidth) + "×" + views.Count(minHeight)
		lines = ui.Wrap(look.T("alicost needs a window of at least %s. Please enlarge it.", size), m.width, ui.Ink{})
	case m.session == nil:
		lines = m.welcome()
	default:
		lines, view.Cursor = m.explorer()
	}
	lines = ui.Fill(lines, m.height)
	for i, line := range lines {
		lines[i] = ui.Left(line, m.width)
	}
	view.SetContent(m.Look().Finish(strings.Join(lines, "\n")))
	return view
}

func (m *Model) explorer() ([]string, *tea.Cursor) {
	top := []string{m.tabLine(), m.crumbLine()}
	bottom := append(m.statusLines(), m.hintLine())
	m.pageHeight = m.height - len(top) - len(bottom)
	v := m.top()
	room := tea.WindowSizeMsg{Width: m.width, Height: m.pageHeight}
	if v.room != room {
		v.room = room
		m.send(v, room)
	}
	body := ui.Fill(strings.Split(m.top().page.View().Content, "\n"), m.pageHeight)
	lines := slices.Concat(top, body, bottom)
	if m.overlay == nil {
		return lines, nil
	}
	// An overlay rises from the bottom, over the page, and keeps the status line.
	panel, cursor := m.overlay.draw(m.width, m.height-len(top)-2)
	start := m.height - 2 - len(panel)
	copy(lines[start:], append(panel, ui.Spread("", m.progress()+" ", m.width)))
	if cursor != nil {
		cursor.Y += start
	}
	return lines, cursor
}

// result returns the figures on screen, or nil before there are any.
func (m *Model) result() *report.Result {
	if answer := m.top().answer; answer != nil {
		return answer.Main()
	}
	return nil
}

func (m *Model) tabLine() string {
	source := ui.Clean(m.session.Label)
	source = ui.Left(source, min(ui.Width(source), max(m.width-64, 8), 32))
	if m.session.Demo {
		source = m.Look().Warning.Paint("DEMO")
	}
	var tabs string
	for brevity := range 3 {
		tabs = m.tabLabels(brevity)
		if ui.Width(tabs)+ui.Width(source)+3 <= m.width {
			break
		}
	}
	return ui.Spread(tabs, source+" ", m.width)
}

// tabLabels drops the program's name, and then the names of the other views.
func (m *Model) tabLabels(brevity int) string {
	look := m.Look()
	line := ""
	if brevity == 0 {
		line = " " + look.Strong.Paint("alicost") + " "
	}
	for i, t := range m.tabs {
		key := m.Keys().Key(t.action)
		name := look.Language.Translate(m.Keys().Binding(t.action).Help)
		switch {
		case i == m.current:
			line += look.Selected.Paint(" " + key + " " + name + " ")
		case brevity < 2:
			line += " " + look.Accent.Paint(key) + " " + name + " "
		default:
			line += " " + look.Accent.Paint(key) + " "
		}
	}
	return line
}

// crumbLine says what the figures on screen are of, and what state they are in.
func (m *Model) crumbLine() string {
	look := m.Look()
	v := m.top()
	q := v.page.Query(v.scope)
	if result := m.result(); result != nil {
		q = result.Query
	}
	if q.Span.Last == 0 {
		q.Span = m.span()
	}
	right := m.settingsOf(q) + " "
	filter := ""
	if len(v.scope.Filter) > 0 {
		text := ui.Clean(v.scope.Filter.String())
		filter = "  " + look.Warning.Paint("/ "+ui.Left(text, min(ui.Width(text), m.width/3)))
	}
	month := look.Strong.Paint(q.When())
	var crumbs []string
	for _, opened := range m.tabs[m.current].stack[1:] {
		crumbs = append(crumbs, opened.page.Place().Crumb)
	}
	trail := func() string { return strings.Join(append([]string{month}, crumbs...), look.Quiet.Paint(" › ")) }
	// The far end of a long trail is what says where this is.
	room := max(m.width-ui.Width(right+filter)-3, ui.Width(month))
	for first := 1; first < len(crumbs) && ui.Width(trail()) > room; first = 2 {
		crumbs = append([]string{"…"}, crumbs[first:]...)
	}
	return ui.Spread(" "+ui.Left(trail(), min(ui.Width(trail()), room))+filter, right, m.width)
}

func (m *Model) settingsOf(q report.Query) string {
	look := m.Look()
	result := m.result()
	state := report.Loading
	settings := look.Measure(q)
	if subject, found := q.Subject(); found {
		settings = look.Say(subject)
	}
	if result != nil {
		state = result.Status.State()
		if result.Hidden() > 0 {
			settings += " · " + look.T("%s hidden", views.Count(result.Hidden()))
		}
	}
	ink := look.Warning
	switch state {
	case report.Final:
		ink = look.Fall
	case report.Provisional, report.Loading:
		ink = look.Quiet
	}
	return look.Quiet.Paint(settings+" · ") + ink.Paint(look.State(state))
}

func (m *Model) hintLine() string {
	look := m.Look()
	keys := m.Keys()
	var hints []hint
	last := hint{keys.Key(keymap.Help), look.T("help")}
	if m.overlay != nil {
		hints = m.overlay.hints()
		hints, last = hints[:len(hints)-1], hints[len(hints)-1]
	} else {
		actions := m.top().page.Actions()
		if len(m.tabs[m.current].stack) > 1 {
			actions = slices.Insert(actions, 0, keymap.Back)
		}
		if at := slices.Index(actions, keymap.Open); at > 0 {
			actions = slices.Insert(slices.Delete(actions, at, at+1), 0, keymap.Open)
		}
		at := slices.Index(actions, keymap.Group) + 1
		if at == 0 {
			at = len(actions)
		}
		actions = slices.Insert(actions, at, keymap.Filter, keymap.Month)
		for _, action := range append(actions, keymap.Basis, keymap.Copy, keymap.Export, keymap.Palette, keymap.Quit) {
			if b := keys.Binding(action); b.Hint != "" && len(b.Keys) > 0 {
				hints = append(hints, hint{b.Keys[0], look.Language.Translate(b.Hint)})
			}
		}
	}
	line := ""
	end := last.draw(look)
	for _, h := range hints {
		if text := h.draw(look); ui.Width(line+text+end) <= m.width+1 {
			line += text
		}
	}
	return strings.TrimRight(line+end, " ")
}

type hint struct{ key, does string }

func (h hint) draw(look views.Look) string {
	return " " + look.Accent.Paint(h.key) + " " + look.Quiet.Paint(h.does) + " "
}
