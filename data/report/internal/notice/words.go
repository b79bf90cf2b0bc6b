package notice

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// MostNamed keeps a month that is wrong throughout from filling the screen.
const MostNamed = 3

// About makes a sentence say which of several accounts it is about.
func About(payer query.Value, text data.Phrase) data.Phrase {
	text.Profile = payer.Name
	return text
}

// Amount writes an amount for use in a sentence. One that is not zero never
// reads as zero.
func Amount(amount data.Money, currency string) string {
	text := amount.Grouped(2)
	if !amount.IsZero() && amount.Round(2).IsZero() {
		text = amount.String()
	}
	if currency == "" {
		return text
	}
	return text + " " + currency
}
