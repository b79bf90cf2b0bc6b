package list

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
)

// open shows the rows behind the selected one.
func (m *Model) open() {
	result, row := m.Result(), m.table.Cursor
	q, name := m.Behind(row), m.rowName(row)
	_, isOneInstance, _ := q.Filter.Only(query.Instance)
	_, wasOneInstance, _ := m.Own.Filter.Only(query.Instance)
	next := m.nextDimension(q)
	switch {
	case q.Kind == report.Settlements && len(result.Query.By) == 0:
		m.inspect()
	case q.Kind == report.Settlements:
		m.Host.Open(New(m.Host, name, q))
	case !q.CanGroup() && !isOneInstance:
		q.Kind, q.By = report.Bill, []query.Dimension{query.Product}
		if _, _, oneProduct := q.Filter.Only(query.Product); oneProduct {
			q.By[0] = query.Instance
		}
		m.Host.Open(New(m.Host, name, q))
	case isOneInstance && (q.Kind == report.Changes && next == "" || q.Kind != report.Changes && !wasOneInstance):
		q.Basis = result.Query.Basis
		m.Host.Open(newInstance(m.Host, name, q))
	case next == "":
		m.inspect()
	default:
		q.By = []query.Dimension{next}
		m.Host.Open(New(m.Host, name, q))
	}
}

// Behind returns the page's own query, narrowed to what one row sums up.
func (m *Model) Behind(row int) report.Query {
	q := m.Own
	q.By, q.Order = nil, report.Order{}
	terms := m.Result().Terms(row)
	if len(m.Result().Totals) > 1 {
		terms = terms.With(query.Exactly(query.Currency, m.Result().Currency(row)))
	}
	// A month of a range becomes the span, which spares the other months' rows.
	if key, _, found := terms.Only(query.Month); found && q.Perspective != report.ByBillingMonth {
		if month, err := data.ParseMonth(key); err == nil {
			q.Span, terms = data.Only(month), terms.Without(func(t query.Term) bool { return t.Dimension == query.Month })
		}
	}
	for _, term := range terms {
		if !slices.ContainsFunc(q.Filter, func(t query.Term) bool { return t.String() == term.String() }) {
			q.Filter = q.Filter.With(term)
		}
	}
	return q
}

// nextDimension returns the first step towards a single billing item that the
// query has not taken yet, or "".
func (m *Model) nextDimension(q report.Query) query.Dimension {
	path := []query.Dimension{query.Product, query.Instance, query.Item, query.Day}
	switch q.Kind {
	case report.Reserved:
		path = []query.Dimension{query.Plan, query.Day, query.Hour}
	case report.Coverage:
		path = []query.Dimension{query.Instance}
	}
	for _, d := range path {
		if _, exact, _ := q.Filter.Only(d); !exact && slices.Contains(m.Result().Query.Dimensions(), d) {
			return d
		}
	}
	return ""
}
