package report

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/cost"
	"github.com/alicost/alicost/data/report/internal/scope"
)

func priceReport() definition {
	return definition{
		kind: Price, summary: "list price to payable, step by step", build: price,
		dimensions: ask.DetailDimensions(), takesWords: true, takesRange: true, takesDates: true,
		opensInto: opensBarOf(Bill),
		measure:   data.Say("List price to payable"),
	}
}

func hasPriceBar(q Query) bool {
	_, found := cost.StepNamed(q.Bar)
	return found
}

func stepTitle(step cost.Step, isTaxIncluded bool) data.Phrase {
	if step.Bar == cost.PayableBar && isTaxIncluded {
		return payableWithTax()
	}
	return step.Title
}

// price is the waterfall from list price to payable, and on to how it was paid.
func price(s scope.Scope, q Query) *Result {
	var stairs staircase
	for _, step := range cost.Steps(s, q.question()) {
		stairs.currency = step.Currency
		if title := stepTitle(step.Step, s.TaxIncluded); step.IsLevel {
			stairs.level(step.Bar, title, step.Amount)
		} else {
			stairs.move(step.Bar, title, step.Amount.Neg())
		}
	}
	if !q.Dates.IsZero() {
		noteOpenDays(s)
	}
	return stepsResult(q, stairs.steps)
}
