// Package report computes every figure that alicost shows. Each is a function
// of a data.Reader, and works on whatever has loaded so far; its Status says
// how much that is. A view and its command call the same function.
package report

import (
	"cmp"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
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
	Against        data.Month // for changes; the month before by default
	Day            int        // for changes: set this day against the same day a week earlier
	SkipCauses     bool       // for changes: spare the billing items of both months
	FindsFirstRise bool       // for changes: spend some requests on a rise to show while the causes load
	Lines          int        // for settlements: load only this many lines
	Comparison     string     // for check: only this one of its comparisons
	Within         int        // for expiring: the days to look ahead
	Budgets        []Budget
	Categories     *Categories

	// Files says that the rows come from files, where an absent column is
	// unknown. The API, in contrast, leaves out what is empty.
	Files bool

	background bool
	// amountSpan is the span over which amounts are tested, if not the query's own.
	amountSpan data.Span
	// weightMonth gives proportional splits their weights, if not each row's own month.
	weightMonth data.Month
}

// Run computes the report.
func Run(r data.Reader, q Query) *Result {
	if q.Across != "" {
		return spread(r, q)
	}
	result := build(r, q)
	result.arrange()
	return result
}

func build(r data.Reader, asked Query) *Result {
	return withoutFailedPayers(r, func(r data.Reader) *Result { return buildFrom(r, asked) })
}

func buildFrom(r data.Reader, asked Query) *Result {
	q, notes := asked.honoured()
	builder := q.Kind.definition().build
	if builder == nil {
		return failed(q, errNoReport(q.Kind))
	}
	if err := cmp.Or(q.Categories.checkNames(asked.used()), q.checkGrouping(), q.checkFocusDimensions()); err != nil {
		return failed(q, err)
	}
	result := builder(r, q)
	// Beside rows that cannot be had, the others would show zeros that are none.
	if result.Status.isOutOfReach() {
		refused := failed(q, result.Status.Err)
		refused.Status.lack(result.Status.absent())
		return refused
	}
	if q.readsAmortized() && slices.ContainsFunc(q.Filter, query.Term.IsWord) {
		notes = append(notes, data.Say("A word finds amortized rows by their ID or tags, not by their name."))
	}
	result.addSharing()
	result.noteIdleRules(r)
	result.noteProportions()
	result.nameAmortizedInstances(r)
	result.asked = asked
	result.Notes = slices.Concat(notes, result.Status.sharedNotes(), result.Notes)
	return result
}

// used lists the dimensions that the grouping or the filter refers to.
func (q Query) used() []query.Dimension {
	used := slices.Clone(q.By)
	for _, t := range q.Filter {
		if t.Dimension != "" {
			used = append(used, t.Dimension)
		}
	}
	return used
}

// derived returns a plain query of another kind over the same rows.
func (q Query) derived(kind Kind, by ...query.Dimension) Query {
	return Query{
		Kind: kind, By: by,
		Span: q.Span, Filter: q.Filter, Basis: q.Basis, Measure: q.Measure, Files: q.Files, Categories: q.Categories,
		background: q.background, amountSpan: q.amountSpan,
	}
}

func (q Query) want() data.Want { return data.Want{Background: q.background} }
