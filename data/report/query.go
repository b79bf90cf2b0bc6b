// Package report computes every figure that alicost shows. Each is a function
// of a data.Reader, and works on whatever has loaded so far; its Status says
// how much that is. A view and its command call the same function.
package report

import (
	"slices"
	"strconv"
	"strings"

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
	Order    Order
	HideFree bool // leave out rows whose figures are all zero

	Bar         string // the rows behind one bar of a waterfall
	Perspective Perspective
	Measure     data.Field // one of the nine that amortization has
	Resource    data.Resource
	Period      data.Period
	Against     data.Month // for changes; the month before by default
	Day         int        // for changes: set this day against the same day a week earlier
	SkipCauses  bool       // for changes: spare the billing items of both months
	Lines       int        // for settlements: load only this many lines
	Budgets     []Budget

	// Files says that the rows come from files, where an absent column is
	// unknown. The API, in contrast, leaves out what is empty.
	Files bool

	background bool
}

// Run computes the report.
func Run(r data.Reader, q Query) *Result {
	result := build(r, q)
	result.arrange()
	return result
}

func build(r data.Reader, asked Query) *Result {
	q, notes := asked.honoured()
	if err := q.checkGrouping(); err != nil {
		return failed(q, err)
	}
	result := q.builder()(r, q)
	// Beside rows that cannot be had, the others would show zeros that are none.
	if result.Status.isOutOfReach() {
		return failed(q, result.Status.Err)
	}
	if q.readsAmortized() && slices.ContainsFunc(q.Filter, query.Term.IsWord) {
		notes = append(notes, data.Say("Amortized rows have IDs, but no instance names."))
	}
	result.Notes = append(notes, result.Notes...)
	return result
}

func (q Query) builder() func(data.Reader, Query) *Result {
	return map[Kind]func(data.Reader, Query) *Result{
		Bill: breakdown, Instances: breakdown, Settlements: settlements, Amortization: amortization,
		Reserved: reserved, Changes: changes, Price: price, Waterfall: amortizationWaterfall, Ahead: ahead,
		Coverage: coverage, Unusual: unusual, Budgets: budgets, Check: check,
	}[q.Kind]
}

// Validate refuses a query that Run could honour only in part. A screen shows
// a note instead; a script must not get a figure for another question.
func (q Query) Validate() error {
	if _, notes := q.honoured(); len(notes) > 0 {
		return data.Fail(data.BadInput, notes[0], data.Say("Leave it out, or choose another report."))
	}
	if q.Day < 0 || q.Day > 31 || q.Span.Last != 0 && q.Day > q.Span.Last.Days() {
		return data.Fail(data.BadInput, data.Say("The month has no day %s.", strconv.Itoa(q.Day)), data.Say("Use %s.", "1..31"))
	}
	if q.Day > 0 && q.Against != 0 {
		return data.Fail(data.BadInput, data.Say("%s and %s exclude each other.", "--day", "--against"), data.Say("Leave one of them out."))
	}
	if err := q.checkBar(); err != nil {
		return err
	}
	return q.checkGrouping()
}

// honoured returns the query less what its report cannot apply, with its
// defaults filled in, and a note for each loss.
func (q Query) honoured() (Query, []data.Phrase) {
	var notes []data.Phrase
	if ignored := q.Filter.Without(q.honours); len(ignored) > 0 {
		notes = append(notes, data.Say("These figures cannot be filtered by %s.", ignored.String()))
		q.Filter = q.Filter.Without(func(t query.Term) bool { return !q.honours(t) })
	}
	if q.Span.IsRange() && slices.Contains([]Kind{Changes, Waterfall, Ahead, Unusual, Budgets, Check}, q.Kind) {
		notes = append(notes, data.Say("These figures take one month, not the range %s.", q.Span.String()))
		q.Span = data.Only(q.Span.Last)
	}
	if q.Basis == "" {
		q.Basis = Payable
	}
	if q.Basis == Amortized && (q.Kind == Settlements || q.Kind == Unusual || q.Day > 0 || q.TakesBasis() && slices.Contains(q.By, query.Day)) {
		notes = append(notes, data.Say("Amortized cost has no days and no settlement lines."))
		q.Basis = Payable
	}
	if len(q.By) == 0 {
		q.By = map[Kind][]query.Dimension{
			Bill: {query.Product}, Amortization: {query.Product}, Changes: {query.Product},
			Instances: {query.Instance}, Reserved: {query.Plan}, Coverage: {query.Spec, query.Region},
		}[q.Kind]
	}
	return q, notes
}

