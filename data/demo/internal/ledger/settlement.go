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
	return m.Day(s.Day).Format("20060102") + strconv.FormatInt(s.seed.named(s.Type).with(s.Day).between(1e7, 1e8-1), 10)
}

// UnitSettlement is a settlement line for a weight of one.
type UnitSettlement struct {
	Settlement
	unit charge
	paid payment
}

// Whole returns one line for all the instances that u stands for.
func (u UnitSettlement) Whole() Settlement {
	line := u.Settlement
	line.Amounts = line.Times(u.weight())
	return line
}

// Member returns the line of one of the instances that u stands for.
func (u UnitSettlement) Member(n int) Settlement {
	if u.fleet == 0 {
		return u.Settlement
	}
	member, weight := u.Instance.Member(n)
	member.seed = member.seed.with(n)
	share := u.unit.each(func(amount int64) int64 { return amount * weight })
	// This leaves whole cents. A neighbour's excess is the opposite, so the sum is kept.
	excess := u.unit.payable * (weight - meanWeight) % cent
	share.payable -= excess

	line := u.Settlement
	line.Instance = member
	line.Amounts = share.amounts(u.paid)
	return line
}

// Unrounded returns the line with its rounding still payable.
func (u UnitSettlement) Unrounded() UnitSettlement {
	u.unit.payable += u.unit.rounding
	u.unit.rounding = 0
	u.Amounts = u.unit.amounts(u.paid)
	return u
}

// billable visits each order of the resource, and the sum of each day's usage.
func (b Books) billable(r *resource, s Selection, visit func(*entry)) {
	var sum entry
	b.entries(r, s, func(e *entry) {
		if e.meter != nil && sum.meter != nil && e.day == sum.day {
			sum.charge = sum.plus(e.charge)
			return
		}
		if sum.day != 0 {
			visit(&sum)
		}
		sum = *e
	})
	if sum.day != 0 {
		visit(&sum)
	}
}

// settle visits the resource's settlement lines.
func (b Books) settle(r *resource, s Selection, visit func(UnitSettlement)) {
	var carried int64
	b.billable(r, s, func(e *entry) {
		rounded := e.roundedDown(r.grain)
		if b.roundsMonths {
			// Fractions are billed as soon as they make a cent, so the month loses less than one.
			carried += rounded.rounding
			billed := carried - carried%r.grain
			carried -= billed
			rounded = rounded.plus(charge{payable: billed, rounding: -billed})
		}
		line := Settlement{
			Instance: &r.Instance, Day: e.day, Days: 1, Type: e.kind, Unsettled: e.paid == notDue,
			Amounts: rounded.amounts(e.paid),
		}
		if e.meter == nil {
			line.Starts = int(e.order.first - e.order.billed)
			line.Days = int(e.order.last-e.order.first) + 1
		}
		visit(UnitSettlement{line, rounded, e.paid})
	})
}

// UnitSettlements returns the lines of the bill in order of day.
func (b Books) UnitSettlements(s Selection) []UnitSettlement {
	var lines []UnitSettlement
	for r := range b.selected(s) {
		b.settle(r, s, func(line UnitSettlement) { lines = append(lines, line) })
	}
	slices.SortStableFunc(lines, func(a, b UnitSettlement) int { return cmp.Compare(a.Day, b.Day) })
	return lines
}

// Settlements is UnitSettlements with one line for all the members of a fleet.
func (b Books) Settlements(s Selection) []Settlement {
	var lines []Settlement
	for _, line := range b.UnitSettlements(s) {
		lines = append(lines, line.Whole())
	}
	return lines
}

// dailyRoundingProduct has few resources outside fleets, so their days add few rows.
const dailyRoundingProduct = "nat"

// RoundingRows returns what rounding took off in a closed month, as negative
// charges: one for each resource where whole months are rounded, or else one for
// each day of a product that lists them.
func (b Books) RoundingRows(s Selection, detail Detail) []Line {
	if s.Day != 0 || s.Month >= b.Month {
		return nil
	}
	var rows []Line
	for r := range b.selected(s) {
		switch {
		case b.roundsMonths:
			rows = append(rows, summed(b.dailyRounding(r, s, detail))...)
		case b.listsDailyRounding && r.Product == dailyRoundingProduct && r.fleet == 0:
			rows = append(rows, b.dailyRounding(r, s, detail)...)
		}
	}
	return slices.DeleteFunc(rows, func(row Line) bool { return row.Payable.IsZero() })
}

// dailyRounding charges it to the resource's first billing item.
func (b Books) dailyRounding(r *resource, s Selection, detail Detail) []Line {
	if len(r.meters) == 0 {
		return nil
	}
	row := Line{Instance: r.shownAt(detail), Type: data.PayAsYouGoBill}
	if detail != ByInstance {
		row.Item = r.meters[0].name
		row.ItemCode = r.meters[0].code
		row.Unit = r.meters[0].unit
	}
	var rows []Line
	b.settle(r, s, func(line UnitSettlement) {
		row.Amounts = charge{payable: -line.unit.rounding, rounding: line.unit.rounding}.amounts(line.paid)
		rows = append(rows, row)
	})
	return rows
}

// summed returns one row for all, or none for none.
func summed(rows []Line) []Line {
	for i := 1; i < len(rows); i++ {
		rows[0].Add(&rows[i].Amounts)
	}
	return rows[:min(len(rows), 1)]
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
		b.settle(r, s, func(line UnitSettlement) {
			if at < 0 || totals[at].Type != line.Type {
				at = slices.IndexFunc(totals, func(t Subtotal) bool {
					return t.Commodity == r.Commodity && t.Owner == r.Owner && t.Type == line.Type
				})
			}
			if at < 0 {
				at = len(totals)
				totals = append(totals, Subtotal{Offer: r.Offer, Owner: r.Owner, Type: line.Type})
			}
			whole := line.Times(r.weight())
			totals[at].Add(&whole)
		})
	}
	return totals
}
