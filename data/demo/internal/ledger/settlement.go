package ledger

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/alicost/alicost/data"
)

// Settlement is an order, or a day's usage of one resource rounded down to a cent.
type Settlement struct {
	*Instance
	Day       int
	Days      int // of service
	Starts    int // days from Day to the start of service
	Type      string
	Unsettled bool
	Amounts
}

// Record returns the number under which the line was billed.
func (s Settlement) Record(m data.Month) string {
	return m.Day(s.Day).Format("20060102") + strconv.FormatInt(s.roll.named(s.Type).with(s.Day).between(1e7, 1e8-1), 10)
}

// settle visits the resource's settlement lines, for a weight of one.
func (b Books) settle(r *resource, s Selection, visit func(Settlement)) {
	var open entry
	flush := func() {
		if open.day == 0 {
			return
		}
		line := Settlement{
			Instance: &r.Instance, Day: open.day, Days: 1, Type: open.kind, Unsettled: open.paid == notDue,
			Amounts: open.roundedDown(r.grain).amounts(open.paid),
		}
		if o := open.order; open.meter == nil {
			line.Starts, line.Days = int(o.first-o.billed), int(o.last-o.first)+1
		}
		visit(line)
	}
	b.entries(r, s, func(e *entry) {
		if e.meter != nil && open.meter != nil && e.day == open.day {
			open.charge = open.plus(e.charge)
			return
		}
		flush()
		open = *e
	})
	flush()
}

// Settlements returns the lines of the bill in order of day. A fleet has one
// line for all its members.
func (b Books) Settlements(s Selection) []Settlement {
	var lines []Settlement
	for r := range b.selected(s) {
		b.settle(r, s, func(line Settlement) {
			line.Amounts = line.Times(r.weight())
			lines = append(lines, line)
		})
	}
	slices.SortStableFunc(lines, func(a, b Settlement) int { return cmp.Compare(a.Day, b.Day) })
	return lines
}

// Subtotal is the sum of the settlement lines of one offer, owner and type.
type Subtotal struct {
	Offer
	Owner Account
	Type  string
	Amounts
}

// Overview sums the settlement lines.
func (b Books) Overview(s Selection) []Subtotal {
	var totals []Subtotal
	for r := range b.selected(s) {
		at := -1
		b.settle(r, s, func(line Settlement) {
			if at < 0 || totals[at].Type != line.Type {
				at = slices.IndexFunc(totals, func(t Subtotal) bool {
					return t.Commodity == r.Commodity && t.Owner == r.Owner && t.Type == line.Type
				})
			}
			if at < 0 {
				at, totals = len(totals), append(totals, Subtotal{Offer: r.Offer, Owner: r.Owner, Type: line.Type})
			}
			whole := line.Times(r.weight())
			totals[at].Add(&whole)
		})
	}
	return totals
}
