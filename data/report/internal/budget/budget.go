// Package budget says how a monthly limit stands against the bill and its forecast.
package budget

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/cost"
	"github.com/alicost/alicost/data/report/internal/figure"
	"github.com/alicost/alicost/data/report/internal/forecast"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// Budget is a limit on the payable amount of the rows that a filter selects.
type Budget struct {
	Name     string
	Filter   query.Filter
	Amount   data.Money
	Currency string // needed only where the bill has several
}

// Verdict sums up how a budget stands.
type Verdict uint8

// The verdicts.
const (
	Pending Verdict = iota // a figure that it needs is not in
	Within
	HeadingOver
	Exceeded
	CannotTell
)

// Standing is how a budget stands, with its currency settled.
type Standing struct {
	Budget
	Spent, Forecast figure.Figure
	Verdict         Verdict
}

// Judge takes the month of the span.
func Judge(s scope.Scope, span data.Span, b Budget) Standing {
	own := s.Child()
	defer s.Include(own.Status)
	standing := Standing{Budget: b}
	q := ask.Question{Span: span, Filter: b.Filter, Basis: ask.Payable}.Bill()
	if err := s.Source.CheckDimensions(q); err != nil {
		own.Fail(err)
		return standing
	}
	bill := cost.Of(own, q)
	if !own.Complete() {
		return standing
	}
	if lacksItsPayer(own, q) {
		own.Note(data.Say("The budget %s is of a payer that is not open, or that has no charges of its own.", b.Name))
		standing.Verdict = CannotTell
		return standing
	}
	totals := bill.ByCurrency()
	standing.Currency = b.settleCurrency(own, q, figure.Currencies(totals))
	if own.Complete() {
		standing.Spent = figure.Known(totals[standing.Currency])
		standing.lookAhead(own, q)
	}
	return standing
}

// lacksItsPayer keeps a budget of an account that is not being read from looking unspent.
func lacksItsPayer(s scope.Scope, q ask.Question) bool {
	q.Filter = ask.TermsOn(q.Filter, query.Payer)
	if len(q.Filter) == 0 {
		return false
	}
	payers := s.Child()
	isLacking := cost.Of(payers, q).Len() == 0
	if isLacking {
		s.Include(payers.Status)
	}
	return isLacking
}

// lookAhead adds the forecast, which a budget can do without, and the verdict.
func (b *Standing) lookAhead(s scope.Scope, q ask.Question) {
	ahead := s.Child()
	month := forecast.Read(ahead, q)
	b.Forecast = month.MidIn(b.Currency)
	b.Verdict = b.verdict(month, ahead.Status)
	s.AddLoading(ahead.Loading)
	s.PassOn(ahead.Status, notice.Note, notice.Warning)
	switch {
	case ahead.HasFailed():
		s.Lose(ahead.Err)
	case b.Forecast.IsKnown():
		s.Include(ahead.Status) // the days may be older than the bill
	case month.CanForecast:
		s.Note(data.Say("Too few days of usage to forecast %s.", b.Name))
	}
}

func (b *Standing) verdict(month forecast.Month, ahead *scope.Status) Verdict {
	switch {
	case b.Spent.Exceeds(b.Amount):
		return Exceeded
	case b.Forecast.Exceeds(b.Amount):
		return HeadingOver
	// A forecast from days that disagree with the bill cannot clear a budget.
	case month.IsOver, b.Forecast.IsKnown() && ahead.Notices.Only(notice.Warning) == nil:
		return Within
	case ahead.IsAwaited():
		return Pending
	}
	return CannotTell
}
