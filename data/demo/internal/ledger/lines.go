package ledger

import (
	"iter"

	"github.com/alicost/alicost/data"
)

// Line is a charge for one billing item of one instance on one day, or a sum of
// such charges. It is not rounded.
type Line struct {
	*Instance
	Day       int
	Type      string // data.PayAsYouGoBill, SubscriptionOrder, Refund or Adjustment
	Unsettled bool   // usage, as a rule today's, that only the overview and settlement lines show
	Hours     int64  // of service

	Item, ItemCode, Unit string
	Usage                data.Money
	Covered              data.Money // usage that a reservation paid for, besides Usage
	Price                data.Money // list price of one Unit
	Amounts
}

// Member returns the line of one of the instances that l stands for.
func (l Line) Member(n int) Line {
	var weight int64
	l.Instance, weight = l.Instance.Member(n)
	l.Usage = l.Usage.Times(weight)
	l.Amounts = l.Times(weight)
	return l
}

// Whole returns the amounts of all the instances that l stands for.
func (l Line) Whole() Amounts { return l.Times(l.weight()) }

// Selection picks charges of one month.
type Selection struct {
	Month data.Month
	Day   int                  // 0 for all
	Keep  func(*Instance) bool // nil for all
}

func (b Books) selected(s Selection) iter.Seq[*resource] {
	return func(yield func(*resource) bool) {
		for _, r := range b.resources {
			if (s.Keep == nil || s.Keep(&r.Instance)) && !yield(r) {
				return
			}
		}
	}
}

// entry is a charge as it is generated: a meter's reading, or else an order.
type entry struct {
	day   int
	hours int64
	kind  string
	paid  payment
	meter *meter
	order order
	reading
}

// unsettledHours is as much of today as the bill shows, whatever the time, so
// that figures hold still for a day.
const unsettledHours hours = 1<<8 - 1

// entries visits the resource's charges; those of one day's usage in a row.
func (b Books) entries(r *resource, s Selection, visit func(*entry)) {
	start := dayIn(s.Month, 1)
	first, last := start, dayIn(s.Month+1, 0)
	if s.Day > 0 {
		first = start + day(s.Day-1)
		last = min(first, last)
	}
	var e entry
	for _, o := range b.orders(r) {
		if o.billed >= first && o.billed <= last {
			e = entry{day: int(o.billed-start) + 1, kind: o.kind, paid: r.paid, order: o, reading: reading{charge: o.charge}}
			e.hours = int64(o.last-o.first+1) * 24
			visit(&e)
		}
	}
	for d := first; d <= min(last, b.today) && len(r.meters) > 0; d++ {
		during := b.billedHours(r, d)
		e = entry{day: int(d-start) + 1, hours: during.count(), kind: data.PayAsYouGoBill, paid: b.paymentOf(r, d)}
		for i := 0; during != 0 && i < len(r.meters); i++ {
			e.meter = &r.meters[i]
			e.reading = b.read(r, e.meter, d, during)
			e.charge = b.billedCharge(r, &e)
			visit(&e)
		}
	}
}

// billedHours returns the hours of the day for which the bill shows the resource.
func (b Books) billedHours(r *resource, d day) hours {
	switch {
	case d != b.today:
		return r.running(d)
	case b.Blank:
		return 0
	}
	return r.running(d) & unsettledHours
}

func (b Books) paymentOf(r *resource, d day) payment {
	switch {
	case d == b.today, d == b.late:
		return notDue
	case r.Owner == sandbox && d >= b.arrears:
		return unpaid
	case b.byCard && d >= min(b.arrears, dayIn(b.Month, 1)):
		// The card is charged for a month's usage when the month ends.
		return unpaid
	}
	return r.paid
}

