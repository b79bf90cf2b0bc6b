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
	bill expiry.OpenBill
	// isMonthOver says that the bill was fetched after the month's end.
	isMonthOver bool
	// isOpen says that the rest of the month is asked for, and canForecast that its days allow it.
	isOpen, canForecast bool
	days                running.Cost
	soFar               map[string]charges
	// lastOrders is last month's from after this day, or nil without its days.
	lastOrders map[string]data.Money
	renewals   expiry.Renewals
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
	if isPast && !stopsEarly && !billed.MayLackCost {
		return account{isMonthOver: true, soFar: chargesOf(bill)}
	}
	a.Include(billed.Status)
	if !billed.Complete() {
		return account{}
	}
	o := account{soFar: chargesOf(bill)}
	o.bill = expiry.OpenBill{Payer: a.Payer(), AsOf: bill.Extent.AsOf, IsLoading: billed.Loading}
	switch {
	case isPast && billed.MayLackCost: // its warning says why
	case stopsEarly:
		a.Note(data.Say("The files' usage stops before the end of %s, so they may lack some of it.", month.String()))
	case q.UsesTime():
		a.Note(data.Say("A filter on days or months has no forecast."))
	default:
		o.readDays(a, q, bill.Extent)
	}
	return o
}

func (o *account) readDays(a scope.Account, q ask.Question, bill data.Extent) {
	month := q.Span.Last
	o.isOpen = true
	o.days = running.Read(a, q)
	earlier := a.Child()
	lastMonth := cost.Of(earlier.Scope, q.Bill(query.Subscription, query.Day).InMonth(month-1))
	if !earlier.IsOutOfReach() {
		a.Include(earlier.Status)
	}
	if !a.Complete() {
		return
	}
	// One day is what two fetches around midnight differ by.
	if o.days.Days < bill.CompleteDays(month)-1 {
		lastDay := month.Day(o.days.Days).Format(time.DateOnly)
		a.Warn(data.Say("The forecast goes by days that end on %s, well before the bill does.", lastDay))
	}
	o.canForecast = !o.days.IsRedrawn
	if earlier.Complete() && lastMonth.Extent.BegunDays(month-1) == (month-1).Days() {
		o.lastOrders = ordersAfter(lastMonth, bill.BegunDays(month))
	}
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

// due returns the orders to come. Where the known renewals may not be all, it is at least last month's.
func (o account) due(currency string) data.Money {
	if o.renewals.AreAll {
		return o.renewals.All[currency]
	}
	return figure.Larger(o.renewals.All[currency], o.lastOrders[currency])
}

// lacksOrders reports that some of the orders to come are known to be left out.
func (o account) lacksOrders() bool {
	return o.renewals.LacksList || o.renewals.Unpriced != "" || !o.renewals.AreAll && o.lastOrders == nil
}

// estimateIn falls back on the usage so far, where it has no rate to go by.
func (o account) estimateIn(currency string) estimate {
	soFar := o.soFar[currency]
	usage, hasRate := o.usageIn(currency)
	// Usage cannot end below what the bill already shows.
	atLeast := func(usage data.Money) data.Money { return figure.Larger(usage, soFar.usage) }
	if !hasRate {
		usage = outlook.Range{Low: soFar.usage, Mid: soFar.usage, High: atLeast(usage.High)}
	}
	f := Forecast{Currency: currency, Usage: atLeast(usage.Mid), Orders: soFar.orders, Due: o.due(currency)}
	f.Low = atLeast(usage.Low).Add(f.Orders).Add(o.renewals.Certain[currency])
	f.Mid = f.Usage.Add(f.Orders).Add(f.Due)
	f.High = atLeast(usage.High).Add(f.Orders).Add(f.Due)
	return estimate{f, hasRate, !o.isMonthOver && (!hasRate || o.lacksOrders())}
}

// usageIn returns the whole month's. It is false without the rows, or with too few days to go on.
func (o account) usageIn(currency string) (outlook.Range, bool) {
	if !o.canForecast {
		return outlook.Range{}, false
	}
	series := o.days.Total(currency)
	month := o.days.Month
	settled := sum(series.Days[len(series.Days)-o.days.Days:])
	today := month.DaysBegun(o.bill.AsOf)
	open := outlook.OpenDays{Days: o.days.OpenDays(currency, today)}
	open.Unsettled = o.soFar[currency].usage.Sub(settled).Sub(sum(open.Days))
	open.Elapsed = data.Whole(int64(o.bill.AsOf.Sub(month.Day(today)) / time.Minute)).Div(data.Whole(24 * 60))
	rest, isKnown := outlook.Forecast(series, open, month.Days()-o.days.Days)
	if !isKnown {
		return outlook.Range{}, false
	}
	// Usage that is too new to have a level is no reason to expect none.
	rate, _ := outlook.Rate(series)
	hasUnsettled := o.soFar[currency].usage.Sub(settled).Cmp(figure.Cent) >= 0
	isTooNew := rate.IsZero() && (hasUnsettled || !series.Days[len(series.Days)-1].IsZero())
	whole := func(rest data.Money) data.Money { return settled.Add(rest).Round(2) }
	return outlook.Range{Low: whole(rest.Low), Mid: whole(rest.Mid), High: whole(rest.High)}, !isTooNew
}

func sum(amounts []data.Money) (total data.Money) {
	for _, amount := range amounts {
		total = total.Add(amount)
	}
	return total
}

// currencies lists those with charges so far or orders to come, or else those of the month before.
func (o account) currencies() []string {
	all := slices.AppendSeq(figure.Currencies(o.renewals.All), maps.Keys(o.soFar))
	if len(o.soFar) > 0 {
		return all
	}
	return slices.Concat(all, figure.Currencies(o.lastOrders), o.days.Currencies())
}
