package cli

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/alicost/alicost/data/demo"
)

var (
	currencies   = []string{"CNY", "USD"}
	amountInText = regexp.MustCompile(`\b[0-9][0-9,]*\.[0-9]{2}\b`)
	byTime       = regexp.MustCompile(`--by '(day|month)'|--period`)
	// Any filter, one on the currency too, takes this sentence away.
	onlyUnfiltered = regexp.MustCompile(`The bill itself is \S+ [A-Z]{3}\. The difference, \S+,`)
)

func (q question) in(currency string) question {
	q.filter = strings.TrimSpace(q.filter + " currency=" + currency)
	return q
}

// unexplained returns the amounts of a text that none of the others has.
func unexplained(text string, others ...string) []string {
	known := amountInText.FindAllString(strings.Join(others, "\n"), -1)
	isKnown := func(amount string) bool { return slices.Contains(known, amount) }
	return slices.DeleteFunc(amountInText.FindAllString(text, -1), isKnown)
}

// A report of two currencies must be the reports of each, one after the other.
func TestNoReportAddsOrRanksCurrencies(t *testing.T) {
	seeded(t, len(daysOfMonth), demo.Options{TwoCurrencies: true}, func(w *world, d dice, _ int) {
		for _, q := range append(d.everyReport(), plainQuestions()...) {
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
	got, want := both.json().figures(), apart.figures()
	isExpiring := both.json().Report == "expiring"
	if isExpiring || byTime.MatchString(both.line) {
		// An order by time ranks nothing.
		slices.Sort(got)
		slices.Sort(want)
	}
	if difference := firstDifference(got, want); difference != "" {
		w.Errorf("%s: %s", both.line, difference)
	}
	if isExpiring {
		return // its notes count things, whatever their currency
	}
	notes := onlyUnfiltered.ReplaceAllString(strings.Join(both.json().Notes, "\n"), "")
	if mixed := unexplained(notes, apart.Notes...); len(mixed) > 0 {
		w.Errorf("%s: %v is of neither currency, in\n%s", both.line, mixed, notes)
	}
}

func TestNoScreenAddsOrRanksCurrencies(t *testing.T) {
	seeded(t, 2*len(routes), demo.Options{TwoCurrencies: true}, func(w *world, d dice, seed int) {
		r := routes[seed%len(routes)]
		q := d.question(r.view)
		if seed/len(routes) == 1 {
			q = question{kind: r.view, span: "2026-11", basis: "payable"}
		}
		if strings.Contains(r.keys, "!") || strings.Contains(r.keys, "enter") {
			r.keys = "" // these open a row of one currency
		}
		var apart []string
		for _, currency := range currencies {
			w.follow(q.in(currency), r.keys, func(e *explorer) { apart = append(apart, e.screen()) })
		}
		w.follow(q, r.keys, func(e *explorer) {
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
