package help

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/ui"
)

// Roff returns one manual page for the whole tree of commands. The date is
// written as 2006-01-02.
func (w Writer) Roff(root *cobra.Command, date string) string {
	var m manual
	p := w.page(root)
	// The first line tells groff the encoding. Flags must not be hyphenated, and
	// Chinese has too few spaces to be justified.
	m.line(`.\" -*- coding: utf-8 -*-`)
	m.line(fmt.Sprintf(`.TH %s 1 %s "%s %s"`, strings.ToUpper(root.Name()), date, root.Name(), root.Version))
	m.line(".nh")
	m.line(".ad l")
	m.heading(".SH", w.say(data.Say("NAME")))
	m.line(root.Name() + ` \- ` + escape(w.Summary(root)))
	m.heading(".SH", w.say(data.Say("SYNOPSIS")))
	m.list(p.usage)
	m.heading(".SH", w.say(data.Say("DESCRIPTION")))
	m.paragraphs(p.description)
	m.heading(".SH", w.say(data.Say("EXAMPLES")))
	m.list(p.examples)
	m.heading(".SH", w.say(data.Say("OPTIONS")))
	for _, s := range p.flags {
		m.heading(".SS", s.title)
		m.list(s.entries)
	}
	m.heading(".SH", w.say(data.Say("COMMANDS")))
	w.writeCommands(&m, root)
	m.heading(".SH", w.say(data.Say("SEE ALSO")))
	m.prose(w.say(data.Say("The whole manual is in %s.", "/usr/share/doc/alicost")))
	return m.String()
}

func (w Writer) writeCommands(m *manual, parent *cobra.Command) {
	for _, command := range listed(parent) {
		p := w.page(command)
		m.heading(".SS", p.usage[0].term)
		m.paragraphs(p.description)
		m.list(p.flags[0].entries)
		if len(p.examples) > 0 {
			m.paragraphs([]paragraph{{prose: w.say(data.Say("Examples")) + ":"}, {entries: p.examples}})
		}
		w.writeCommands(m, command)
	}
}

// manual is a page in the man macros.
type manual struct {
	strings.Builder
	isAfterHeading bool
}

func (m *manual) line(text string) {
	m.WriteString(text + "\n")
	m.isAfterHeading = false
}

func (m *manual) heading(macro, title string) {
	m.line(macro + ` "` + escape(title) + `"`)
	m.isAfterHeading = true
}

func (m *manual) beginParagraph() {
	if !m.isAfterHeading {
		m.line(".PP")
	}
}

func (m *manual) paragraphs(paragraphs []paragraph) {
	for _, p := range paragraphs {
		if p.entries != nil {
			m.list(p.entries)
		} else {
			m.beginParagraph()
			m.prose(p.prose)
		}
	}
}

// prose breaks lines itself, because groff breaks Chinese only at spaces.
func (m *manual) prose(text string) {
	const narrowestColumn = 62
	for _, line := range ui.Wrap(text, narrowestColumn, ui.Ink{}) {
		m.line(escape(line))
	}
}

func (m *manual) list(entries []entry) {
	const commandWidth = 70
	for _, e := range entries {
		if e.text != "" {
			m.line(".TP")
			m.line(`\fB` + escape(e.term) + `\fR`)
			m.prose(e.text)
			continue
		}
		m.beginParagraph()
		m.line(".nf")
		for _, line := range shellLines(e.term, commandWidth) {
			m.line(`\fB` + escape(line) + `\fR`)
		}
		m.line(".fi")
	}
}

// escape keeps dashes and quotes as a shell needs them, and keeps a leading dot
// from being read as a request.
func escape(text string) string {
	text = strings.NewReplacer(`\`, `\e`, `-`, `\-`, `'`, `\(aq`, `"`, `\(dq`, `~`, `\(ti`, `^`, `\(ha`).Replace(text)
	if strings.HasPrefix(text, ".") {
		return `\&` + text
	}
	return text
}
