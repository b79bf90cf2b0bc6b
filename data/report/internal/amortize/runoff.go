package amortize

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// runOff is one month's bill, with a row for each order and month in which the
// order is amortized. The order's total repeats on each of those rows, so
// billed and left are set on one row of each order and are zero on the rest.
type runOff struct {
	monthRows
	soFar        query.Selection
	billed, left *data.NumberColumn
}

// order stands for an order ID, which amortized rows lack.
type order struct {
	instance, product, owner, detail, splitItem, billedIn string
	total                                                 data.Money
}

func (a monthRows) orderOf(row int) order {
	t := a.Table
	return order{
		instance:  t.Text(data.InstanceID, row),
		product:   t.Text(data.ProductCode, row),
		owner:     t.Text(data.BillOwnerID, row),
		detail:    t.Text(data.ProductDetailCode, row),
		splitItem: t.Text(data.SplitItemID, row),
		billedIn:  t.Text(data.ConsumePeriod, row),
		total:     a.whole.At(row),
	}
}

func (a monthRows) period(row int) string { return a.Table.Text(data.AmortizationPeriod, row) }

// present returns the month in which the rows were fetched. Later ones are to come.
func (a monthRows) present() string { return data.MonthOf(a.extent.AsOf).String() }

func runOffOf(a monthRows) runOff {
	present := a.present()
	closing := a.closingRows()
	return runOff{
		monthRows: a,
		soFar:     a.WhereText(data.AmortizationPeriod, func(period string) bool { return period <= present }),
		billed:    closing.Derive(a.whole.At),
		left: closing.Derive(func(row int) data.Money {
			if a.period(row) > present {
				return a.remaining.At(row).Add(a.current.At(row))
			}
			return a.remaining.At(row)
		}),
	}
}

// closingRows picks one row of each order. An order that has begun, or is listed
// as waiting, stands at its latest row so far; one with only future rows, at its first.
func (a monthRows) closingRows() query.Selection {
	present := a.present()
	latest := map[order]int{}
	for _, r := range a.Rows {
		row := int(r)
		if a.period(row) > present || a.remaining.At(row).IsZero() && a.previous.At(row).IsZero() {
			continue
		}
		if known, seen := latest[a.orderOf(row)]; !seen || a.period(row) > a.period(known) {
			latest[a.orderOf(row)] = row
		}
	}
	return a.Where(func(row int) bool {
		if a.remaining.At(row).IsZero() && a.period(row) <= present {
			return !a.current.At(row).IsZero()
		}
		known, seen := latest[a.orderOf(row)]
		if a.period(row) <= present {
			return a.period(row) == a.period(known)
		}
		isWaiting := seen && a.previous.At(known).IsZero() && a.current.At(known).IsZero()
		return a.previous.At(row).IsZero() && !a.current.At(row).IsZero() && !isWaiting
	})
}

// bar returns the rows behind a bar, with what each adds to it. With no bar it
// returns what has been amortized so far.
func (o runOff) bar(name string) (query.Selection, *data.NumberColumn) {
	switch name {
	case "":
		return o.Selection, o.soFar.Derive(o.current.At)
	case BilledBar:
		return nonZero(o.Selection, o.billed)
	case RemainingBar:
		return nonZero(o.Selection, o.left)
	case OtherBar:
		_, amortized := o.bar("")
		rest := o.Derive(func(row int) data.Money { return o.left.At(row).Add(amortized.At(row)).Sub(o.billed.At(row)) })
		return nonZero(o.Selection, rest)
	}
	month, _ := data.ParseMonth(name)
	return o.soFar.WhereText(data.AmortizationPeriod, func(period string) bool { return period == month.String() }), o.current
}

// noteOpenMonth warns that a closed month's bill can still be running off.
func (a monthRows) noteOpenMonth(s scope.Scope) {
	present := a.present()
	running := a.WhereText(data.AmortizationPeriod, func(period string) bool { return period == present })
	if a.month.String() != present && len(running.Rows) > 0 {
		s.Note(data.Say("%s is not over, so its share is still growing.", present))
	}
}

// months lists the months in which any of the bill has been amortized so far.
func (o runOff) months(currency string) []string {
	groups := query.Group([]query.Part{{Selection: inCurrency(o.soFar, currency)}}, query.Month)
	months := make([]string, groups.Len())
	for g := range months {
		months[g] = groups.Key(g, 0)
	}
	slices.Sort(months)
	return months
}
