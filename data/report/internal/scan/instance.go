package scan

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// Identity returns the terms of a filter that together name one instance.
func Identity(filter query.Filter) query.Filter {
	return ask.TermsOn(filter, query.Instance, query.Product, query.Account)
}

// InstanceRows returns the latest rows of the instance that the question's filter
// names, from the first account that has any.
func InstanceRows(s scope.Scope, q ask.Question) (rows query.Selection) {
	instance := ask.Question{Span: q.Span, Filter: Identity(q.Filter), Unit: query.Instance}
	for a := range s.Accounts(q) {
		if rows = latestRows(a, instance); len(rows.Rows) > 0 {
			break
		}
	}
	return rows
}

// latestRows looks further than the month's bill. A prepaid instance has a bill
// only in the month of its order, and one that is gone only in the month before.
func latestRows(a scope.Account, q ask.Question) query.Selection {
	month := q.Span.Last
	for _, request := range []data.Request{
		{Set: data.Instances, Month: month}, {Set: data.Instances, Month: month - 1}, {Set: data.Amortized, Month: month},
	} {
		if rows := Read(a, q, request); len(rows.Rows) > 0 || a.Loading {
			return rows.Selection
		}
	}
	return query.Selection{}
}
