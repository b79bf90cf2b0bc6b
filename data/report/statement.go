package report

import (
	"iter"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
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

	bill, details, amortized monthRows
	remainders               []Charge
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

// ReadStatements reads a month of each account. They have charges only once the status is complete.
func ReadStatements(r data.Reader, month data.Month, fromFiles bool) (all []*Statement, status Status, notes []data.Phrase) {
	status = Query{Span: data.Only(month), Files: fromFiles}.eachPayer(r, func(r data.Reader) Status {
		s := ReadStatement(r, month, fromFiles)
		s.Unamortized = blame(r, s.Unamortized)
		all = append(all, s)
		return s.Status
	})
	return all, status, status.sharedNotes()
}

// ReadStatement reads a month of one account. It has charges only once its status is complete.
func ReadStatement(r data.Reader, month data.Month, fromFiles bool) *Statement {
	q := Query{Files: fromFiles}
	s := &Statement{Month: month}
	s.bill = q.rows(r, data.Request{Set: data.Overview, Month: month})
	request := data.Request{Set: data.Items, Month: month}
	s.details = q.rows(r, request)
	if s.details.status.hasFailed() && data.KindOf(s.details.status.Err) == data.Unavailable {
		request.Set = data.Instances
		s.details = q.rows(r, request)
	}
	// The statement names each gap itself.
	s.details.status.warnings = nil
	s.Status.include(s.bill.status)
	s.Status.include(s.details.status)
	if s.Status.hasFailed() {
		return s
	}
	s.readAmortized(r, q)
	if !s.Status.Complete() {
		return s
	}
	overview := q.overview(r, month)
	s.Account = overview.Account
	s.Days = max(s.bill.extent.BegunDays(month), s.details.extent.BegunDays(month), 1)
	s.findRemainders(overview, snapshot(r, request, q.want()))
	s.warnOfMissingColumns()
	return s
}

// readAmortized does without rows that are refused or absent. A load that broke
// off fails the statement instead, since another attempt can finish it.
func (s *Statement) readAmortized(r data.Reader, q Query) {
	request := data.Request{Set: data.Amortized, Month: s.Month}
	rows := q.rows(r, request)
	status := rows.status
	hasArrived := snapshot(r, request, q.want()).Rows.Len() > 0
	kind := data.KindOf(status.Err)
	brokeOff := hasArrived && !kind.IsOutOfReach() && kind != data.Failed && !data.IsRefusal(status.Err)
	switch {
	case status.hasFailed() && !brokeOff, status.Complete() && status.Err != nil:
		s.Unamortized = status.Err
	case status.Complete() && len(rows.Rows) == 0 && len(s.bill.Rows) > 0:
		cause := data.Say("There are no amortized rows for %s.", s.Month.String())
		s.Unamortized = data.Fail(data.Unavailable, cause, data.Phrase{})
	default:
		s.amortized = rows
		s.Status.include(status)
	}
}

func (s *Statement) warnOfMissingColumns() {
	details := s.details.Table
	if details.Len() > 0 && !details.Has(data.PretaxGrossAmount) {
		s.Status.warn(data.Say("These rows have no list price, so the payable amount stands in for it."))
	}
	if details.Len() > 0 && !details.Has(data.Currency) {
		s.Status.warn(data.Say("These rows name no currency."))
	}
}

// Tables returns the source's rows behind the charges, the bill first. Any may be nil.
func (s *Statement) Tables() []*data.Table {
	return []*data.Table{s.bill.Table, s.details.Table, s.amortized.Table}
}

// Charges yields the detail rows, the shares of orders, and then the remainders.
func (s *Statement) Charges() iter.Seq[Charge] {
	return func(yield func(Charge) bool) {
		if !s.Status.Complete() || !s.yieldDetails(yield) || !s.yieldShares(yield) {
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
	month := s.Month.String()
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
	case kind != data.Refund && isRoundingRow(t, row):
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
