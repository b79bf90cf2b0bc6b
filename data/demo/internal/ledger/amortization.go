package ledger

import "github.com/alicost/alicost/data"

// Amortization is one month's share of an order, or a month's usage.
// Total = Previous + Current + Remaining.
type Amortization struct {
	*Instance
	Type          string
	Billed, Month data.Month
	Waiting       bool // paid ahead: its service, or its month, has not begun

	Total, Previous, Current, Remaining Amounts
}

// Member returns the row of one of the instances that a stands for.
func (a Amortization) Member(n int) Amortization {
	var weight int64
	a.Instance, weight = a.Instance.Member(n)
	a.Total = a.Total.Times(weight)
	a.Previous = a.Previous.Times(weight)
	a.Current = a.Current.Times(weight)
	a.Remaining = a.Remaining.Times(weight)
	return a
}

// AmortizedIn returns the costs that land in the month, whenever they were billed.
func (b Books) AmortizedIn(s Selection) []Amortization {
	var rows []Amortization
	for r := range b.selected(s) {
		for _, o := range b.orders(r) {
			rows = b.appendShare(rows, r, o, s.Month)
		}
		rows = b.appendUsage(rows, r, s.Month)
	}
	return rows
}

// AmortizedFrom returns how the month's bill has run off, up to the open month.
func (b Books) AmortizedFrom(s Selection) []Amortization {
	var rows []Amortization
	for r := range b.selected(s) {
		for _, o := range b.orders(r) {
			for m := s.Month; o.month == s.Month && m <= b.Month; m++ {
				rows = b.appendShare(rows, r, o, m)
			}
		}
		rows = b.appendUsage(rows, r, s.Month)
	}
	return rows
}

// ToComeIn returns the shares of the orders so far that will land in a month
// after the open one.
func (b Books) ToComeIn(s Selection) []Amortization {
	if s.Month <= b.Month {
		return nil
	}
	var rows []Amortization
	for r := range b.selected(s) {
		for _, o := range b.orders(r) {
			rows = appendShareBefore(rows, r, o, s.Month, never)
		}
	}
	return allWaiting(rows)
}

// ToComeFrom returns how the month's bill will run off after the open month.
func (b Books) ToComeFrom(s Selection) []Amortization {
	var rows []Amortization
	for r := range b.selected(s) {
		for _, o := range b.orders(r) {
			for m := b.Month + 1; o.month == s.Month && dayIn(m, 1) <= o.end; m++ {
				rows = appendShareBefore(rows, r, o, m, never)
			}
		}
	}
	return allWaiting(rows)
}

func allWaiting(rows []Amortization) []Amortization {
	for i := range rows {
		rows[i].Waiting = true
	}
	return rows
}

func (b Books) appendShare(rows []Amortization, r *resource, o order, m data.Month) []Amortization {
	return appendShareBefore(rows, r, o, m, b.today)
}

// appendShareBefore appends what the order spreads over the month's days before the limit.
func appendShareBefore(rows []Amortization, r *resource, o order, m data.Month, limit day) []Amortization {
	start, end := dayIn(m, 1), min(dayIn(m+1, 1), limit)
	if m < o.month || start > o.end || start >= end {
		return rows
	}
	before := o.amortizedBefore(start, r.grain)
	after := o.amortizedBefore(end, r.grain)
	return append(rows, Amortization{
		Instance: &r.Instance, Type: o.kind, Billed: o.month, Month: m, Waiting: end <= o.first,
		Total: o.amounts(r.paid), Previous: before.amounts(r.paid),
		Current: after.minus(before).amounts(r.paid), Remaining: o.minus(after).amounts(r.paid),
	})
}

func (b Books) appendUsage(rows []Amortization, r *resource, m data.Month) []Amortization {
	var total Amounts
	used := false
	b.settle(r, Selection{Month: m}, func(line UnitSettlement) {
		if line.Type == data.PayAsYouGoBill && !line.Unsettled {
			total.Add(&line.Amounts)
			used = true
		}
	})
	if !used {
		return rows
	}
	return append(rows, Amortization{
		Instance: &r.Instance, Type: data.PayAsYouGoBill, Billed: m, Month: m, Total: total, Current: total,
	})
}
