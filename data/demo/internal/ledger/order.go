package ledger

import "github.com/alicost/alicost/data"

// The days before its expiry on which each site first charges an automatic renewal.
const (
	chinaLead         = 9
	internationalLead = 3
)

// term is how a subscription is bought and renewed.
type term struct {
	months int
	price  int64 // list price of one term
	hourly int64 // instead of price: a plan costs this for each hour of its term
	early  int   // months by which renewals are paid ahead
	refund int64 // percent of the unused value returned when it is given up; 0 lets it run out
}

func monthly(price int64) term { return term{months: 1, price: price} }
func yearly(price int64) term  { return term{months: 12, price: price} }

// oneOff is an adjustment of the bill.
type oneOff struct {
	on     when
	amount int64
}

// order is a charge made at once, for the days from first to last.
type order struct {
	kind        string
	billed      day
	month       data.Month
	first, last day
	end         day // last, or the day on which it was given up
	charge
}

// orders returns the resource's orders, refunds and adjustments so far.
func (b Books) orders(r *resource) []order {
	var all []order
	keep := func(o order) {
		if o.billed >= r.joined && o.billed < b.today {
			all = append(all, o)
		}
	}
	for _, adjustment := range r.extra {
		keep(atOnce(data.Adjustment, b.date(adjustment.on), adjustment.amount))
	}
	if r.term.months == 0 {
		return all
	}
	date := int(r.from-dayIn(r.bought, 1)) + 1
	length := data.Month(r.term.months)
	for m := r.bought; m <= b.Month+1+data.Month(r.term.early) && dayIn(m, date) < r.until; m += length {
		// The day of purchase is partial, and does not count.
		o := order{kind: data.SubscriptionOrder, billed: dayIn(m, date), first: dayIn(m, date) + 1, last: dayIn(m+length, date)}
		switch {
		case m == r.bought:
		case r.term.early > 0:
			o.billed = dayIn(m-data.Month(r.term.early), date)
		case r.renewal == AutoRenewal:
			o.billed = b.chargeDay(r, o.first)
		}
		if o.billed == never {
			break
		}
		o.month = data.MonthOf(o.billed.start())
		o.end = o.last
		o.charge = discounted(r.term.price+r.term.hourly*24*int64(o.last-o.first+1), r.discount, r.coupons, r.grain)
		if r.term.refund > 0 && r.until <= o.last {
			unused := o.payable - o.amortizedBefore(r.until, r.grain).payable
			o.end = r.until
			keep(atOnce(data.Refund, r.until, -unused*r.term.refund/100/r.grain*r.grain))
		}
		keep(o)
	}
	return all
}

func atOnce(kind string, d day, amount int64) order {
	month := data.MonthOf(hourStart(int(d) * 24))
	return order{kind: kind, billed: d, month: month, first: d, last: d, end: d, charge: charge{payable: amount}}
}

// amortizedBefore spreads the order evenly in whole cents a day. What is left
// over falls on its end.
func (o order) amortizedBefore(d day, grain int64) charge {
	if d > o.end {
		return o.charge
	}
	days := int64(o.last - o.first + 1)
	elapsed := int64(max(d-o.first, 0))
	return o.each(func(total int64) int64 { return total / days / grain * grain * elapsed })
}
