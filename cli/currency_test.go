package cli

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/alicost/alicost/data/demo"
)

var (
	currencies   = []string{"CNY", "USD"}
	amountInText = regexp.MustCompile(`\b[0-9][0-9,]*\.[0-9]{2}\b`)
	byTime       = regexp.MustCompile(`--by '(hour|day|month)'|--period`)
	// Any filter, one on the currency too, takes this sentence away.
	onlyUnfiltered = regexp.MustCompile(`The bill itself is \S+ [A-Z]{3}\. The difference, \S+,`)
)

func (q question) in(currency string) question { return q.narrowed("currency=" + currency) }

// unexplained returns the amounts of a text that none of the others has.
func unexplained(text string, others ...string) []string {
	known := amountInText.FindAllString(strings.Join(others, "\n"), -1)
	isKnown := func(amount string) bool { return slices.Contains(known, amount) }
	return slices.DeleteFunc(amountInText.FindAllString(text, -1), isKnown)
}

// A report of two currencies must be the reports of each, one after the other.
func TestNoReportAddsOrRanksCurrencies(t *testing.T) {
	seeded(t, cases{1, len(daysOfMonth)}, demo.Options{TwoCurrencies: true}, func(w *world, d dice, _ int) {
		for _, q := range append(d.everyReport(), sample(1, plainQuestions())...) {
			both := w.run(q.String())
			if both.code != 0 || !q.in("CNY").isValid() {
				continue
			}
			var apart document
			for _, currency := range currencies {
				one := w.run(q.in(currency).String()).exits(0).json()
				apart.Totals = append(apart.Totals, one.Totals...)
				apart.Causes = append(apart.Causes, one.Causes...)
				apart.Rows = append(apart.Rows, one.Rows...)
				apart.Notes = append(apart.Notes, one.Notes...)
			}
			w.isTheTwoApart(both, apart)
		}
	})
}

func (w *world) isTheTwoApart(both outcome, apart document) {
	together := both.json()
	got, want := together.figures(), apart.figures()
	isByEnd := together.Report == "expiring" && strings.Contains(both.line, "--by ''")
	soonestFirst := func(a, b record) int { return strings.Compare(a["ends"], b["ends"]) }
	if isByEnd && !slices.IsSortedFunc(together.Rows, soonestFirst) {
		w.Errorf("%s is not soonest first", both.line)
	}
	if isByEnd || byTime.MatchString(both.line) {
		// An order by time ranks nothing.
		slices.Sort(got)
		slices.Sort(want)
	}
	if difference := firstDifference(got, want); difference != "" {
		w.Errorf("%s: %s", both.line, difference)
	}
	if got, want := countsIn(together.Notes), countsIn(apart.Notes); got != want {
		w.Errorf("%s counts %v things that lapse or have no estimate, but its currencies %v", both.line, got, want)
	}
	notes := onlyUnfiltered.ReplaceAllString(strings.Join(together.Notes, "\n"), "")
	if mixed := unexplained(notes, apart.Notes...); len(mixed) > 0 {
		w.Errorf("%s: %v is of neither currency, in\n%s", both.line, mixed, notes)
	}
}

// countedThings finds the notes of what expires that count things, whatever their currency.
var countedThings = [2]*regexp.Regexp{
	regexp.MustCompile(`unless somebody acts: (\d+) of`), regexp.MustCompile(`so in no total: (\d+)`),
}

func countsIn(notes []string) (counts [2]int) {
	for i, note := range countedThings {
		for _, found := range note.FindAllStringSubmatch(strings.Join(notes, "\n"), -1) {
			count, _ := strconv.Atoi(found[1])
			counts[i] += count
		}
	}
	return counts
}

func TestNoScreenAddsOrRanksCurrencies(t *testing.T) {
	seeded(t, cases{2, 2 * len(routes)}, demo.Options{TwoCurrencies: true}, func(w *world, d dice, seed int) {
		both := d.trip(seed)
		if seed/len(routes) == 1 {
			both = d.tripFrom(both.route, plainQuestion(both.view))
		}
		both = both.withoutOpening()
		var apart []string
		if both.isPivot {
			apart = append(apart, "0.00") // in a column that only the other currency has
		}
		for _, currency := range currencies {
			one := both
			one.question = both.question.in(currency)
			w.follow(one, func(e *explorer) { apart = append(apart, e.screen()) })
		}
		w.follow(both, func(e *explorer) {
			if mixed := unexplained(onlyUnfiltered.ReplaceAllString(e.screen(), ""), apart...); len(mixed) > 0 {
				w.Errorf("%v is of neither currency\n%s", mixed, e)
			}
			shown := largestRise.FindAllString(e.screen(), -1)
			for _, rise := range largestRise.FindAllString(strings.Join(apart, "\n"), -1) {
				if passedOver := unexplained(rise, shown...); len(passedOver) > 0 {
					w.Errorf("one currency's largest rise, %v, lost to another's\n%s", passedOver, e)
				}
			}
		})
	})
}

var largestRise = regexp.MustCompile(`(?i)largest rise.*`)

func TestWhatIsNotYetAmortizedIsNamedByCurrency(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		const row = `{"InstanceID": "%s", "ProductCode": "ecs", "Currency": "%[1]s", "AmortizationStatus": "unAmortized",
			"AmortizationPeriod": "202611", "ConsumePeriod": "202611", "CurrentAmortizationPretaxAmount": %d}`
		rows := fmt.Sprintf(row, "CNY", 100) + "," + fmt.Sprintf(row, "USD", 7)
		path := w.write("amortized.json", `{"Data": {"Items": [`+rows+`]}}`)
		w.run("report amortization --file "+path).exits(0).says("includes 100.00 CNY", "includes 7.00 USD").lacks("107")
	})
}
