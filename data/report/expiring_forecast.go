package report

import (
	"slices"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

func (q Query) ofRenewals() Query {
	return Query{Kind: Expiring, Filter: q.Filter, Categories: q.Categories, background: true}
}

// canKnowRenewals reports that the question is one which the list of subscriptions answers.
func (q Query) canKnowRenewals() bool {
	_, lacks := q.ofRenewals().honoured()
	return !q.Files && (q.Basis == Payable || q.Basis == "") && len(lacks) == 0 && !q.testsAmounts()
}

// knownRenewals returns, by currency, the renewals that fall due in what one account's
// bill has left of its month. It is nil unless they can be had in full and cheaply,
// and the forecast then goes by last month's orders. Until it is clear which, the
// status is incomplete, so that a forecast never shows one figure and then the other.
func (q Query) knownRenewals(r data.Reader, bill costs) (due map[string]data.Money, status Status) {
	asOf := bill.extent.AsOf
	month := data.MonthOf(asOf)
	if !q.canKnowRenewals() {
		return nil, status
	}
	own := q.ofRenewals()
	e := &estate{reader: r}
	isUsable, isLoading := own.readRenewable(e, bill)
	e.waitIf(isLoading)
	if !isUsable {
		return nil, e.status
	}
	end := (month + 1).Day(1)
	s := &inventory{now: asOf, within: daysBetween(asOf, end), estates: []*estate{e}, ownerNames: map[string]string{}}
	// What has lapsed may never be renewed, and what fell due before the bill was fetched is on it.
	e.things = slices.DeleteFunc(e.things, func(t *thing) bool {
		t.schedule(asOf)
		isPast := !t.Expires.After(t.fetched) || !t.Expires.After(asOf)
		return t.Renewal == NoRenewal || isPast || t.Expires.After(end)
	})
	e.waitIf(own.findOrders(r, e.holdings, s.isDue, true).isLoading)
	own.nameOwners(r, e, s)
	s.add(e)
	isUnknown := func(t *thing) bool { return !t.Estimate.Known }
	selected := own.selectThings(s)
	e.waitIf(selected.status.Loading && !selected.status.Complete())
	if !e.status.Complete() || !selected.status.Complete() || slices.ContainsFunc(e.things, isUnknown) {
		return nil, e.status
	}
	due = map[string]data.Money{}
	for _, t := range selected.things {
		due[t.Currency] = due[t.Currency].Add(t.knownEstimate())
	}
	return due, e.status
}

// readRenewable reads a small account's subscriptions, if they are as recent as
// the bill and account for last month's orders.
func (q Query) readRenewable(e *estate, bill costs) (isUsable, isLoading bool) {
	asOf := bill.extent.AsOf
	var whole [2]data.Snapshot
	for i, request := range []data.Request{{Set: data.Subscriptions}, {Set: data.Instances, Month: data.MonthOf(asOf) - 1}} {
		read := snapshot(e.reader, request, data.Want{Rows: 1, Background: true})
		if read.Expected > affordableRows {
			return false, false
		}
		if read.Expected > 0 {
			read = snapshot(e.reader, request, q.want())
		}
		if !read.Complete {
			return false, read.Loading
		}
		whole[i] = read
	}
	list, lastMonth := whole[0], whole[1]
	// Terms end at midnight, so a list from after it has passed renewals that the bill lacks.
	if list.Extent.AsOf.Sub(asOf).Abs() > 2*time.Hour || daysBetween(asOf, list.Extent.AsOf) > 0 {
		return false, list.Loading || bill.status.Loading
	}
	h := holdings{payer: payerOf(e.reader)}
	h.add(expirySources[0], list)
	if len(h.status.Warnings()) > 0 || !h.accountsFor(lastMonth.Rows) {
		return false, false
	}
	e.holdings = h
	return true, false
}

// accountsFor reports that nine tenths of a month's orders, in each currency, were
// for things in the list. No document says that it holds every product and member.
func (h holdings) accountsFor(bill *data.Table) bool {
	isListed := map[string]bool{}
	for _, t := range h.things {
		isListed[t.ID] = true
	}
	margins := map[string]data.Money{}
	for _, i := range query.All(bill).Rows {
		row := tableRow{bill, int(i)}
		amount := bill.Number(data.PretaxAmount, row.row)
		if !isOrder(row, amount) {
			continue
		}
		if !isListed[row.text(data.InstanceID)] {
			amount = amount.Times(-9)
		}
		margins[row.text(data.Currency)] = margins[row.text(data.Currency)].Add(amount)
	}
	return !slices.ContainsFunc(sortedKeys(margins), func(currency string) bool { return margins[currency].Sign() < 0 })
}
