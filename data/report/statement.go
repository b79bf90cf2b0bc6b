package report

import (
	"iter"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/reconcile"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// Statement is a whole month as one list of charges. For each product and
// currency, their Billed adds up to the bill and their Effective to the amortized cost.
type Statement struct {
	Month   data.Month
	Status  Status
	Account data.Account // the payer, where the source names it
	Days    int          // of the month that the rows can hold anything of
	// Unamortized says why there is no amortized cost. Effective is then Billed.
	Unamortized error

	charges reconcile.Statement
}

// Charge is one entry of a Statement.
type Charge struct {
	Kind     ChargeKind
	Product  query.Value
	Currency string
	Costs
	// Table and Row are the source's row. Table is nil for a remainder.
	Table *data.Table
	Row   int
}

// Costs is the amounts of a Charge.
type Costs struct{ Billed, Effective, List, Discounted data.Money }

// ChargeKind says what a Charge stands for.
type ChargeKind string

// The kinds of charge. A refund has the kind of what it refunds.
const (
	UsageCharge       = ChargeKind(reconcile.UsageCharge)
	OrderCharge       = ChargeKind(reconcile.OrderCharge)
	AdjustmentCharge  = ChargeKind(reconcile.AdjustmentCharge)
	AmortizedCharge   = ChargeKind(reconcile.AmortizedCharge) // the month's share of an order
	RoundingCharge    = ChargeKind(reconcile.RoundingCharge)
	UnsettledCharge   = ChargeKind(reconcile.UnsettledCharge)
	UnexplainedCharge = ChargeKind(reconcile.UnexplainedCharge)
)

// ReadStatements reads a month of each account. They have charges only once the status is complete.
func ReadStatements(r data.Reader, month data.Month, fromFiles bool) (all []*Statement, status Status, notes []data.Phrase) {
	s := Query{Files: fromFiles}.scope(r)
	for a := range s.Accounts(ask.Question{Span: data.Only(month)}) {
		all = append(all, readStatement(a, month))
	}
	return all, statusOf(s.Status), notesOf(s.Status)
}

// ReadStatement reads a month of one account. It has charges only once its status is complete.
func ReadStatement(r data.Reader, month data.Month, fromFiles bool) *Statement {
	return readStatement(Query{Files: fromFiles}.scope(r).Only(), month)
}

func readStatement(a scope.Account, month data.Month) *Statement {
	read := reconcile.ReadStatement(a, month)
	return &Statement{month, statusOf(a.Status), read.Account, read.Days, read.Unamortized, *read}
}

// Tables returns the source's rows behind the charges, the bill first. Any may be nil.
func (s *Statement) Tables() []*data.Table { return s.charges.Tables() }

// Charges yields the detail rows, the shares of orders, and then the remainders.
func (s *Statement) Charges() iter.Seq[Charge] {
	return func(yield func(Charge) bool) {
		if !s.Status.Complete() {
			return
		}
		for c := range s.charges.Charges() {
			if !yield(Charge{ChargeKind(c.Kind), c.Product, c.Currency, Costs(c.Costs), c.Table, c.Row}) {
				return
			}
		}
	}
}
