// Package ask says which of the bill's rows a figure is about.
package ask

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// Basis is which of a row's amounts counts as its cost. The zero value is the payable amount.
type Basis string

// The cost bases. Only Amortized reads other rows.
const (
	Payable   Basis = "payable"
	List      Basis = "list"
	Cash      Basis = "cash"
	Amortized Basis = "amortized"
)

// Field returns the table's column of the cost.
func (b Basis) Field(t *data.Table) data.Field {
	switch {
	case b == List:
		return data.PretaxGrossAmount
	case b == Cash && t.Has(data.CashAmount):
		return data.CashAmount
	case b == Cash:
		return data.PaymentAmount
	case b == Amortized:
		return data.CurrentAmortizationPretaxAmount
	}
	return data.PretaxAmount
}

// Question selects and groups rows.
type Question struct {
	Span   data.Span
	Dates  data.Dates // only these days of the span, if set
	Filter query.Filter
	By     []query.Dimension
	Basis  Basis

	// Unit is what the filter's amounts test the cost of. With none they test each row.
	Unit query.Dimension
	// AmountSpan is the span over which amounts are tested, if not the question's own.
	AmountSpan data.Span
	// WeightMonth gives proportional splits their weights, if not each row's own month.
	WeightMonth data.Month
	// CountsTokens asks for usage too, wherever the rows are grouped by Model Studio's calls.
	CountsTokens bool
	// Lines stops the loading of detail rows once so many are in.
	Lines int
}

// Bill returns the plain question about the same rows, in another grouping.
func (q Question) Bill(by ...query.Dimension) Question {
	return Question{
		Span: q.Span, Dates: q.Dates, Filter: q.Filter, By: by, Basis: q.Basis, Unit: query.Product, AmountSpan: q.AmountSpan,
	}
}

// InMonth returns the question for another month of the same rows: those whose
// amount passes in the question's own span.
func (q Question) InMonth(month data.Month) Question {
	q.AmountSpan = cmp.Or(q.AmountSpan, q.Span)
	q.Span = data.Only(month)
	return q
}

// Used lists the dimensions that the grouping, the dates or the filter refer to.
func (q Question) Used() []query.Dimension {
	used := slices.Clone(q.By)
	if !q.Dates.IsZero() {
		used = append(used, query.Day)
	}
	for _, t := range q.Filter {
		if t.Dimension != "" {
			used = append(used, t.Dimension)
		}
	}
	return used
}

// Uses reports whether the grouping or the filter refers to the dimension.
func (q Question) Uses(d query.Dimension) bool { return slices.Contains(q.Used(), d) }

// UsesTime reports whether the grouping or the filter tells times apart.
func (q Question) UsesTime() bool { return slices.ContainsFunc(q.Used(), query.Dimension.IsTime) }

// TestsAmounts reports whether the filter has a term on the amount.
func (q Question) TestsAmounts() bool { return slices.ContainsFunc(q.Filter, query.Term.IsAmount) }

// Period returns the longest one whose rows have all that the question uses.
func (q Question) Period() data.Period {
	switch {
	case q.Uses(query.Hour):
		return data.Hourly
	case q.NeedsDays():
		return data.Daily
	}
	return data.Monthly
}

// ShowsUsage holds for the billing items of single instances, whose usage has one unit.
func (q Question) ShowsUsage() bool {
	_, _, isOneInstance := q.Filter.Only(query.Instance)
	return slices.Contains(q.By, query.Item) && (isOneInstance || slices.Contains(q.By, query.Instance))
}

// ShowsTokens holds for lists of Model Studio's calls, on a basis that has billing items.
func (q Question) ShowsTokens() bool {
	return q.CountsTokens && HasModelDimension(q.By) && q.Basis != Amortized && !q.ShowsUsage()
}

// TermsOn returns the filter's terms on the given dimensions.
func TermsOn(filter query.Filter, dimensions ...query.Dimension) query.Filter {
	return filter.Without(func(t query.Term) bool { return !slices.Contains(dimensions, t.Dimension) })
}

// IsFixed reports whether the filter holds a dimension to exactly one key.
func IsFixed(filter query.Filter, d query.Dimension) bool {
	_, exact, _ := filter.Only(d)
	return exact
}

// CheckValue refuses a term with a value that is none of the spellings, and offers the keys.
func CheckValue(t query.Term, spellings, keys []string) error {
	if value, found := t.Unmatched(spellings); found {
		return data.Fail(data.BadInput, data.Say("%s has no value %s.", string(t.Dimension), strconv.Quote(value)),
			data.Say("Use one of %s.", strings.Join(keys, ", ")))
	}
	return nil
}

// LeaveOut is the error for a part of a question that its figures cannot apply.
func LeaveOut(cause data.Phrase) error {
	return data.Fail(data.BadInput, cause, data.Say("Leave it out, or choose another report."))
}
