package billfile

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
)

// sums is money by currency, for a message.
type sums map[string]data.Money

func (s sums) add(currency string, amount data.Money) { s[currency] = s[currency].Add(amount) }

func (s sums) addRow(table *data.Table, set data.Dataset, row int) {
	s.add(table.Text(data.Currency, row), table.Number(set.Amount(), row))
}

// sumOf adds up a whole table.
func sumOf(table *data.Table, set data.Dataset) sums {
	s := sums{}
	amounts, currencies := table.Numbers(set.Amount()), table.Texts(data.Currency)
	for row := range table.Len() {
		s.add(currencies.At(row), amounts.At(row))
	}
	return s
}

// isBelow reports a currency of which there is less than in the other, by a cent or more.
func (s sums) isBelow(other sums) bool {
	for currency, amount := range other {
		if s[currency].Cmp(amount) < 0 && !isWithinCent(s[currency], amount) {
			return true
		}
	}
	return false
}

// String keeps every digit, since two amounts may differ only in the last.
func (s sums) String() string {
	var texts []string
	for _, currency := range slices.Sorted(maps.Keys(s)) {
		_, fraction, _ := strings.Cut(s[currency].String(), ".")
		texts = append(texts, strings.TrimSpace(s[currency].Grouped(max(len(fraction), 2))+" "+currency))
	}
	return cmp.Or(strings.Join(texts, " + "), "0")
}
