package expiry

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// dropRepeats leaves an item that several payers list with the one whose bill has it.
func dropRepeats(accounts []*account) {
	if len(accounts) < 2 {
		return
	}
	type holder struct {
		account  *account
		isBilled bool
	}
	keyOf := func(t *Item) [3]string { return [3]string{string(t.Kind), t.product, t.ID} }
	holders := map[[3]string]holder{}
	for _, a := range accounts {
		for _, t := range a.items {
			isBilled := t.isBilled()
			if first, found := holders[keyOf(t)]; !found || isBilled && !first.isBilled {
				holders[keyOf(t)] = holder{a, isBilled}
			}
		}
	}
	for _, a := range accounts {
		a.items = slices.DeleteFunc(a.items, func(t *Item) bool { return holders[keyOf(t)].account != a })
	}
}

// moveToHosts gives a member's items to the payer whose bill has their orders.
// That payer's own lists may not hold them, but its balance renews them.
func (v *inventory) moveToHosts(s scope.Scope) {
	for _, member := range v.accounts {
		for _, host := range v.accounts {
			if host != member && host.billsFor(member) {
				v.moveToHost(s, member, host)
			}
		}
	}
}

func (a *account) billsFor(member *account) bool {
	isMember := func(owner query.Value) bool { return owner.Key == member.payer.Key }
	month := data.MonthOf(a.Now())
	return slices.ContainsFunc([]data.Month{month, month - 1}, func(m data.Month) bool {
		bill := a.PeekAtOverview(m).Rows
		return slices.ContainsFunc(query.Values(bill, query.Account, bill.Len()), isMember)
	})
}

func (v *inventory) moveToHost(s scope.Scope, member, host *account) {
	unbilled := holdings{items: slices.DeleteFunc(slices.Clone(member.items), (*Item).isBilled), fetched: member.fetched}
	orders := findOrders(host.Account, unbilled, v.needsOrder, false)
	orders.lookUpNames(v.isDue)
	s.AwaitIf(orders.Loading)
	for _, t := range unbilled.items {
		if t.isBilled() {
			t.Payer = host.payer
			host.items = append(host.items, t)
		}
	}
	member.items = slices.DeleteFunc(member.items, func(t *Item) bool { return t.Payer != member.payer })
}
