package cli

import (
	"slices"
	"testing"
	"time"

	"github.com/alicost/alicost/data/demo"
)

const day = 24 * time.Hour

func TestACacheGivesLaterTheFiguresThatItGaveWhenFilled(t *testing.T) {
	seeded(t, len(daysOfMonth), demo.Options{Quirks: demo.KnownQuirks()}, func(w *world, d dice, _ int) {
		w.run("sync --months 3 --daily").exits(0)
		questions := append(d.everyReport(), question{kind: "changes", span: "2026-12", basis: "payable"})
		// What expires counts its days from today.
		questions = slices.DeleteFunc(questions, func(q question) bool { return q.kind == "expiring" })
		var filled []outcome
		for _, q := range questions {
			filled = append(filled, w.run(q.String()+" --offline"))
		}
		time.Sleep(pick(d, day, 2*day, 10*day, 45*day, 800*day))
		compared := 0
		for _, then := range filled {
			if then.code != 0 {
				continue
			}
			compared++
			difference := firstDifference(w.run(then.line).exits(0).json().figures(), then.json().figures())
			if difference != "" {
				w.Errorf("%s: %s", then.line, difference)
			}
		}
		if compared < len(filled)*2/3 {
			w.Errorf("only %d of %d reports could be had offline", compared, len(filled))
		}
	})
}
