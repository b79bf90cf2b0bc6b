package expiry

import (
	"cmp"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// A member's items may be in its own lists, in its payer's or in both, and their
// last orders on either bill. They belong to the account that pays for them now.

// ties is what the overviews of the last two months say of who pays for whom. Accounts go by their profiles.
type ties struct {
	isAsked map[string]bool
	host    map[string]string // whose bill has the account's latest charges, if not its own
	// isIdle holds for an account with no charge on any bill. Anybody may pay for it.
	isIdle map[string]bool
	// hasPaidFor holds for a payer and a member, even one that has left since.
	hasPaidFor map[[2]string]bool
}

func readTies(s scope.Scope, q ask.Question, month data.Month) ties {
	t := ties{map[string]bool{}, map[string]string{}, map[string]bool{}, map[[2]string]bool{}}
	for a := range s.Child().Accounts(q) {
		t.isAsked[a.Payer().Name] = true
	}
	if !s.HasSeveralAccounts() {
		return t
	}
	profiles := map[string]string{}
	for a := range s.Child().AllAccounts(q) {
		profiles[a.Payer().Key] = a.Payer().Name
		t.isIdle[a.Payer().Name] = true
	}
	paidAllBefore := t.readMonth(s, q, month-1, profiles, nil)
	t.readMonth(s, q, month, profiles, paidAllBefore)
	return t
}

// readMonth lets a month overrule those before it. An account that is on two bills has joined,
// unless its host paid all of the month before: then it has left. It returns those whose host paid all.
func (t ties) readMonth(s scope.Scope, q ask.Question, month data.Month, profiles map[string]string, mayLeave []string) []string {
	hosts := map[string]string{}
	hasOwn := map[string]bool{}
	for a := range s.Child().AllAccounts(q) {
		name := a.Payer().Name
		bill := a.PeekAtOverview(month)
		s.AwaitIf(bill.Loading && !bill.Complete)
		if hasOwn[name] = bill.Rows.Len() > 0; hasOwn[name] || !bill.Complete {
			t.isIdle[name] = false
			delete(t.host, name)
		}
		for _, owner := range query.Values(bill.Rows, query.Account, bill.Rows.Len()) {
			if member, isOpen := profiles[owner.Key]; isOpen && member != name {
				hosts[member] = name
			}
		}
	}
	var paidAll []string
	for member, host := range hosts {
		t.isIdle[member] = false
		t.hasPaidFor[[2]string{host, member}] = true
		if !hasOwn[member] {
			paidAll = append(paidAll, member)
		}
		if !hasOwn[member] || !slices.Contains(mayLeave, member) {
			t.host[member] = host
		}
	}
	return paidAll
}

// areRelated reports that one account's items may be on the other's bills.
func (t ties) areRelated(a, b string) bool {
	return a != b && (t.isIdle[a] || t.isIdle[b] || t.hasPaidFor[[2]string{a, b}] || t.hasPaidFor[[2]string{b, a}])
}

// matters reports that the account's lists may hold items of one that is asked for.
func (t ties) matters(payer query.Value) bool {
	for asked := range t.isAsked {
		if asked == payer.Name || t.areRelated(asked, payer.Name) {
			return true
		}
	}
	return false
}

// familyOf lists the accounts whose items may be on the given one's bill, or the other way round, and that one.
func (v *inventory) familyOf(a *account) []*account {
	return slices.DeleteFunc(slices.Clone(v.accounts), func(other *account) bool {
		return other != a && !v.ties.areRelated(a.Payer().Name, other.Payer().Name)
	})
}

func (a *account) lacksSubscriptions() bool { return a.lacksList(Subscription) }

// giveToPayers keeps one copy of each item: its owner's own, where there is one. A
// member's go to its payer, whose balance renews them.
func (v *inventory) giveToPayers() {
	if len(v.accounts) < 2 {
		return
	}
	type copyOf struct {
		item   *Item
		lister *account
	}
	var copies []copyOf
	places := map[[3]string][]int{}
	for _, a := range v.accounts {
		for _, t := range a.items {
			key := [3]string{string(t.Kind), t.product, t.ID}
			at := slices.IndexFunc(places[key], func(at int) bool {
				other := copies[at]
				return other.lister != a && (t.owner == "" || other.item.owner == "" || t.owner == other.item.owner)
			})
			switch {
			case at < 0:
				places[key] = append(places[key], len(copies))
				copies = append(copies, copyOf{t, a})
			case t.owner == a.payer.Key:
				copies[places[key][at]] = copyOf{t, a}
			}
		}
		a.items = nil
	}
	for _, c := range copies {
		host := v.accountOf(query.Value{Name: v.ties.host[c.lister.Payer().Name]})
		if host == nil || c.item.Kind == Coupon {
			host = c.lister
		}
		host.take(c.item)
	}
	for _, a := range v.accounts {
		a.mergeDoubleListings()
	}
}

func (a *account) take(t *Item) {
	if t.Payer != a.payer {
		t.owner = cmp.Or(t.owner, t.Payer.Key)
		t.Payer = a.payer
	}
	a.items = append(a.items, t)
}

// searchForRelatives looks in an account's bills for the orders that its relatives' own
// bills lack. Where nothing else tells who pays for an item, the one that did takes it.
func (v *inventory) searchForRelatives(a *account, _ ask.Question) {
	name := a.Payer().Name
	for _, other := range v.accounts {
		if !v.ties.areRelated(name, other.Payer().Name) {
			continue
		}
		unpriced := slices.DeleteFunc(slices.Clone(other.items), func(t *Item) bool { return t.order.month != 0 })
		v.search(a.Account, holdings{items: unpriced, fetched: other.fetched})
		if !v.ties.isIdle[name] && !v.ties.isIdle[other.Payer().Name] {
			continue
		}
		for _, t := range unpriced {
			if t.order.month != 0 {
				a.take(t)
			}
		}
		other.items = slices.DeleteFunc(other.items, func(t *Item) bool { return t.Payer != other.payer })
	}
}
