package scan

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// ReadWhole is Read for a figure that needs every row before it can filter any. The rows are all
// those of the request, with each column that the question uses but those of its categories.
func ReadWhole(a scope.Account, q ask.Question, request data.Request) Rows {
	s := scanner{a.Child(), withoutNarrowing(q)}
	defer a.Include(s.Status)
	if err := s.checkRules(isAmortized(request)); err != nil {
		s.Fail(err)
		return Rows{Request: request}
	}
	product := request.Product
	if product == "" {
		return s.unfiltered(s.Peek(request))
	}
	rows := s.unfiltered(s.readProduct(request.Whole(), product, true))
	rows.Selection = rows.WhereText(data.ProductCode, func(code string) bool { return code == product })
	return rows
}

// withoutNarrowing drops the terms by which checks and names would be held to some of the rows.
// Their columns are still asked for.
func withoutNarrowing(q ask.Question) ask.Question {
	narrows := func(t query.Term) bool {
		return t.Dimension == query.Product || ask.IsFixed(query.Filter{t}, t.Dimension)
	}
	q.By = slices.Clone(q.By)
	for _, t := range q.Filter {
		// Opening an instance asks for its owner, which may be none.
		if value, _, _ := (query.Filter{t}).Only(t.Dimension); narrows(t) && (value != "" || t.Dimension != query.Account) {
			q.By = append(q.By, t.Dimension)
		}
	}
	q.Filter = q.Filter.Without(narrows)
	return q
}
