package miss

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/held"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/detail"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// evidence is the rows that a filter is held against. Its scope gathers what is to be said.
type evidence struct {
	scope.Scope
	q ask.Question
	// own is of the figure's months. The others can only vouch for a spelling.
	own, others []scope.Seen
}

func tablesOf(seen []scope.Seen) (tables []*data.Table) {
	for _, rows := range seen {
		if rows.Table.Len() > 0 && !slices.Contains(tables, rows.Table) {
			tables = append(tables, rows.Table)
		}
	}
	return tables
}

// addCategories gives each value and rule a row, since they exist even in a month that has none of theirs.
func (e *evidence) addCategories() {
	for _, d := range e.Categories.UsedBy(e.q).Dimensions() {
		keys, names := []string{""}, []string{""}
		places := []uint32{0}
		for i, v := range e.Categories.ValuesOf(d) {
			keys = append(keys, v.Key)
			names = append(names, v.Name)
			places = append(places, uint32(i+1))
		}
		table := d.AddTo(data.NewTable(len(places), nil, nil), detail.TextsAt(keys, places), detail.TextsAt(names, places))
		e.own = append(e.own, scope.Seen{Table: table})
	}
}

// saysAnything is false of a month without charges, in which no spelling finds a row.
func (e *evidence) saysAnything() bool {
	return slices.ContainsFunc(e.own, func(rows scope.Seen) bool {
		isOfPayers := rows.Request.Set == 0 && !rows.Table.Has(data.ProductCode)
		return rows.Table.Len() > 0 && !isOfPayers || rows.Request.Instance != ""
	})
}

// hasPassed reports that some row has passed all the terms, but for amounts.
func (e *evidence) hasPassed(terms query.Filter) bool {
	return slices.ContainsFunc(e.own, func(rows scope.Seen) bool {
		isLacking := func(t query.Term) bool {
			return !t.IsAmount() && !rows.Passed.Has(t)
		}
		return rows.Passed != nil && !slices.ContainsFunc(terms, isLacking)
	})
}

// carries reports that rows could have what a term looks for.
func carries(rows scope.Seen, t query.Term) bool {
	switch rows.Request.Set {
	case 0:
		return t.Dimension == "" && rows.Table.Has(data.InstanceID) || t.Dimension != "" && t.Dimension.In(rows.Table)
	case data.Overview:
		return slices.Contains(ask.OverviewDimensions(), t.Dimension)
	}
	return true
}

// among returns the other terms by which the rows for a term were cut down before they were
// fetched. It is nil where all that might have it were seen.
func (e *evidence) among(term query.Term) (terms query.Filter) {
	for _, rows := range e.own {
		if !carries(rows, term) {
			continue
		}
		request := rows.Request
		isCut := map[query.Dimension]bool{
			query.Product: request.Product != "", query.Instance: request.Instance != "", query.Day: request.Day != 0,
			query.Type: request.Type != "", query.Payer: e.HasSeveralAccounts(),
		}
		terms = e.q.Filter.Without(func(t query.Term) bool { return !isCut[t.Dimension] || t.Dimension == term.Dimension })
		if len(terms) == 0 {
			return nil
		}
	}
	return terms
}

// widen adds what is at hand of the figure's months in full, of the month before, and of
// what is prepaid and so seldom on a bill.
func (e *evidence) widen() {
	var wanted []data.Request
	if e.Source.HasExpiryLists && e.q.Uses(query.Instance) {
		wanted = []data.Request{{Set: data.Subscriptions}, {Set: data.Packages}}
	}
	// Rows of plans or of one day have only some of the products and accounts.
	bill := data.Request{Set: data.Overview, Month: e.q.Span.Last}
	if bill.Month != 0 {
		wanted = append(wanted, bill)
	}
	for _, rows := range e.own {
		whole := rows.Request.Whole()
		before := whole
		before.Month = e.q.Span.First - 1
		if whole.Set != 0 && whole != rows.Request && !slices.Contains(wanted, whole) {
			wanted = append(wanted, whole)
		}
		if whole.Set != 0 && whole.Month == e.q.Span.First && !slices.Contains(wanted, before) {
			wanted = append(wanted, before)
		}
	}
	for a := range e.Child().Accounts(e.q) {
		for _, request := range wanted {
			if a.Held(request) != held.Yes {
				continue
			}
			read := a.Peek(request)
			e.AddLoading(read.Loading && !read.Complete)
			rows := scope.Seen{Table: read.Rows, Request: request}
			switch {
			case !read.Complete:
			case request == bill || request.Month == 0 || request.Month < e.q.Span.First:
				e.others = append(e.others, rows)
			default:
				e.own = append(e.own, rows)
			}
		}
	}
}
