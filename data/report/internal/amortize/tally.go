package amortize

import (
	"iter"
	"strconv"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report/internal/figure"
	"github.com/alicost/alicost/data/report/internal/notice"
)

// Tally words, for each currency, the number of some orders and what they have left to amortize.
func Tally(orders []OpenOrder, isWanted func(OpenOrder) bool) iter.Seq2[string, string] {
	counts := map[string]int{}
	left := map[string]data.Money{}
	for _, o := range orders {
		if isWanted(o) {
			counts[o.Currency]++
			left[o.Currency] = left[o.Currency].Add(o.Remaining)
		}
	}
	return func(yield func(count, left string) bool) {
		for _, currency := range figure.Currencies(left) {
			if !yield(strconv.Itoa(counts[currency]), notice.Amount(left[currency], currency)) {
				return
			}
		}
	}
}
