package ledger

import "github.com/alicost/alicost/data"

// dryDays is how long an empty balance waits for its top-up.
const dryDays = 3

// startingCash lasts a small company for more than a year.
func startingCash() data.Money { return data.Whole(3_000_000) }

// Funds returns the cash in the paying account as today begins, and its line of
// credit. Only a small company's cash moves with its charges.
func (b Books) Funds() (cash, credit data.Money) {
	switch {
	case !b.isSmall:
		return b.Balance, data.Whole(500_000)
	case b.byCard, b.today >= b.hosted:
		return cash, credit
	case b.today >= b.dry+dryDays:
		cash = startingCash()
	}
	return cash.Add(b.Balance).Sub(b.spent()), credit
}

// spent sums the cash paid from the start of the current month until today.
func (b Books) spent() (sum data.Money) {
	for m := b.anchor; m <= b.Month; m++ {
		for _, total := range b.Overview(Selection{Month: m}) {
			sum = sum.Add(total.Cash)
		}
	}
	return sum
}

// chargeDay returns when the automatic renewal for an expiry is paid, which may be never.
func (c *Company) chargeDay(r *resource, expiry day) day {
	due := expiry - c.lead
	switch {
	case expiry == r.declined:
		return r.retried
	case due >= c.unlessSteady(c.dry) && due < c.dry+dryDays:
		return c.dry + dryDays
	}
	return due
}
