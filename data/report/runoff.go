package report

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// runOff is one month's bill, with a row for each order and month in which the
// order is amortized. The order's total repeats on each of those rows, so
// billed and left are set on one row of each order and are zero on the rest.
type runOff struct {
	amortizedRows
	soFar        query.Selection
	billed, left *data.NumberColumn
	now          string
}

// order stands for an order ID, which amortized rows lack.
type order struct {
	instance, product, owner, detail, splitItem, billedIn string
	total                                                 data.Money
}

func (a amortizedRows) orderOf(row int) order {
	t := a.Table
	return order{t.Text(data.InstanceID, row), t.Text(data.ProductCode, row), t.Text(data.BillOwnerID, row),
		t.Text(data.ProductDetailCode, row), t.Text(data.SplitItemID, row), t.Text(data.ConsumePeriod, row), a.whole.At(row)}
}

func (a amortizedRows) period(row int) string { return a.Table.Text(data.AmortizationPeriod, row) }

func runOffOf(a amortizedRows, current data.Month) runOff {
	now := current.String()
	// An order that has begun, or is listed as waiting, stands at its latest row
	// so far. One that has only future rows stands at its first.
	latest := map[order]int{}
	for _, r := range a.Rows {
		if row := int(r); a.period(row) <= now && (!a.remaining.At(row).IsZero() || !a.previous.At(row).IsZero()) {
			if known, seen := latest[a.orderOf(row)]; !seen || a.period(row) > a.period(known) {
				latest[a.orderOf(row)] = row
			}
		}
	}
	closing := a.Where(func(row int) bool {
		if a.remaining.At(row).IsZero() && a.period(row) <= now {
			return !a.current.At(row).IsZero()
		}
		known, seen := latest[a.orderOf(row)]
		if a.period(row) <= now {
			return a.period(row) == a.period(known)
		}
		isWaiting := seen && a.previous.At(known).IsZero() && a.current.At(known).IsZero()
		return a.previous.At(row).IsZero() && !a.current.At(row).IsZero() && !isWaiting
	})
	return runOff{
		amortizedRows: a,
		now:           now,
		soFar:         a.WhereText(data.AmortizationPeriod, func(period string) bool { return period <= now }),
		billed:        closing.Derive(a.whole.At),
		left: closing.Derive(func(row int) data.Money {
			if a.period(row) > now {
				return a.remaining.At(row).Add(a.current.At(row))
			}
			return a.remaining.At(row)
		}),
	}
}

// bar returns the rows behind a bar, with what each adds to it. With no bar it
// returns what has been amortized so far.
func (o runOff) bar(name string) (query.Selection, *data.NumberColumn) {
	switch name {
	case "":
		return o.Selection, o.soFar.Derive(o.current.At)
	case billedBar:
		return nonZero(o.Selection, o.billed)
	case remainingBar:
		return nonZero(o.Selection, o.left)
	case otherBar:
		_, amortized := o.bar("")
		return nonZero(o.Selection, o.Derive(func(row int) data.Money { return o.left.At(row).Add(amortized.At(row)).Sub(o.billed.At(row)) }))
	}
	month, _ := data.ParseMonth(name)
	return o.soFar.WhereText(data.AmortizationPeriod, func(period string) bool { return period == month.String() }), o.current
}

// noteOpenMonth warns that a closed month's bill can still be running off.
func (o runOff) noteOpenMonth() []data.Phrase {
	if o.month.String() != o.now && slices.Contains(o.months(), o.now) {
		return []data.Phrase{data.Say("The share of %s is still growing.", o.now)}
	}
	return nil
}

// months lists the months in which any of the bill has been amortized so far.
func (o runOff) months() []string {
	groups := query.Group([]query.Part{{Selection: o.soFar}}, query.Month)
	months := make([]string, groups.Len())
	for g := range months {
		months[g] = groups.Key(g, 0)
	}
	slices.Sort(months)
	return slices.Compact(months)
}
