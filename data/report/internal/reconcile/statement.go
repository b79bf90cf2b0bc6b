package reconcile

import (
	"iter"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/detail"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// Statement is a whole month of one account as one list of charges. report.Statement describes it.
type Statement struct {
	Account     data.Account
	Days        int
	Unamortized error

	month                    data.Month
	bill, details, amortized scan.Rows
	remainders               []Charge
}

// Charge is one entry of a Statement. Table is nil for a remainder.
type Charge struct {
	Kind     ChargeKind
	Product  query.Value
	Currency string
	Costs
	Table *data.Table
	Row   int
}

// Costs is the amounts of a Charge.
type Costs struct{ Billed, Effective, List, Discounted data.Money }

// ChargeKind says what a Charge stands for.
type ChargeKind string

// The kinds of charge. A refund has the kind of what it refunds.
const (
	UsageCharge       ChargeKind = "usage"
	OrderCharge       ChargeKind = "order"
	AdjustmentCharge  ChargeKind = "adjustment"
	AmortizedCharge   ChargeKind = "amortization" // the month's share of an order
	RoundingCharge    ChargeKind = "rounding"
	UnsettledCharge   ChargeKind = "unsettled"
	UnexplainedCharge ChargeKind = "unexplained"
)

func (c Costs) plus(other Costs) Costs {
	return Costs{
		Billed: c.Billed.Add(other.Billed), Effective: c.Effective.Add(other.Effective),
		List: c.List.Add(other.List), Discounted: c.Discounted.Add(other.Discounted),
	}
}

// ReadStatement needs a scope of its own. The charges count only once that is complete.
func ReadStatement(a scope.Account, month data.Month) *Statement {
	s := &Statement{month: month}
	s.bill = scan.Read(a, ask.Question{}, data.Request{Set: data.Overview, Month: month})
	s.readDetails(a)
	if a.HasFailed() {
		return s
	}
	s.readAmortized(a)
	if a.Complete() {
		s.nameShares(a)
		scan.WarnOfLackingColumns(a, s.details)
	}
	if !a.Complete() {
		return s
	}
	overview := a.PeekAtOverview(month)
	s.Account = overview.Account
	s.Days = max(s.bill.Extent.BegunDays(month), s.details.Extent.BegunDays(month), 1)
	s.findRemainders(a, overview, a.Peek(s.details.Request))
	details := s.details.Table
	if details.Len() > 0 && !details.Has(data.PretaxGrossAmount) {
		a.Warn(data.Say("These rows have no list price, so the payable amount stands in for it."))
	}
	if details.Len() > 0 && !details.Has(data.Currency) {
		a.Warn(data.Say("These rows name no currency."))
	}
	return s
}

// readDetails takes instance rows from a source that has no billing items.
func (s *Statement) readDetails(a scope.Account) {
	own := a.Child()
	s.details = scan.Read(own, ask.Question{}, data.Request{Set: data.Items, Month: s.month})
	if own.HasFailed() && data.KindOf(own.Err) == data.Unavailable {
		own = a.Child()
		s.details = scan.Read(own, ask.Question{}, data.Request{Set: data.Instances, Month: s.month})
	}
	// The statement names each gap itself.
	own.Drop(notice.Warning)
	a.Include(own.Status)
}

// readAmortized does without rows that are refused or absent. A load that broke
// off fails the statement instead, since another attempt can finish it.
func (s *Statement) readAmortized(a scope.Account) {
	request := data.Request{Set: data.Amortized, Month: s.month}
	own := a.Child()
	rows := scan.Read(own, ask.Question{}, request)
	hasArrived := a.Peek(request).Rows.Len() > 0
	kind := data.KindOf(own.Err)
	brokeOff := hasArrived && !kind.IsOutOfReach() && kind != data.Failed && !data.IsRefusal(own.Err)
	switch {
	case own.HasFailed() && !brokeOff, own.Complete() && own.Err != nil:
		s.Unamortized = a.Blame(own.Err)
	case own.Complete() && len(rows.Rows) == 0 && len(s.bill.Rows) > 0:
		cause := data.Say("There are no amortized rows for %s.", s.month.String())
		s.Unamortized = a.Blame(data.Fail(data.Unavailable, cause, data.Phrase{}))
	default:
		s.amortized = rows
		a.Include(own.Status)
	}
}

// Tables returns the source's rows behind the charges, the bill first. Any may be nil.
func (s *Statement) Tables() []*data.Table {
	return []*data.Table{s.bill.Table, s.details.Table, s.amortized.Table}
}

// Charges yields the detail rows, the shares of orders, and then the remainders.
func (s *Statement) Charges() iter.Seq[Charge] {
	return func(yield func(Charge) bool) {
		if !s.yieldDetails(yield) || !s.yieldShares(yield) {
			return
		}
		for _, remainder := range s.remainders {
			if !yield(remainder) {
				return
			}
		}
	}
}

// tellsUsageApart reports whether both kinds of row say what is pay-as-you-go.
// If not, the amortized rows alone hold the effective cost.
func (s *Statement) tellsUsageApart() bool {
	details := s.details.Table
	return s.amortized.Table.Has(data.SubscriptionType) && (details.Has(data.SubscriptionType) || details.Has(data.Item))
}

func (s *Statement) yieldDetails(yield func(Charge) bool) bool {
	t := s.details.Table
	productOf := query.Cell(t, query.Product)
	usageIsEffective := s.tellsUsageApart()
	for row := range t.Len() {
		charge := Charge{
			Kind: detailKind(t, row), Product: productOf(row), Currency: t.Text(data.Currency, row),
			Costs: billedCosts(t, row), Table: t, Row: row,
		}
		if s.Unamortized != nil || usageIsEffective && !isPrepaid(t, row) {
			charge.Effective = charge.Billed
		}
		if !yield(charge) {
			return false
		}
	}
	return true
}

// yieldShares leaves out the month's own usage, which the detail rows hold already.
func (s *Statement) yieldShares(yield func(Charge) bool) bool {
	t := s.amortized.Table
	productOf := query.Cell(t, query.Product)
	usageIsEffective := s.tellsUsageApart()
	month := s.month.String()
	for _, selected := range s.amortized.Rows {
		row := int(selected)
		share := t.Number(data.CurrentAmortizationPretaxAmount, row)
		billedIn := t.Text(data.ConsumePeriod, row)
		isOwnUsage := t.Text(data.SubscriptionType, row) == data.PayAsYouGo && (billedIn == month || billedIn == "")
		if share.IsZero() || usageIsEffective && isOwnUsage {
			continue
		}
		charge := Charge{
			Kind: AmortizedCharge, Product: productOf(row), Currency: t.Text(data.Currency, row),
			Costs: Costs{Effective: share}, Table: t, Row: row,
		}
		if !yield(charge) {
			return false
		}
	}
	return true
}

func isPrepaid(t *data.Table, row int) bool {
	return t.Text(data.SubscriptionType, row) == data.Subscription || t.Text(data.Item, row) == data.SubscriptionOrder
}

func detailKind(t *data.Table, row int) ChargeKind {
	kind := t.Text(data.Item, row)
	switch {
	case kind == data.Adjustment:
		return AdjustmentCharge
	case kind != data.Refund && detail.IsRoundingRow(t, row):
		return RoundingCharge
	case isPrepaid(t, row):
		return OrderCharge
	}
	return UsageCharge
}

// billedCosts leaves Effective at zero.
func billedCosts(t *data.Table, row int) Costs {
	billed := t.Number(data.PretaxAmount, row)
	if !t.Has(data.PretaxGrossAmount) {
		return Costs{Billed: billed, List: billed, Discounted: billed}
	}
	list := t.Number(data.PretaxGrossAmount, row)
	return Costs{Billed: billed, List: list, Discounted: list.Sub(t.Number(data.InvoiceDiscount, row))}
}