// billedCharge takes the fractions of a cent out of usage that must have no rounding.
func (b Books) billedCharge(r *resource, e *entry) charge {
	switch {
	case e.paid == notDue:
		return e.each(func(n int64) int64 { return n - n%r.grain })
	case b.roundsMonths && r.fleet > 0:
		// A rounding row for each member would double the rows of a large company.
		fraction := e.payable % r.grain
		return e.plus(charge{payable: -fraction, discount: fraction})
	}
	return e.charge
}

func (e *entry) line(r *resource) Line {
	l := Line{
		Instance: &r.Instance, Day: e.day, Type: e.kind, Unsettled: e.paid == notDue, Hours: e.hours,
		Amounts: e.amounts(e.paid),
	}
	switch {
	case e.meter != nil:
		l.Item = e.meter.name
		l.ItemCode = e.meter.code
		l.Unit = e.meter.unit
		l.Price = data.FromUnits(e.price)
		l.Usage = data.FromUnits(e.usage * (yuan / usageUnit))
		l.Covered = data.FromUnits(e.covered * (yuan / usageUnit))
	case e.kind == data.SubscriptionOrder:
		l.Item = "实例规格"
		l.ItemCode = "instance_type"
		l.Unit = "月"
		l.Usage = data.Whole(int64(r.term.months))
		l.Price = l.List.Div(l.Usage)
	case e.kind == data.Refund:
		l.Item = "实例规格"
		l.ItemCode = "instance_type"
	default:
		l.Item = "其他"
		l.ItemCode = "other"
	}
	return l
}

// Lines yields every charge, unsettled ones too. Those of a fleet are for a
// weight of one; see Line.Member.
func (b Books) Lines(s Selection) iter.Seq[Line] {
	return func(yield func(Line) bool) {
		more := true
		for r := range b.selected(s) {
			b.entries(r, s, func(e *entry) { more = more && yield(e.line(r)) })
		}
	}
}

// Detail says how finely Rows sums.
type Detail uint8

// The levels of detail.
const (
	ByInstance Detail = iota
	ByItem
	BySplitItem
)

// shownAt returns the instance under which rows of that detail list the resource.
func (r *resource) shownAt(detail Detail) *Instance {
	if detail == BySplitItem {
		return &r.Instance
	}
	return r.head
}

// Rows sums the settled charges of each instance and type. An item whose price
// changed has a row for each price.
func (b Books) Rows(s Selection, detail Detail) []Line {
	var rows []Line
	var current *Instance
	start := 0
	for r := range b.selected(s) {
		isFirstPart := r.shownAt(detail) != current
		if isFirstPart {
			current = r.shownAt(detail)
			start = len(rows)
		}
		b.entries(r, s, func(e *entry) {
			if e.paid == notDue {
				return
			}
			l := e.row(r, detail, s.Day)
			// Split items run side by side, so their hours count once.
			if !isFirstPart {
				l.Hours = 0
			}
			if !addToSameItem(rows[start:], &l) {
				rows = append(rows, l)
			}
		})
	}
	return rows
}

// row returns the entry with no more than rows of that detail tell.
func (e *entry) row(r *resource, detail Detail, day int) Line {
	l := e.line(r)
	if detail == ByInstance {
		l = Line{Type: l.Type, Hours: l.Hours, Amounts: l.Amounts}
		// Items run side by side, so their hours count once.
		if e.meter != nil && e.meter != &r.meters[0] {
			l.Hours = 0
		}
	}
	l.Instance = r.shownAt(detail)
	l.Day = day
	return l
}

// addToSameItem adds l to the row of its type, item and price, if there is one.
func addToSameItem(rows []Line, l *Line) bool {
	for i := range rows {
		row := &rows[i]
		if row.Type == l.Type && row.ItemCode == l.ItemCode && row.Price == l.Price {
			row.Usage = row.Usage.Add(l.Usage)
			row.Covered = row.Covered.Add(l.Covered)
			row.Hours += l.Hours
			row.Add(&l.Amounts)
			return true
		}
	}
	return false
}
