package expiry

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/figure"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// inventory is all that expires, each item once and under the account that pays for
// it. The list, the balance and the forecast are all made from it.
type inventory struct {
	now    time.Time
	within int // the days in which an item is due
	// showsBalances has each followed for a year, and not only as far as the items need it.
	showsBalances bool
	// billedAt is how far the bills must be searched, even if the lists are older.
	billedAt time.Time
	// wantsNames has old orders looked up one by one, in a large account.
	wantsNames bool
	// isCheap reads the bill only in a small account. In a large one, a renewal
	// is then at risk once usage alone has emptied the balance.
	isCheap bool

	ties       ties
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
	// isAsked is false for one that the filter leaves out, and that may list another's items.
	isAsked bool
	funds   funds
	due     []*Item // that end within the days
}

func (a *account) hasFailed() bool { return a.isAsked && a.hasNoList() }

// take reads the lists, gives each item to its payer, and finds its last order.
func (v *inventory) take(s scope.Scope, q ask.Question) {
	v.ownerNames = map[string]string{}
	v.ties = readTies(s, q, data.MonthOf(v.now))
	for a := range s.AllAccounts(q) {
		if v.ties.matters(a.Payer()) {
			v.readLists(a)
		}
	}
	v.giveToPayers()
	for _, step := range []func(*account, ask.Question){v.examine, v.searchForRelatives, v.nameOwners} {
		for a := range s.AllAccounts(q) {
			if own := v.accountOf(a.Payer()); own != nil && !own.hasFailed() {
				own.Account = a
				step(own, q)
			}
		}
	}
	for _, a := range v.accounts {
		v.missing = append(v.missing, a.missing...)
		if a.isAsked {
			// Until every renewal is in, the balance would seem to last longer.
			v.add(a, !s.IsAwaited())
		}
	}
	slices.SortFunc(v.items, soonestFirst)
}

func (v *inventory) readLists(a scope.Account) {
	own := &account{Account: a, holdings: readHoldings(a), isAsked: v.ties.isAsked[a.Payer().Name]}
	if own.hasFailed() {
		a.Fail(own.missing[0].Err)
	}
	for _, t := range own.items {
		t.schedule(v.now)
	}
	v.accounts = append(v.accounts, own)
}

func (v *inventory) accountOf(payer query.Value) *account {
	if at := slices.IndexFunc(v.accounts, func(a *account) bool { return a.Payer().Name == payer.Name }); at >= 0 {
		return v.accounts[at]
	}
	return nil
}

func soonestFirst(a, b *Item) int {
	if order := a.Ends.Compare(b.Ends); order != 0 {
		return order
	}
	return cmp.Or(strings.Compare(a.ID, b.ID), strings.Compare(a.product, b.product))
}

func (v *inventory) isDue(t *Item) bool { return !t.isGone && t.EndsIn <= v.within }

// horizon returns how many days the balances are followed.
func (v *inventory) horizon() int {
	if v.showsBalances {
		return max(runwayDays, v.within)
	}
	return v.within
}

// needsOrder holds for all that is listed, or that draws on the balance.
func (v *inventory) needsOrder(t *Item) bool {
	return v.isDue(t) || t.WillCharge() && t.DaysLeft <= v.horizon()+longestLead
}

// examine reads an account's balance, and its items' orders.
func (v *inventory) examine(a *account, _ ask.Question) {
	v.search(a.Account, a.holdings)
	if !a.isAsked || !v.showsBalances && !slices.ContainsFunc(a.items, v.needsOrder) {
		return
	}
	balance := a.Child()
	a.funds = readFunds(balance)
	v.lacksFunds = v.lacksFunds || a.funds.runway == nil && !balance.Loading
	a.Include(balance.Status)
}

// search looks for some items in one account's bills.
func (v *inventory) search(a scope.Account, h holdings) {
	if v.isCheap && len(h.items) > ask.AffordableRows {
		return
	}
	if v.billedAt.After(h.fetched) {
		h.fetched = v.billedAt
	}
	orders := findOrders(a, h, v.needsOrder, v.isCheap)
	if v.wantsNames {
		orders.lookUpNames(v.isDue)
	}
	v.billErr = cmp.Or(v.billErr, orders.firstLoss())
	a.Include(orders.Status)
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

func (v *inventory) add(a *account, followsBalance bool) {
	for _, t := range a.items {
		t.estimate()
		t.Currency = cmp.Or(t.Currency, t.described.Text(data.Currency), a.funds.currency)
		if t.Kind == Coupon {
			t.Allowance.LeftUnit = t.Currency
			t.Allowance.TotalUnit = t.Currency
		}
	}
	if runway := a.funds.runway; runway != nil && followsBalance {
		runway.IsAtMost = runway.IsAtMost || slices.ContainsFunc(v.familyOf(a), (*account).lacksSubscriptions)
		if v.ties.host[a.Payer().Name] != "" {
			runway.Daily = figure.Known(data.Money{}) // whatever it paid before it joined
		}
		runway.runDown(a.items, v.now, v.horizon())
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
