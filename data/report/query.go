// Package report computes every figure that alicost shows. Each is a function
// of a data.Reader, and works on whatever has loaded so far; its Status says
// how much that is. A view and its command call the same function.
package report

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// Kind names a report.
type Kind string

// The reports.
const (
	Bill         Kind = "bill"
	Settlements  Kind = "settlements"
	Instances    Kind = "instances"
	Amortization Kind = "amortization"
	Reserved     Kind = "reserved"
	Changes      Kind = "changes"
	Price        Kind = "price"
	Waterfall    Kind = "waterfall"
	Ahead        Kind = "ahead"
	Coverage     Kind = "coverage"
	Unusual      Kind = "unusual"
	Budgets      Kind = "budgets"
	Check        Kind = "check"
)

// Perspective is the side from which amortization is seen.
type Perspective string

// The perspectives. The zero value means ByAmortizationMonth.
const (
	ByAmortizationMonth Perspective = "amortization"
	ByBillingMonth      Perspective = "billing"
)

// AllResources asks for savings plans besides the default, which is reserved
// instances and storage capacity units.
const AllResources data.Resource = "all"

// Query says which figures are wanted. Zero values are the defaults.
type Query struct {
	Kind     Kind
	Span     data.Span
	Dates    data.Dates // if set, the figures are of these days, whatever the span
	Filter   query.Filter
	Basis    Basis
	By       []query.Dimension
	Across   query.Dimension // spreads the rows over this dimension's values
	Order    Order
	HideFree bool // leave out rows whose figures are all zero
	// Ignored lists terms that are left out of the filter, with a note: those that
	// the report cannot apply, or the report that it was opened from.
	Ignored query.Filter

	Bar            string // the rows behind one bar of a waterfall
	With           string // for the bill: a column that its view adds, change or unusual
	Perspective    Perspective
	Measure        data.Field // one of the nine that amortization has
	Resource       data.Resource
	Period         data.Period
	Against        data.Month // for changes; by default the period of the same length just before
	AgainstSpan    data.Span  // for changes: several months in its place
	AgainstDates   data.Dates // for changes: days in its place
	Day            int        // for changes: set this day against the same day a week earlier
	SkipCauses     bool       // for changes: spare the billing items of both months
	FindsFirstRise bool       // for changes: spend some requests on a rise to show while the causes load
	Lines          int        // for settlements: load only this many lines
	Comparison     string     // for check: only this one of its comparisons
	Within         int        // for expiring: the days to look ahead
	Budgets        []Budget
	Categories     *Categories
	// Among is, for chargeback, whom the bill is shared among. By default the grouping tells.
	Among query.Dimension
	// PaysBy is "card" or "balance", for how international accounts pay. By default their balance tells.
	PaysBy string

	// Files says that the rows come from files, where an absent column is
	// unknown. The API, in contrast, leaves out what is empty.
	Files bool
}

func sourceOf(isFiles bool) *scope.Source {
	if isFiles {
		return scope.Exports()
	}
	return scope.API()
}

// scope starts a run. Without a reader it can only plan which rows to ask for.
func (q Query) scope(r data.Reader) scope.Scope {
	s := scope.New(r, sourceOf(q.Files), q.Categories.set())
	s.PaysBy = q.PaysBy
	return s
}

// question returns what the calculations need to know of the query.
func (q Query) question() ask.Question {
	d := q.Kind.definition()
	basis := ask.Basis(q.Basis)
	if q.readsAmortized() {
		basis = ask.Amortized
	} else if q.Basis == Amortized {
		basis = ask.Payable
	}
	return ask.Question{
		Span: q.Span, Dates: q.Dates, Filter: q.Filter, By: q.By, Basis: basis,
		Unit: d.unit, CountsTokens: d.countsTokens && q.Bar == "", Lines: q.Lines,
	}
}

// derived returns a plain query of another kind over the same rows.
func (q Query) derived(kind Kind, by ...query.Dimension) Query {
	return Query{
		Kind: kind, By: by,
		Span: q.Span, Dates: q.Dates, Filter: q.Filter, Basis: q.Basis, Measure: q.Measure, Files: q.Files,
		Categories: q.Categories, PaysBy: q.PaysBy,
	}
}
