package reconcile

import (
	"cmp"
	"maps"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/detail"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// instance is an ID with its product and owner, as IDs repeat across those.
type instance struct{ id, product, owner string }

func instancesOf(t *data.Table) func(row int) instance {
	product, owner := query.Cell(t, query.Product), query.Cell(t, query.Account)
	return func(row int) instance {
		return instance{t.Text(data.InstanceID, row), product(row).Key, owner(row).Key}
	}
}

// nameShares gives the amortized rows a derived column NickName, from the months that billed the
// orders. It has the ID of an instance that has no name, and is empty where that month cannot be read.
func (s *Statement) nameShares(a scope.Account) {
	t := s.amortized.Table
	instanceAt := instancesOf(t)
	names := map[instance]string{}
	billed := map[string]bool{}
	var shares []int
	s.yieldShares(func(share Charge) bool {
		shares = append(shares, share.Row)
		names[instanceAt(share.Row)] = ""
		billed[t.Text(data.ConsumePeriod, share.Row)] = true
		return true
	})
	if len(shares) == 0 {
		return
	}
	// A later month's name replaces an earlier one's.
	for _, period := range slices.Sorted(maps.Keys(billed)) {
		if month, err := data.ParseMonth(period); err == nil && month < s.month {
			prepaid := data.Narrow{Subscription: data.Subscription}
			orders := a.Peek(data.Request{Set: data.Instances, Month: month, Narrow: prepaid})
			a.AddLoading(orders.Loading)
			learnNames(names, orders.Rows)
		}
	}
	learnNames(names, s.details.Table)
	texts := []string{""}
	places := make([]uint32, t.Len())
	for _, row := range shares {
		places[row] = uint32(len(texts))
		texts = append(texts, cmp.Or(t.Text(data.NickName, row), names[instanceAt(row)]))
	}
	s.amortized.Table = t.WithDerived(data.NickName.String(), detail.TextsAt(texts, places))
}

// learnNames fills in the instances that the map has.
func learnNames(names map[instance]string, t *data.Table) {
	instanceAt := instancesOf(t)
	for row := range t.Len() {
		key := instanceAt(row)
		known, isWanted := names[key]
		if !isWanted {
			continue
		}
		// Refunds are nameless, so only an order shows that an instance has no name.
		if t.Text(data.Item, row) == data.SubscriptionOrder {
			known = cmp.Or(known, key.id)
		}
		names[key] = cmp.Or(t.Text(data.NickName, row), known)
	}
}
