package amortize

import (
	"math"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// OpenOrder is an order that still has a balance.
type OpenOrder struct {
	Table             *data.Table
	Row               int
	Currency          string
	Billed, Remaining data.Money

	Ends    data.Month // 0 when there is nothing to estimate it from
	Monthly data.Money // what it costs in 30 days
	IsGiven bool       // its end is in the service's own future rows

	order order
}

// Terms selects the order's instance.
func (o OpenOrder) Terms() query.Filter {
	return query.Filter{
		query.Exactly(query.Instance, o.order.instance),
		query.Exactly(query.Product, o.order.product),
		query.Exactly(query.Account, o.order.owner),
	}
}

// longestOrder, in days, rules out estimates from a rate that is not one.
const longestOrder = 3660

// OpenOrders lists those that have a balance after the span's last month.
func OpenOrders(s scope.Scope, q Question) (orders []OpenOrder) {
	for a := range s.Accounts(q.Question) {
		all := q.readWithBalances(a)
		open := all.openOrders()
		if a.Complete() {
			monthBefore := a.Child()
			q.estimateEndings(monthBefore, all, open)
			a.IncludeOptional(monthBefore.Status)
			q.takeGivenEndings(a.InBackground().Child(), all, open)
		}
		orders = append(orders, open...)
	}
	return orders
}

func (a monthRows) openOrders() []OpenOrder {
	open, _ := nonZero(a.Selection, a.remaining)
	orders := make([]OpenOrder, len(open.Rows))
	for i, r := range open.Rows {
		row := int(r)
		orders[i] = OpenOrder{
			order: a.orderOf(row), Table: a.Table, Row: row,
			Currency: a.Table.Text(data.Currency, row), Billed: a.whole.At(row), Remaining: a.remaining.At(row),
		}
	}
	return orders
}

// estimateEndings divides each balance by the order's daily rate. Only a month
// that the order ran through in full gives that rate.
func (q Question) estimateEndings(a scope.Account, all monthRows, orders []OpenOrder) {
	month := all.month
	rates := map[order]data.Money{}
	if !all.extent.Covers(month) {
		rates = q.read(a, month-1).dailyRates()
	}
	terms := all.renewalTerms()
	for i := range orders {
		o := &orders[i]
		if term := terms[o.order]; term > 0 {
			o.Ends = month + term
			o.Monthly = o.Billed.Div(data.Whole(int64(term))).Round(2)
			continue
		}
		rate, found := rates[o.order]
		if !found && a.Complete() {
			rate = all.rateSoFar(o.Row, o.Billed)
		}
		daysLeft := all.current.At(o.Row).Add(o.Remaining).Div(rate).Round(0).Approximate()
		if daysLeft >= 1 && daysLeft < longestOrder {
			o.Ends = data.MonthOf(month.Day(int(daysLeft)))
			o.Monthly = slices.MinFunc([]data.Money{rate.Times(30).Round(2), o.Billed}, data.Money.Cmp)
		}
	}
}

// dailyRate is 0 for an order that began within the month.
func (a monthRows) dailyRate(row int) data.Money {
	if a.previous.At(row).IsZero() {
		return data.Money{}
	}
	return a.current.At(row).Div(data.Whole(int64(a.extent.CompleteDays(a.month))))
}

// rateSoFar is dailyRate for a month that may be open. Its amount may then be of
// any number of days from the complete ones to those begun, so the rate that
// gives the order the likeliest term is taken. Too few days leave that open.
func (a monthRows) rateSoFar(row int, total data.Money) data.Money {
	const fewestDays = 7
	complete := a.extent.CompleteDays(a.month)
	switch {
	case a.extent.Covers(a.month):
		return a.dailyRate(row)
	case complete < fewestDays || a.previous.At(row).IsZero() || a.current.At(row).IsZero():
		return data.Money{}
	}
	var best data.Money
	least := math.Inf(1)
	for days := complete; days <= a.extent.BegunDays(a.month); days++ {
		rate := a.current.At(row).Div(data.Whole(int64(days)))
		months := total.Div(rate).Approximate() * 12 / 365
		for _, term := range []float64{1, 2, 3, 4, 5, 6, 9, 12, 24, 36, 48, 60} {
			if miss := math.Abs(months/term - 1); miss < least {
				best = rate
				least = miss
			}
		}
	}
	return best
}

func (a monthRows) dailyRates() map[order]data.Money {
	rates := map[order]data.Money{}
	for _, row := range a.Rows {
		if !a.previous.At(int(row)).IsZero() {
			rates[a.orderOf(int(row))] = a.dailyRate(int(row))
		}
	}
	return rates
}

// renewalTerms takes a renewal to run as long as the order before it, which ends this month.
func (a monthRows) renewalTerms() map[order]data.Month {
	terms := map[order]data.Month{}
	for _, row := range a.Rows {
		renewed := a.orderOf(int(row))
		billed, err := data.ParseMonth(renewed.billedIn)
		if err == nil && billed < a.month && a.remaining.At(int(row)).IsZero() {
			renewed.billedIn = a.month.String()
			terms[renewed] = a.month - billed
		}
	}
	return terms
}

// takeGivenEndings replaces estimates where the service lists an order's last
// month. Whether it ever lists future months is not documented.
func (q Question) takeGivenEndings(a scope.Account, all monthRows, orders []OpenOrder) {
	oldest := data.MonthOf(all.extent.AsOf) - data.Month(data.AmortizedBill.History()) + 1
	byBill := map[data.Month]map[order]data.Month{}
	for i := range orders {
		o := &orders[i]
		billedIn, err := data.ParseMonth(o.order.billedIn)
		if err != nil || billedIn < oldest {
			continue
		}
		if byBill[billedIn] == nil {
			byBill[billedIn] = q.lastMonths(a, billedIn)
		}
		if last := byBill[billedIn][o.order]; last > all.month {
			o.Ends = last
			o.IsGiven = true
		}
	}
}

// lastMonths returns the month in which each order of one bill runs out, where it has that row.
func (q Question) lastMonths(a scope.Account, billedIn data.Month) map[order]data.Month {
	request := data.Request{Set: data.AmortizedBill, Month: billedIn, Narrow: data.Narrow{Subscription: data.Subscription}}
	bill := q.readRequest(a, request)
	months := map[order]data.Month{}
	for _, r := range bill.Rows {
		row := int(r)
		if month, err := data.ParseMonth(bill.period(row)); err == nil && bill.remaining.At(row).IsZero() {
			months[bill.orderOf(row)] = max(months[bill.orderOf(row)], month)
		}
	}
	return months
}
