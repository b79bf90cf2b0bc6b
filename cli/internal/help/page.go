// Package help lays out a command's help, for a terminal or as a manual page.
//
// Commands and flags are declared in English. Their texts are translated here,
// a paragraph at a time, from ui/zh/help.txt.
package help

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/alicost/alicost/data"
)

// Group names the flags that serve one purpose, in the order of their help.
type Group struct {
	Title data.Phrase
	Flags []string
}

// Writer words the help of a tree of commands.
type Writer struct {
	// Translate returns the reader's form of an English text or format.
	Translate func(english string) string
	// Groups holds the root command's flags.
	Groups []Group
}

// entry is a command, a flag or an example, with what is said of it.
type entry struct{ term, text string }

// paragraph is prose, or else a list.
type paragraph struct {
	prose   string
	entries []entry
}

type section struct {
	title   string
	entries []entry
}

// page is one command's help, translated and not yet laid out.
type page struct {
	description []paragraph
	usage       []entry
	examples    []entry
	commands    []entry
	flags       []section
}

func (w Writer) page(command *cobra.Command) page {
	command.InitDefaultHelpFlag()
	command.InitDefaultVersionFlag()
	p := page{
		description: w.description(command),
		usage:       usageLines(command),
		examples:    w.list(command.Example),
	}
	for _, sub := range listed(command) {
		p.commands = append(p.commands, entry{sub.Name(), w.Summary(sub)})
	}
	if command.HasParent() {
		p.flags = []section{{w.say(data.Say("Flags")), w.ownFlags(command)}}
	} else {
		p.flags = w.groupedFlags(command)
	}
	return p
}

func listed(command *cobra.Command) []*cobra.Command {
	return slices.DeleteFunc(slices.Clone(command.Commands()), func(sub *cobra.Command) bool { return sub.Hidden })
}

func usageLines(command *cobra.Command) []entry {
	if !command.HasParent() {
		return []entry{{term: command.Name() + " [FLAGS]"}, {term: command.Name() + " COMMAND [FLAGS]"}}
	}
	return []entry{{term: command.Parent().CommandPath() + " " + command.Use + " [FLAGS]"}}
}

func (w Writer) ownFlags(command *cobra.Command) []entry {
	var entries []entry
	command.LocalFlags().VisitAll(func(flag *pflag.Flag) {
		if !flag.Hidden && flag.Name != "help" {
			entries = append(entries, w.flagEntry(flag))
		}
	})
	return entries
}

func (w Writer) groupedFlags(root *cobra.Command) []section {
	var sections []section
	for _, group := range w.Groups {
		s := section{title: w.say(group.Title)}
		for _, flag := range group.among(root.LocalFlags()) {
			s.entries = append(s.entries, w.flagEntry(flag))
		}
		sections = append(sections, s)
	}
	return sections
}

// inheritedFlags only names the flags, so that they do not bury a command's own.
func (w Writer) inheritedFlags(command *cobra.Command) []entry {
	var entries []entry
	for _, group := range w.Groups {
		var names []string
		for _, flag := range group.among(command.InheritedFlags()) {
			names = append(names, "--"+flag.Name)
		}
		if len(names) > 0 {
			entries = append(entries, entry{w.say(group.Title), strings.Join(names, " ")})
		}
	}
	return entries
}

func (g Group) among(set *pflag.FlagSet) []*pflag.Flag {
	var flags []*pflag.Flag
	for _, name := range g.Flags {
		if flag := set.Lookup(name); flag != nil && !flag.Hidden {
			flags = append(flags, flag)
		}
	}
	return flags
}

func (w Writer) flagEntry(flag *pflag.Flag) entry {
	term := "--" + flag.Name
	if flag.Shorthand != "" {
		term = "-" + flag.Shorthand + ", " + term
	}
	if placeholder, _ := pflag.UnquoteUsage(flag); placeholder != "" {
		term += " " + placeholder
	}
	text := w.FlagUsage(flag)
	if !slices.Contains([]string{"", "0", "0s", "false", "[]"}, flag.DefValue) {
		text = w.say(data.Say("%s (default: %s)", text, flag.DefValue))
	}
	return entry{term, text}
}
