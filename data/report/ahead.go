package report

import (
	"math"
	"slices"
	"strconv"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

func aheadReport() definition {
	return definition{
		kind: Ahead, summary: "orders that are still to amortize", build: ahead,
		takesWords: true, basis: amortizedMeasure, isPartOfCost: true,
		options: []Option{measureOption()},
		empty:   func(q Query) data.Phrase { return data.Say("Nothing is left to amortize after %s.", q.Span.String()) },
	}
}

// openOrder is an order that still has a balance.
type openOrder struct {
	order
	table     *data.Table
	row       int
	currency  string
	remaining data.Money

	ends    data.Month // 0 when there is nothing to estimate it from
	monthly data.Money // what it costs in 30 days
	isGiven bool       // its end is in the service's own future rows
}

// soon is how many months ahead an order counts as about to run out.
const soon = 2

// longestOrder, in days, rules out estimates from a rate that is not one.
const longestOrder = 3660

// ahead lists the orders that still have a balance, soonest to run out first.
func ahead(r data.Reader, q Query) *Result {
	q.Perspective = ByAmortizationMonth
	result := &Result{Query: q, sorted: Order{Column: "ends"}}
	var orders []openOrder
	status := q.eachPayer(r, func(r data.Reader) Status {
		all, status := q.amortizedRows(r, q.Span.Last)
		q.requireBalances(all, &status)
		open := all.openOrders()
		if status.Complete() {
			result.dependOn(q.estimateEndings(r, all, open))
			q.takeGivenEndings(r, all, open)
		}
		orders = append(orders, open...)
		return status
	})
	result.Status.include(status)
	if status.Complete() {
		result.findEndingSoon(orders)
	}
	result.listOrders(orders)
	result.addPayerColumn(r, result.sampledPayer)
	result.Notes = append(q.noteMeasure(), notForSettlement())
	return result
}

func (a amortizedRows) openOrders() []openOrder {
	open, _ := nonZero(a.Selection, a.remaining)
	orders := make([]openOrder, len(open.Rows))
	for i, r := range open.Rows {
		row := int(r)
		orders[i] = openOrder{
			order: a.orderOf(row), table: a.Table, row: row,
			currency: a.Table.Text(data.Currency, row), remaining: a.remaining.At(row),
		}
	}
	return orders
}

func (r *Result) listOrders(orders []openOrder) {
	r.size = len(orders)
	r.rows = entries(func(i int) entry {
		o := orders[i]
		terms := query.Filter{
			query.Exactly(query.Instance, o.instance),
			query.Exactly(query.Product, o.product),
			query.Exactly(query.Account, o.owner),
		}
		return entry{currency: o.currency, table: o.table, row: o.row, terms: terms}
	})
	instance := sampled(query.Instance, r.rows)
	instance.Detail = false
	ends := cellColumn("ends", data.Say("Runs out"), Text, func(i int) Cell { return orders[i].ending() })
	ends.key = func(i int) string {
		if orders[i].ends == 0 {
			return "unknown"
		}
		return orders[i].ends.String()
	}
	monthly := numberColumn("monthly", data.Say("A month"), Amount, func(i int) data.Money { return orders[i].monthly })
	r.Columns = []Column{
		instance, sampled(query.Product, r.rows), sampled(query.BilledIn, r.rows), ends,
		textColumn("estimated", data.Phrase{}, func(i int) string { return strconv.FormatBool(!orders[i].isGiven) }),
		numberColumn(amountColumn, data.Say("Still to amortize"), Amount, func(i int) data.Money { return orders[i].remaining }),
		monthly.when(func(i int) bool { return !orders[i].monthly.IsZero() }),
		numberColumn("billed", data.Say("Billed"), Amount, func(i int) data.Money { return orders[i].total }).detail(),
	}
	r.sumTotals(amountColumn, "billed")
}

func (o openOrder) ending() Cell {
	switch {
	case o.ends == 0:
		return Cell{Label: data.Say("too new to tell")}
	case o.isGiven:
		return Cell{Key: o.ends.String()}
	}
	return Cell{Key: o.ends.String(), Label: data.Say("about %s", o.ends.String())}
}

// estimateEndings divides each balance by the order's daily rate. Only a month
// that the order ran through in full gives that rate. The status is that of the
// month before, where that is needed.
func (q Query) estimateEndings(r data.Reader, all amortizedRows, orders []openOrder) (status Status) {
	month := all.month
	rates := map[order]data.Money{}
	if !all.extent.Covers(month) {
		var before amortizedRows
		before, status = q.amortizedRows(r, month-1)
		rates = before.dailyRates()
	}
	terms := all.renewalTerms()
	for i := range orders {
		o := &orders[i]
		if term := terms[o.order]; term > 0 {
			o.ends = month + term
			o.monthly = o.total.Div(data.Whole(int64(term))).Round(2)
			continue
		}
		rate, found := rates[o.order]
		if !found && status.Complete() {
			rate = all.rateSoFar(o.row, o.total)
		}
		daysLeft := all.current.At(o.row).Add(o.remaining).Div(rate).Round(0).Approximate()
		if daysLeft >= 1 && daysLeft < longestOrder {
			o.ends = data.MonthOf(month.Day(int(daysLeft)))
			o.monthly = slices.MinFunc([]data.Money{rate.Times(30).Round(2), o.total}, data.Money.Cmp)
		}
	}
	return status
}

// dailyRate is 0 for an order that began within the month.
func (a amortizedRows) dailyRate(row int) data.Money {
	if a.previous.At(row).IsZero() {
		return data.Money{}
	}
	return a.current.At(row).Div(data.Whole(int64(a.extent.CompleteDays(a.month))))
}

// rateSoFar is dailyRate for a month that may be open. Its amount may then be of
// any number of days from the complete ones to those begun, so the rate that
// gives the order the likeliest term is taken. Too few days leave that open.
func (a amortizedRows) rateSoFar(row int, total data.Money) data.Money {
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

func (a amortizedRows) dailyRates() map[order]data.Money {
	rates := map[order]data.Money{}
	for _, row := range a.Rows {
		if !a.previous.At(int(row)).IsZero() {
			rates[a.orderOf(int(row))] = a.dailyRate(int(row))
		}
	}
	return rates
}

// renewalTerms takes a renewal to run as long as the order before it, which ends this month.
func (a amortizedRows) renewalTerms() map[order]data.Month {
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
func (q Query) takeGivenEndings(r data.Reader, all amortizedRows, orders []openOrder) {
	oldest := data.MonthOf(all.extent.AsOf) - data.Month(data.AmortizedBill.History()) + 1
	byBill := map[data.Month]map[order]data.Month{}
	for i := range orders {
		o := &orders[i]
		billedIn, err := data.ParseMonth(o.billedIn)
		if err != nil || billedIn < oldest {
			continue
		}
		if byBill[billedIn] == nil {
			byBill[billedIn] = q.lastMonths(r, billedIn)
		}
		if last := byBill[billedIn][o.order]; last > all.month {
			o.ends = last
			o.isGiven = true
		}
	}
}

// lastMonths returns the month in which each order of one bill runs out, where it has that row.
func (q Query) lastMonths(r data.Reader, billedIn data.Month) map[order]data.Month {
	q.background = true
	request := data.Request{Set: data.AmortizedBill, Month: billedIn, Narrow: data.Narrow{Subscription: data.Subscription}}
	bill, _ := q.amortizedRowsOf(r, request)
	months := map[order]data.Month{}
	for _, r := range bill.Rows {
		row := int(r)
		if month, err := data.ParseMonth(bill.period(row)); err == nil && bill.remaining.At(row).IsZero() {
			months[bill.orderOf(row)] = max(months[bill.orderOf(row)], month)
		}
	}
	return months
}

func (r *Result) findEndingSoon(orders []openOrder) {
	horizon := r.Query.Span.Last + soon
	counts := map[string]int{}
	left := map[string]data.Money{}
	unknown := 0
	for _, o := range orders {
		if o.ends == 0 {
			unknown++
		} else if o.ends <= horizon {
			counts[o.currency]++
			left[o.currency] = left[o.currency].Add(o.remaining)
		}
	}
	for _, currency := range sortedKeys(left) {
		r.Findings = append(r.Findings, data.Say("Orders that run out by %s: %s, with %s left to amortize.",
			horizon.String(), strconv.Itoa(counts[currency]), inWords(left[currency], currency)))
	}
	if unknown > 0 {
		r.Findings = append(r.Findings, data.Say("Orders that are too new to tell: %s.", strconv.Itoa(unknown)))
	}
	if slices.ContainsFunc(orders, func(o openOrder) bool { return !o.isGiven }) {
		r.Findings = append(r.Findings, data.Say("\"About\" marks an estimate: the service gives no future rows for that order."))
	}
}
