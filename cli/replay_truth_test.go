package cli

import (
	"slices"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

// truth reads a group's ledgers on any day, the future too.
type truth struct {
	start    time.Time
	accounts map[string]demo.Options // by profile
}

func after(day time.Time, days int) time.Time { return day.AddDate(0, 0, days) }

func date(day time.Time) string { return day.In(data.BillingZone).Format(time.DateOnly) }

// steadyFrom returns the same group, had nothing happened without warning from that day on.
func (t truth) steadyFrom(day time.Time) truth {
	steady := truth{t.start, map[string]demo.Options{}}
	for profile, options := range t.accounts {
		options.SteadyFrom = day
		steady.accounts[profile] = options
	}
	return steady
}

// on opens each ledger at the hour of the day's digest.
func (t truth) on(day time.Time) (ledgers []demo.Ledger) {
	for _, options := range t.accounts {
		now := t.start
		options.Now = func() time.Time { return now }
		server := demo.New(options)
		now = day.Add(digestTime)
		ledgers = append(ledgers, server.Ledger())
	}
	return ledgers
}

// charges is a month's bill for the group.
type charges []demo.Settlement

// billOn takes each charge from its owner's ledger, so that a member's counts once.
func (t truth) billOn(day time.Time, m data.Month) (bill charges) {
	for _, l := range t.on(day) {
		bill = append(bill, charges(l.Settlements(m)).where(func(s demo.Settlement) bool { return s.Owner == l.Accounts[0] })...)
	}
	return bill
}

func (t truth) finalBill(m data.Month) charges { return t.billOn((m + 1).Day(1), m) }

// foreseeableBill has all that was charged before today, and for the other days what follows from
// the events that have a complete day behind them. Yesterday is not yet known to be complete.
func (t truth) foreseeableBill(today time.Time) charges {
	m := data.MonthOf(today)
	isPast := func(s demo.Settlement) bool { return s.Day < today.Day() }
	return append(t.finalBill(m).where(isPast), slices.DeleteFunc(t.steadyFrom(after(today, -1)).finalBill(m), isPast)...)
}

func (c charges) where(keep func(demo.Settlement) bool) charges {
	return slices.DeleteFunc(slices.Clone(c), func(s demo.Settlement) bool { return !keep(s) })
}

// total is that of one product, or of all for "".
func (c charges) total(product string) (sum data.Money) {
	for _, s := range c {
		if product == "" || s.Product == product {
			sum = sum.Add(s.Payable)
		}
	}
	return sum
}

func (t truth) subscriptionsOn(day time.Time) (all []demo.Subscription) {
	for _, l := range t.on(day) {
		all = slices.AppendSeq(all, l.Subscriptions())
	}
	return all
}

// isUnrenewedOn reports whether the subscription still has the same expiry on that day.
func (t truth) isUnrenewedOn(day time.Time, s demo.Subscription) bool {
	return slices.ContainsFunc(t.subscriptionsOn(day), func(then demo.Subscription) bool {
		return then.ID == s.ID && then.Ends.Equal(s.Ends)
	})
}

// isOverdrawnOn reports whether a balance is under zero as the day begins.
func (t truth) isOverdrawnOn(day time.Time) bool {
	return slices.ContainsFunc(t.on(day), func(l demo.Ledger) bool { return l.Cash.Sign() < 0 })
}

// owesFor reports whether part of a month that has ended is unpaid.
func (t truth) owesFor(m data.Month, today time.Time) bool {
	return slices.ContainsFunc(t.billOn(today, m), func(s demo.Settlement) bool { return s.Outstanding.Sign() > 0 })
}
