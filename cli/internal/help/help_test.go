package help

import (
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/ui"
)

func TestALongCommandBreaksOutsideItsQuotes(t *testing.T) {
	got := strings.Join(shellLines("run it --filter 'a --b c' --top 5 || mail me", 30), "\n")
	if want := "run it --filter 'a --b c' \\\n  --top 5 || mail me"; got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestTheManualPageHoldsTheWholeTreeEscaped(t *testing.T) {
	root := &cobra.Command{Use: "tool", Short: "Does things", Version: "1.2", Example: `  tool --name 'a\b'`}
	root.PersistentFlags().String("name", "x", "use this `WORD`")
	inner := &cobra.Command{Use: "inner", Short: ".csv is its format"}
	inner.Flags().Bool("dry-run", false, "change nothing")
	outer := &cobra.Command{Use: "outer", Short: "Holds another"}
	outer.AddCommand(inner, &cobra.Command{Use: "secret", Hidden: true})
	root.AddCommand(outer)
	groups := []Group{{Title: data.Phrase{Format: "Naming"}, Flags: []string{"name"}}}
	page := Writer{Translate: ui.English.Translate, Groups: groups}.Roff(root, "2026-03-01")
	for _, want := range []string{
		`.TH TOOL 1 2026-03-01 "tool 1.2"`,
		`tool \- Does things`,
		`\fBtool \-\-name \(aqa\eb\(aq\fR`,
		".SS \"Naming\"\n.TP\n" + `\fB\-\-name WORD\fR` + "\nuse this WORD (default: x)",
		".SS \"tool outer inner [FLAGS]\"\n" + `\&.csv is its format`,
		`\fB\-\-dry\-run\fR`,
	} {
		if !strings.Contains(page, "\n"+want+"\n") {
			t.Errorf("the page lacks %s:\n%s", want, page)
		}
	}
	if strings.Contains(page, "secret") {
		t.Error("the page shows a hidden command")
	}
}
