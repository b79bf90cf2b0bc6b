package forecast

import (
	"maps"
	"slices"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/outlook"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/cost"
	"github.com/alicost/alicost/data/report/internal/expiry"
	"github.com/alicost/alicost/data/report/internal/figure"
	"github.com/alicost/alicost/data/report/internal/running"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// account is what can be said of the rest of one account's month.
type account struct {
	// isMonthOver says that the bill was fetched after the month's end.
	isMonthOver bool
	canForecast bool
	days        running.Cost
	soFar       map[string]charges
	due         map[string]data.Money
}

// charges is a cost in its two kinds.
type charges struct{ usage, orders data.Money }

// readAccount goes by the day on which the bill was fetched, not by today.
func readAccount(a scope.Account, q ask.Question) account {
	month := q.Span.Last
	billed := a.Child()
	bill := cost.Of(billed.Scope, q.Bill(query.Subscription))
	isPast := billed.Complete() && data.MonthOf(bill.Extent.AsOf) != month
	stopsEarly := isPast && !a.Source.IsLive && billed.IsProvisional && !bill.Extent.Covers(month)
	if isPast && !stopsEarly {
		return account{isMonthOver: true, soFar: chargesOf(bill)}
	}
	a.Include(billed.Status)
	switch {
	case !billed.Complete():
	case stopsEarly:
		a.Note(data.Say("The files' usage stops before the end of %s, so they may lack some of it.", month.String()))
	case q.UsesTime():
		a.Note(data.Say("A filter on days or months has no forecast."))
	default:
		return readOpenMonth(a, q, bill, billed.Loading)
	}
	return account{}
}

func readOpenMonth(a scope.Account, q ask.Question, bill cost.Costs, isBillLoading bool) account {
	month := q.Span.Last
	o := account{days: running.Read(a, q)}
	earlier := a.Child()
	lastMonth := cost.Of(earlier.Scope, q.Bill(query.Subscription, query.Day).InMonth(month-1))
	if !earlier.IsOutOfReach() {
		a.Include(earlier.Status)
	}
	renewals := expiry.KnownRenewals(a, q, bill.Extent.AsOf, isBillLoading)
	if !a.Complete() {
		return o
	}
	// One day is what two fetches around midnight differ by.
	if o.days.Days < bill.Extent.CompleteDays(month)-1 {
		lastDay := month.Day(o.days.Days).Format(time.DateOnly)
		a.Warn(data.Say("The forecast goes by days that end on %s, well before the bill does.", lastDay))
	}
	o.canForecast = !o.days.IsRedrawn
	o.soFar = chargesOf(bill)
	switch {
	case renewals != nil:
		o.due = renewals
	case earlier.Complete() && lastMonth.Extent.BegunDays(month-1) == (month-1).Days():
		o.due = ordersAfter(lastMonth, bill.Extent.BegunDays(month))
		if o.canForecast && expiry.CanKnowRenewals(a.Scope, q) {
			a.Note(data.Say("The forecast goes by last month's orders, not by known renewals."))
		}
	default:
		a.Note(data.Say("Without the days of %s, the forecast leaves out orders that will fall due.", (month - 1).String()))
	}
	return o
}

// chargesOf takes costs that are grouped by subscription.
func chargesOf(bill cost.Costs) map[string]charges {
	sums := map[string]charges{}
	for g := range bill.Len() {
		sum := sums[bill.Currency(g)]
		if bill.Key(g, 0) == data.PayAsYouGo {
			sum.usage = sum.usage.Add(bill.At(g))
		} else {
			sum.orders = sum.orders.Add(bill.At(g))
		}
		sums[bill.Currency(g)] = sum
	}
	return sums
}

// ordersAfter takes costs that are grouped by subscription and day.
func ordersAfter(month cost.Costs, day int) map[string]data.Money {
	sums := map[string]data.Money{}
	for g := range month.Len() {
		if month.Key(g, 0) != data.PayAsYouGo && ask.DayOf(month.Key(g, 1)) > day {
			sums[month.Currency(g)] = sums[month.Currency(g)].Add(month.At(g))
		}
	}
	return sums
}

// forecastIn is false without the rows, or with too few days to go on.
func (o account) forecastIn(currency string) (Forecast, bool) {
	if o.isMonthOver {
		sum := o.soFar[currency]
		total := sum.usage.Add(sum.orders)
		return Forecast{Currency: currency, Low: total, Mid: total, High: total, Usage: sum.usage, Orders: sum.orders}, true
	}
	if !o.canForecast {
		return Forecast{}, false
	}
	series := o.days.Total(currency)
	rest, possible := outlook.Forecast(series, o.days.Month.Days()-o.days.Days)
	soFar := o.soFar[currency]
	if !possible {
		return Forecast{}, false
	}
	var settled data.Money
	for _, amount := range series.Days[len(series.Days)-o.days.Days:] {
		settled = settled.Add(amount)
	}
	// Usage that is too new to have a level is no reason to expect none.
	isCharged := func(m data.Money) bool { return !m.IsZero() }
	hasUnsettled := soFar.usage.Sub(settled).Cmp(figure.Cent) >= 0
	isRunning := hasUnsettled || slices.ContainsFunc(series.Days[len(series.Days)-2:], isCharged)
	if rest.Mid.IsZero() && isRunning && o.days.Days < o.days.Month.Days() {
		return Forecast{}, false
	}
	// Usage cannot end below what the bill already shows.
	usage := func(rest data.Money) data.Money { return figure.Larger(settled.Add(rest), soFar.usage).Round(2) }
	f := Forecast{Currency: currency, Usage: usage(rest.Mid), Orders: soFar.orders}
	f.Due = figure.Larger(data.Money{}, o.due[currency])
	f.Low = usage(rest.Low).Add(f.Orders)
	f.Mid = f.Usage.Add(f.Orders).Add(f.Due)
	f.High = usage(rest.High).Add(f.Orders).Add(f.Due)
	return f, true
}

// currencies lists those with charges so far, or else those of the month before.
func (o account) currencies() []string {
	if len(o.soFar) > 0 {
		return slices.Collect(maps.Keys(o.soFar))
	}
	return append(figure.Currencies(o.due), o.days.Currencies()...)
}
