package expiry

import (
	"iter"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
)

// schedule counts the item's days from now, however old its row is.
func (t *Item) schedule(now time.Time) {
	t.Ends = t.Expires
	if runsOut, found := t.runOut(now); found {
		t.Ends = runsOut
	}
	t.DaysLeft = daysBetween(now, t.Expires)
	t.EndsIn = daysBetween(now, t.Ends)
}

// WillCharge reports that the item is still going to renew itself.
func (t *Item) WillCharge() bool {
	return t.Renewal == AutoRenewal && !t.hasEnded && !t.isGone && t.Expires.After(t.fetched)
}

// longestLead is that of the China site, which bills in CNY.
const longestLead = 9

// chargeTime returns when the service first charges the automatic renewal of a term that ends at the given time.
func (t *Item) chargeTime(expires time.Time) time.Time {
	const internationalLead = 3
	if t.Currency == "CNY" || t.Currency == "" {
		return expires.AddDate(0, 0, -longestLead)
	}
	return expires.AddDate(0, 0, -internationalLead)
}

// hasFailedCharge reports an automatic renewal that either site would have made by the time that it was listed.
func (t *Item) hasFailedCharge() bool {
	const lastDays = 2
	return t.WillCharge() && daysBetween(t.fetched, t.Expires) <= lastDays
}

// renewals yields each time that the item renews itself, up to a day from now.
func (t *Item) renewals(now time.Time, lastDay int) iter.Seq2[time.Time, int] {
	return func(yield func(when time.Time, day int) bool) {
		for n := 0; t.WillCharge() && (n == 0 || t.term > 0); n++ {
			when := monthsLater(t.Expires, n*t.term)
			if day := daysBetween(now, when); day > lastDay || !yield(when, day) {
				return
			}
		}
	}
}

// FallingDue yields what the item's renewals cost on each day from today. One
// that renews itself may do so more than once.
func (t *Item) FallingDue(now time.Time, within int, visit func(day int, amount data.Money)) {
	estimate, isKnown := t.Estimate.Value()
	switch {
	case !isKnown || t.Renewal == NoRenewal || t.DaysLeft > within:
	case !t.WillCharge():
		visit(max(t.DaysLeft, 0), estimate)
	default:
		for when, day := range t.renewals(now, within) {
			if when.After(now) {
				visit(day, estimate)
			}
		}
	}
}

// StartOfDay returns its first instant in the billing zone.
func StartOfDay(t time.Time) time.Time { return data.MonthOf(t).Day(t.In(data.BillingZone).Day()) }

// daysBetween counts midnights.
func daysBetween(from, to time.Time) int {
	const secondsPerDay = 24 * 60 * 60
	return int((StartOfDay(to).Unix() - StartOfDay(from).Unix()) / secondsPerDay)
}

// monthsLater stops at the end of a shorter month.
func monthsLater(t time.Time, months int) time.Time {
	month := data.MonthOf(t) + data.Month(months)
	return month.Day(min(t.Day(), month.Days())).Add(t.Sub(StartOfDay(t)))
}

// monthsIn rounds a length of time to whole months. It is 0 for one that it cannot read.
func monthsIn(count, unit string) int {
	const daysPerMonth = 365.25 / 12
	length, err := strconv.ParseFloat(count, 64)
	switch strings.TrimSuffix(strings.ToLower(unit), "s") {
	case "y", "year", "年":
		length *= 12
	case "m", "month", "月", "个月":
	case "d", "day", "日", "天":
		length /= daysPerMonth
	case "second", "秒":
		length /= daysPerMonth * 24 * 60 * 60
	default:
		return 0
	}
	if err != nil || !(length > 0 && length < 1200) {
		return 0
	}
	return int(math.Round(length))
}
