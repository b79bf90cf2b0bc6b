package report

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// dropRepeats leaves a thing that several payers list with the one whose bill has it.
func dropRepeats(estates []*estate) {
	if len(estates) < 2 {
		return
	}
	type holder struct {
		estate   *estate
		isBilled bool
	}
	keyOf := func(t *thing) [3]string { return [3]string{string(t.Kind), t.product, t.ID} }
	holders := map[[3]string]holder{}
	for _, e := range estates {
		for _, t := range e.things {
			isBilled := t.described.table != nil
			if first, found := holders[keyOf(t)]; !found || isBilled && !first.isBilled {
				holders[keyOf(t)] = holder{e, isBilled}
			}
		}
	}
	for _, e := range estates {
		e.things = slices.DeleteFunc(e.things, func(t *thing) bool { return holders[keyOf(t)].estate != e })
	}
}

// moveToHosts gives a member's things to the payer whose bill has their orders.
// That payer's own lists may not hold them, but its balance renews them.
func (q Query) moveToHosts(s *inventory) {
	for _, member := range s.estates {
		for _, host := range s.estates {
			if host != member && host.billsFor(member, q) {
				q.moveToHost(s, member, host)
			}
		}
	}
}

func (e *estate) billsFor(member *estate, q Query) bool {
	isMember := func(owner query.Value) bool { return owner.Key == member.payer.Key }
	month := data.MonthOf(e.reader.Now())
	return slices.ContainsFunc([]data.Month{month, month - 1}, func(m data.Month) bool {
		bill := q.overview(e.reader, m).Rows
		return slices.ContainsFunc(query.Values(bill, query.Account, bill.Len()), isMember)
	})
}

func (q Query) moveToHost(s *inventory, member, host *estate) {
	unbilled := holdings{things: slices.DeleteFunc(slices.Clone(member.things), (*thing).isBilled), fetched: member.fetched}
	orders := q.findOrders(host.reader, unbilled, s.needsOrder, false)
	orders.lookUpNames(s.isDue)
	if orders.isLoading {
		s.status.include(Status{Loading: true, incomplete: true})
	}
	for _, t := range unbilled.things {
		if t.isBilled() {
			t.Payer = host.payer
			host.things = append(host.things, t)
		}
	}
	member.things = slices.DeleteFunc(member.things, func(t *thing) bool { return t.Payer != member.payer })
}
