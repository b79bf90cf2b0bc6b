package cli

import (
	"cmp"
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

// descend opens drawn rows for as long as there is something behind them.
func (e *explorer) descend(d dice, visit func(parent document, row record, child document)) {
	parent, ok := e.export()
	for depth := 0; ok && depth < 4 && len(parent.Rows) > 0; depth++ {
		at := d.IntN(min(len(parent.Rows), 7))
		before := e.press("g" + strings.Repeat(" j", at)).heading()
		if e.press("enter").heading() == before {
			return // the row shows its fields, or is a total
		}
		screen := e.screen()
		var child document
		child, ok = e.export()
		child.screen = screen
		if ok {
			visit(parent, parent.Rows[at], child)
		}
		parent = child
	}
}

// heading is the line that says where the screen is.
func (e *explorer) heading() string { return strings.Split(e.screen(), "\n")[1] }

func TestEveryRowOpensIntoRowsThatAddUpToIt(t *testing.T) {
	seeded(t, 3*len(routes), demo.Options{Quirks: demo.KnownQuirks()}, func(w *world, d dice, seed int) {
		r := routes[seed%len(routes)]
		w.follow(d.question(r.view), r.keys, func(e *explorer) {
			e.descend(d, func(parent document, row record, child document) {
				if problem := e.mismatch(parent, row, child); problem != "" {
					w.Fatalf("%s\nthe row of %s was %v\n%s\n%s", problem, parent.Report, row, e.history, child.screen)
				}
			})
		})
	})
}

// openedFigures names, for a report, the figures of a row that the total behind it must equal.
var openedFigures = map[string]map[string]string{
	"changes": {"amount": "amount", "before": "before", "change": "change"},
	"check":   {"found": "amount"},
}

func (e *explorer) mismatch(parent document, row record, child document) string {
	if strings.Contains(strings.Join(strings.Fields(child.screen), " "), "This is the whole instance") {
		return ""
	}
	if len(child.Totals) > 1 {
		return "a row in one currency opened into several"
	}
	figures, found := openedFigures[parent.Report]
	if !found {
		figures = map[string]string{"amount": "amount"}
	}
	for name, behind := range figures {
		want := row.money(name)
		got := child.totalIn(row["currency"]).money(behind)
		switch {
		case strings.Contains(child.screen, "o 12 months") && child.Month != parent.Month && child.Report == "amortization":
			got = sumOfMonths(child, monthsOf(cmp.Or(row["month"], parent.Month), false))
		case row["comparison"] == "orders":
			total := child.totalIn(row["currency"])
			got = got.Add(total.money("previous")).Add(total.money("remaining"))
		case row["bar"] != "": // a bar that goes down opens into what it took off
			want, got = want.Abs(), got.Abs()
		}
		gap := got.Sub(want)
		if !gap.IsZero() && !e.isNamedRemainder(gap, parent, child) {
			return "its " + name + " differs by " + gap.String()
		}
	}
	return ""
}

// isNamedRemainder accepts the step from the bill to detail rows, if the screen
// names the gap and the ledger has that much rounding or unsettled usage.
func (e *explorer) isNamedRemainder(gap data.Money, parent, child document) bool {
	if strings.Contains(strings.Join(parent.Notes, " "), "From detail rows") || parent.Report == "instances" {
		return false
	}
	var rounding, unsettled data.Money
	for _, month := range monthsOf(child.Month, parent.Report == "changes") {
		for _, line := range e.server.Ledger().Settlements(month) {
			rounding = rounding.Add(line.Rounding)
			if line.Unsettled {
				unsettled = unsettled.Add(line.List)
			}
		}
	}
	screen := child.screen
	switch {
	case strings.Contains(screen, "not settled"):
		return gap.Abs().Cmp(unsettled.Add(rounding)) <= 0
	case strings.Contains(screen, "rounding"):
		return gap.Abs().Cmp(rounding) <= 0
	}
	return false
}

// sumOfMonths adds some rows of an instance's twelve months.
func sumOfMonths(d document, months []data.Month) data.Money {
	var sum data.Money
	for _, month := range months {
		sum = sum.Add(d.row("month", month.String()).money("amount"))
	}
	return sum
}

func monthsOf(span string, withEarlier bool) []data.Month {
	first, last, _ := strings.Cut(span, "..")
	from, _ := data.ParseMonth(first)
	to, _ := data.ParseMonth(cmp.Or(last, first))
	if withEarlier {
		from--
	}
	return data.Span{First: from, Last: to}.Months()
}

func TestTheCopiedCommandPrintsTheScreensFigures(t *testing.T) {
	services := []demo.Options{
		{Quirks: demo.KnownQuirks()},
		{Deny: []string{"DescribeSavingsPlansUsageDetail", "DescribeSavingsPlansUsageTotal"}},
	}
	seeded(t, 2*len(routes), demo.Options{}, func(w *world, d dice, seed int) {
		service := services[seed/len(routes)%2]
		service.TwoCurrencies = d.IntN(2) == 0
		w = newWorld(w.T, service)
		r := routes[seed%len(routes)]
		w.follow(d.question(r.view), r.keys, func(e *explorer) {
			e.commandAgrees()
			e.press("s").answer(pick(d, "change", "list", "payable", "product"))
			e.dismissPicker()
			e.commandAgrees()
			e.descend(d, func(document, record, document) { e.commandAgrees() })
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
	shown, ok := e.export()
	if !ok {
		return
	}
	printed := e.run(e.command() + " --format json")
	if printed.code != 0 {
		e.Fatalf("%s\n%s", printed, e)
	}
	difference := firstDifference(printed.json().figures(), shown.figures())
	if difference != "" {
		e.Fatalf("%s: %s\n%s", printed.line, difference, e)
	}
}
