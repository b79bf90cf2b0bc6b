package report

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// definition is all that is known of a report outside its builder. Validation,
// flags, help, completion, the copied command and opening a row derive from it.
type definition struct {
	kind    Kind
	summary string // for the help
	build   func(data.Reader, Query) *Result

	// dimensions lists what it can be filtered by and, if groups is set, grouped by.
	dimensions []query.Dimension
	groups     bool
	defaultBy  []query.Dimension
	// takesWords and takesAmounts admit those terms of a filter. An amount tests
	// the cost of a whole unit, or with none that of each row.
	takesWords, takesAmounts bool
	unit                     query.Dimension

	takesRange bool
	basis      basisUse
	options    []Option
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
	vocabulary func(data.Reader, Query) []*data.Table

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

// definition returns an empty one for an unknown report.
func (k Kind) definition() definition {
	for _, define := range definitions() {
		if d := define(); d.kind == k {
			return d
		}
	}
	return definition{}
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
	all := d.dimensions
	if q.readsAmortized() {
		all = amortizedDimensions()
	}
	if d.comparesMonths {
		all = without(all, query.Day, query.Month)
	}
	if !q.Files {
		// One that is asked for stays: a query is validated before its source is known.
		all = without(all, without(focusDimensions(), q.used()...)...)
	}
	// Categories go wherever tags do.
	if at := slices.Index(all, query.AnyTag); at >= 0 {
		all = slices.Concat(all[:at], q.Categories.Dimensions(), all[at:])
	}
	return all
}

// focusDimensions lists what the API's rows never have.
func focusDimensions() []query.Dimension {
	return []query.Dimension{query.Provider, query.ServiceCategory}
}

// checkFocusDimensions says what the API's rows lack before any is fetched.
func (q Query) checkFocusDimensions() error {
	for _, d := range focusDimensions() {
		if !q.Files && slices.Contains(q.used(), d) {
			return data.Fail(data.Unavailable, data.Say("The API's rows have no %s; only FOCUS files do.", string(d)),
				data.Say("Leave it out, or open a FOCUS file with --file."))
		}
	}
	return nil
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
	span := q.Span.String()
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

func overviewDimensions() []query.Dimension {
	return []query.Dimension{
		query.Product, query.ProductDetail, query.Account, query.Subscription, query.Type, query.Month, query.Currency,
		query.Payer,
	}
}

func detailDimensions() []query.Dimension {
	return without(query.Dimensions(), query.Plan, query.Hour, query.Status, query.BilledIn, query.Kind, query.Renewal)
}

func amortizedDimensions() []query.Dimension {
	return []query.Dimension{
		query.Product, query.ProductDetail, query.Instance, query.Region, query.Zone, query.Account, query.CostUnit,
		query.ResourceGroup, query.Subscription, query.SplitItem, query.Month, query.BilledIn, query.Currency,
		query.Payer, query.Provider, query.ServiceCategory, query.Model, query.TokenKind, query.APIKey, query.Workspace,
		query.AnyTag,
	}
}

// detailPath leads from the month to a single billing item's day.
func detailPath() []query.Dimension {
	return []query.Dimension{query.Product, query.Instance, query.Item, query.Day}
}

func without(list []query.Dimension, unwanted ...query.Dimension) []query.Dimension {
	return slices.DeleteFunc(slices.Clone(list), func(d query.Dimension) bool { return slices.Contains(unwanted, d) })
}
