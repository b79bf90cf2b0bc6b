package export

import (
	"strings"
	"unicode"

	"github.com/alicost/alicost/data/report"
)

func isSpecialToShell(r rune) bool {
	return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("_./:,@+=-", r)
}

// Command returns the shell line that prints a query's report. source holds
// the flags that say where the rows come from.
func Command(q report.Query, source []string) string {
	words := append([]string{"alicost", "report", string(q.Kind)}, source...)
	flag := func(name, value string) {
		if value != "" {
			words = append(words, "--"+name, value)
		}
	}
	toggle := func(name string, isOn bool) {
		if isOn {
			words = append(words, "--"+name)
		}
	}
	by := make([]string, len(q.By))
	for i, d := range q.By {
		by[i] = string(d)
	}
	if q.Dates.IsZero() {
		flag("month", q.Span.String())
	}
	flag("dates", q.Dates.String())
	flag("by", strings.Join(by, ","))
	flag("across", string(q.Across))
	flag("filter", q.Filter.String())
	flag("basis", strings.TrimPrefix(string(q.Basis), string(report.Payable)))
	for _, option := range report.Options() {
		switch {
		case !q.Kind.Takes(option):
		case option.IsSwitch:
			toggle(option.Flag, option.Text(q) != "")
		default:
			flag(option.Flag, option.Text(q))
		}
	}
	flag("sort", q.Order.Column)
	toggle("reverse", q.Order.Reverse)
	toggle("hide-zero", q.HideFree)
	for i, word := range words {
		if strings.ContainsFunc(word, isSpecialToShell) || strings.HasPrefix(word, "=") {
			words[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(words, " ")
}
