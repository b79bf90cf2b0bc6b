package cli

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/alicost/alicost/data/demo"
)

// Other tests hold the tidy service's reports to the ledger. These hold an untidy
// service's to the tidy one's: the same figures, or a message that names the cause.

// These quirks change what the right figures are, so the tidy service has them too.
var quirksOfTheBooks = []demo.Quirk{
	demo.RoundingRows, demo.SomeRoundingRows, demo.ValuelessTags, demo.LateFinality, demo.UnroundedLines,
	demo.DisabledTagKey, demo.SpentPackagesUnlisted,
}

// linesAreShort is all that can be said of lines that the service withholds in silence.
const linesAreShort = `The settlements rows of .* but the bill has|does not add up: .* is unexplained`

// quirkCauses has the words that name each quirk which can cost a figure. Under any other, every figure is exact.
var quirkCauses = map[demo.Quirk]string{
	demo.BalanceError:         `QueryAccountBalance, InternalError`,
	demo.CouponsError:         `QueryCashCoupons, InternalError`,
	demo.NotApplicable:        `does not offer \w+ to this account`,
	demo.NoPaymentFields:      `only for the bill|do not say how they were paid`,
	demo.LinesCountCapped:     linesAreShort,
	demo.LinesRefused:         `only \d+ rows can be queried`,
	demo.UTCTimes:             `sent rows from after|begins at midnight UTC`,
	demo.ShortHistory:         `only the last \d+ months can be queried`,
	demo.CountOnFirstPageOnly: `The number of rows kept changing`,
	demo.UnstableOrder:        linesAreShort,
	demo.OtherErrorCodes:      `RequestLimitExceeded`,
	demo.SparseAmounts:        `A row has no \w+Amount`,
	demo.OtherAmortizedTags:   `spell their tags in a way that alicost cannot read`,
}

// beside returns another machine, whose service differs only in how it answers.
func (w *world) beside(service demo.Options) *world {
	other := newWorld(w.T, service)
	other.configure(budgets)
	return other
}

// answer is an outcome, with the words that would name something that was wrong with its service.
type answer struct {
	outcome
	causes []string
}

// ask takes as causes the quirks, and the operations that failed during this very command.
func (w *world) ask(q question, quirks ...demo.Quirk) answer {
	earlier := len(w.server.Calls())
	a := answer{outcome: w.run(q.String())}
	for _, quirk := range quirks {
		if words, canCost := quirkCauses[quirk]; canCost {
			a.causes = append(a.causes, words)
		}
	}
	for _, call := range w.server.Calls()[earlier:] {
		switch {
		case call.Fault == demo.MovingTotal:
			a.causes = append(a.causes, quirkCauses[demo.CountOnFirstPageOnly])
		case call.Fault != demo.NoFault || call.Code == "NotAuthorized":
			a.causes = append(a.causes, `\b`+call.Operation+`\b`)
		}
	}
	slices.Sort(a.causes)
	a.causes = slices.Compact(a.causes)
	return a
}

// namesItsCause looks at what was not said of the tidy service too.
func (a answer) namesItsCause(notes, usual []string) bool {
	if len(a.causes) == 0 {
		return false
	}
	cause := regexp.MustCompile(strings.Join(a.causes, "|"))
	return slices.ContainsFunc(append(strings.Split(a.stderr, "\n"), notes...), func(line string) bool {
		return cause.MatchString(line) && !slices.Contains(usual, line)
	})
}

// essence leaves the figures and codes: a reply may name nothing, lines come in
// the service's order, and an order's estimated end says itself that it is one.
func essence(d document) document {
	for _, row := range d.Rows {
		maps.DeleteFunc(row, func(name, _ string) bool {
			return strings.HasSuffix(name, "_name") || d.Report == "ahead" && (name == "estimated" || name == "ends")
		})
		// The minute at which a package runs out moves with that of the fetch.
		if d.Report == "expiring" && row["ends"] != row["expires"] {
			row["ends"], _, _ = strings.Cut(row["ends"], "T")
		}
	}
	if d.Report == "settlements" || d.Report == "ahead" {
		byText := map[string][]record{}
		for _, row := range d.Rows {
			text := row.String()
			byText[text] = append(byText[text], row)
		}
		d.Rows = nil
		for _, text := range slices.Sorted(maps.Keys(byText)) {
			d.Rows = append(d.Rows, byText[text]...)
		}
	}
	return d
}

// isExactOrExplained returns the essence of both, if both have figures.
func (w *world) isExactOrExplained(untidy answer, tidy outcome, service string) (got, want document, haveFigures bool) {
	usual := strings.Split(tidy.stderr, "\n")
	switch {
	case untidy.code == tidy.code && untidy.code != 0:
	case untidy.code == 0 && tidy.code != 0:
		w.Errorf("with %s, there is an answer to what a tidy service refuses: %s", service, tidy)
	case untidy.code != 0:
		if untidy.code != 1 || untidy.stdout != "" || !untidy.namesItsCause(nil, usual) {
			w.Errorf("with %s, a failure must exit 1, print nothing and say one of %q: %s", service, untidy.causes, untidy)
		}
	default:
		got, want = essence(untidy.json()), essence(tidy.json())
		if hasGuessedOrders(got) && !hasGuessedOrders(want) {
			isBound := func(note string) bool { return strings.Contains(note, "may be too low") }
			w.guessOrders(want, !slices.ContainsFunc(got.Notes, isBound))
		}
		difference := firstDifference(got.figures(), want.figures())
		if difference != "" && !untidy.namesItsCause(got.Notes, append(usual, want.Notes...)) {
			w.Errorf("with %s, %s says none of %q in %q, yet %s", service, untidy.line, untidy.causes, got.Notes, difference)
		}
		return got, want, true
	}
	return got, want, false
}

func TestEveryReportIsExactOrExplainedUnderQuirksAndFaults(t *testing.T) {
	all := demo.AllQuirks()
	seeded(t, cases{1, len(all)}, demo.Options{}, func(w *world, d dice, seed int) {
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
		service := fmt.Sprintf("%v and faults at %v", untidy.Quirks, untidy.Faults.Rate)
		for _, q := range d.everyReport() {
			there.isExactOrExplained(here.ask(q, untidy.Quirks...), there.run(q.String()), service)
		}
	})
}
