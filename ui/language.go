package ui

import (
	"embed"
	"io/fs"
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

// Each file of zh holds one topic as pairs of lines, English then Chinese, with a
// blank line between pairs. A test keeps them in step with the source.
//
//go:embed zh/*.txt
var chineseFiles embed.FS

var chinese = sync.OnceValue(func() map[string]string {
	catalog := map[string]string{}
	// Embedded files are always there to be read.
	paths, _ := fs.Glob(chineseFiles, "zh/*.txt")
	for _, path := range paths {
		text, _ := chineseFiles.ReadFile(path)
		for pair := range strings.SplitSeq(strings.ReplaceAll(string(text), "\r", ""), "\n\n") {
			english, translated, _ := strings.Cut(strings.TrimSpace(pair), "\n")
			catalog[english] = translated
		}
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
