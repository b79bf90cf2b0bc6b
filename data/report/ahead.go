package report

import (
	"slices"
	"strconv"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/amortize"
	"github.com/alicost/alicost/data/report/internal/scope"
)

func aheadReport() definition {
	return definition{
		kind: Ahead, summary: "orders that are still to amortize", build: ahead,
		takesWords: true, basis: amortizedMeasure, isPartOfCost: true,
		options: []Option{measureOption()},
		empty:   func(q Query) data.Phrase { return data.Say("Nothing is left to amortize after %s.", q.Span.String()) },
	}
}

// soon is how many months ahead an order counts as about to run out.
const soon = 2

// ahead lists the orders that still have a balance, soonest to run out first.
func ahead(s scope.Scope, q Query) *Result {
	q.Perspective = ByAmortizationMonth
	orders := amortize.OpenOrders(s, askAmortized(s, q))
	if s.Complete() {
		findEndingSoon(s, q.Span.Last+soon, orders)
	}
	result := &Result{Query: q, sorted: Order{Column: "ends"}}
	result.listOrders(orders)
	result.addPayerColumn(s, result.sampledPayer)
	s.Note(notForSettlement())
	return result
}

func (r *Result) listOrders(orders []amortize.OpenOrder) {
	r.size = len(orders)
	r.rows = entries(func(i int) entry {
		o := orders[i]
		return entry{currency: o.Currency, table: o.Table, row: o.Row, terms: o.Terms()}
	})
	instance := sampled(query.Instance, r.rows)
	instance.Detail = false
	ends := cellColumn("ends", data.Say("Runs out"), Text, func(i int) Cell { return endingCell(orders[i]) })
	ends.key = func(i int) string {
		if orders[i].Ends == 0 {
			return "unknown"
		}
		return orders[i].Ends.String()
	}
	monthly := numberColumn("monthly", data.Say("A month"), Amount, func(i int) data.Money { return orders[i].Monthly })
	r.Columns = []Column{
		instance, sampled(query.Product, r.rows), sampled(query.BilledIn, r.rows), ends,
		textColumn("estimated", data.Phrase{}, func(i int) string { return strconv.FormatBool(!orders[i].IsGiven) }),
		numberColumn(amountColumn, data.Say("Still to amortize"), Amount, func(i int) data.Money { return orders[i].Remaining }),
		monthly.when(func(i int) bool { return !orders[i].Monthly.IsZero() }),
		numberColumn("billed", data.Say("Billed"), Amount, func(i int) data.Money { return orders[i].Billed }).detail(),
	}
	r.sumTotals(amountColumn, "billed")
}

func endingCell(o amortize.OpenOrder) Cell {
	switch {
	case o.Ends == 0:
		return Cell{Label: data.Say("too new to tell")}
	case o.IsGiven:
		return Cell{Key: o.Ends.String()}
	}
	return Cell{Key: o.Ends.String(), Label: data.Say("about %s", o.Ends.String())}
}

func findEndingSoon(s scope.Scope, horizon data.Month, orders []amortize.OpenOrder) {
	ending := amortize.Tally(orders, func(o amortize.OpenOrder) bool { return o.Ends != 0 && o.Ends <= horizon })
	for count, left := range ending {
		s.Find(data.Say("Orders that run out by %s: %s, with %s left to amortize.", horizon.String(), count, left))
	}
	for count, left := range amortize.Tally(orders, func(o amortize.OpenOrder) bool { return o.Ends == 0 }) {
		s.Find(data.Say("Orders with no run-out date yet: %s, with %s left to amortize.", count, left))
	}
	if slices.ContainsFunc(orders, func(o amortize.OpenOrder) bool { return !o.IsGiven }) {
		s.Find(data.Say("\"About\" marks an estimate: the service gives no future rows for that order."))
	}
}
