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
	Unsettled bool   // today's usage, which only the overview and settlement lines show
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
	l.Usage, l.Amounts = l.Usage.Times(weight), l.Times(weight)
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
		during := r.running(d)
		e = entry{day: int(d-start) + 1, kind: data.PayAsYouGoBill, paid: r.paid}
		switch {
		case d == b.today && b.Blank:
			return
		case d == b.today:
			during, e.paid = during&unsettledHours, notDue
		case r.Owner == sandbox && d >= b.arrears:
			e.paid = unpaid
		}
		for i := 0; during != 0 && i < len(r.meters); i++ {
			e.meter, e.hours = &r.meters[i], during.count()
			e.reading = b.read(r, e.meter, d, during)
			if e.paid == notDue {
				e.charge = e.each(func(n int64) int64 { return n - n%r.grain })
			}
			visit(&e)
		}
	}
}

func (e *entry) line(r *resource) Line {
	l := Line{Instance: &r.Instance, Day: e.day, Type: e.kind, Unsettled: e.paid == notDue, Hours: e.hours, Amounts: e.amounts(e.paid)}
	switch {
	case e.meter != nil:
		l.Item, l.ItemCode, l.Unit, l.Price = e.meter.name, e.meter.code, e.meter.unit, data.FromUnits(e.price)
		l.Usage, l.Covered = data.FromUnits(e.usage*(yuan/usageUnit)), data.FromUnits(e.covered*(yuan/usageUnit))
	case e.kind == data.SubscriptionOrder:
		l.Item, l.ItemCode, l.Unit = "实例规格", "instance_type", "月"
		l.Usage = data.Whole(int64(r.term.months))
		l.Price = l.List.Div(l.Usage)
	case e.kind == data.Refund:
		l.Item, l.ItemCode = "实例规格", "instance_type"
	default:
		l.Item, l.ItemCode = "其他", "other"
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

// Rows sums the settled charges of each instance and type. An item whose price
// changed has a row for each price.
func (b Books) Rows(s Selection, detail Detail) []Line {
	var rows []Line
	var current *Instance
	start := 0
	for r := range b.selected(s) {
		instance := r.head
		if detail == BySplitItem {
			instance = &r.Instance
		}
		leads := instance != current
		if leads {
			current, start = instance, len(rows)
		}
		b.entries(r, s, func(e *entry) {
			l := e.line(r)
			if l.Unsettled {
				return
			}
			// Items and split items run side by side, so their hours count once.
			if !leads || detail == ByInstance && e.meter != nil && e.meter != &r.meters[0] {
				l.Hours = 0
			}
			if detail == ByInstance {
				l = Line{Type: l.Type, Hours: l.Hours, Amounts: l.Amounts}
			}
			l.Instance, l.Day = instance, s.Day
			for i := start; i < len(rows); i++ {
				if row := &rows[i]; row.Type == l.Type && row.ItemCode == l.ItemCode && row.Price == l.Price {
					row.Usage, row.Covered = row.Usage.Add(l.Usage), row.Covered.Add(l.Covered)
					row.Hours += l.Hours
					row.Add(&l.Amounts)
					return
				}
			}
			rows = append(rows, l)
		})
	}
	return rows
}
