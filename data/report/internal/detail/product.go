package detail

import (
	"cmp"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// ProductIn is a product in one currency.
type ProductIn struct{ Product, Currency string }

// Compare orders by currency, and then by product.
func (p ProductIn) Compare(other ProductIn) int {
	return cmp.Or(cmp.Compare(p.Currency, other.Currency), cmp.Compare(p.Product, other.Product))
}

// SumByProduct adds up one field of a whole table.
func SumByProduct(t *data.Table, field data.Field) map[ProductIn]data.Money {
	sums := map[ProductIn]data.Money{}
	for _, found := range query.SumTable(t, query.Product, t.Numbers(field)) {
		sums[ProductIn{found.Key, found.Currency}] = found.Sum
	}
	return sums
}
