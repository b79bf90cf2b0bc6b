package export

import (
	"strconv"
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
	flag := func(name, value, unless string) {
		if value != "" && value != unless {
			words = append(words, "--"+name, value)
		}
	}
	by := make([]string, len(q.By))
	for i, d := range q.By {
		by[i] = string(d)
	}
	flag("month", q.Span.String(), "")
	flag("by", strings.Join(by, ","), "")
	flag("filter", q.Filter.String(), "")
	flag("basis", string(q.Basis), string(report.Payable))
	flag("bar", q.Bar, "")
	flag("perspective", string(q.Perspective), string(report.ByAmortizationMonth))
	flag("resource", string(q.Resource), "")
	flag("day", strconv.Itoa(q.Day), "0")
	flag("sort", q.Order.Column, "")
	if q.Measure != 0 {
		flag("measure", q.AmortizedMeasure().Name, "")
	}
	if q.Against != 0 {
		flag("against", q.Against.String(), "")
	}
	if q.Order.Reverse {
		words = append(words, "--reverse")
	}
	if q.HideFree {
		words = append(words, "--hide-zero")
	}
	for i, word := range words {
		if strings.ContainsFunc(word, isSpecialToShell) || strings.HasPrefix(word, "=") {
			words[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(words, " ")
}
