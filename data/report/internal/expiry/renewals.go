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
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// CanKnowRenewals reports that the question is one which the list of subscriptions answers.
func CanKnowRenewals(s scope.Scope, q ask.Question) bool {
	known := append(Dimensions(), query.Type)
	others := q.Filter.Without(func(t query.Term) bool {
		return t.IsWord() || t.Dimension.CategoryName() != "" || slices.Contains(known, t.Dimension.Family())
	})
	return s.Source.HasExpiryLists && cmp.Or(q.Basis, ask.Payable) == ask.Payable && len(others) == 0
}

// OpenBill is one account's bill of the open month.
type OpenBill struct {
	Payer     query.Value
	AsOf      time.Time
	IsLoading bool
}

// Renewals is what an account will still be charged this month for what it has, by currency.
type Renewals struct {
	All map[string]data.Money
	// Certain is the automatic ones whose charge is to come, and that the balance covers.
	Certain map[string]data.Money
	// AreAll says that the lists are as recent as the bill, and can be taken to hold every renewal.
	AreAll bool
	// LacksList says that one is missing. Unpriced names the renewals that are left out for want of an estimate.
	LacksList bool
	Unpriced  string
}

// ReadRenewals returns those of each bill. Until they are in, the scope is incomplete,
// so that a forecast never shows one figure and then another.
func ReadRenewals(s scope.Scope, q ask.Question, bills []OpenBill) []Renewals {
	own := s.InBackground().Child()
	q = ask.Question{Filter: q.Filter}
	asOf := slices.MinFunc(bills, func(a, b OpenBill) int { return a.AsOf.Compare(b.AsOf) }).AsOf
	end := (data.MonthOf(asOf) + 1).Day(1)
	v := &inventory{now: asOf, within: daysBetween(asOf, end) + longestLead, wantsNames: scan.FindsByName(s, q)}
	v.billedAt = asOf
	v.take(own, q)
	shares := own.Child()
	v.selectItems(shares, q)
	isListed := map[string]bool{}
	for a := range own.AllAccounts(q) {
		if relative := v.accountOf(a.Payer()); relative != nil && !relative.lacksSubscriptions() {
			// A member that is not asked for goes by the earliest bill.
			at := slices.IndexFunc(bills, func(b OpenBill) bool { return b.Payer.Name == a.Payer().Name })
			bill := OpenBill{AsOf: asOf}
			if at >= 0 {
				bill = bills[at]
			}
			isListed[a.Payer().Name] = v.listsAll(a, q, bill)
		}
	}
	s.AwaitIf(own.IsAwaited() || shares.IsAwaited())
	var all []Renewals
	for _, bill := range bills {
		a := v.accountOf(bill.Payer)
		r := a.renewalsAfter(bill.AsOf, end)
		r.LacksList = !shares.Complete()
		var unpriced []string
		for _, relative := range v.familyOf(a) {
			r.LacksList = r.LacksList || relative.lacksSubscriptions()
			r.AreAll = r.AreAll && !r.LacksList && isListed[relative.Payer().Name]
			// Whose an idle account's item is, only its order could tell.
			if relative == a || v.ties.isIdle[relative.Payer().Name] {
				unpriced = append(unpriced, v.unpricedIn(relative, q, bill.AsOf, end)...)
			}
		}
		r.Unpriced = notice.Few(unpriced)
		all = append(all, r)
	}
	return all
}

func (a *account) renewalsAfter(asOf, end time.Time) Renewals {
	r := Renewals{All: map[string]data.Money{}, Certain: map[string]data.Money{}, AreAll: true}
	for _, t := range a.due {
		estimate, isKnown := t.Estimate.Value()
		if !isKnown || t.Own.Table == nil || !t.isChargedBetween(asOf, end) {
			continue
		}
		r.All[t.Currency] = r.All[t.Currency].Add(estimate)
		if t.WillCharge() && !t.AtRisk && t.chargeTime(t.Expires).After(asOf) {
			r.Certain[t.Currency] = r.Certain[t.Currency].Add(estimate)
		}
	}
	return r
}

