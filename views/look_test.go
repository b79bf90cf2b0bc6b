package views

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/ui"
)

func TestASCIIChangesOnlyTheGlyphsOfEveryTranslation(t *testing.T) {
	paths, _ := filepath.Glob("../ui/zh/*.txt")
	if len(paths) == 0 {
		t.Fatal("there are no translations")
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for pair := range strings.SplitSeq(strings.ReplaceAll(string(text), "\r", ""), "\n\n") {
			english, _, _ := strings.Cut(strings.TrimSpace(pair), "\n")
			values := slices.Repeat([]string{"5%"}, strings.Count(english, "%s")+strings.Count(english, "]s"))
			phrase := data.Phrase{Format: english, Values: values}
			full, ascii := Look{ui.NewLook(ui.Mono, ui.Chinese, false)}, Look{ui.NewLook(ui.Mono, ui.Chinese, true)}
			if got, want := ascii.Say(phrase), ascii.Finish(full.Say(phrase)); got != want {
				t.Errorf("%q, want %q", got, want)
			}
		}
	}
}
