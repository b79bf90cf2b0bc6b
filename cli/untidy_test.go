package cli

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/alicost/alicost/data/bss"
	"github.com/alicost/alicost/data/demo"
)

// Other tests hold the tidy service's reports to the ledger. These hold an untidy
// service's to the tidy one's: the same figures, or a message that names the cause.

// These quirks change what the right figures are, so the tidy service has them too.
var quirksOfTheBooks = []demo.Quirk{
	demo.RoundingRows, demo.SomeRoundingRows, demo.ValuelessTags, demo.LateFinality, demo.UnroundedLines,
}

// beside returns another machine, whose service differs only in how it answers.
func (w *world) beside(service demo.Options) *world {
	other := newWorld(w.T, service)
	other.configure(budgets)
	return other
}

// newMessages returns what was said only of the untidy service.
func newMessages(untidy, tidy outcome) []string {
	said := func(o outcome) []string {
		lines := strings.Split(strings.TrimSpace(o.stderr), "\n")
		if o.code == 0 {
			lines = append(lines, o.json().Notes...)
		}
		return lines
	}
	usual := said(tidy)
	return slices.DeleteFunc(said(untidy), func(line string) bool {
		isOfSpeed := strings.Contains(line, "The service is slow") || strings.Contains(line, "This will take")
		return line == "" || slices.Contains(usual, line) || isOfSpeed
	})
}

// essence leaves the figures and codes: a reply may name nothing, lines come in
// the service's order, and an estimated end says itself that it is one.
func essence(d document) document {
	for _, row := range d.Rows {
		maps.DeleteFunc(row, func(name, _ string) bool {
			return strings.HasSuffix(name, "_name") || name == "estimated" || name == "ends"
		})
	}
	if d.Report == "settlements" || d.Report == "ahead" {
		slices.SortFunc(d.Rows, func(a, b record) int { return strings.Compare(fmt.Sprint(a), fmt.Sprint(b)) })
	}
	return d
}

func (w *world) isExactOrExplained(untidy, tidy outcome, service string) {
	if untidy.code != 0 {
		if untidy.stdout != "" || untidy.stderr == "" || untidy.code != 1 && tidy.code == 0 {
			w.Errorf("with %s, a failure must exit 1, give its cause and print nothing: %s", service, untidy)
		}
		return
	}
	if tidy.code != 0 {
		return
	}
	difference := firstDifference(essence(untidy.json()).figures(), essence(tidy.json()).figures())
	if difference != "" && len(newMessages(untidy, tidy)) == 0 {
		w.Errorf("with %s, %s says nothing, yet %s", service, untidy.line, difference)
	}
}

func TestEveryReportIsExactOrExplainedUnderQuirksAndFaults(t *testing.T) {
	all := demo.AllQuirks()
	seeded(t, len(all), demo.Options{}, func(w *world, d dice, seed int) {
		untidy := demo.Options{TwoCurrencies: d.IntN(3) == 0, RowLimit: pick(d, 0, 1500)}
		untidy.Quirks = []demo.Quirk{all[seed%len(all)]}
		for range d.IntN(3) {
			untidy.Quirks = append(untidy.Quirks, pick(d, all...))
		}
		if d.IntN(3) == 0 {
			faults := slices.DeleteFunc(demo.AllFaults(), func(f demo.Fault) bool { return f == demo.UnknownFields })
			untidy.Faults = demo.Faults{Seed: uint64(seed), Rate: 0.05, Kinds: faults, Persistent: d.IntN(3) == 0}
		}
		tidy := demo.Options{TwoCurrencies: untidy.TwoCurrencies, Quirks: slices.Clone(untidy.Quirks)}
		tidy.Quirks = slices.DeleteFunc(tidy.Quirks, func(q demo.Quirk) bool { return !slices.Contains(quirksOfTheBooks, q) })
		here, there := w.beside(untidy), w.beside(tidy)
		for _, q := range d.everyReport() {
			service := fmt.Sprintf("%v and faults at %v", untidy.Quirks, untidy.Faults.Rate)
			w.isExactOrExplained(here.run(q.String()), there.run(q.String()), service)
		}
	})
}

