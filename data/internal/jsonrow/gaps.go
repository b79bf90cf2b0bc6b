package jsonrow

import "github.com/alicost/alicost/data"

// gaps fills the fields that a row may leave out, from the same row. Done here,
// a row means the same whichever other rows share its table.
type gaps struct {
	hasOwner bool
	payer    []byte

	hasDate   bool
	splitDate []byte

	hasCash, hasPayment, hasPayable bool
	cash                            data.Money
}

// reset begins a row, and keeps the buffers.
func (g *gaps) reset() { *g = gaps{payer: g.payer[:0], splitDate: g.splitDate[:0]} }

func (g *gaps) noteText(field data.Field, text []byte) {
	switch field {
	case data.BillAccountID:
		g.payer = append(g.payer[:0], text...)
	case data.OwnerID, data.BillOwnerID:
		g.hasOwner = g.hasOwner || len(text) > 0
	case data.BillingDate:
		g.hasDate = g.hasDate || len(text) > 0
	case data.SplitBillingDate:
		g.splitDate = append(g.splitDate[:0], text...)
	}
}

func (g *gaps) noteNumber(field data.Field, amount data.Money) {
	switch field {
	case data.PretaxAmount:
		g.hasPayable = true
	case data.CashAmount:
		g.hasCash = true
	case data.PaymentAmount:
		g.hasPayment = true
		g.cash = g.cash.Add(amount)
	case data.AdjustAmount:
		g.cash = g.cash.Sub(amount)
	}
}

func (g *gaps) fill(b *data.Builder) {
	// The owner is named only where it may differ from the payer.
	if !g.hasOwner && len(g.payer) > 0 {
		b.SetBytes(data.OwnerID, g.payer)
	}
	// Split bills have their day in a field of their own.
	if !g.hasDate && len(g.splitDate) > 0 {
		b.SetBytes(data.BillingDate, g.splitDate)
	}
	if !g.hasCash && g.hasPayment && g.hasPayable {
		b.SetNumber(data.CashAmount, g.cash)
	}
}