func (q Query) honours(t query.Term) bool {
	switch {
	case q.Kind == Budgets || q.Kind == Check && (t.IsWord() || t.IsAmount()):
		return false
	case t.IsAmount():
		return slices.Contains([]Kind{Bill, Instances, Settlements, Amortization, Reserved, Coverage}, q.Kind)
	}
	return t.IsWord() || slices.Contains(q.Dimensions(), t.Dimension.Family())
}

// CanGroup reports whether the report takes a grouping at all.
func (q Query) CanGroup() bool {
	return slices.Contains([]Kind{Bill, Instances, Settlements, Amortization, Changes, Reserved, Coverage}, q.Kind)
}

func (q Query) checkGrouping() error {
	for _, d := range q.By {
		if !q.CanGroup() {
			return data.Fail(data.BadInput, data.Say("These figures cannot be grouped."), data.Say("Leave it out, or choose another report."))
		}
		if !slices.Contains(q.Dimensions(), d.Family()) {
			var names []string
			for _, possible := range q.Dimensions() {
				names = append(names, strings.Replace(string(possible), ":", ":KEY", 1))
			}
			cause := data.Say("These figures cannot be grouped by %s.", string(d))
			if q.readsAmortized() {
				cause = data.Say("Amortized cost cannot be grouped by %s.", string(d))
			}
			return data.Fail(data.BadInput, cause, data.Say("Use one of %s.", strings.Join(names, ", ")))
		}
	}
	return nil
}

// Dimensions lists what the report can be grouped and filtered by.
func (q Query) Dimensions() []query.Dimension {
	var all []query.Dimension
	switch {
	case q.Kind == Budgets:
	case q.Kind == Check:
		all = []query.Dimension{query.Product}
	case q.Kind == Reserved:
		all = []query.Dimension{query.Plan, query.Spec, query.Region, query.Zone, query.Account, query.Status, query.Day, query.Hour, query.Month, query.Currency}
	case q.Kind == Coverage:
		all = []query.Dimension{query.Spec, query.Region, query.Zone, query.Account, query.Product, query.Instance, query.Month, query.Currency}
	case q.Kind == Settlements:
		all = append(overviewDimensions(), query.Status)
	case q.readsAmortized():
		all = []query.Dimension{query.Product, query.ProductDetail, query.Instance, query.Region, query.Zone, query.Account, query.CostUnit,
			query.ResourceGroup, query.Subscription, query.SplitItem, query.Month, query.BilledIn, query.Currency, query.AnyTag}
	default:
		all = without(query.Dimensions(), query.Plan, query.Hour, query.Status, query.BilledIn)
	}
	if q.Kind == Changes || q.Kind == Unusual {
		return without(all, query.Day, query.Month)
	}
	return all
}

func overviewDimensions() []query.Dimension {
	return []query.Dimension{query.Product, query.ProductDetail, query.Account, query.Subscription, query.Type, query.Month, query.Currency}
}

func without(list []query.Dimension, unwanted ...query.Dimension) []query.Dimension {
	return slices.DeleteFunc(list, func(d query.Dimension) bool { return slices.Contains(unwanted, d) })
}

// IsAmortization reports whether the report takes a measure and a perspective
// rather than a cost basis.
func (q Query) IsAmortization() bool {
	return q.Kind == Amortization || q.Kind == Waterfall || q.Kind == Ahead
}

// TakesBasis reports whether the cost basis decides the report's amounts.
func (q Query) TakesBasis() bool {
	return q.Bar == "" && slices.Contains([]Kind{Bill, Instances, Settlements, Changes, Unusual}, q.Kind)
}

func (q Query) readsAmortized() bool {
	return q.IsAmortization() || q.Basis == Amortized && q.TakesBasis() && q.Kind != Settlements && q.Kind != Unusual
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
	return Query{Kind: kind, Span: q.Span, Filter: q.Filter, Basis: q.Basis, By: by, Measure: q.Measure, Files: q.Files, background: q.background}
}

func (q Query) want() data.Want { return data.Want{Background: q.background} }
