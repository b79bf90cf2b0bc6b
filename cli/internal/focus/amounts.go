package focus

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
)

// ownAmounts are those of the bill that FOCUS has no column for.
var ownAmounts = [...]data.Field{
	data.InvoiceDiscount, data.DeductedByCoupons, data.RoundDownDiscount, data.PaymentAmount, data.CashAmount,
	data.DeductedByCashCoupons, data.DeductedByPrepaidCard, data.OutstandingAmount,
}

// amounts has one of each of ownAmounts.
type amounts [len(ownAmounts)]data.Money

type productIn struct{ product, currency string }

// amountLayout makes each of ownAmounts add up to the bill's, product by product, or else leaves it unknown.
type amountLayout struct {
	isKnown [len(ownAmounts)]bool
	gaps    map[productIn]amounts // what the bill has beyond the details
}

func newAmountLayout(s *report.Statement) *amountLayout {
	l := &amountLayout{gaps: map[productIn]amounts{}}
	bill, details := s.Tables()[0], s.Tables()[1]
	productOf := query.Cell(bill, query.Product)
	for row := range bill.Len() {
		l.addGap(productIn{productOf(row).Key, bill.Text(data.Currency, row)}, amountsAt(bill, row), data.Money.Add)
	}
	isClosed := map[productIn]bool{}
	for charge := range s.Charges() {
		key := productIn{charge.Product.Key, charge.Currency}
		l.addGap(key, statedAmounts(charge), data.Money.Sub)
		isClosed[key] = isClosed[key] || closesGap(charge)
	}
	for i, f := range ownAmounts {
		l.isKnown[i] = bill.Has(f) && (details.Has(f) || f == data.RoundDownDiscount)
		for key, gap := range l.gaps {
			l.isKnown[i] = l.isKnown[i] && (isClosed[key] || gap[i].IsZero())
		}
	}
	return l
}

func (l *amountLayout) addGap(key productIn, row amounts, add func(a, b data.Money) data.Money) {
	gap := l.gaps[key]
	for i := range gap {
		gap[i] = add(gap[i], row[i])
	}
	l.gaps[key] = gap
}

func amountsAt(t *data.Table, row int) (found amounts) {
	for i, f := range ownAmounts {
		found[i] = t.Number(f, row)
	}
	return found
}

// statedAmounts leaves a share of an order at zero, as the order's own row has them.
func statedAmounts(charge report.Charge) (stated amounts) {
	if charge.Kind != report.AmortizedCharge {
		stated = amountsAt(charge.Table, charge.Row)
	}
	if charge.Kind == report.RoundingCharge && !charge.Table.Has(data.RoundDownDiscount) {
		stated[slices.Index(ownAmounts[:], data.RoundDownDiscount)] = charge.Billed.Neg()
	}
	return stated
}

// closesGap is true of a remainder that is a line of the bill.
func closesGap(charge report.Charge) bool {
	return charge.Table == nil && (!charge.Billed.IsZero() || !charge.List.IsZero())
}

// of gives a product's gap to the first of its remainders.
func (l *amountLayout) of(charge report.Charge) amounts {
	stated := statedAmounts(charge)
	if !closesGap(charge) {
		return stated
	}
	key := productIn{charge.Product.Key, charge.Currency}
	l.addGap(key, stated, data.Money.Add)
	defer delete(l.gaps, key)
	return l.gaps[key]
}
