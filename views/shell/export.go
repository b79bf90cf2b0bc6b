package shell

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/export"
)

func (m *Model) pickExport() {
	look := m.Look()
	q := m.result().Query
	var choices []views.Choice
	for _, format := range []export.Format{export.CSV, export.XLSX, export.JSON, export.Markdown} {
		if format.Check(q) != nil {
			continue
		}
		name := "alicost-" + string(q.Kind) + "-" + q.When() + format.Extension()
		choices = append(choices, views.Choice{Name: string(format), Detail: name, Choose: func() {
			accept := func(path string) { m.export(format, path) }
			m.overlay = &prompt{shell: m, title: look.T("Export to"), text: newField(name), accept: accept}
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
			replace := func() { m.start(func() tea.Msg { return m.save(document, path, true) }) }
			m.Pick(look.T("%s exists", filepath.Base(path)), []views.Choice{
				{Name: "keep", Detail: look.T("Leave the file as it is"), Choose: func() {}},
				{Name: "overwrite", Detail: look.T("Replace it"), Choose: replace},
			})
		case err != nil:
			m.Tell(look.Sentence(err))
		default:
			m.Tell(look.T("Wrote %s rows to %s", views.Count(document.Result.Len()), path))
			m.tellCaveats(document)
		}
	}
}

// tellCaveats adds what a command would print on standard error beside the document.
func (m *Model) tellCaveats(document export.Document) {
	if document.Format == export.CSV {
		m.notify(document.Result.Notes)
	}
	for _, caveat := range m.Look().Caveats(document.Result) {
		m.message += " " + caveat
	}
}

// withWholeResult waits, off the UI loop, for every row of what is on screen,
// since a file or a clipboard cannot say "still loading".
func (m *Model) withWholeResult(format export.Format, use func(export.Document) finished) {
	session := m.session
	result := m.result()
	isWhole := result.Status.Complete() && !result.Status.Loading
	if !isWhole {
		m.Tell(m.Look().T("Loading the rest of the rows first…"))
	}
	document := export.Document{Format: format, Look: m.Look(), Demo: session.Demo}
	m.start(func() tea.Msg {
		results := []*report.Result{result}
		err := result.Refusal()
		if !isWhole {
			// The loader's closing ends the wait.
			results, err = session.Load(context.Background(), nil, result.Query)
		}
		switch {
		case errors.Is(err, context.Canceled):
			return nil
		case err != nil:
			return finished(func() { m.Tell(m.Look().Sentence(err)) })
		}
		document.Result = results[0]
		return use(document)
	})
}
