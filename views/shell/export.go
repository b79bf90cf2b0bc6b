package shell

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/export"
)

// clipboardLimit is about what terminals accept in one OSC 52 sequence.
const clipboardLimit = 70_000

func (m *Model) pickCopy() {
	result, look := m.result(), m.Look()
	if result == nil {
		return
	}
	var choices []views.Choice
	// A line break or an escape in a name must not act when it is pasted.
	if id := ui.Defuse(m.top().page.Place().SelectedID); id != "" {
		choices = append(choices, views.Choice{Name: "id", Detail: ui.Clean(id), Choose: func() { m.copy(id, ui.Clean(id)) }})
	}
	command := ui.Defuse(export.Command(result.Query, m.session.Flags))
	m.Pick(look.T("Copy"), append(choices,
		views.Choice{Name: "table", Detail: look.T("All rows, as text"), Choose: m.copyTable},
		views.Choice{Name: "command", Detail: ui.Clean(command), Choose: func() { m.copy(command, ui.Clean(command)) }}))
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
			}
		}
	})
}

func (m *Model) pickExport() {
	if m.result() == nil {
		return
	}
	look, q := m.Look(), m.result().Query
	var choices []views.Choice
	for _, format := range []export.Format{export.CSV, export.XLSX, export.JSON, export.Markdown} {
		name := "alicost-" + string(q.Kind) + "-" + q.Span.String() + format.Extension()
		choices = append(choices, views.Choice{Name: string(format), Detail: name, Choose: func() {
			m.overlay = &prompt{shell: m, title: look.T("Export to"), text: newField(name), accept: func(path string) { m.export(format, path) }}
		}})
	}
	m.Pick(look.T("Export"), choices)
}

func (m *Model) export(format export.Format, path string) {
	m.withWholeResult(format, func(document export.Document) finished { return m.save(document, path, false) })
}

// save runs off the UI loop, and returns what to do on it.
func (m *Model) save(document export.Document, path string, overwrite bool) finished {
	if rest, isHome := strings.CutPrefix(path, "~/"); isHome {
		if home, err := os.UserHomeDir(); err == nil {
			path = filepath.Join(home, rest)
		}
	}
	err := document.Save(path, overwrite)
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	return func() {
		switch look := m.Look(); {
		case errors.Is(err, export.ErrExists):
			m.message = ""
			m.Pick(look.T("%s exists", filepath.Base(path)), []views.Choice{
				{Name: "keep", Detail: look.T("Leave the file as it is"), Choose: func() {}},
				{Name: "overwrite", Detail: look.T("Replace it"), Choose: func() { m.start(func() tea.Msg { return m.save(document, path, true) }) }},
			})
		case err != nil:
			m.Tell(look.Sentence(err))
		default:
			m.Tell(look.T("Wrote %s rows to %s", views.Count(document.Result.Len()), path))
		}
	}
}

// withWholeResult waits, off the UI loop, for every row of what is on screen,
// since a file or a clipboard cannot say "still loading".
func (m *Model) withWholeResult(format export.Format, use func(export.Document) finished) {
	document := export.Document{Result: m.result(), Format: format, Look: m.Look(), Demo: m.session.Demo}
	loader, q := m.session.Loader, document.Result.Query
	if !document.Result.Status.Complete() {
		m.Tell(m.Look().T("Loading the rest of the rows first…"))
	}
	m.start(func() tea.Msg {
		if !document.Result.Status.Complete() {
			q.Lines = 0
			// The loader's closing ends the wait.
			if err := loader.Settle(context.Background(), func(r data.Reader) { document.Result = report.Run(r, q) }, nil); err != nil {
				return nil
			}
		}
		if status := document.Result.Status; !status.Complete() {
			return finished(func() { m.Tell(m.Look().Sentence(status.Err)) })
		}
		return use(document)
	})
}
