package expiry

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// inventory is all that expires, in all accounts, before any filter.
type inventory struct {
	now    time.Time
	within int

	accounts   []*account
	items      []*Item // that end within the days, soonest first
	gone       []*Item // that had ended for good when they were listed
	runways    []Runway
	missing    []MissingList
	billErr    error // why some of the bill is missing
	lacksFunds bool
	ownerNames map[string]string
}

// account is one payer's part of an inventory.
type account struct {
	scope.Account
	holdings
	funds funds
	due   []*Item // that end within the days
}

func newInventory(now time.Time, within int) *inventory {
	return &inventory{now: now, within: within, ownerNames: map[string]string{}}
}

// take reads each account's lists, and has examine read what it has beside them.
func (v *inventory) take(s scope.Scope, q ask.Question, examine func(*account, ask.Question)) {
	for a := range s.Accounts(q) {
		own := &account{Account: a, holdings: readHoldings(a)}
		if own.hasNoList() {
			a.Fail(own.missing[0].Err)
			continue
		}
		for _, t := range own.items {
			t.schedule(v.now)
		}
		examine(own, q)
		v.accounts = append(v.accounts, own)
	}
	dropRepeats(v.accounts)
	if !s.IsBackground() && s.Complete() {
		v.moveToHosts(s)
	}
	for _, a := range v.accounts {
		v.add(a)
	}
	slices.SortFunc(v.items, soonestFirst)
}

func soonestFirst(a, b *Item) int {
	if order := a.Ends.Compare(b.Ends); order != 0 {
		return order
	}
	return cmp.Or(strings.Compare(a.ID, b.ID), strings.Compare(a.product, b.product))
}

func (v *inventory) isDue(t *Item) bool { return !t.isGone && t.EndsIn <= v.within }

// needsOrder holds for all that is listed, or that draws on the balance.
func (v *inventory) needsOrder(t *Item) bool { return v.isDue(t) || t.WillCharge() }

func (v *inventory) examineFully(a *account, q ask.Question) {
	balance := a.Child()
	a.funds = readFunds(balance)
	v.lacksFunds = v.lacksFunds || a.funds.runway == nil && !balance.Loading
	orders := findOrders(a.Account, a.holdings, v.needsOrder, false)
	orders.lookUpNames(v.isDue)
	v.billErr = cmp.Or(v.billErr, orders.firstLoss())
	a.Include(orders.Status)
	a.Include(balance.Status)
	v.nameOwners(a, q)
}

// examineCheaply reads the bill only for what is due, and only in a small account.
// In a large one, a renewal is at risk once usage alone has emptied the balance.
func (v *inventory) examineCheaply(a *account, _ ask.Question) {
	if !slices.ContainsFunc(a.items, v.isDue) {
		return
	}
	a.funds = readFunds(a.Child())
	if len(a.items) <= ask.AffordableRows {
		findOrders(a.Account, a.holdings, v.isDue, true)
	}
}

// nameOwners lets a filter find a member account by its name, which only the daily bill has.
func (v *inventory) nameOwners(a *account, q ask.Question) {
	if !slices.ContainsFunc(q.Filter, func(t query.Term) bool { return t.MayName(query.Account) }) || len(a.items) == 0 {
		return
	}
	var b data.Builder
	for _, t := range a.items {
		b.SetText(data.OwnerID, t.ownerID())
		b.EndRow()
	}
	owners := scan.WithOwnerNames(a.Account, q, b.Table(), latestMonth(a.Account))
	for _, owner := range query.Values(owners, query.Account, owners.Len()) {
		v.ownerNames[owner.Key] = cmp.Or(owner.Name, v.ownerNames[owner.Key])
	}
}

func (v *inventory) add(a *account) {
	v.missing = append(v.missing, a.missing...)
	for _, t := range a.items {
		t.estimate()
		t.Currency = cmp.Or(t.Currency, t.described.Text(data.Currency), a.funds.currency)
		if t.Kind == Coupon {
			t.Allowance.LeftUnit = t.Currency
			t.Allowance.TotalUnit = t.Currency
		}
	}
	// Until every renewal is in, the balance would seem to last longer.
	if runway := a.funds.runway; runway != nil && a.Complete() {
		runway.IsAtMost = runway.IsAtMost || a.lacksList(Subscription)
		runway.runDown(a.items, v.now, max(runwayDays, v.within))
		v.runways = append(v.runways, *runway)
	}
	for _, t := range a.items {
		switch {
		case t.isGone:
			v.gone = append(v.gone, t)
		case v.isDue(t):
			t.describe(v.now)
			t.Overflows = t.Prospect == UsedUp && !slices.ContainsFunc(a.items, t.isReplacedBy)
			a.due = append(a.due, t)
		}
	}
	v.items = append(v.items, a.due...)
}
