package assumptions

import (
	"strconv"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/ui"
)

const (
	verdictWidth = 16
	numberWidth  = 10
)

var verdictWords = map[Verdict]data.Phrase{
	Held:         data.Say("held"),
	Failed:       data.Say("failed"),
	CouldNotTell: data.Say("could not tell"),
}

// Text words the report in the language of say.
func (r Report) Text(say func(data.Phrase) string) string {
	var lines []string
	for _, finding := range r.Findings {
		lines = append(lines, finding.lines(say)...)
	}
	lines = append(lines, "")
	lines = append(lines, r.unknownFieldLines(say)...)
	lines = append(lines, "")
	lines = append(lines, r.latencyLines(say)...)
	closing := data.Say("This report holds no amount, ID, name or tag. It can go into a bug report as it is.")
	lines = append(lines, "", say(closing))
	return strings.Join(lines, "\n") + "\n"
}

func (f Finding) lines(say func(data.Phrase) string) []string {
	indent := strings.Repeat(" ", verdictWidth)
	lines := []string{ui.Left(say(verdictWords[f.Verdict]), verdictWidth) + say(f.Assumed)}
	if f.Detail.Format != "" {
		lines = append(lines, indent+say(f.Detail))
	}
	if f.Verdict == Failed {
		return append(lines, indent+say(data.Say("In alicost: %s", say(f.Otherwise))))
	}
	return append(lines, indent+say(data.Say("If not: %s", say(f.Otherwise))))
}

func (r Report) unknownFieldLines(say func(data.Phrase) string) []string {
	lines := []string{say(data.Say("Reply fields that alicost does not know:"))}
	for _, operation := range r.Operations {
		if len(operation.UnknownFields) > 0 {
			lines = append(lines, "  "+operation.Name+": "+strings.Join(operation.UnknownFields, ", "))
		}
	}
	if len(lines) == 1 {
		return []string{say(data.Say("The replies have no field that alicost does not know."))}
	}
	return lines
}

func (r Report) latencyLines(say func(data.Phrase) string) []string {
	nameWidth := 0
	for _, operation := range r.Operations {
		nameWidth = max(nameWidth, len(operation.Name))
	}
	line := func(name string, cells ...string) string {
		text := ui.Left(name, nameWidth)
		for _, cell := range cells {
			text += ui.Right(cell, numberWidth)
		}
		return text
	}
	heading := line(say(data.Say("Latency")), say(data.Say("Requests")), say(data.Say("Median")), say(data.Say("Slowest")))
	lines := []string{heading}
	for _, operation := range r.Operations {
		requests := strconv.Itoa(operation.Requests)
		lines = append(lines, line(operation.Name, requests, milliseconds(operation.Median), milliseconds(operation.Slowest)))
	}
	return lines
}

func milliseconds(d time.Duration) string { return strconv.FormatInt(d.Milliseconds(), 10) + " ms" }
