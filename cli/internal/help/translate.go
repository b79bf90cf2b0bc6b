package help

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/alicost/alicost/data"
)

// listFormats are the texts that hold a list which the program puts together.
// Each is translated without its list, so that a new view needs no new text.
var listFormats = []string{
	"start in `VIEW`: %s, or a saved view",
	"the `AMOUNT`: %s",
	"Dimensions: %s",
}

// forReports matches the usage of a flag that only some reports take.
var forReports = regexp.MustCompile(`^for ([a-z-]+(?:, [a-z-]+)*): (.*)$`)

// continuation matches the break in a shell command of several lines.
var continuation = regexp.MustCompile(` *\\\n *`)

// Summary returns a command's one line of help.
func (w Writer) Summary(command *cobra.Command) string { return w.text(command.Short) }

// FlagUsage returns a flag's one line of help.
func (w Writer) FlagUsage(flag *pflag.Flag) string {
	if flag.Annotations[cobra.FlagSetByCobraAnnotation] != nil {
		return w.builtInUsage(flag.Name)
	}
	if parts := forReports.FindStringSubmatch(flag.Usage); parts != nil {
		return w.say(data.Say("for %s: %s", parts[1], w.text(parts[2])))
	}
	return w.text(flag.Usage)
}

func (w Writer) builtInUsage(flag string) string {
	if flag == "version" {
		return w.say(data.Say("print the version"))
	}
	return w.say(data.Say("show this help"))
}

func (w Writer) say(phrase data.Phrase) string { return phrase.In(w.Translate(phrase.Format)) }

// text also drops the backquotes that mark the name of a flag's value.
func (w Writer) text(english string) string {
	return strings.ReplaceAll(w.translateAroundList(english), "`", "")
}

func (w Writer) translateAroundList(english string) string {
	for _, format := range listFormats {
		before, after, _ := strings.Cut(format, "%s")
		rest, begins := strings.CutPrefix(english, before)
		if list, ends := strings.CutSuffix(rest, after); begins && ends {
			return fmt.Sprintf(w.Translate(format), list)
		}
	}
	return w.Translate(english)
}

// description takes an indented paragraph for a list, and any other for prose.
func (w Writer) description(command *cobra.Command) []paragraph {
	var paragraphs []paragraph
	for text := range strings.SplitSeq(cmp.Or(command.Long, command.Short), "\n\n") {
		if strings.HasPrefix(text, " ") {
			paragraphs = append(paragraphs, paragraph{entries: w.list(text)})
		} else {
			paragraphs = append(paragraphs, paragraph{prose: w.text(strings.Join(strings.Fields(text), " "))})
		}
	}
	return paragraphs
}

// list reads an entry from each line. What follows two spaces is said of the
// term before them, which is not translated.
func (w Writer) list(lines string) []entry {
	var entries []entry
	for line := range strings.Lines(continuation.ReplaceAllString(lines, " ")) {
		term, text, isExplained := strings.Cut(strings.TrimSpace(line), "  ")
		if isExplained {
			text = w.text(strings.TrimSpace(text))
		}
		entries = append(entries, entry{term, text})
	}
	return entries
}
