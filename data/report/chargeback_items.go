package report

import (
	"cmp"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/chargeback"
)

// Itemize returns what is sent with a chargeback: its rows by value, product, instance and split item,
// and a row for each payer and currency that ties it to the bill. Both are nil for another report.
func (r *Result) Itemize() (items, bills *Result) {
	rows, isOfShares := r.rows.(shareRows)
	if p, isSpread := r.rows.(*pivot); isSpread {
		rows, isOfShares = p.fine.rows.(shareRows)
	}
	if !isOfShares {
		return nil, nil
	}
	q := r.Query
	q.Across, q.Order, q.HideFree = "", Order{}, true
	q.By = []query.Dimension{q.Among, query.Product, query.Instance, query.SplitItem}
	if q.Span.IsRange() {
		q.By = slices.Insert(q.By, 1, query.Month)
	}
	items, bills = groupShares(q, rows.shares, r.Status.TaxIncluded), tieToBills(r.Query, rows.shares.Bills)
	leaveOutOwnSplitItems(items)
	for _, result := range []*Result{items, bills} {
		result.Status = r.Status
		result.arrange()
	}
	return items, bills
}

// leaveOutOwnSplitItems does not repeat an instance that is not split.
func leaveOutOwnSplitItems(items *Result) {
	groups := items.rows.(shareRows).Groups
	instance, item := slices.Index(items.Query.By, query.Instance), slices.Index(items.Query.By, query.SplitItem)
	at := slices.IndexFunc(items.Columns, func(c Column) bool { return c.Dimension == query.SplitItem })
	items.Columns[at].text = dimensionColumn(query.SplitItem, func(row int) query.Value {
		if groups.Key(row, item) == groups.Key(row, instance) {
			return query.Value{}
		}
		return groups.Value(row, item)
	}).text
}

func tieToBills(q Query, all []*chargeback.Bill) *Result {
	all = slices.SortedFunc(slices.Values(all), func(a, b *chargeback.Bill) int {
		return cmp.Or(cmp.Compare(a.Currency, b.Currency), cmp.Compare(a.Payer.Key, b.Payer.Key))
	})
	result := &Result{Query: Query{Kind: q.Kind, Span: q.Span}, size: len(all)}
	result.rows = entries(func(i int) entry { return entry{currency: all[i].Currency} })
	if slices.ContainsFunc(all, func(b *chargeback.Bill) bool { return b.Payer.Key != "" }) {
		result.add(dimensionColumn(query.Payer, func(i int) query.Value { return all[i].Payer }))
	}
	rest, billed := data.Say("Difference"), data.Say("Bill")
	if len(q.Filter) > 0 {
		rest = data.Say("Outside the filter")
	}
	if q.Basis != Payable {
		billed = q.Basis.Title()
	}
	result.add(
		numberColumn("billed", billed, Amount, func(i int) data.Money { return all[i].Billed }),
		numberColumn("charged", data.Say("Charged"), Amount, func(i int) data.Money { return all[i].Charged }),
		numberColumn("unsettled", data.Say("Unsettled"), Amount, func(i int) data.Money { return all[i].Unsettled }),
		numberColumn("unexplained", data.Say("Unexplained"), Amount, func(i int) data.Money { return all[i].Unexplained }),
		numberColumn("rest", rest, Amount, func(i int) data.Money { return all[i].Rest() }),
	)
	return result
}
