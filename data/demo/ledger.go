package demo

import (
	"iter"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo/internal/ledger"
)

// The ledger's records.
type (
	// Account is an ID and a name.
	Account = ledger.Account
	// Instance is what a charge is for: its product, owner, ID, place and tags.
	Instance = ledger.Instance
	// Amounts is a charge from its list price to how it was paid.
	Amounts = ledger.Amounts
	// Line is a charge for an Instance, before rounding.
	Line = ledger.Line
	// Settlement is a line of the bill, after rounding.
	Settlement = ledger.Settlement
	// Amortization is one month's share of an order, or a month's usage.
	Amortization = ledger.Amortization
	// PlanUsage is how much of a plan was used in a period.
	PlanUsage = ledger.PlanUsage
	// Coverage is how much of an instance's usage plans paid for.
	Coverage = ledger.Coverage
	// Stories names what was planted to be found.
	Stories = ledger.Stories
	// Doubling doubles a product's pay-as-you-go usage on one day.
	Doubling = ledger.Doubling
)

// Ledger is the truth behind the server's replies, from which tests work out
// what to expect. Days before today are settled. Part of today's usage is
// unsettled, and shows only in the overview and the settlement lines.
//
// Three quirks change the books themselves, and so the Ledger: RoundingRows,
// ValuelessTags and LateFinality. The others change only the replies.
type Ledger struct {
	Stories
	Month    data.Month // the open month; the history is this and the 17 before it
	Today    int
	Currency string
	Accounts []Account  // the payer first
	Cash     data.Money // the balance's AvailableCashAmount

	books  ledger.Books
	server *Server
}

// Ledger returns the books as they stand at Options.Now.
func (s *Server) Ledger() Ledger {
	books := s.company.At(s.options.Now())
	cash, _ := books.Funds()
	return Ledger{books.Stories, books.Month, books.Day, s.currency, books.Accounts(), cash, books, s}
}

// CurrencyOf returns the currency in which an account's charges are billed.
func (l Ledger) CurrencyOf(owner Account) string { return l.server.currencyOf(owner) }

// Lines yields each charge by day, billing item and split item, unsettled ones too.
func (l Ledger) Lines(m data.Month) iter.Seq[Line] {
	return members(l.books.Lines(ledger.Selection{Month: m}))
}

// Instances yields the month's settled charges summed as instance rows are: by
// instance and type. For a large company it is far quicker than Lines.
func (l Ledger) Instances(m data.Month) iter.Seq[Line] {
	return members(slices.Values(l.books.Rows(ledger.Selection{Month: m}, ledger.ByInstance)))
}

// Settlements returns the lines of the month's bill.
func (l Ledger) Settlements(m data.Month) []Settlement {
	return l.books.Settlements(ledger.Selection{Month: m})
}

// ServedSettlements yields the lines as QueryBill words them, past any row limit
// too. They differ from Settlements with LinePerInstance and UnroundedLines.
func (l Ledger) ServedSettlements(m data.Month) iter.Seq[Settlement] {
	return func(yield func(Settlement) bool) {
		for _, unit := range l.books.UnitSettlements(ledger.Selection{Month: m}) {
			for n := range l.server.lineCount(&unit) {
				if !yield(l.server.servedLine(unit, n)) {
					return
				}
			}
		}
	}
}

// RoundingRows returns the rows that the rounding quirks add to a closed
// month's Instances or Lines. Each names its billing item and split item.
func (l Ledger) RoundingRows(m data.Month) []Line {
	return l.books.RoundingRows(ledger.Selection{Month: m}, ledger.BySplitItem)
}

// PipCode returns the PipCode that replies give a product.
func (l Ledger) PipCode(product string) string { return l.server.quirks.pipCode(product) }

// ServedProductType returns the ProductType that replies give an instance.
func (l Ledger) ServedProductType(i *Instance) string { return l.server.quirks.productType(&i.Offer) }

// Bill returns the total of the month's settlement lines, which is that of the overview.
func (l Ledger) Bill(m data.Month) Amounts {
	var total Amounts
	for _, line := range l.Settlements(m) {
		total.Add(&line.Amounts)
	}
	return total
}

// Amortized yields the costs that land in the month.
func (l Ledger) Amortized(m data.Month) iter.Seq[Amortization] {
	return members(slices.Values(l.books.AmortizedIn(ledger.Selection{Month: m})))
}

// AmortizedBill yields how the month's bill has run off so far.
func (l Ledger) AmortizedBill(m data.Month) iter.Seq[Amortization] {
	return members(slices.Values(l.books.AmortizedFrom(ledger.Selection{Month: m})))
}

// AmortizedBillToCome yields how it will run off after the open month, which
// replies tell only with FutureAmortization.
func (l Ledger) AmortizedBillToCome(m data.Month) iter.Seq[Amortization] {
	return members(slices.Values(l.books.ToComeFrom(ledger.Selection{Month: m})))
}

// PlanUsage returns a row for each plan of the kind and each period of the month.
func (l Ledger) PlanUsage(m data.Month, kind data.Resource, period data.Period) []PlanUsage {
	var rows []PlanUsage
	for _, window := range l.windows(m, period) {
		rows = append(rows, l.books.Usage(kind, window)...)
	}
	return rows
}

// Coverage returns a row for each instance that plans of the kind could cover.
func (l Ledger) Coverage(m data.Month, kind data.Resource) []Coverage {
	if windows := l.windows(m, data.Monthly); len(windows) > 0 {
		return l.books.Coverage(kind, windows[0])
	}
	return nil
}

func (l Ledger) windows(m data.Month, period data.Period) []ledger.Window {
	return l.books.Windows(ledger.Window{Start: m.Day(1), End: (m + 1).Day(1)}, period)
}

// members expands each row of a fleet into those of its instances.
func members[Row interface {
	Members() int
	Member(int) Row
}](rows iter.Seq[Row]) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		for row := range rows {
			for n := range row.Members() {
				if !yield(row.Member(n)) {
					return
				}
			}
		}
	}
}
