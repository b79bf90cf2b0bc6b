package report

import "github.com/alicost/alicost/data"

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
	s.steps = append(s.steps, Step{bar, title, s.currency, data.Money{}, amount, true})
	s.at = amount
}

func (s *staircase) move(bar string, title data.Phrase, amount data.Money) {
	s.steps = append(s.steps, Step{bar, title, s.currency, s.at, amount, false})
	s.at = s.at.Add(amount)
}

func stepsResult(q Query, steps []Step) *Result {
	q.Order = Order{}
	q.HideFree = false
	result := &Result{Query: q, Steps: steps, size: len(steps)}
	result.rows = entries(func(i int) entry { return entry{id: steps[i].Bar + steps[i].Currency, currency: steps[i].Currency} })
	result.Columns = []Column{
		cellColumn("bar", data.Say("Step"), Text, func(i int) Cell { return Cell{Key: steps[i].Bar, Label: steps[i].Title} }),
		numberColumn(amountColumn, data.Say("Amount"), Amount, func(i int) data.Money { return steps[i].Amount }),
	}
	return result
}

// opensBarOf opens a step into the rows behind it, in the given report.
func opensBarOf(behind Kind) func(*Result, int, Query) Query {
	return func(result *Result, step int, q Query) Query {
		q.Kind = behind
		q.Bar = result.Steps[step].Bar
		return q
	}
}
