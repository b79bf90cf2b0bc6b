// Package chargeback shares the bill out in whole cents that add up to it exactly.
//
// Each account's month is shared out whole, and only then filtered and grouped. So no filter
// moves a cent, and every share opens into rows that add up to it. A change must keep that:
// nothing but the month, the basis and Among may decide which rows are read, or in which
// order cents are given. The steps are:
//
//  1. Each detail row is tied to its row of the bill. What the check cannot put down to
//     rounding is set aside, as a row of its own (bill_rows.go, remainders.go).
//  2. The split bill's rows take the place of those that they add up to (split_bill.go, fallbacks.go).
//  3. Categories divide shared cost, in proportion to the rows of step 2 (categories.go).
//  4. Each row of the bill is divided among the values, each value's cents among its
//     instances, and so on down to single rows (cents.go).
package chargeback

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// Question selects and groups shares. It takes no days, billing items or amounts.
type Question struct {
	ask.Question
	// Among has the values that each row of the bill is divided between.
	Among query.Dimension
}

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
	if shares.HasBefore = isWhole(own); !shares.HasBefore {
		return
	}
	for _, part := range before.Parts {
		cents := part.Measures[Cost]
		part.Selection = part.Where(func(row int) bool { return !cents.At(row).IsZero() })
		part.Measures = []*data.NumberColumn{Before: cents}
		shares.Parts = append(shares.Parts, part)
	}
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
