package ui

import (
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"
	"golang.org/x/text/width"
)

func TestAFigureIsWholeOrAbsentAtEveryWidth(t *testing.T) {
	ink := NewLook(Auto, English, false).Rise
	for _, amount := range []string{"6,693.24", "-¥1,181,872.92", "$7.50", "¥859", "0.0012", "19.1%", "1.18M", "947k", "1,000"} {
		for _, before := range []string{"", "应付", "▲ ", "rise ("} {
			text := before + ink.Paint(amount) + ", on 2026-10"
			for cells := 1; cells < Width(text); cells++ {
				got := Left(text, cells)
				kept := strings.TrimRight(ansi.Strip(got), "… ")
				if strings.Contains(ansi.Strip(got), amount+"…") {
					t.Errorf("the figure looks cut in %q", got)
				}
				if Width(got) != cells || !strings.HasPrefix(before, kept) && !strings.HasPrefix(kept, before+amount) {
					t.Errorf("%q in %d cells is %q", text, cells, got)
				}
			}
		}
	}
}

func TestAnIDIsNoFigure(t *testing.T) {
	for _, id := range []string{"1580246913570241", "i-bp1234k56789", "2026-12-26", "ecs.g7.2xlarge"} {
		if got := Left(id, 9); got != id[:8]+"…" {
			t.Errorf("%s is cut to %q", id, got)
		}
	}
}

func TestATableDropsAColumnBeforeItCutsAFigure(t *testing.T) {
	column := func(text string, isRight bool) Column {
		return Column{Width: len(text), Right: isRight, Cell: func(int, int) (string, Ink) { return text, Ink{} }}
	}
	columns := []Column{column("name", false), column("111,111.11", true), column("222,222.22", true)}
	for cells, want := range map[int]string{31: "▸ name  111,111.11  222,222.22", 30: "▸ name  111,111.11"} {
		row := new(Table).Draw(NewLook(Mono, English, false), columns, 1, cells, 2)[1]
		if got := strings.TrimSpace(ansi.Strip(row)); got != want {
			t.Errorf("in %d cells the row is %q, want %q", cells, got, want)
		}
	}
}

func TestASCIILeavesNoTextOfAmbiguousWidth(t *testing.T) {
	look := NewLook(Mono, Chinese, true)
	for english, translated := range chinese() {
		for _, r := range look.Finish(english + translated) {
			if width.LookupRune(r).Kind() == width.EastAsianAmbiguous {
				t.Errorf("%c is left in %q or its Chinese", r, english)
			}
		}
	}
}
