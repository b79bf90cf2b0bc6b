package report

import (
	"slices"
	"strconv"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// ending is when an order will have been amortized in full.
type ending struct {
	month   data.Month // 0 when there is nothing to estimate it from
	monthly data.Money // what it costs in 30 days
	isGiven bool       // by the service's own future rows
}

// soon is how many months ahead an order counts as about to run out.
const soon = 2

// longestOrder, in days, rules out estimates from a rate that is not one.
const longestOrder = 3660

// ahead lists the orders that still have a balance, soonest to run out first.
func ahead(r data.Reader, q Query) *Result {
	q.Perspective = ByAmortizationMonth
	month := q.Span.Last
	all, status := q.amortizedRows(r, month)
	open, _ := nonZero(all.Selection, all.remaining)
	endings := make([]ending, len(open.Rows))
	if status.Complete() {
		estimateEndings(r, q, all, open.Rows, endings)
		takeGivenEndings(r, q, all, open.Rows, endings)
	}
	result := &Result{Query: q, Status: status, size: len(open.Rows), sorted: Order{Column: "ends"}}
	result.rows = entries(func(i int) entry {
		row := int(open.Rows[i])
		key := all.orderOf(row)
		return entry{currency: all.Table.Text(data.Currency, row), table: all.Table, row: row, terms: query.Filter{
			query.Exactly(query.Instance, key.instance), query.Exactly(query.Product, key.product), query.Exactly(query.Account, key.owner)}}
	})
	instance := sampled(query.Instance, result.rows)
	instance.Detail = false
	ends := codeColumn("ends", data.Say("Runs out"), func(i int) (string, data.Phrase) {
		switch e := endings[i]; {
		case e.month == 0:
			return "", data.Say("too new to tell")
		case e.isGiven:
			return e.month.String(), data.Phrase{}
		default:
			return e.month.String(), data.Say("about %s", e.month.String())
		}
	})
	ends.key = func(i int) string {
		if endings[i].month == 0 {
			return "unknown"
		}
		return endings[i].month.String()
	}
	result.Columns = []Column{
		instance, sampled(query.Product, result.rows), sampled(query.BilledIn, result.rows), ends,
		textColumn("estimated", data.Phrase{}, func(i int) string { return strconv.FormatBool(!endings[i].isGiven) }),
		numberColumn("amount", data.Say("Still to amortize"), Amount, func(i int) data.Money { return all.remaining.At(int(open.Rows[i])) }),
		numberColumn("monthly", data.Say("A month"), Amount, func(i int) data.Money { return endings[i].monthly }).
			when(func(i int) bool { return !endings[i].monthly.IsZero() }),
		numberColumn("billed", data.Say("Billed"), Amount, func(i int) data.Money { return all.whole.At(int(open.Rows[i])) }).detail(),
	}
	result.sumTotals("amount", "billed")
	result.findEndingSoon(endings)
	result.Notes = append(q.noteMeasure(), notForSettlement())
	return result
}

// estimateEndings divides each balance by the order's daily rate. Only a month
// that the order ran through in full gives that rate.
func estimateEndings(r data.Reader, q Query, all amortizedRows, rows []int32, endings []ending) {
	month := all.month
	rates, days := map[order]data.Money{}, settledDays(month, r.Now())
	if days < month.Days() {
		before, _ := q.amortizedRows(r, month-1)
		for _, row := range before.Rows {
			if row := int(row); !before.previous.At(row).IsZero() {
				rates[before.orderOf(row)] = before.current.At(row).Div(data.Whole(int64((month - 1).Days())))
			}
		}
	}
	// A renewal probably runs as long as the order before it, which ends this month.
	terms := map[order]data.Month{}
	for _, row := range all.Rows {
		renewed := all.orderOf(int(row))
		if billed, err := data.ParseMonth(renewed.billedIn); err == nil && billed < month && all.remaining.At(int(row)).IsZero() {
			renewed.billedIn = month.String()
			terms[renewed] = month - billed
		}
	}
	for i, row := range rows {
		row := int(row)
		if term := terms[all.orderOf(row)]; term > 0 {
			endings[i] = ending{month: month + term, monthly: all.whole.At(row).Div(data.Whole(int64(term))).Round(2)}
			continue
		}
		rate, found := rates[all.orderOf(row)]
		if !found && !all.previous.At(row).IsZero() {
			rate = all.current.At(row).Div(data.Whole(int64(days)))
		}
		left := all.current.At(row).Add(all.remaining.At(row)).Div(rate).Round(0).Approximate()
		if left >= 1 && left < longestOrder {
			endings[i] = ending{month: data.MonthOf(month.Day(int(left))), monthly: slices.MinFunc([]data.Money{rate.Times(30).Round(2), all.whole.At(row)}, data.Money.Cmp)}
		}
	}
}

// takeGivenEndings replaces estimates where the service lists an order's last
// month. Whether it ever lists future months is not documented.
func takeGivenEndings(r data.Reader, q Query, all amortizedRows, rows []int32, endings []ending) {
	q.Perspective, q.background = ByBillingMonth, true
	oldest := data.MonthOf(r.Now()) - data.Month(data.AmortizedBill.History()) + 1
	lastMonths, read := map[order]data.Month{}, map[data.Month]bool{}
	for i, row := range rows {
		key := all.orderOf(int(row))
		if billedIn, err := data.ParseMonth(key.billedIn); err == nil && billedIn >= oldest && !read[billedIn] {
			read[billedIn] = true
			orders, _ := q.rows(r, data.Request{Set: data.AmortizedBill, Month: billedIn, Narrow: data.Narrow{Subscription: data.Subscription}})
			measure := q.AmortizedMeasure().Field
			_, _, remaining := measure.Amortized()
			bill := amortizedRows{Selection: orders, whole: orders.Table.Numbers(measure)}
			for _, row := range orders.Rows {
				if row := int(row); orders.Table.Number(remaining, row).IsZero() && bill.period(row) > all.month.String() {
					lastMonths[bill.orderOf(row)], _ = data.ParseMonth(bill.period(row))
				}
			}
		}
		if last := lastMonths[key]; last != 0 {
			endings[i].month, endings[i].isGiven = last, true
		}
	}
}

func (r *Result) findEndingSoon(endings []ending) {
	horizon, estimated := r.Query.Span.Last+soon, false
	for _, total := range r.Totals {
		count, left := 0, data.Money{}
		for i, e := range endings {
			estimated = estimated || !e.isGiven
			if e.month != 0 && e.month <= horizon && r.rows.Currency(i) == total.Currency {
				count, left = count+1, left.Add(r.Columns[r.Column("amount")].number(i))
			}
		}
		if count > 0 {
			r.Findings = append(r.Findings, data.Say("Orders that run out by %s: %s, with %s left to amortize.", horizon.String(), strconv.Itoa(count), inWords(left, total.Currency)))
		}
	}
	if unknown := len(slices.DeleteFunc(slices.Clone(endings), func(e ending) bool { return e.month != 0 })); unknown > 0 {
		r.Findings = append(r.Findings, data.Say("Orders that are too new to tell: %s.", strconv.Itoa(unknown)))
	}
	if estimated {
		r.Findings = append(r.Findings, data.Say("\"About\" marks an estimate: the service gives no future rows for that order."))
	}
}
