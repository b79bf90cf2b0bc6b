// Package reconcile sets the bill against the rows that should add up to it, and names what is left.
package reconcile

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/amortize"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/detail"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// Check makes each comparison that the source allows, for the products that the filter selects.
func Check(s scope.Scope, q ask.Question) (all []Difference) {
	for a := range s.Accounts(q) {
		c := checker{a, q, map[detail.ProductIn]bool{}}
		for _, d := range c.compare() {
			d.Payer = a.Payer()
			all = append(all, d)
		}
	}
	return all
}

// checker gathers the comparisons that can be made of one account.
type checker struct {
	scope.Account
	q ask.Question
	// The data sets may name a product differently, so the filter picks codes,
	// from any of them, and whole tables are compared.
	chosen map[detail.ProductIn]bool
}

// read reports whether the rows can be compared. Those that cannot be had are
// a loss, and the result waits for the others.
func (c checker) read(set data.Dataset) (scan.Rows, bool) {
	own := c.Child()
	rows := scan.Read(own, ask.Question{}, data.Request{Set: set, Month: c.q.Span.Last})
	// The check names each gap itself, but in an open month calls any gap unsettled.
	if !own.IsProvisional {
		own.Drop(notice.Warning)
	}
	products := query.Group([]query.Part{{Selection: rows.Match(c.q.Filter)}}, query.Product)
	for g := range products.Len() {
		c.chosen[detail.ProductIn{Product: products.Key(g, 0), Currency: products.Currency(g)}] = true
	}
	// A failed refresh of optional rows must not fail the rest either.
	isOptionalLoss := set.IsOptional() && (own.HasFailed() || own.Complete() && own.Err != nil)
	if own.IsOutOfReach() || isOptionalLoss {
		c.Lose(own.Err)
		return rows, false
	}
	c.Include(own.Status)
	return rows, own.Complete()
}

// compare sets the overview against the settlement lines and the instance rows,
// and each order's total against its amortized parts.
func (c checker) compare() []Difference {
	var all []Difference
	hasCompared := false
	overview, hasOverview := c.read(data.Overview)
	for _, set := range []data.Dataset{data.Settlements, data.Instances} {
		rows, hasRows := c.read(set)
		// A file that answers both sides agrees with itself, which proves nothing.
		if hasRows && hasOverview && (rows.Table != overview.Table || rows.Table == nil) {
			all = append(all, compareBills(overview, rows, set)...)
			if month := c.q.Span.Last; rows.Extent.CompleteDays(month) < overview.Extent.CompleteDays(month)-1 {
				c.Warn(data.Say("The %s rows are older than the bill. The days that they lack count as unsettled.", set.String()))
			}
			hasCompared = true
		}
	}
	orders, hasOrders := c.read(data.Amortized)
	if hasOrders && !amortize.LacksBalances(c.Source, orders.Table, data.PretaxAmount) {
		all = append(all, compareOrders(orders.Selection)...)
		// Where there is a bill to compare with, orders alone say nothing of it.
		hasCompared = hasCompared || !c.Source.HasSeparateSets && len(orders.Rows) > 0
	}
	if !hasCompared && c.Complete() {
		c.Abandon(c.whyNothingIsCompared())
		return nil
	}
	return slices.DeleteFunc(all, func(d Difference) bool {
		return !c.chosen[detail.ProductIn{Product: d.Product.Key, Currency: d.Currency}]
	})
}

func (c checker) whyNothingIsCompared() error {
	if losses := c.Notices.Errors(notice.Loss); len(losses) > 0 && c.Source.HasSeparateSets {
		return losses[0]
	}
	return data.Fail(data.Unavailable, data.Say("These files hold only one side of the comparison."),
		data.Say("Add the month's saved QueryBillOverview reply, or use an access key."))
}
