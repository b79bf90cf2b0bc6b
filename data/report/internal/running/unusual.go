package running

import (
	"cmp"
	"maps"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/outlook"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/detail"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// UnusualDay is a day on which a product's running cost left its usual band.
type UnusualDay struct {
	Date, Currency string
	Product, Payer query.Value
	Usual, Cost    data.Money
}

// UnusualDays judges each bill by its own usual, so that a large one hides nothing of a small one.
// A member goes with its payer, or its joining would be a fall for one and a rise for the other.
func UnusualDays(s scope.Scope, q ask.Question) (found []UnusualDay) {
	type bill struct {
		Cost
		payer query.Value
		host  string
	}
	var bills []bill
	for a := range s.Accounts(q) {
		if c := Read(a, q); a.Complete() && c.Days > 0 && !c.IsRedrawn {
			bills = append(bills, bill{c, a.Payer(), a.Host()})
		}
	}
	for _, member := range bills {
		isHost := func(b bill) bool {
			return b.payer.Name == member.host && b.first == member.first && b.Days == member.Days
		}
		if at := slices.IndexFunc(bills, isHost); at >= 0 && member.host != "" {
			bills[at].takeOver(member.Cost)
		}
	}
	for _, b := range bills {
		found = append(found, b.unusualDays(b.payer)...)
	}
	return found
}

// takeOver moves another account's series, of the same days, into these.
func (c Cost) takeOver(other Cost) {
	for key, series := range other.products {
		for i, amount := range c.products[key].Days {
			series.Days[i] = series.Days[i].Add(amount)
		}
		c.products[key] = series
		c.names[key.Product] = cmp.Or(c.names[key.Product], other.names[key.Product])
	}
	clear(other.products)
}

func (c Cost) unusualDays(payer query.Value) (found []UnusualDay) {
	const week = 7
	for _, key := range slices.SortedFunc(maps.Keys(c.products), detail.ProductIn.Compare) {
		account := c.Total(key.Currency).Days
		typical := slices.SortedFunc(slices.Values(account), data.Money.Cmp)[len(account)/2]
		// In an account's first week there is no usual.
		firstCharged := slices.IndexFunc(account, func(m data.Money) bool { return !m.IsZero() })
		series := c.products[key]
		for _, f := range outlook.Unusual(series, max(c.first, firstCharged+week), outlook.Floor(typical)) {
			if c.estimated[key].Has(f.Index - c.first + 1) {
				continue
			}
			found = append(found, UnusualDay{
				Date: c.Month.Date(f.Index - c.first + 1), Currency: key.Currency,
				Product: query.Value{Key: key.Product, Name: c.names[key.Product]}, Payer: payer,
				Usual: f.Usual, Cost: series.Days[f.Index],
			})
		}
	}
	return found
}