// unpricedIn names the renewals without an order that the filter may select. Of those
// that the bill does not know, only what the list itself says can rule any out.
func (v *inventory) unpricedIn(a *account, q ask.Question, asOf, end time.Time) []string {
	listed := ask.TermsOn(q.Filter, query.Product, query.Account, query.Subscription, query.Type)
	return titlesOf(a.items, func(t *Item) bool {
		if t.order.month != 0 || !t.isChargedBetween(asOf, end) {
			return false
		}
		if t.isBilled() {
			return t.Own.Table != nil
		}
		t.describe(v.now)
		return len(query.All(v.table([]*Item{t})).Match(listed).Rows) > 0
	})
}

// isChargedBetween reports that the item's renewal will be on a bill that ends at one
// time, and was not on it at another. What has lapsed may never be renewed.
func (t *Item) isChargedBetween(asOf, end time.Time) bool {
	if t.Renewal == NoRenewal || !t.Expires.After(t.fetched) || !t.Expires.After(asOf) {
		return false
	}
	if !t.WillCharge() {
		return !t.Expires.After(end)
	}
	when := t.chargeTime(t.Expires)
	// The list may be from before a charge that the bill has.
	month := data.MonthOf(when)
	isListEarly := asOf.Sub(t.fetched) > time.Minute && t.fetched.Before(when.AddDate(0, 0, 1)) && !when.After(asOf)
	isPaid := isListEarly && t.order.month >= month && t.began.Before(month.Day(1))
	return when.Before(end) && !isPaid
}

// listsAll reports that an account's subscriptions are as recent as a bill, are
// sound, and account for its last month's orders.
func (v *inventory) listsAll(a scope.Account, q ask.Question, bill OpenBill) bool {
	list := a.Peek(data.Request{Set: data.Subscriptions})
	// A list from after midnight may have passed renewals that the bill lacks.
	if list.Extent.AsOf.Sub(bill.AsOf).Abs() > 2*time.Hour || daysBetween(bill.AsOf, list.Extent.AsOf) > 0 {
		a.AwaitIf(list.Loading || bill.IsLoading)
		return false
	}
	listed := a.Child()
	new(holdings).add(listed, lists[0], list)
	search := &orderSearch{Account: a.Child()}
	lastMonth := data.MonthOf(bill.AsOf) - 1
	search.measure(lastMonth)
	var orders []query.Selection
	if !search.Loading {
		orders = search.readBill(lastMonth)
	}
	a.AwaitIf(search.Loading)
	return listed.Notices.Only(notice.Warning) == nil && orders != nil && v.accountsFor(orders, q.Filter)
}

// accountsFor reports that nine tenths of a month's orders, in each currency, were
// for items in the list. No document says that it holds every product and member.
func (v *inventory) accountsFor(bill []query.Selection, filter query.Filter) bool {
	isListed := map[string]bool{}
	for _, a := range v.accounts {
		for _, t := range a.items {
			isListed[t.ID] = true
		}
	}
	// A small part of the bill may be all of a budget.
	filter = filter.Without(func(t query.Term) bool { return t.Dimension.CategoryName() != "" })
	margins := map[string]data.Money{}
	for _, rows := range bill {
		for _, i := range rows.Match(filter).Rows {
			row := Row{rows.Table, int(i)}
			amount := rows.Table.Number(data.PretaxAmount, row.Row)
			if !isOrder(row, amount) {
				continue
			}
			if !isListed[row.Text(data.InstanceID)] {
				amount = amount.Times(-9)
			}
			margins[row.Text(data.Currency)] = margins[row.Text(data.Currency)].Add(amount)
		}
	}
	return !slices.ContainsFunc(figure.Currencies(margins), func(currency string) bool { return margins[currency].Sign() < 0 })
}
