package expiry

import (
	"cmp"
	"slices"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/figure"
	"github.com/alicost/alicost/data/report/internal/running"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

const (
	// runwayDays is the least that a balance is followed ahead.
	runwayDays = 365
	// rateDays is how many complete days give the daily pay-as-you-go cost.
	rateDays = 7
)

// Runway is how long one payer's balance lasts. report.Runway describes the fields.
type Runway struct {
	Available      data.Money
	Currency       string
	Payer          query.Value
	IsOneOfSeveral bool
	Daily          figure.Figure

	Days                        int
	IsKnown, Outlasts, IsAtMost bool

	fetched time.Time
}

// funds is one account's balance and what usage takes from it.
type funds struct {
	runway   *Runway // nil without a balance
	currency string  // of the account, for rows that name none
}

// readFunds can do without the balance, and without the usage, but waits for both.
func readFunds(a scope.Account) funds {
	balance := a.Peek(data.Request{Set: data.Balance})
	switch {
	case !balance.Complete && balance.Loading:
		a.AwaitIf(true)
		return funds{}
	case !balance.Complete || balance.Rows.Len() == 0:
		a.Lose(balance.Err)
		return funds{currency: billedCurrency(a)}
	}
	a.Include(scope.StatusOf(balance))
	runway := &Runway{
		Available: balance.Rows.Number(data.AvailableAmount, 0), Currency: balance.Rows.Text(data.Currency, 0),
		Payer: cmp.Or(a.Payer(), payerOfRows(balance)), IsOneOfSeveral: a.Payer().Key != "",
		fetched: balance.Extent.AsOf,
	}
	days := a.InBackground().Child()
	usage := running.Read(days, ask.Question{Span: data.Only(data.MonthOf(runway.fetched))})
	switch {
	case days.Complete():
		runway.takeRate(usage)
	case days.Loading:
		a.AwaitIf(true)
	default:
		a.Lose(days.Err)
	}
	return funds{runway, runway.Currency}
}

// latestMonth waits for the overviews that decide it, and can do without them.
func latestMonth(a scope.Account) data.Month {
	bills := a.Child()
	month := scan.LatestMonth(bills.Scope)
	a.AwaitIf(bills.Loading)
	return month
}

// billedCurrency returns the only currency of the latest bill, or "".
func billedCurrency(a scope.Account) string {
	if currencies := a.PeekAtOverview(latestMonth(a)).Rows.Texts(data.Currency); currencies.Distinct() == 2 {
		return currencies.Value(1)
	}
	return ""
}

// RunwayWithoutLists follows a balance by usage alone. It is nil for an account that has any list.
func RunwayWithoutLists(a scope.Account) *Runway {
	if !readHoldings(a.Child()).hasNoList() {
		return nil
	}
	runway := readFunds(a).runway
	if runway != nil {
		runway.IsAtMost = true
		runway.runDown(nil, a.Now(), runwayDays)
	}
	return runway
}

func (r *Runway) takeRate(usage running.Cost) {
	currencies := usage.Currencies()
	hasOwn := slices.Contains(currencies, r.Currency)
	hasOthers := slices.ContainsFunc(currencies, func(currency string) bool { return currency != r.Currency })
	days := usage.Total(r.Currency).Days
	days = days[max(0, len(days)-rateDays):]
	if len(days) == 0 || hasOthers && !hasOwn {
		return
	}
	var sum data.Money
	for _, amount := range days {
		sum = sum.Add(amount)
	}
	r.Daily = figure.Known(figure.Larger(sum, data.Money{}).Div(data.Whole(int64(len(days)))).Round(2))
	r.IsAtMost = hasOthers
}

// runDown follows the balance from when it was read, and marks the automatic
// renewals that come once it is gone. Which of one day's go first is not known,
// so they fail together.
func (r *Runway) runDown(items []*Item, now time.Time, lastDay int) {
	charges, uncounted := r.renewalsByDay(items, now, lastDay)
	daily, hasRate := r.Daily.Value()
	left := r.Available
	day := min(daysBetween(now, r.fetched), 0)
	for ; day <= lastDay; day++ {
		left = left.Sub(charges[day])
		if left.Sign() < 0 {
			break
		}
		left = left.Sub(daily)
	}
	r.Outlasts = day > lastDay
	r.Days = day - 1
	// Money that was there today is not gone yet.
	if day == 0 && daysBetween(now, r.fetched) == 0 && r.Available.Sign() >= 0 {
		r.Days = 0
	}
	r.IsKnown = hasRate || r.Available.Sign() < 0
	r.IsAtMost = r.IsAtMost || uncounted < day
	for _, t := range items {
		t.AtRisk = !r.Outlasts && t.WillCharge() && t.DaysLeft >= day && t.Currency == r.Currency
	}
}

// renewalsByDay also returns the first day with a renewal that it cannot count.
func (r *Runway) renewalsByDay(items []*Item, now time.Time, lastDay int) (charges map[int]data.Money, uncounted int) {
	charges = map[int]data.Money{}
	uncounted = lastDay + 1
	for _, t := range items {
		estimate, isKnown := t.Estimate.Value()
		for when, day := range t.renewals(now, lastDay) {
			switch {
			case !when.After(r.fetched): // the balance is from after it
			case isKnown && t.Currency == r.Currency:
				charges[day] = charges[day].Add(estimate)
			default:
				uncounted = min(uncounted, day)
			}
		}
	}
	return charges, uncounted
}