func operationNames() []string {
	var names []string
	for _, op := range bss.Operations() {
		if !op.Fallback && !slices.Contains(names, op.Name) {
			names = append(names, op.Name)
		}
	}
	return names
}

// without returns a service that never answers one operation.
func without(operation string, d dice) demo.Options {
	if d.IntN(2) == 0 && operation != "DescribeInstanceBill" {
		return demo.Options{Deny: []string{operation}}
	}
	return always(pick(d, demo.ServerError, demo.NoData), operation)
}

// always returns a service whose every call of the operations, or of all, meets the fault.
func always(fault demo.Fault, operations ...string) demo.Options {
	return demo.Options{Faults: demo.Faults{Rate: 1, Kinds: []demo.Fault{fault}, Operations: operations, Persistent: true}}
}

func TestNoReportDerivesAFigureFromAMissingTotal(t *testing.T) {
	operations := operationNames()
	seeded(t, len(operations), demo.Options{}, func(w *world, d dice, seed int) {
		operation := operations[seed%len(operations)]
		lacking, whole := w.beside(without(operation, d)), w.beside(demo.Options{})
		for _, q := range append(d.everyReport(), question{kind: "budgets", span: "2026-12", basis: "payable"}) {
			got, want := lacking.run(q.String()), whole.run(q.String())
			w.isExactOrExplained(got, want, "no "+operation)
			// A sum over the kinds of plan is, with its warning, of those that could be read.
			sumsKinds := q.kind == "reserved" && (q.by != "" || strings.Contains(q.options, "--period"))
			// So is a sum over the lists of what expires.
			sumsKinds = sumsKinds || q.kind == "expiring" && q.by != ""
			if got.code == 0 && want.code == 0 && !sumsKinds {
				w.holdsOnlyTrueFigures(got, want.json(), operation)
			}
		}
	})
}

// guessedOrders is in the note of a forecast that was made in the other way.
const guessedOrders = "not by known renewals"

// holdsOnlyTrueFigures requires each row to be a true one, with gaps for what is unknown.
func (w *world) holdsOnlyTrueFigures(got outcome, whole document, operation string) {
	lacking := essence(got.json())
	truths := slices.Concat(whole.Rows, whole.Causes)
	hasGuessed := strings.Contains(got.stdout, guessedOrders)
	for place, row := range slices.Concat(lacking.Rows, lacking.Causes) {
		if hasGuessed {
			delete(row, "forecast")
			delete(row, "verdict")
		}
		// What one list or the balance says of another's row goes with it, under a warning.
		if lacking.Report == "expiring" && got.stderr != "" {
			for _, name := range []string{"kind", "renewal", "outlook", "due"} {
				delete(row, name)
			}
		}
		agrees := func(other record) bool {
			for name, value := range row {
				if value != "" && value != "unknown" && value != other[name] {
					return false
				}
			}
			return true
		}
		// Most rows keep their place, and a long list takes a minute to search for each.
		near := truths[min(place, len(truths)):]
		if !slices.ContainsFunc(near, agrees) && !slices.ContainsFunc(truths, agrees) {
			w.Errorf("with no %s, %s has the row %v", operation, got.line, row)
			return
		}
	}
}

func TestNoScreenDerivesAFigureFromAMissingTotal(t *testing.T) {
	needed := []string{
		"QueryBillOverview", "QueryAccountBill", "DescribeInstanceBill", "DescribeInstanceAmortizedCostByAmortizationPeriod",
	}
	seeded(t, len(routes), demo.Options{}, func(w *world, d dice, seed int) {
		r := routes[seed%len(routes)]
		q := d.question(r.view)
		operation := pick(d, needed...)
		if strings.Contains(r.keys, "!") || strings.Contains(r.keys, "enter") {
			r.keys = "" // where these lead depends on the rows
		}
		var whole string
		w.beside(demo.Options{}).follow(q, r.keys, func(e *explorer) { whole = e.screen() })
		w.beside(without(operation, d)).follow(q, r.keys, func(e *explorer) {
			e.pass(day / 24)
			if invented := unexplained(e.screen(), whole); len(invented) > 0 {
				w.Errorf("with no %s, %v is on the screen\n%s", operation, invented, e)
			}
		})
	})
}
