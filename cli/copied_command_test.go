package cli

import (
	"strings"
	"testing"

	"github.com/alicost/alicost/data/demo"
)

func TestTheCopiedCommandPrintsTheScreensFigures(t *testing.T) {
	services := []demo.Options{
		{Quirks: demo.KnownQuirks()},
		{Deny: []string{"DescribeSavingsPlansUsageDetail", "DescribeSavingsPlansUsageTotal"}},
	}
	seeded(t, cases{2, 2 * len(routes)}, demo.Options{}, func(w *world, d dice, seed int) {
		service := services[seed/len(routes)%2]
		service.TwoCurrencies = d.IntN(2) == 0
		w = newWorld(w.T, service)
		w.follow(d.trip(seed), func(e *explorer) {
			e.commandAgrees()
			e.press("s").answer(pick(d, "change", "list", "payable", "product"))
			e.dismissPicker()
			e.commandAgrees()
			e.descend(d, func(o opening) {
				if o.child != nil {
					e.printsFiguresOf(*o.child)
				}
			})
		})
	})
}

// dismissPicker closes one whose text matched nothing.
func (e *explorer) dismissPicker() {
	if strings.Contains(e.screen(), "Sort by") {
		e.press("esc")
	}
}

func (e *explorer) commandAgrees() {
	if shown, ok := e.page(); ok {
		e.printsFiguresOf(shown)
	}
}

func (e *explorer) printsFiguresOf(shown page) {
	printed := e.run(shown.command + " --format " + shown.format())
	if printed.code != 0 {
		e.Fatalf("%s\n%s", printed, e)
	}
	difference := firstDifference(shown.reread(e.T, printed.stdout).figures(), shown.figures())
	if difference != "" {
		e.Fatalf("%s: %s\n%s", printed.line, difference, e)
	}
}
