package expiry

import (
	"cmp"
	"slices"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/figure"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// CanKnowRenewals reports that the question is one which the list of subscriptions answers.
func CanKnowRenewals(s scope.Scope, q ask.Question) bool {
	others := q.Filter.Without(func(t query.Term) bool {
		return t.IsWord() || t.Dimension.CategoryName() != "" || slices.Contains(Dimensions(), t.Dimension.Family())
	})
	return s.Source.HasExpiryLists && cmp.Or(q.Basis, ask.Payable) == ask.Payable && len(others) == 0
}

// KnownRenewals returns, by currency, the renewals that fall due in what is left of the month
// after a bill was fetched. It is nil unless they can be had in full and cheaply, and the
// forecast then goes by last month's orders. Until it is clear which, the scope is
// incomplete, so that a forecast never shows one figure and then the other.
func KnownRenewals(within scope.Account, q ask.Question, asOf time.Time, isBillLoading bool) map[string]data.Money {
	if !CanKnowRenewals(within.Scope, q) {
		return nil
	}
	q = ask.Question{Filter: q.Filter}
	a := &account{Account: within.InBackground().Child()}
	defer within.Include(a.Status)
	if !a.readRenewable(asOf, isBillLoading) {
		return nil
	}
	end := (data.MonthOf(asOf) + 1).Day(1)
	v := newInventory(asOf, daysBetween(asOf, end))
	v.accounts = []*account{a}
	// What has lapsed may never be renewed, and what fell due before the bill was fetched is on it.
	a.items = slices.DeleteFunc(a.items, func(t *Item) bool {
		t.schedule(asOf)
		isPast := !t.Expires.After(t.fetched) || !t.Expires.After(asOf)
		return t.Renewal == NoRenewal || isPast || t.Expires.After(end)
	})
	a.AwaitIf(findOrders(a.Account, a.holdings, v.isDue, true).Loading)
	v.nameOwners(a, q)
	v.add(a)
	shares := a.Child()
	selected := v.selectItems(shares.Scope, q)
	a.AwaitIf(shares.IsAwaited())
	isUnknown := func(t *Item) bool { return !t.Estimate.IsKnown() }
	if !a.Complete() || !shares.Complete() || slices.ContainsFunc(a.items, isUnknown) {
		return nil
	}
	due := map[string]data.Money{}
	for _, t := range selected.Items {
		due[t.Currency] = due[t.Currency].Add(t.KnownEstimate())
	}
	return due
}

// readRenewable reads a small account's subscriptions, and reports whether they are
// as recent as the bill and account for last month's orders.
func (a *account) readRenewable(asOf time.Time, isBillLoading bool) bool {
	var whole [2]data.Snapshot
	for i, request := range []data.Request{{Set: data.Subscriptions}, {Set: data.Instances, Month: data.MonthOf(asOf) - 1}} {
		read := a.PeekAtFirst(1, request)
		if read.Expected > ask.AffordableRows {
			return false
		}
		if read.Expected > 0 {
			read = a.Peek(request)
		}
		if !read.Complete {
			a.AwaitIf(read.Loading)
			return false
		}
		whole[i] = read
	}
	list, lastMonth := whole[0], whole[1]
	// Terms end at midnight, so a list from after it has passed renewals that the bill lacks.
	if list.Extent.AsOf.Sub(asOf).Abs() > 2*time.Hour || daysBetween(asOf, list.Extent.AsOf) > 0 {
		a.AwaitIf(list.Loading || isBillLoading)
		return false
	}
	listed := a.Child()
	a.payer = a.Payer()
	a.add(listed, lists[0], list)
	return listed.Notices.Only(notice.Warning) == nil && a.accountsFor(lastMonth.Rows)
}

// accountsFor reports that nine tenths of a month's orders, in each currency, were
// for items in the list. No document says that it holds every product and member.
func (h holdings) accountsFor(bill *data.Table) bool {
	isListed := map[string]bool{}
	for _, t := range h.items {
		isListed[t.ID] = true
	}
	margins := map[string]data.Money{}
	for _, i := range query.All(bill).Rows {
		row := Row{bill, int(i)}
		amount := bill.Number(data.PretaxAmount, row.Row)
		if !isOrder(row, amount) {
			continue
		}
		if !isListed[row.Text(data.InstanceID)] {
			amount = amount.Times(-9)
		}
		margins[row.Text(data.Currency)] = margins[row.Text(data.Currency)].Add(amount)
	}
	return !slices.ContainsFunc(figure.Currencies(margins), func(currency string) bool { return margins[currency].Sign() < 0 })
}
