package report

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// inventory is all that expires, for all payers, before any filter.
type inventory struct {
	now    time.Time
	within int

	estates []*estate
	things  []*thing // that end within the days, soonest first
	gone    []*thing // that had ended for good when they were listed
	runways []Runway
	missing []*MissingList
	// losses says why the bill or a balance is missing.
	losses     []error
	billErr    error
	lacksFunds bool
	status     Status
	ownerNames map[string]string
}

// estate is one payer's part of an inventory.
type estate struct {
	holdings
	funds  funds
	reader data.Reader
	due    []*thing // that end within the days
}

// examiner reads what one payer has beside its lists.
type examiner func(r data.Reader, e *estate, s *inventory)

func (q Query) takeInventory(r data.Reader, within int, examine examiner) *inventory {
	s := &inventory{now: r.Now(), within: within, ownerNames: map[string]string{}}
	s.status = q.eachPayer(r, func(r data.Reader) Status {
		e := &estate{holdings: q.readHoldings(r), reader: r}
		if e.isBlind() {
			return failure(e.missing[0].Err)
		}
		for _, t := range e.things {
			t.schedule(s.now)
		}
		examine(r, e, s)
		s.estates = append(s.estates, e)
		return e.status
	})
	dropRepeats(s.estates)
	if !q.background && s.status.Complete() {
		q.moveToHosts(s)
	}
	for _, e := range s.estates {
		s.add(e)
	}
	slices.SortFunc(s.things, soonestFirst)
	return s
}

func soonestFirst(a, b *thing) int {
	if order := a.Ends.Compare(b.Ends); order != 0 {
		return order
	}
	return cmp.Or(strings.Compare(a.ID, b.ID), strings.Compare(a.product, b.product))
}

func (s *inventory) isDue(t *thing) bool { return !t.isGone && t.EndsIn <= s.within }

// needsOrder holds for all that is listed, or that draws on the balance.
func (s *inventory) needsOrder(t *thing) bool { return s.isDue(t) || t.willCharge() }

func (q Query) examineFully(r data.Reader, e *estate, s *inventory) {
	e.funds = q.readFunds(r)
	e.status.include(e.funds.status)
	orders := q.findOrders(r, e.holdings, s.needsOrder, false)
	orders.lookUpNames(s.isDue)
	s.losses = slices.Concat(s.losses, orders.losses, e.funds.losses)
	s.billErr = cmp.Or(s.billErr, cmp.Or(orders.losses...))
	e.waitIf(orders.isLoading || e.funds.isLoading)
	q.nameOwners(r, e, s)
}

// waitIf keeps the rows from being final while a part that adds to them loads.
func (e *estate) waitIf(isLoading bool) {
	if isLoading {
		e.status.include(Status{Loading: true, incomplete: true})
	}
}

// nameOwners lets a filter find a member account by its name, which only the daily bill has.
func (q Query) nameOwners(r data.Reader, e *estate, s *inventory) {
	if !slices.ContainsFunc(q.Filter, func(t query.Term) bool { return t.MayName(query.Account) }) || len(e.things) == 0 {
		return
	}
	var b data.Builder
	for _, t := range e.things {
		b.SetText(data.OwnerID, t.ownerID())
		b.EndRow()
	}
	month, status := DefaultMonth(r)
	e.waitIf(status.Loading)
	owners, status := q.withOwnerNames(r, b.Table(), month)
	e.status.include(status)
	for _, owner := range query.Values(owners, query.Account, owners.Len()) {
		s.ownerNames[owner.Key] = cmp.Or(owner.Name, s.ownerNames[owner.Key])
	}
}

func (s *inventory) add(e *estate) {
	s.missing = append(s.missing, e.missing...)
	for _, t := range e.things {
		t.estimate()
		t.Currency = cmp.Or(t.Currency, t.described.text(data.Currency), e.funds.currency)
		if t.Kind == CouponExpiry {
			t.stock.leftUnit = t.Currency
			t.stock.totalUnit = t.Currency
		}
	}
	// Until every renewal is in, the balance would seem to last longer.
	if runway := e.funds.runway; runway != nil && e.status.Complete() {
		runway.IsAtMost = runway.IsAtMost || e.lacks(SubscriptionExpiry)
		runway.runDown(e.things, s.now, max(runwayDays, s.within))
		s.runways = append(s.runways, *runway)
	}
	s.lacksFunds = s.lacksFunds || e.funds.runway == nil && !e.funds.isLoading
	for _, t := range e.things {
		switch {
		case t.isGone:
			s.gone = append(s.gone, t)
		case s.isDue(t):
			t.describe(s.now)
			t.Overflows = t.outlook == isUsedUp && !slices.ContainsFunc(e.things, t.isReplacedBy)
			e.due = append(e.due, t)
		}
	}
	s.things = append(s.things, e.due...)
}

func (t *thing) describe(now time.Time) {
	t.outlook = t.prospect(now)
	t.Name = cmp.Or(t.Name, t.described.text(data.NickName))
	t.Product = query.Value{Key: cmp.Or(t.described.text(data.ProductCode), t.product), Name: t.described.text(data.ProductName)}
}

// ownerID takes the payer to own what names no owner.
func (t *thing) ownerID() string {
	return cmp.Or(t.described.text(data.BillOwnerID), t.described.text(data.OwnerID), t.owner, t.Payer.Key)
}
