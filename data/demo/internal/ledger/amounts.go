package ledger

import "github.com/alicost/alicost/data"

// Charges are worked out in whole units of 10^-10, as data.Money counts them.
// Constants such as 4.2 * yuan are exact.
const (
	yuan = 10_000_000_000
	cent = yuan / 100
)

// Amounts is a charge from its list price to how it was paid:
//
//	Payable = List − Discount − Coupons − SavingsPlan − Rounding
//	Payable = Cash + Voucher + Card + Outstanding
type Amounts struct {
	List, Discount, Coupons data.Money
	SavingsPlan             data.Money // list price that a savings plan paid for; no API field holds it
	Rounding                data.Money // only on settlement lines and what derives from them
	Payable                 data.Money

	Cash, Voucher, Card, Outstanding data.Money
}

// Add adds b to a.
func (a *Amounts) Add(b *Amounts) {
	a.List = a.List.Add(b.List)
	a.Discount = a.Discount.Add(b.Discount)
	a.Coupons = a.Coupons.Add(b.Coupons)
	a.SavingsPlan = a.SavingsPlan.Add(b.SavingsPlan)
	a.Rounding = a.Rounding.Add(b.Rounding)
	a.Payable = a.Payable.Add(b.Payable)
	a.Cash = a.Cash.Add(b.Cash)
	a.Voucher = a.Voucher.Add(b.Voucher)
	a.Card = a.Card.Add(b.Card)
	a.Outstanding = a.Outstanding.Add(b.Outstanding)
}

// Times returns n times a.
func (a Amounts) Times(n int64) Amounts {
	if n == 1 {
		return a
	}
	return Amounts{
		a.List.Times(n), a.Discount.Times(n), a.Coupons.Times(n), a.SavingsPlan.Times(n), a.Rounding.Times(n),
		a.Payable.Times(n), a.Cash.Times(n), a.Voucher.Times(n), a.Card.Times(n), a.Outstanding.Times(n),
	}
}

type payment uint8

const (
	byCash payment = iota
	byVoucher
	byCard
	unpaid
	notDue // unsettled usage is neither paid nor outstanding
)

// charge holds the parts of a list price, in units.
type charge struct {
	payable, discount, coupons, savingsPlan, rounding int64
}

func (c charge) plus(d charge) charge {
	return charge{
		c.payable + d.payable, c.discount + d.discount, c.coupons + d.coupons,
		c.savingsPlan + d.savingsPlan, c.rounding + d.rounding,
	}
}

func (c charge) each(change func(int64) int64) charge {
	return charge{change(c.payable), change(c.discount), change(c.coupons), change(c.savingsPlan), change(c.rounding)}
}

func (c charge) minus(d charge) charge { return c.plus(d.each(func(n int64) int64 { return -n })) }

func (c charge) roundedDown(grain int64) charge {
	c.rounding = c.payable % grain
	c.payable -= c.rounding
	return c
}

func (c charge) amounts(paid payment) Amounts {
	a := Amounts{
		List:        data.FromUnits(c.payable + c.discount + c.coupons + c.savingsPlan + c.rounding),
		Discount:    data.FromUnits(c.discount),
		Coupons:     data.FromUnits(c.coupons),
		SavingsPlan: data.FromUnits(c.savingsPlan),
		Rounding:    data.FromUnits(c.rounding),
		Payable:     data.FromUnits(c.payable),
	}
	switch paid {
	case byCash:
		a.Cash = a.Payable
	case byVoucher:
		a.Voucher = a.Payable
	case byCard:
		a.Card = a.Payable
	case unpaid:
		a.Outstanding = a.Payable
	}
	return a
}

// discounted splits a list price, given percentages, in multiples of grain.
func discounted(list, discount, coupons, grain int64) charge {
	list -= list % grain
	c := charge{discount: list * discount / 100 / grain * grain}
	c.coupons = (list - c.discount) * coupons / 100 / grain * grain
	c.payable = list - c.discount - c.coupons
	return c
}
