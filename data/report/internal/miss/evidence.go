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

// nearby lists the figure's rows in full, and those that may vouch for a spelling: the month
// before, the bill, which has every product, and what is prepaid and so seldom on a bill.
func (e *evidence) nearby() (whole, vouching []data.Request) {
	add := func(list []data.Request, request data.Request) []data.Request {
		if request.Set == 0 || slices.Contains(list, request) {
			return list
		}
		return append(list, request)
	}
	if e.Source.HasExpiryLists && e.q.Uses(query.Instance) {
		vouching = []data.Request{{Set: data.Subscriptions}, {Set: data.Packages}}
	}
	if e.q.Span.Last != 0 {
		vouching = append(vouching, data.Request{Set: data.Overview, Month: e.q.Span.Last})
	}
	for _, rows := range e.own {
		request := rows.Request.Whole()
		if request != rows.Request {
			whole = add(whole, request)
		}
		if request.Month == e.q.Span.First {
			request.Month--
			vouching = add(vouching, request)
		}
	}
	return whole, vouching
}

// widen adds those of the nearby rows that are at hand.
func (e *evidence) widen() {
	whole, vouching := e.nearby()
	e.own = append(e.own, e.atHand(whole)...)
	e.others = append(e.others, e.atHand(vouching)...)
}

func (e *evidence) atHand(requests []data.Request) (found []scope.Seen) {
	for a := range e.Child().Accounts(e.q) {
		for _, request := range requests {
			if a.Held(request) != held.Yes {
				continue
			}
			read := a.Peek(request)
			e.AddLoading(read.Loading && !read.Complete)
			if read.Complete {
				found = append(found, scope.Seen{Table: read.Rows, Request: request})
			}
		}
	}
	return found
}
