package cli

import (
	"encoding/csv"
	"slices"
	"strings"
	"testing"
)

// page is what a screen gives a program: its command, and its export.
type page struct {
	document
	command string
	columns []string // of a pivot, in their order
}

// page is false if the explorer refuses to give the screen's figures.
func (e *explorer) page() (page, bool) {
	p := page{command: e.command()}
	text, isExported := e.exportAs(p.format())
	if !isExported {
		return p, false
	}
	p = p.reread(e.T, text)
	if p.isPivot() {
		p.Notes = []string{strings.Join(strings.Fields(e.screen()), " ")} // CSV leaves them to the screen
	}
	return p, true
}

// flag returns the value of one in the command, or "".
func (p page) flag(name string) string {
	words := shellWords(p.command)
	if at := slices.Index(words, "--"+name); at >= 0 {
		return words[at+1]
	}
	return ""
}

func (p page) isPivot() bool { return p.flag("across") != "" }

// format is JSON, which a pivot does not have.
func (p page) format() string {
	if p.isPivot() {
		return "csv"
	}
	return "json"
}

// reread returns the page with the figures of a text in its format.
func (p page) reread(t *testing.T, text string) page {
	t.Helper()
	if !p.isPivot() {
		p.document = parse(t, text)
		return p
	}
	// A file guards its long IDs with a tab, where a pipe leaves them bare.
	text = strings.NewReplacer("\ufeff", "", "\t", "").Replace(text)
	lines, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil || len(lines) == 0 {
		t.Fatalf("%v in %q", err, text)
	}
	p.columns = lines[0]
	p.document = document{Report: shellWords(p.command)[1], Month: p.flag("month"), Filter: p.flag("filter")}
	for _, line := range lines[1:] {
		row := record{}
		for i, value := range line {
			row[p.columns[i]] = value
		}
		p.Rows = append(p.Rows, row)
	}
	return p
}
