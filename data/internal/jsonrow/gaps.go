package jsonrow

import "github.com/alicost/alicost/data"

// gaps fills two fields that a row may leave out, from the same row. Done here,
// a row means the same whichever other rows share its table.
type gaps struct {
	payer                                 []byte
	hasOwner, hasCash, hasPayment, isBill bool
	cash                                  data.Money
}

func (g *gaps) noteText(field data.Field, text []byte) {
	switch field {
	case data.BillAccountID:
		g.payer = append(g.payer[:0], text...)
	case data.OwnerID, data.BillOwnerID:
		g.hasOwner = g.hasOwner || len(text) > 0
	}
}

func (g *gaps) noteNumber(field data.Field, amount data.Money) {
	switch field {
	case data.PretaxAmount:
		g.isBill = true
	case data.CashAmount:
		g.hasCash = true
	case data.PaymentAmount:
		g.cash, g.hasPayment = g.cash.Add(amount), true
	case data.AdjustAmount:
		g.cash = g.cash.Sub(amount)
	}
}

func (g *gaps) fill(b *data.Builder) {
	// The owner is named only where it may differ from the payer.
	if !g.hasOwner && len(g.payer) > 0 {
		b.SetBytes(data.OwnerID, g.payer)
	}
	if !g.hasCash && g.hasPayment && g.isBill {
		b.SetNumber(data.CashAmount, g.cash)
	}
}
