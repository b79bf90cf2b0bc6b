package report

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report/internal/amortize"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/cost"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scope"
)

func waterfallReport() definition {
	return definition{
		kind: Waterfall, summary: "billed to amortized, step by step", build: amortizationWaterfall,
		takesWords: true, basis: amortizedMeasure,
		options:   []Option{perspectiveOption(), measureOption()},
		opensInto: opensBarOf(Amortization),
	}
}

func amortizationWaterfall(s scope.Scope, q Query) *Result {
	bars := amortize.ReadWaterfall(s, askAmortized(s, q))
	var stairs staircase
	for _, currency := range bars.Currencies {
		stairs.currency = currency
		if q.Perspective == ByBillingMonth {
			stairs.climbToRemaining(q.Span.Last, bars)
		} else {
			stairs.climbToCost(q.Span.Last, bars)
		}
	}
	s.Note(notForSettlement())
	findUnamortizedBill(s, q, stairs.steps)
	return stepsResult(q, stairs.steps)
}

// climbToCost leads from what the month billed to what it cost.
func (s *staircase) climbToCost(month data.Month, bars amortize.Waterfall) {
	sum := func(bar string) data.Money { return bars.Sum(bar, s.currency) }
	s.level(amortize.BilledBar, data.Say("Billed in %s", month.String()), sum(amortize.BilledBar))
	s.move(amortize.DeferredBar, data.Say("Deferred to later months"), sum(amortize.DeferredBar).Neg())
	s.move(amortize.EarlierBar, data.Say("From earlier orders"), sum(amortize.EarlierBar))
	if other := sum(amortize.OtherBar); !other.IsZero() {
		s.move(amortize.OtherBar, data.Say("Other"), other)
	}
	s.level(amortize.CostBar, data.Say("Amortized cost of %s", month.String()), sum(amortize.CostBar))
}

// climbToRemaining leads from what the month billed to what is left of it.
func (s *staircase) climbToRemaining(billedIn data.Month, bars amortize.Waterfall) {
	sum := func(bar string) data.Money { return bars.Sum(bar, s.currency) }
	s.level(amortize.BilledBar, data.Say("Billed in %s", billedIn.String()), sum(amortize.BilledBar))
	for _, month := range bars.Months(s.currency) {
		s.move(month, data.Say("Amortized in %s", month), sum(month).Neg())
	}
	if other := sum(amortize.OtherBar); !other.IsZero() {
		s.move(amortize.OtherBar, data.Say("Other"), other)
	}
	s.level(amortize.RemainingBar, data.Say("Still to amortize"), sum(amortize.RemainingBar))
}

// findUnamortizedBill names the gap between the first bar and the bill itself.
func findUnamortizedBill(s scope.Scope, q Query, steps []Step) {
	if len(q.Filter) > 0 || q.AmortizedMeasure().Field != data.PretaxAmount || !s.Complete() {
		return
	}
	billed := s.Child()
	totals := cost.Of(billed, ask.Question{Span: q.Span}.Bill()).ByCurrency()
	// Between rows of different ages, the gap is mostly the days between them.
	if !billed.Complete() || billed.CompleteThrough() != s.CompleteThrough() {
		return
	}
	for _, step := range steps {
		payable := totals[step.Currency]
		if gap := payable.Sub(step.Amount); step.Bar == amortize.BilledBar && !gap.Round(2).IsZero() {
			s.Find(data.Say(
				"The bill itself is %s. The difference, %s, is rounding, unsettled usage or orders that have not begun.",
				notice.Amount(payable, step.Currency), gap.Grouped(2)))
		}
	}
}
