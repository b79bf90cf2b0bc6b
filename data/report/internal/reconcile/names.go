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

// namingFields are those that find an instance, and that amortized rows lack. The name comes first.
var namingFields = [...]data.Field{data.NickName, data.InternetIP, data.IntranetIP}

// names holds those fields for some instances.
type names map[instance]*[len(namingFields)]string

// nameShares gives the shares of earlier orders a derived column for each of namingFields.
// An instance that has no name gets its ID. One whose bill cannot be read gets nothing.
func (s *Statement) nameShares(a scope.Account) {
	t := s.amortized.Table
	instanceAt := instancesOf(t)
	isEarlier := func(month string) bool { return month != "" && month < s.month.String() }
	shares := s.amortized.WhereText(data.ConsumePeriod, isEarlier)
	if len(shares.Rows) == 0 {
		return
	}
	found := names{}
	for _, row := range shares.Rows {
		found[instanceAt(int(row))] = new([len(namingFields)]string)
	}
	found.learn(s.details.Table)
	nameless := shares.Where(func(row int) bool {
		return t.Text(data.InstanceID, row) != "" && cmp.Or(t.Text(data.NickName, row), found[instanceAt(row)][0]) == ""
	})
	for _, request := range s.billsOf(nameless) {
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
	for i, f := range namingFields {
		texts := []string{""}
		places := make([]uint32, t.Len())
		for _, row := range shares.Rows {
			places[row] = uint32(len(texts))
			texts = append(texts, cmp.Or(t.Text(f, int(row)), found[instanceAt(int(row))][i]))
		}
		s.amortized.Table = s.amortized.Table.WithDerived(f.String(), detail.TextsAt(texts, places))
	}
}

// billsOf asks for the orders behind some shares, the latest month first. In a
// large account, a few instances take fewer pages than a month's subscriptions do.
func (s *Statement) billsOf(shares query.Selection) (requests []data.Request) {
	const rowsPerRequest = 1000 // of the details, for each page that the subscriptions may take
	idsByMonth := map[string][]string{}
	for _, row := range shares.Rows {
		billed := shares.Table.Text(data.ConsumePeriod, int(row))
		idsByMonth[billed] = append(idsByMonth[billed], shares.Table.Text(data.InstanceID, int(row)))
	}
	for _, billed := range slices.Backward(slices.Sorted(maps.Keys(idsByMonth))) {
		month, err := data.ParseMonth(billed)
		if err != nil {
			continue
		}
		ids := idsByMonth[billed]
		if len(ids) > s.details.Table.Len()/rowsPerRequest {
			ids = []string{""}
		}
		for _, id := range ids {
			narrow := data.Narrow{Subscription: data.Subscription, Instance: id}
			requests = append(requests, data.Request{Set: data.Instances, Month: month, Narrow: narrow})
		}
	}
	return requests
}

// learn fills in what is still empty.
func (n names) learn(t *data.Table) {
	instanceAt := instancesOf(t)
	for row := range t.Len() {
		key := instanceAt(row)
		texts := n[key]
		if texts == nil {
			continue
		}
		if texts[0] == key.id {
			texts[0] = cmp.Or(t.Text(data.NickName, row), key.id)
		}
		for i, f := range namingFields {
			texts[i] = cmp.Or(texts[i], t.Text(f, row))
		}
		// Refunds are nameless, so only an order shows that an instance has no name.
		if t.Text(data.Item, row) == data.SubscriptionOrder {
			texts[0] = cmp.Or(texts[0], key.id)
		}
	}
}
