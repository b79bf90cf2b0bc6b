package report

import (
	"cmp"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/cost"
	"github.com/alicost/alicost/data/report/internal/modelstudio"
)

// Opening is what a row opens into.
type Opening struct {
	Into        Target
	Query       Query
	IsAmortized bool // the row was of amortized cost
	IsPart      bool // its figure was not all that the instance cost
	IsOfMonths  bool // it set one month against another
}

// Target is a kind of page.
type Target uint8

// What a row can open into.
const (
	IntoFields   Target = iota // nothing is behind the row but its own fields
	IntoRows                   // rows that add up to it
	IntoInstance               // the page of the one instance that the query names
)

// Open returns what is behind a row. own is the part of the result's query that
// belongs to its page; the rest, such as the month, goes on being shared.
func (r *Result) Open(row int, own Query) Opening {
	d := r.Query.Kind.definition()
	q := r.narrowed(row, own)
	if d.opensInto != nil {
		q = d.opensInto(r, int(r.order[row]), q)
	}
	isInstance := ask.IsFixed(q.Filter, query.Instance)
	next := cmp.Or(r.rulesBehind(row, q), r.nextDimension(q))
	// A comparison goes down to billing items first, as the instance's page compares nothing.
	entersInstance := !ask.IsFixed(own.Filter, query.Instance)
	if d.comparesMonths {
		entersInstance = next == ""
	}
	switch {
	case len(q.By) > 0:
	case isInstance && entersInstance && q.Kind == r.Query.Kind:
		return r.opening(IntoInstance, q)
	case q.Kind == r.Query.Kind && d.groups && len(d.defaultBy) == 0 && len(r.Query.By) > 0:
		// The report has a plain list, which is behind any of its groups.
	case next != "":
		q.By = []query.Dimension{next}
	case q.Kind == r.Query.Kind:
		return Opening{Into: IntoFields}
	}
	return r.opening(IntoRows, q)
}

func (r *Result) opening(into Target, q Query) Opening {
	d := r.Query.Kind.definition()
	return Opening{
		Into: into, Query: q, IsAmortized: r.Query.readsAmortized(), IsOfMonths: d.comparesMonths,
		IsPart: d.isPartOfCost || d.comparesMonths || q.Perspective == ByBillingMonth,
	}
}

// narrowed returns the page's own query, narrowed to what one row sums up.
func (r *Result) narrowed(row int, own Query) Query {
	q := own
	q.By = nil
	q.Order = Order{}
	if r.asked.Span != r.Query.Span || r.asked.Dates != r.Query.Dates {
		q.Span, q.Dates = r.Query.Span, r.Query.Dates
	}
	if r.asked.Basis != "" && r.asked.Basis != r.Query.Basis {
		q.Basis = r.Query.Basis
	}
	terms := r.Terms(row)
	// What these figures left out of the question, those behind them must too.
	q.Ignored = r.Query.Ignored.Without(terms.Has)
	if r.hasSeveralCurrencies {
		terms = terms.With(query.Exactly(query.Currency, r.Currency(row)))
	}
	// A month of a range becomes the span, which spares the other months' rows. An
	// amount is tested over the span, so there it has to stay.
	key, isOneMonth, _ := terms.Only(query.Month)
	month, err := data.ParseMonth(key)
	if isOneMonth && err == nil && q.Perspective != ByBillingMonth && !r.Query.question().TestsAmounts() {
		q.Dates = r.Query.Dates
		q = q.inMonth(month)
		terms = terms.Without(func(t query.Term) bool { return t.Dimension == query.Month })
	}
	for _, term := range terms {
		if !q.Filter.Has(term) {
			q.Filter = q.Filter.With(term)
		}
	}
	return q
}

// nextDimension returns the first step of the report's path that the query has
// not taken yet, or "".
func (r *Result) nextDimension(q Query) query.Dimension {
	if q.Basis == "" {
		q.Basis = r.Query.Basis
	}
	possible := q.Dimensions()
	// Only the overview holds the rounding.
	if q.Bar == cost.RoundingBar {
		possible = ask.OverviewDimensions()
	}
	for _, d := range modelstudio.Path(q.Kind.definition().path, q.Filter) {
		if !ask.IsFixed(q.Filter, d) && slices.Contains(possible, d) {
			return d
		}
	}
	return ""
}
