package loader

import (
	"strconv"
	"time"

	"github.com/alicost/alicost/data"
)

// How long rows stay fresh. The service itself lags by hours.
const (
	balanceLife = 5 * time.Minute
	openLife    = time.Hour
	// A month's bill gains an amortization row for as long as its orders run.
	amortizedBillLife = 24 * time.Hour
	// A final amortization month can still be corrected.
	amortizedLife = 7 * 24 * time.Hour
)

// isDue reports whether rows that were fetched at one time, and have been in
// hand since another, should be fetched again.
func (l *Loader) isDue(r data.Request, fetched, since time.Time) bool {
	now := l.options.Now()
	age := now.Sub(since)
	switch {
	case l.options.Local, l.hasAgedOut(r):
		return false
	case fetched.After(now.Add(openLife)): // the clock was wrong
		return true
	case r.Set == data.Balance:
		return age >= balanceLife
	case !r.Set.IsFinal(r.Month, fetched):
		return age >= openLife
	case r.Set == data.AmortizedBill:
		return age >= amortizedBillLife
	case r.Set == data.Amortized:
		return age >= amortizedLife
	}
	return false
}

// hasAgedOut counts the current month as part of the history.
func (l *Loader) hasAgedOut(r data.Request) bool {
	return !l.options.Local && r.Set.History() > 0 && r.Month < l.oldest(r.Set)
}

func (l *Loader) oldest(set data.Dataset) data.Month {
	return data.MonthOf(l.options.Now()) - data.Month(set.History()) + 1
}

func (l *Loader) isFuture(r data.Request) bool {
	return !l.options.Local && r.Month != 0 && max(r.Day, 1) > r.Month.DaysBegun(l.options.Now()) && r.Day <= r.Month.Days()
}

func (l *Loader) outOfRange(r data.Request) *data.Error {
	return data.Fail(data.OutOfRange,
		data.Say("The service has no rows for %s: it keeps these for %s months, back to %s.",
			r.Month.String(), strconv.Itoa(r.Set.History()), l.oldest(r.Set).String()),
		data.Say("Choose a later month. Running alicost sync regularly keeps months after they age out."))
}
