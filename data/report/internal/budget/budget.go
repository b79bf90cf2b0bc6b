// Package budget says how a monthly limit stands against the bill and its forecast.
package budget

import (
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/cost"
	"github.com/alicost/alicost/data/report/internal/figure"
	"github.com/alicost/alicost/data/report/internal/forecast"
	"github.com/alicost/alicost/data/report/internal/miss"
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
	rows := own.Child()
	rows.Include(own.Status)
	accounts, isWhole := findAccounts(own, q, b)
	totals := bill.ByCurrency()
	standing.Currency = b.settleCurrency(own, q, figure.Currencies(totals))
	if own.Complete() {
		standing.Spent = figure.Known(totals[standing.Currency])
		earlier := standing.lookAhead(own, q, isWhole)
		standing.heed(own, miss.Judge(rows, q, bill.Len() == 0, append(earlier, accounts...)...))
	}
	if !isWhole && bill.Len() == 0 && standing.Verdict != HeadingOver {
		return Standing{Budget: b, Verdict: CannotTell}
	}
	return standing
}

// findAccounts keeps a budget from looking unspent when a payer or an account that it
// names is not being read. A member without a charge in the month cannot be told from such a one.
// It returns a row for each of those that it found.
func findAccounts(s scope.Scope, q ask.Question, b Budget) (found []scope.Seen, isWhole bool) {
	for _, t := range ask.TermsOn(q.Filter, query.Payer, query.Account) {
		named := q.Bill(t.Dimension)
		named.Filter = query.Filter{t}
		own := s.Child()
		spellings := spellingsOf(cost.Of(own, named))
		isLacking := func() bool {
			_, isUnmatched := t.Unmatched(spellings)
			return len(spellings) == 0 || isUnmatched && !t.IsNegated()
		}
		if isLacking() {
			spellings = append(spellings, openPayers(own, named)...)
		}
		found = append(found, rowsNamed(spellings))
		if isLacking() || !own.Complete() {
			s.Include(own.Status)
			s.Note(data.Say("The budget %s is of an account that is not open, or that has no charges of its own.", b.Name))
			s.Note(data.Say("Open that account with --profiles, or name a member with account=ID."))
			return found, false
		}
	}
	return found, true
}

// rowsNamed takes each ID and then its name.
func rowsNamed(spellings []string) scope.Seen {
	var b data.Builder
	for pair := range slices.Chunk(spellings, 2) {
		b.SetText(data.PayerID, pair[0])
		b.SetText(data.PayerProfile, pair[1])
		b.SetText(data.OwnerID, pair[0])
		b.SetText(data.OwnerName, pair[1])
		b.EndRow()
	}
	return scope.Seen{Table: b.Table()}
}

// openPayers spells those of a question's accounts that pay their own bills, with or without a charge so far.
func openPayers(s scope.Scope, q ask.Question) (spellings []string) {
	if !s.HasSeveralAccounts() {
		before := q.Bill(query.Payer).InMonth(q.Span.Last - 1)
		return spellingsOf(cost.Of(s.Child(), before))
	}
	for a := range s.Accounts(q) {
		a.Read(data.Request{Set: data.Overview, Month: q.Span.Last})
		if a.Host() == "" {
			spellings = append(spellings, a.Payer().Key, a.Payer().Name)
		}
	}
	return spellings
}

func spellingsOf(groups cost.Costs) (spellings []string) {
	for g := range groups.Len() {
		spellings = append(spellings, groups.Value(g, 0).Key, groups.Value(g, 0).Name)
	}
	return spellings
}

// lookAhead adds the forecast, which a budget can do without, and the verdict. It returns the forecast's rows.
func (b *Standing) lookAhead(s scope.Scope, q ask.Question, isWhole bool) []scope.Seen {
	ahead := s.Child()
	month := forecast.Read(ahead, q)
	mid, isLowerBound := month.Against(b.Amount, b.Currency)
	b.Forecast = mid
	// A forecast from days that disagree with the bill cannot clear a budget either.
	isSound := !isLowerBound && ahead.Complete() && ahead.Notices.Only(notice.Warning) == nil
	b.Verdict = b.verdict(isWhole && (month.IsOver || isSound), ahead.IsAwaited())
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
	return ahead.Seen
}

// heed keeps a budget from looking unspent because its filter has a slip.
func (b *Standing) heed(s scope.Scope, filter miss.Verdict) {
	s.AddLoading(filter.IsAwaited)
	s.Notices.Add(filter.Notices...)
	if filter.Slips != nil {
		s.Warn(data.Say("The budget %s has a term that finds nothing: %s.", b.Name, strings.Join(filter.Slips, " ")))
	}
	switch {
	case filter.Misreading != nil:
		// The other budgets must still raise their alarms.
		s.Lose(miss.InBudget(b.Name, filter.Misreading))
		*b = Standing{Budget: b.Budget, Verdict: CannotTell}
	case b.Verdict != Within:
	case filter.IsAwaited:
		b.Verdict = Pending
	case filter.MayLeaveOut:
		b.Verdict = CannotTell
	}
}

// verdict raises the alarm on what is known, and needs all of it to say "within".
func (b *Standing) verdict(isAllKnown, isAwaited bool) Verdict {
	switch {
	case b.Spent.Exceeds(b.Amount):
		return Exceeded
	case b.Forecast.Exceeds(b.Amount):
		return HeadingOver
	case isAllKnown:
		return Within
	case isAwaited:
		return Pending
	}
	return CannotTell
}
