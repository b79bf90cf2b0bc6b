package report

import (
	"slices"
	"sync"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// definition is all that is known of a report outside its builder. Validation,
// flags, help, completion, the copied command and opening a row derive from it.
type definition struct {
	kind    Kind
	summary string // for the help
	build   func(scope.Scope, Query) *Result

	// dimensions lists what it can be filtered by and, if groups is set, grouped by.
	dimensions []query.Dimension
	groups     bool
	defaultBy  []query.Dimension
	// pickBy takes the place of defaultBy, where that depends on the query.
	pickBy func(Query) []query.Dimension
	// takesWords and takesAmounts admit those terms of a filter. An amount tests
	// the cost of a whole unit, or with none that of each row.
	takesWords, takesAmounts bool
	unit                     query.Dimension

	// countsTokens adds usage to a list of Model Studio's calls.
	countsTokens bool

	takesRange, takesDates bool
	basis                  basisUse
	options                []Option
	// hasBar says which values of --bar the report takes.
	hasBar func(Query) bool
	// comparesMonths rules out time as a dimension, on any basis.
	comparesMonths bool

	// A row opens by the first dimension of path that is not fixed yet. Before
	// that, opensInto may turn the narrowed query into one of another report. A row
	// that has neither shows its fields.
	path      []query.Dimension
	opensInto func(result *Result, row int, narrowed Query) Query

	// isPartOfCost says that a row is not all that its instance cost in the span.
	isPartOfCost bool

	// vocabulary gives the rows whose values a filter is completed with. Without
	// it they are the month's instances, or its amortized rows.
	vocabulary func(scope.Account, Query) []*data.Table

	// measure names the amounts where no basis does; it is Payable by default.
	measure data.Phrase
	// empty says that there are no rows. Without it there are "no charges".
	empty func(Query) data.Phrase
}

// basisUse says what decides a report's amounts.
type basisUse uint8

const (
	noBasis          basisUse = iota
	billedBasis               // any basis but the amortized
	anyBasis                  // the amortized basis reads other rows
	amortizedMeasure          // always amortized rows, in one of their measures
)

// defined holds the definitions, which a run asks for many times. It is filled on first
// use: filling it at the start would be an initialization cycle, since the builders read it.
var defined struct {
	once   sync.Once
	byKind map[Kind]definition
}

// definition returns an empty one for an unknown report. Its slices are shared.
func (k Kind) definition() definition {
	defined.once.Do(func() {
		defined.byKind = map[Kind]definition{}
		for _, define := range definitions() {
			d := define()
			defined.byKind[d.kind] = d
		}
	})
	return defined.byKind[k]
}

// Kinds lists the reports.
func Kinds() []Kind {
	var all []Kind
	for _, define := range definitions() {
		all = append(all, define().kind)
	}
	return all
}

// Summary says in a few English words what the report shows.
func (k Kind) Summary() string { return k.definition().summary }

// Takes reports whether the option applies to the report.
func (k Kind) Takes(option Option) bool {
	return slices.ContainsFunc(k.definition().options, func(o Option) bool { return o.Flag == option.Flag })
}

// CanGroup reports whether the report takes a grouping at all.
func (q Query) CanGroup() bool { return q.Kind.definition().groups }

// Dimensions lists what the report can be grouped and filtered by.
func (q Query) Dimensions() []query.Dimension {
	d := q.Kind.definition()
	all := slices.Clone(d.dimensions)
	if q.readsAmortized() {
		all = ask.AmortizedDimensions()
	}
	if d.comparesMonths {
		all = slices.DeleteFunc(all, query.Dimension.IsCalendar)
	}
	if !sourceOf(q.Files).HasFocusColumns {
		// One that is asked for stays: a query is validated before its source is known.
		all = ask.Without(all, ask.Without(ask.FocusDimensions(), q.question().Used()...)...)
	}
	// Categories go wherever tags do.
	if at := slices.Index(all, query.AnyTag); at >= 0 {
		all = slices.Concat(all[:at], q.Categories.Dimensions(), all[at:])
	}
	return all
}

// IsAmortization reports whether the report takes a measure and a perspective
// rather than a cost basis.
func (q Query) IsAmortization() bool { return q.Kind.definition().basis == amortizedMeasure }

// TakesBasis reports whether the cost basis decides the report's amounts.
func (q Query) TakesBasis() bool {
	basis := q.Kind.definition().basis
	return q.Bar == "" && (basis == billedBasis || basis == anyBasis)
}

func (q Query) readsAmortized() bool {
	basis := q.Kind.definition().basis
	return basis == amortizedMeasure || basis == anyBasis && q.Basis == Amortized && q.Bar == ""
}

// AmountTitle names the amounts of a report that takes neither basis nor measure.
func (q Query) AmountTitle() data.Phrase {
	title := q.Kind.definition().measure
	switch {
	case q.Bar != "":
		return priceReport().measure
	case title.Format == "":
		return Payable.Title()
	}
	return title
}

// Subject names the kind of commitment that the figures are held to, if any.
func (q Query) Subject() (title data.Phrase, found bool) {
	return ResourceTitle(q.Resource), q.Resource != "" && q.Resource != AllResources
}

// EmptyText says why a complete result has no rows.
func (r *Result) EmptyText() data.Phrase {
	q := r.Query
	own := q.Kind.definition().empty
	span := q.When()
	switch {
	case r.emptyText.Format != "":
		return r.emptyText
	case r.Hidden() > 0:
		return data.Say("Every row here costs nothing.")
	case r.Status.holdsNoDayOf(q.Span.First) && !q.Kind.definition().comparesMonths && own != nil:
		return data.Say("The service has no rows for %s yet.", span)
	case own != nil && (len(q.Filter) == 0 || q.Kind.definition().comparesMonths):
		return own(q)
	case len(q.Filter) > 0:
		return data.Say("Nothing matches in %s.", span)
	case r.Status.State() != Final:
		return data.Say("No charges yet in %s.", span)
	}
	return data.Say("No charges in %s.", span)
}

// detailPath leads from the month to a single billing item's day.
func detailPath() []query.Dimension {
	return []query.Dimension{query.Product, query.Instance, query.Item, query.Day}
}
