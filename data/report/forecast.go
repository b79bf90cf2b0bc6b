package report

import (
	"slices"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/outlook"
	"github.com/alicost/alicost/data/query"
)

// Forecast is where an open month is heading. Mid is Usage + Orders + Due; Low
// assumes that no further order comes.
type Forecast struct {
	Currency       string
	Low, Mid, High data.Money
	Usage          data.Money // pay-as-you-go, for the whole month
	Orders         data.Money // bought so far
	Due            data.Money // known renewals, or else last month's orders from after this day
}

// accountOutlook is what can be said of the rest of one account's month.
type accountOutlook struct {
	// isMonthOver says that the bill was fetched after the month's end.
	isMonthOver bool
	status      Status
	notes       []data.Phrase

	canForecast bool
	days        running
	soFar       map[string]charges
	due         map[string]data.Money
}

// charges is a cost in its two kinds.
type charges struct{ usage, orders data.Money }

// accountOutlook goes by the day on which the bill was fetched, not by today.
func (q Query) accountOutlook(r data.Reader) accountOutlook {
	month := q.Span.Last
	bill := q.derived(Bill, query.Subscription).costs(r)
	o := accountOutlook{status: bill.status}
	switch {
	case !bill.status.Complete():
		return o
	case data.MonthOf(bill.extent.AsOf) != month && q.Files && bill.status.provisional && !bill.extent.Covers(month):
		note := data.Say("The files' usage stops before the end of %s, so they may lack some of it.", month.String())
		o.notes = []data.Phrase{note}
		return o
	case data.MonthOf(bill.extent.AsOf) != month:
		return accountOutlook{isMonthOver: true, soFar: chargesOf(bill)}
	case slices.ContainsFunc(q.used(), query.Dimension.IsTime):
		o.notes = []data.Phrase{data.Say("A filter on days or months has no forecast.")}
		return o
	}
	o.days = q.running(r)
	o.status.include(o.days.status)
	lastMonth := q.derived(Bill, query.Subscription, query.Day).inMonth(month - 1).costs(r)
	if !lastMonth.status.isOutOfReach() {
		o.status.include(lastMonth.status)
	}
	renewals, status := q.knownRenewals(r, bill)
	o.status.include(status)
	if !o.status.Complete() {
		return o
	}
	// One day is what two fetches around midnight differ by.
	if o.days.days < bill.extent.CompleteDays(month)-1 {
		lastDay := month.Day(o.days.days).Format(time.DateOnly)
		o.status.warn(data.Say("The forecast goes by days that end on %s, well before the bill does.", lastDay))
	}
	o.canForecast = !o.days.isRedrawn
	o.soFar = chargesOf(bill)
	switch {
	case renewals != nil:
		o.due = renewals
	case lastMonth.status.Complete() && lastMonth.extent.BegunDays(month-1) == (month-1).Days():
		o.due = ordersAfter(lastMonth, bill.extent.BegunDays(month))
		if o.canForecast && q.canKnowRenewals() {
			o.notes = []data.Phrase{data.Say("The forecast goes by last month's orders, not by known renewals.")}
		}
	default:
		note := data.Say("Without the days of %s, the forecast leaves out orders that will fall due.", (month - 1).String())
		o.notes = []data.Phrase{note}
	}
	return o
}

// chargesOf takes costs that are grouped by subscription.
func chargesOf(bill costs) map[string]charges {
	sums := map[string]charges{}
	for g := range bill.Len() {
		sum := sums[bill.Currency(g)]
		if bill.Key(g, 0) == data.PayAsYouGo {
			sum.usage = sum.usage.Add(bill.cost(g))
		} else {
			sum.orders = sum.orders.Add(bill.cost(g))
		}
		sums[bill.Currency(g)] = sum
	}
	return sums
}

// ordersAfter takes costs that are grouped by subscription and day.
func ordersAfter(month costs, day int) map[string]data.Money {
	sums := map[string]data.Money{}
	for g := range month.Len() {
		if month.Key(g, 0) != data.PayAsYouGo && DayOf(month.Key(g, 1)) > day {
			sums[month.Currency(g)] = sums[month.Currency(g)].Add(month.cost(g))
		}
	}
	return sums
}

// forecastIn is false without the rows, or with too few days to go on.
func (o accountOutlook) forecastIn(currency string) (Forecast, bool) {
	if o.isMonthOver {
		sum := o.soFar[currency]
		total := sum.usage.Add(sum.orders)
		return Forecast{Currency: currency, Low: total, Mid: total, High: total, Usage: sum.usage, Orders: sum.orders}, true
	}
	if !o.canForecast {
		return Forecast{}, false
	}
	series := o.days.total(currency)
	rest, possible := outlook.Forecast(series, o.days.month.Days()-o.days.days)
	soFar := o.soFar[currency]
	if !possible {
		return Forecast{}, false
	}
	var settled data.Money
	for _, amount := range series.Days[o.days.first:] {
		settled = settled.Add(amount)
	}
	// Usage that is too new to have a level is no reason to expect none.
	isCharged := func(m data.Money) bool { return !m.IsZero() }
	isRunning := slices.ContainsFunc(series.Days[len(series.Days)-2:], isCharged) || soFar.usage.Sub(settled).Cmp(cent) >= 0
	if rest.Mid.IsZero() && isRunning && o.days.days < o.days.month.Days() {
		return Forecast{}, false
	}
	// Usage cannot end below what the bill already shows.
	usage := func(rest data.Money) data.Money { return larger(settled.Add(rest), soFar.usage).Round(2) }
	f := Forecast{Currency: currency, Usage: usage(rest.Mid), Orders: soFar.orders, Due: larger(data.Money{}, o.due[currency])}
	f.Low = usage(rest.Low).Add(f.Orders)
	f.Mid = f.Usage.Add(f.Orders).Add(f.Due)
	f.High = usage(rest.High).Add(f.Orders).Add(f.Due)
	return f, true
}

// currencies lists those with charges so far, or else those of the month before.
func (o accountOutlook) currencies() []string {
	var all []string
	for currency := range o.soFar {
		all = append(all, currency)
	}
	if len(all) == 0 {
		all = sortedKeys(o.due)
		for key := range o.days.products {
			all = append(all, key.currency)
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

func larger(a, b data.Money) data.Money { return slices.MaxFunc([]data.Money{a, b}, data.Money.Cmp) }
