package help

import (
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/ui"
)

const (
	width  = 80
	indent = "  "
	gap    = 2
)

// Text returns a command's help for a terminal of 80 columns.
func (w Writer) Text(command *cobra.Command) string {
	p := w.page(command)
	var blocks []string
	for _, paragraph := range p.description {
		if paragraph.entries != nil {
			blocks = append(blocks, columns(paragraph.entries, termWidth(paragraph.entries)))
		} else {
			blocks = append(blocks, prose(paragraph.prose))
		}
	}
	add := func(title string, entries []entry, termWidth int) {
		if len(entries) > 0 {
			blocks = append(blocks, title+":\n"+columns(entries, termWidth))
		}
	}
	// The colon tells this heading from the usage of a resource, in the catalog.
	add(strings.TrimSuffix(w.say(data.Say("Usage:")), ":"), p.usage, 0)
	add(w.say(data.Say("Examples")), p.examples, termWidth(p.examples))
	add(w.say(data.Say("Commands")), p.commands, termWidth(p.commands))
	flagWidth := 0
	for _, s := range p.flags {
		flagWidth = max(flagWidth, termWidth(s.entries))
	}
	for _, s := range p.flags {
		add(s.title, s.entries, flagWidth)
	}
	inherited := w.inheritedFlags(command)
	add(w.say(data.Say("Flags of every command, which alicost --help explains")), inherited, termWidth(inherited))
	if len(p.commands) > 0 {
		blocks = append(blocks, prose(w.say(data.Say("Run %s COMMAND --help for a command's own help.", command.CommandPath()))))
	}
	return strings.Join(blocks, "\n\n") + "\n"
}

func prose(text string) string { return strings.Join(ui.Wrap(text, width, ui.Ink{}), "\n") }

// termWidth measures the terms that have a text beside them.
func termWidth(entries []entry) int {
	widest := 0
	for _, e := range entries {
		if e.text != "" {
			widest = max(widest, ui.Width(e.term))
		}
	}
	return widest
}

func columns(entries []entry, termWidth int) string {
	var lines []string
	for _, e := range entries {
		if e.text == "" {
			lines = append(lines, shellLines(e.term, width-len(indent))...)
			continue
		}
		text := ui.Wrap(e.text, width-len(indent)-termWidth-gap, ui.Ink{})
		lines = append(lines, ui.Beside([]string{e.term}, termWidth+gap, text)...)
	}
	return indent + strings.Join(lines, "\n"+indent)
}

// shellWord matches a word of a command with its quoted parts.
var shellWord = regexp.MustCompile(`(?:'[^']*'|"[^"]*"|\S)+`)

// shellLines breaks a long command before a flag or an operator, so that it
// still runs when it is pasted.
func shellLines(command string, width int) []string {
	const continued = ` \`
	if ui.Width(command) <= width {
		return []string{command}
	}
	var parts []string
	for _, word := range shellWord.FindAllString(command, -1) {
		if len(parts) == 0 || strings.HasPrefix(word, "--") || strings.ContainsAny(word[:1], "|&") {
			parts = append(parts, word)
		} else {
			parts[len(parts)-1] += " " + word
		}
	}
	lines := ui.Flow(parts, " ", width-len(indent)-len(continued))
	return strings.Split(strings.Join(lines, continued+"\n"+indent), "\n")
}
