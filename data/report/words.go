package report

import (
	"maps"
	"slices"

	"github.com/alicost/alicost/data"
)

// Percent writes a ratio to one decimal place.
func Percent(ratio data.Money) string { return ratio.Times(100).Grouped(1) + "%" }

// inWords writes an amount for use in a sentence. One that is not zero never
// reads as zero.
func inWords(amount data.Money, currency string) string {
	text := amount.Grouped(2)
	if !amount.IsZero() && amount.Round(2).IsZero() {
		text = amount.String()
	}
	if currency == "" {
		return text
	}
	return text + " " + currency
}

func sortedKeys(sums map[string]data.Money) []string { return slices.Sorted(maps.Keys(sums)) }
