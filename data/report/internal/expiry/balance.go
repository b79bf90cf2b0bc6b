package expiry

import (
	"cmp"
	"slices"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/outlook"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/figure"
	"github.com/alicost/alicost/data/report/internal/running"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// runwayDays is the least that a balance is followed ahead.
const runwayDays = 365

// Runway is how long one payer's balance lasts. report.Runway describes the fields.
type Runway struct {
	Available      data.Money
	Currency       string
	Payer          query.Value
	IsOneOfSeveral bool
	Daily          figure.Figure

	Days                        int
	IsKnown, Outlasts, IsAtMost bool
	PaysByCard                  bool
	Unpaid                      data.Money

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
	if runway.PaysByCard = paysByCard(a, balance.Rows); runway.PaysByCard {
		runway.findUnpaid(a)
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
	r.IsAtMost = slices.ContainsFunc(currencies, func(currency string) bool { return currency != r.Currency })
	if r.IsAtMost && !slices.Contains(currencies, r.Currency) {
		return
	}
	if rate, isKnown := outlook.Rate(usage.Total(r.Currency)); isKnown {
		r.Daily = figure.Known(figure.Larger(rate, data.Money{}).Round(2))
	}
}

// paysByCard guesses, unless the user has said. On the international site, an account
// without credit is charged on its card, and every figure of its balance stays 0.
func paysByCard(a scope.Account, balance *data.Table) bool {
	if balance.Text(data.Currency, 0) == "CNY" {
		return false
	}
	if a.PaysBy != "" {
		return a.PaysBy == "card"
	}
	figures := []data.Field{data.AvailableAmount, data.AvailableCashAmount, data.CreditAmount}
	return !slices.ContainsFunc(figures, func(f data.Field) bool { return !balance.Number(f, 0).IsZero() })
}

// findUnpaid sums what the last closed months still owe.
func (r *Runway) findUnpaid(a scope.Account) {
	month := data.MonthOf(r.fetched)
	for _, closed := range []data.Month{month - 2, month - 1} {
		bill := a.PeekAtOverview(closed)
		a.AwaitIf(bill.Loading && !bill.Complete)
		if !bill.Complete && !bill.Loading {
			a.Lose(bill.Err)
		}
		owed := query.All(bill.Rows).Sum(bill.Rows.Numbers(data.OutstandingAmount))
		if !bill.Complete || !bill.Final || owed.Cmp(figure.Cent) < 0 {
			continue
		}
		// A closed month is never fetched again by itself, and may have been paid since.
		a.AwaitIf(a.Now().Sub(bill.Fetched) > time.Hour && a.Renew(bill.Request))
		r.Unpaid = r.Unpaid.Add(owed)
	}
}

// runDown follows the balance from when it was read, and marks the automatic
// renewals that come once it is gone. Which of one day's go first is not known,
// so they fail together.
func (r *Runway) runDown(items []*Item, now time.Time, lastDay int) {
	if r.PaysByCard {
		return
	}
	charges, uncounted := r.renewalsByDay(items, now, lastDay)
	daily, hasRate := r.Daily.Value()
	left := r.Available
	day := r.firstDay(now)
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
		chargeDay, isAhead := r.dayOfCharge(t, t.Expires, now)
		t.AtRisk = !r.Outlasts && t.WillCharge() && isAhead && chargeDay >= day && t.Currency == r.Currency
	}
}

func (r *Runway) firstDay(now time.Time) int { return min(daysBetween(now, r.fetched), 0) }

// dayOfCharge finds when a renewal draws on the balance, unless that was read afterwards.
// A charge that the list shows to be overdue is tried again at once.
func (r *Runway) dayOfCharge(t *Item, expires, now time.Time) (day int, isAhead bool) {
	when := t.chargeTime(expires)
	return max(daysBetween(now, when), r.firstDay(now)), when.After(r.fetched) || !when.After(t.fetched)
}

// renewalsByDay also returns the first day with a renewal that it cannot count.
func (r *Runway) renewalsByDay(items []*Item, now time.Time, lastDay int) (charges map[int]data.Money, uncounted int) {
	charges = map[int]data.Money{}
	uncounted = lastDay + 1
	for _, t := range items {
		estimate, isKnown := t.Estimate.Value()
		for expires := range t.renewals(now, lastDay+longestLead) {
			switch day, isAhead := r.dayOfCharge(t, expires, now); {
			case !isAhead || day > lastDay:
			case isKnown && t.Currency == r.Currency:
				charges[day] = charges[day].Add(estimate)
			default:
				uncounted = min(uncounted, day)
			}
		}
	}
	return charges, uncounted
}
