package shell

import (
	"strings"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/export"
)

// clipboardLimit is about what terminals accept in one OSC 52 sequence.
const clipboardLimit = 70_000

func (m *Model) pickCopy() {
	result := m.result()
	look := m.Look()
	var choices []views.Choice
	// A line break or an escape in a name must not act when it is pasted.
	if id := ui.Defuse(m.top().page.Place().SelectedID); id != "" {
		choices = append(choices, views.Choice{Name: "id", Detail: ui.Clean(id), Choose: func() { m.copy(id, ui.Clean(id)) }})
	}
	command := ui.Defuse(export.Command(commandQuery(result), m.session.Flags))
	m.Pick(look.T("Copy"), append(choices,
		views.Choice{Name: "table", Detail: look.T("All rows, as text"), Choose: m.copyTable},
		views.Choice{Name: "command", Detail: ui.Clean(command), Choose: func() { m.copy(command, ui.Clean(command)) }}))
}

// commandQuery leaves out a column to sort by that the result does not have: a
// screen falls back on the report's own order, where a command would refuse.
func commandQuery(result *report.Result) report.Query {
	q := result.Query
	if result.Order().Column != q.Order.Column {
		q.Order.Column = ""
	}
	return q
}

// copy sends text to the clipboard of the user's own machine. The terminal does
// not answer, so the message shows what was sent.
func (m *Model) copy(text, summary string) {
	sequence := ansi.SetSystemClipboard(text)
	switch m.config.Multiplexer {
	case "tmux":
		// One form needs set-clipboard on, the other allow-passthrough.
		sequence += ansi.TmuxPassthrough(sequence)
	case "screen":
		sequence = ansi.ScreenPassthrough(sequence, 250)
	}
	m.start(tea.Raw(sequence))
	m.Tell(m.Look().T("Copied: %s", summary))
}

func (m *Model) copyTable() {
	m.withWholeResult(export.Table, func(document export.Document) finished {
		var text strings.Builder
		if document.Result.Len() < clipboardLimit/20 {
			_ = document.Write(&text) // a builder cannot fail
		}
		return func() {
			if look := m.Look(); text.Len() == 0 || text.Len() > clipboardLimit {
				m.Tell(look.T("That is too much for a terminal's clipboard. Filter the rows, or export them."))
			} else {
				m.copy(text.String(), look.T("%s rows", views.Count(document.Result.Len())))
				m.tellCaveats(document)
			}
		}
	})
}
