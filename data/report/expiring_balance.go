package report

import (
	"cmp"
	"iter"
	"slices"
	"strconv"
	"time"

	"github.com/alicost/alicost/data"
)

const (
	// runwayDays is the least that a balance is followed ahead.
	runwayDays = 365
	// rateDays is how many complete days give the daily pay-as-you-go cost.
	rateDays = 7
)

// Runway is how long one payer's balance lasts, at the recent pay-as-you-go cost
// and with every automatic renewal.
type Runway struct {
	Balance
	Daily Cell // the pay-as-you-go cost of a day

	// Days is the last day from today that the balance covers, if IsKnown. It is
	// negative if the balance is gone.
	Days    int
	IsKnown bool
	// Outlasts says that the balance still had money after Days, which is as far as it was followed.
	Outlasts bool
	// IsAtMost says that some charges could not be counted.
	IsAtMost bool

	fetched time.Time
	isNamed bool // there are several payers
}

// EndsWithin reports that the balance is known to be gone within so many days.
func (r Runway) EndsWithin(days int) bool { return r.IsKnown && !r.Outlasts && r.Days < days }

// Sentence says how long the balance lasts.
func (r Runway) Sentence() data.Phrase {
	balance := inWords(r.Available, r.Currency)
	if r.isNamed {
		balance += " (" + cmp.Or(r.Payer.Name, r.Payer.Key) + ")"
	}
	days := strconv.Itoa(r.Days)
	switch {
	case r.Available.Sign() < 0:
		return data.Say("The balance is %s: the account is in arrears.", balance)
	case !r.IsKnown:
		return data.Say("The balance is %s. How long it lasts is not known.", balance)
	case r.Days < 0:
		return data.Say("The balance was %s, and may be gone by now.", balance)
	case r.Outlasts && r.IsAtMost:
		return data.Say("The balance of %s covers the known charges of over %s days.", balance, days)
	case r.Outlasts:
		return data.Say("The balance of %s lasts over %s days.", balance, days)
	case r.Days <= 1:
		return data.Say("The balance of %s lasts a day at most.", balance)
	case r.IsAtMost:
		return data.Say("The balance of %s lasts at most %s days.", balance, days)
	}
	return data.Say("The balance of %s lasts about %s days.", balance, days)
}

// funds is one payer's balance and what usage takes from it.
type funds struct {
	runway    *Runway // nil without a balance
	currency  string  // of the account, for rows that name none
	status    Status  // the balance's, once it is read
	isLoading bool
	losses    []error
}

func (q Query) readFunds(r data.Reader) funds {
	var f funds
	balance := snapshot(r, data.Request{Set: data.Balance}, q.want())
	switch {
	case !balance.Complete && balance.Loading:
		f.isLoading = true
		return f
	case !balance.Complete || balance.Rows.Len() == 0:
		f.losses = []error{balance.Err}
		f.currency, f.isLoading = q.billedCurrency(r)
		return f
	}
	f.status = statusOf(balance)
	f.currency = balance.Rows.Text(data.Currency, 0)
	f.runway = &Runway{
		Balance: Balance{
			Available: balance.Rows.Number(data.AvailableAmount, 0), Currency: f.currency,
			Payer: cmp.Or(payerOf(r), payerOfRows(balance)),
		},
		isNamed: payerOf(r).Key != "",
		fetched: balance.Extent.AsOf,
	}
	usage := Query{Kind: Bill, Span: data.Only(data.MonthOf(f.runway.fetched)), Basis: Payable, background: true}.running(r)
	switch {
	case usage.status.Complete():
		f.runway.takeRate(usage)
	case usage.status.Loading:
		f.isLoading = true
	default:
		f.losses = []error{usage.status.Err}
	}
	return f
}

// billedCurrency returns the only currency of the latest bill, or "".
func (q Query) billedCurrency(r data.Reader) (currency string, isLoading bool) {
	month, status := DefaultMonth(r)
	currencies := q.overview(r, month).Rows.Texts(data.Currency)
	if currencies.Distinct() == 2 {
		currency = currencies.Value(1)
	}
	return currency, status.Loading
}

func (r *Runway) takeRate(usage running) {
	hasOwn, hasOthers := false, false
	for key := range usage.products {
		hasOwn = hasOwn || key.currency == r.Currency
		hasOthers = hasOthers || key.currency != r.Currency
	}
	days := usage.total(r.Currency).Days
	days = days[max(0, len(days)-rateDays):]
	if len(days) == 0 || hasOthers && !hasOwn {
		return
	}
	var sum data.Money
	for _, amount := range days {
		sum = sum.Add(amount)
	}
	r.Daily = known(larger(sum, data.Money{}).Div(data.Whole(int64(len(days)))).Round(2))
	r.IsAtMost = hasOthers
}

// renewals yields each time that the thing renews itself, up to a day from now.
func (t *thing) renewals(now time.Time, lastDay int) iter.Seq2[time.Time, int] {
	return func(yield func(when time.Time, day int) bool) {
		for n := 0; t.willCharge() && (n == 0 || t.term > 0); n++ {
			when := monthsLater(t.Expires, n*t.term)
			if day := daysBetween(now, when); day > lastDay || !yield(when, day) {
				return
			}
		}
	}
}

// runDown follows the balance from when it was read, and marks the automatic
// renewals that come once it is gone. Which of one day's go first is not known,
// so they fail together.
func (r *Runway) runDown(things []*thing, now time.Time, lastDay int) {
	charges, uncounted := r.renewalsByDay(things, now, lastDay)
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
	for _, t := range things {
		t.AtRisk = !r.Outlasts && t.willCharge() && t.DaysLeft >= day && t.Currency == r.Currency
	}
}

// renewalsByDay also returns the first day with a renewal that it cannot count.
func (r *Runway) renewalsByDay(things []*thing, now time.Time, lastDay int) (charges map[int]data.Money, uncounted int) {
	charges = map[int]data.Money{}
	uncounted = lastDay + 1
	for _, t := range things {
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

// lacks reports whether a kind's source is missing.
func (h holdings) lacks(kind ExpiryKind) bool {
	return slices.ContainsFunc(h.missing, func(m *MissingList) bool { return m.Kind == kind })
}
