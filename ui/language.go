package ui

import (
	_ "embed"
	"strings"
	"sync"
)

// Language is a language of the interface.
type Language string

// The languages.
const (
	English Language = "en"
	Chinese Language = "zh"
)

// zh.txt holds pairs of lines, English then Chinese, with a blank line between
// pairs. A test keeps it in step with the source.
//
//go:embed zh.txt
var chineseText string

var chinese = sync.OnceValue(func() map[string]string {
	catalog := map[string]string{}
	for pair := range strings.SplitSeq(strings.ReplaceAll(chineseText, "\r", ""), "\n\n") {
		english, translated, _ := strings.Cut(strings.TrimSpace(pair), "\n")
		catalog[english] = translated
	}
	return catalog
})

// Translate returns the language's form of an English text or format, or the
// English where there is none.
func (l Language) Translate(english string) string {
	if l == Chinese {
		if translated := chinese()[english]; translated != "" {
			return translated
		}
	}
	return english
}
