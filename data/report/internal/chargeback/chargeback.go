// Package chargeback shares the bill out in whole cents that add up to it exactly.
//
// Each account's month is shared out whole, and only then filtered and grouped. So no filter
// moves a cent, and every share opens into rows that add up to it. A change must keep that:
// nothing but the month, the basis and Among may decide which rows are read, or in which
// order cents are given. A question that those rows cannot answer is refused (question.go).
// The steps are:
//
//  1. Each detail row is tied to its row of the bill. What the check cannot put down to
//     rounding is set aside, as a row of its own (bill_rows.go, remainders.go).
//  2. The split bill's rows take the place of those that they add up to. Any other
//     instance is its own split item (split_bill.go, split_items.go, fallbacks.go).
//  3. The category that is charged divides shared cost, in proportion to the rows of step 2 (categories.go).
//  4. Each row of the bill is divided among the values, each value's cents among its
//     instances, and so on down to single rows (cents.go).
//  5. Another category that the question uses divides each single row's cents (categories.go).
package chargeback

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// The measures of a part.
const (
	Cost   = iota
	Shared // the part of the cost that a category's rules have shared out
	Before // the cost of the month before
	measureCount
)

// Shares is the rows that a question's filter selects, in whole cents.
type Shares struct {
	Parts []query.Part
	Bills []*Bill
	// HasBefore says that the month before is in, and can be set against this one.
	HasBefore bool
	// Unassigned lists the values of the selected rows that stand for nobody.
	Unassigned []string

	takers       map[string]map[uint32]bool // the rules that take a row, by category
	hasFractions bool                       // some month's total was not in whole cents
	lacksBill    bool                       // detail rows stood in for some month's bill
	// The rows of the bill in which the split bill can move money between the question's groups.
	byBuckets, byInstances []*billRow
}

// Bill is what one payer owes in one currency over the span, and how much of that the filter selects.
type Bill struct {
	Payer    query.Value // empty where the rows name none
	Currency string
	Billed   data.Money

	Charged, Unsettled, Unexplained data.Money
	unassigned                      data.Money // a part of Charged
	isSelected                      bool
}

// Rest returns what the selected rows lack of the bill, which is 0 without a filter.
func (b *Bill) Rest() data.Money { return b.Billed.Sub(b.Charged).Sub(b.Unsettled).Sub(b.Unexplained) }

// Of gives a month no rows until all of them are in, since each can move a cent.
func Of(s scope.Scope, q Question) *Shares {
	if err := q.check(s); err != nil {
		s.Fail(err)
		return &Shares{}
	}
	shares := shareSpan(s, q)
	if s.Complete() {
		shares.describe(s, q)
	}
	if !q.Span.IsRange() && !q.UsesTime() {
		shares.addMonthBefore(s, q)
	}
	return shares
}

func shareSpan(s scope.Scope, q Question) *Shares {
	shares := &Shares{takers: map[string]map[uint32]bool{}}
	for a := range s.Accounts(q.Question) {
		var unsplit fallbacks
		for _, billed := range scan.MonthsHeld(s, q.Span).Months() {
			// A month that is abandoned must not take the others' status with it.
			m := &month{Account: a.Child(), q: q, month: billed, shares: shares, unsplit: &unsplit}
			m.share()
			a.Include(m.Status)
		}
		unsplit.warn(a, q)
	}
	return shares
}

// addMonthBefore adds that month's own shares, so that a change is the difference of two chargebacks.
func (shares *Shares) addMonthBefore(s scope.Scope, q Question) {
	if !isWhole(s) {
		// An unfinished month against a whole one would read as a fall.
		if s.Complete() {
			s.Note(data.Say("No change is given, as these rows do not hold all of %s.", q.Span.String()))
		}
		return
	}
	q.Span = data.Only(q.Span.Last - 1)
	own := s.InBackground().Child()
	before := shareSpan(own, q)
	s.AddLoading(own.Loading)
	s.IncludeOptional(own.Status)
	if !isWhole(own) || !shares.checkLikeness(s, before, q.Span.Last) {
		return
	}
	shares.HasBefore = true
	for _, part := range before.Parts {
		cents := part.Measures[Cost]
		part.Selection = part.Where(func(row int) bool { return !cents.At(row).IsZero() })
		part.Measures = []*data.NumberColumn{Before: cents}
		shares.Parts = append(shares.Parts, part)
	}
}

// checkLikeness tells of a month that went by instances where the other went by buckets, which would read as a change.
func (shares *Shares) checkLikeness(s scope.Scope, before *Shares, earlier data.Month) (areAlike bool) {
	var byInstances, byBuckets data.Month
	switch {
	case haveCounterparts(shares.byInstances, before.byBuckets):
		byInstances, byBuckets = earlier+1, earlier
	case haveCounterparts(before.byInstances, shares.byBuckets):
		byInstances, byBuckets = earlier, earlier+1
	default:
		return true
	}
	s.Note(data.Say("No change is given, as %s goes by instances where %s goes by buckets, domains and addresses.",
		byInstances.String(), byBuckets.String()))
	return false
}

func haveCounterparts(some, others []*billRow) bool {
	return slices.ContainsFunc(some, func(row *billRow) bool { return slices.ContainsFunc(others, row.isCounterpartOf) })
}

func isWhole(s scope.Scope) bool { return s.Complete() && s.CompleteThrough() == "" && !s.MayLackCost }

func (shares *Shares) billOf(payer query.Value, currency string) *Bill {
	at := slices.IndexFunc(shares.Bills, func(b *Bill) bool { return b.Payer.Key == payer.Key && b.Currency == currency })
	if at >= 0 {
		return shares.Bills[at]
	}
	bill := &Bill{Payer: payer, Currency: currency}
	shares.Bills = append(shares.Bills, bill)
	return bill
}
