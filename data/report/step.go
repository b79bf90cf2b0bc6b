package report

import (
	"slices"

	"github.com/alicost/alicost/data"
)

// Step is one bar of a waterfall. A level stands on zero; any other step floats
// from where the one before it ended.
type Step struct {
	Bar      string // opens its rows, as Query.Bar
	Title    data.Phrase
	Currency string
	From     data.Money
	Amount   data.Money
	IsLevel  bool
}

// staircase lays steps end to end.
type staircase struct {
	steps    []Step
	currency string
	at       data.Money
}

func (s *staircase) level(bar string, title data.Phrase, amount data.Money) {
	s.steps, s.at = append(s.steps, Step{bar, title, s.currency, data.Money{}, amount, true}), amount
}

func (s *staircase) move(bar string, title data.Phrase, amount data.Money) {
	s.steps = append(s.steps, Step{bar, title, s.currency, s.at, amount, false})
	s.at = s.at.Add(amount)
}

func stepsResult(q Query, status Status, steps []Step) *Result {
	q.Order, q.HideFree = Order{}, false
	result := &Result{Query: q, Status: status, Steps: steps, size: len(steps)}
	result.rows = entries(func(i int) entry { return entry{id: steps[i].Bar + steps[i].Currency, currency: steps[i].Currency} })
	result.Columns = []Column{
		codeColumn("bar", data.Say("Step"), func(i int) (string, data.Phrase) { return steps[i].Bar, steps[i].Title }),
		numberColumn("amount", data.Say("Amount"), Amount, func(i int) data.Money { return steps[i].Amount }),
	}
	return result
}

func (q Query) checkBar() error {
	_, isPrice := priceStepNamed(q.Bar)
	_, monthErr := data.ParseMonth(q.Bar)
	bars := []string{billedBar, deferredBar, earlierBar, otherBar, costBar}
	if q.Perspective == ByBillingMonth {
		bars = []string{billedBar, otherBar, remainingBar}
	}
	if q.Bar == "" || q.Kind == Bill && isPrice ||
		q.Kind == Amortization && (slices.Contains(bars, q.Bar) || q.Perspective == ByBillingMonth && monthErr == nil) {
		return nil
	}
	return data.Fail(data.BadInput, data.Say("This report has no bar %s.", q.Bar),
		data.Say("The price report names the bars of bill, and the waterfall report those of amortization."))
}
