package notice

import (
	"errors"
	"strconv"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// MostNamed keeps a month that is wrong throughout from filling the screen.
const MostNamed = 3

// Few names the first few, and counts the rest.
func Few(names []string) string { return First(MostNamed, names) }

// First names up to so many, and counts the rest.
func First(most int, names []string) string {
	if len(names) <= most {
		return strings.Join(names, ", ")
	}
	return strings.Join(names[:most], ", ") + " (+" + strconv.Itoa(len(names)-most) + ")"
}

// About makes a sentence say which of several accounts it is about.
func About(payer query.Value, text data.Phrase) data.Phrase {
	text.Profile = payer.Name
	return text
}

// MonthsLeftOut says that a range begins later than was asked, and why.
func MonthsLeftOut(first data.Month, reason error) []data.Phrase {
	notes := []data.Phrase{data.Say("Months before %s are left out.", first.String()), causeOf(reason)}
	failure, isOurs := errors.AsType[*data.Error](reason)
	// Nothing brings back a month that the service has dropped.
	if isOurs && failure.Kind != data.OutOfRange && failure.Advice.Format != "" {
		notes = append(notes, failure.Advice)
	}
	return notes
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
