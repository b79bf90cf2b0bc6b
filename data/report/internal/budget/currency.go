package budget

import (
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/cost"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// settleCurrency returns that of a budget whose rows are in the given ones. It
// refuses a currency in which nothing is billed, which would read as nothing spent.
func (b Budget) settleCurrency(s scope.Scope, q ask.Question, ofRows []string) string {
	switch {
	case b.Currency == "" && len(ofRows) > 1:
		s.Fail(data.Fail(data.BadInput,
			data.Say("The budget %s covers several currencies: %s.", b.Name, strings.Join(ofRows, ", ")),
			data.Say("Give it a currency in the configuration file.")))
	case b.Currency == "" && len(ofRows) == 1:
		return ofRows[0]
	case b.Currency == "" || slices.Contains(ofRows, b.Currency):
	case len(ofRows) > 0:
		b.checkMonthBefore(s, q, ofRows)
	default:
		b.checkWholeBills(s, q)
	}
	return b.Currency
}

// checkMonthBefore allows that, early in a month, a currency of the last has no rows yet.
func (b Budget) checkMonthBefore(s scope.Scope, q ask.Question, ofRows []string) {
	earlier := s.Child()
	switch _, hadIt := cost.Of(earlier, q.InMonth(q.Span.Last-1)).ByCurrency()[b.Currency]; {
	case hadIt:
		s.AddLoading(earlier.Loading)
	case earlier.IsAwaited():
		s.AwaitIf(true)
	default:
		s.Fail(errOtherCurrency(b, ofRows))
	}
}

// checkWholeBills goes by the overviews of the month and the one before, for a budget without rows.
func (b Budget) checkWholeBills(s scope.Scope, q ask.Question) {
	var billed []string
	for _, month := range []data.Month{q.Span.Last, q.Span.Last - 1} {
		bills := s.Child()
		for a := range bills.Accounts(q) {
			overview := a.Read(data.Request{Set: data.Overview, Month: month}).Rows
			for row := range overview.Len() {
				billed = append(billed, overview.Text(data.Currency, row))
			}
		}
		if bills.IsAwaited() {
			s.Include(bills.Status)
			return
		}
		if slices.Contains(billed, b.Currency) {
			return
		}
	}
	if len(billed) > 0 {
		slices.Sort(billed)
		s.Fail(errOtherCurrency(b, slices.Compact(billed)))
	}
}

func errOtherCurrency(budget Budget, billed []string) error {
	others := strings.Join(billed, ", ")
	cause := data.Say("The budget %s is in %s, but its charges are in %s.", budget.Name, budget.Currency, others)
	if len(billed) == 1 && billed[0] == "" {
		cause = data.Say("The budget %s is in %s, but the bill names no currency.", budget.Name, budget.Currency)
	}
	return data.Fail(data.BadInput, cause, data.Say("Change its currency in the configuration file, or leave that out."))
}
