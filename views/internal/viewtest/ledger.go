package viewtest

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

// Sums holds amounts by key.
type Sums map[string]data.Money

// Add adds an amount to a key.
func (s Sums) Add(key string, amount data.Money) { s[key] = s[key].Add(amount) }

// Total adds all keys up.
func (s Sums) Total() (total data.Money) {
	for _, sum := range s {
		total = total.Add(sum)
	}
	return total
}

// Largest returns the key with the most.
func (s Sums) Largest() (largest string) {
	for key, sum := range s {
		if most, found := s[largest]; !found || sum.Cmp(most) > 0 {
			largest = key
		}
	}
	return largest
}

// Billed sums a month's settlement lines by product, as the bill does.
func (d *Driver) Billed(month data.Month) Sums {
	sums := Sums{}
	for _, line := range d.Ledger.Settlements(month) {
		sums.Add(line.Product, line.Payable)
	}
	return sums
}

// Charged sums a month's charges before rounding, as instance rows do. It leaves
// out those whose key is empty.
func (d *Driver) Charged(month data.Month, key func(demo.Line) string) Sums {
	sums := Sums{}
	for line := range d.Ledger.Lines(month) {
		if k := key(line); k != "" {
			sums.Add(k, line.Payable)
		}
	}
	return sums
}

// Yuan writes a positive amount as a headline does.
func Yuan(amount data.Money) string { return "¥" + amount.Grouped(2) }
