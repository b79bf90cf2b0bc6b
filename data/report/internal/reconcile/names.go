package reconcile

import (
	"cmp"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report/internal/detail"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// names holds the naming fields for some instances.
type names map[scan.InstanceKey]*[len(scan.NamingFields)]string

// nameShares gives the shares of earlier orders a derived column for each naming field.
// An instance that has no name gets its ID. One whose bill cannot be read gets nothing.
func (s *Statement) nameShares(a scope.Account) {
	t := s.amortized.Table
	instanceAt := scan.InstanceKeysOf(t)
	isEarlier := func(month string) bool { return month != "" && month < s.month.String() }
	shares := s.amortized.WhereText(data.ConsumePeriod, isEarlier)
	if len(shares.Rows) == 0 {
		return
	}
	found := names{}
	for _, row := range shares.Rows {
		found[instanceAt(int(row))] = new([len(scan.NamingFields)]string)
	}
	found.learn(s.details.Table)
	nameless := shares.Where(func(row int) bool {
		return t.Text(data.InstanceID, row) != "" && cmp.Or(t.Text(data.NickName, row), found[instanceAt(row)][0]) == ""
	})
	var requests []data.Request
	for _, month := range slices.Backward(scan.BillingMonthsOf(nameless)) {
		orders := data.Request{Set: data.Instances, Month: month, Narrow: data.Narrow{Subscription: data.Subscription}}
		requests = append(requests, scan.BillsBehind(nameless, orders)...)
	}
	for _, request := range requests {
		orders := a.Peek(request)
		if orders.Loading {
			a.Read(request) // the statement waits for these rows, but does without them if they fail
		} else {
			found.learn(orders.Rows)
		}
	}
	if !a.Complete() {
		return
	}
	for i, f := range scan.NamingFields {
		texts := []string{""}
		places := make([]uint32, t.Len())
		for _, row := range shares.Rows {
			places[row] = uint32(len(texts))
			texts = append(texts, cmp.Or(t.Text(f, int(row)), found[instanceAt(int(row))][i]))
		}
		s.amortized.Table = s.amortized.Table.WithDerived(f.String(), detail.TextsAt(texts, places))
	}
}

// learn fills in what is still empty.
func (n names) learn(t *data.Table) {
	instanceAt := scan.InstanceKeysOf(t)
	for row := range t.Len() {
		key := instanceAt(row)
		texts := n[key]
		if texts == nil {
			continue
		}
		if texts[0] == key.ID {
			texts[0] = cmp.Or(t.Text(data.NickName, row), key.ID)
		}
		for i, f := range scan.NamingFields {
			texts[i] = cmp.Or(texts[i], t.Text(f, row))
		}
		// Refunds are nameless, so only an order shows that an instance has no name.
		if t.Text(data.Item, row) == data.SubscriptionOrder {
			texts[0] = cmp.Or(texts[0], key.ID)
		}
	}
}
