package amortize

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// Question is about one measure of the amortized rows.
type Question struct {
	ask.Question
	Measure data.Field
	// ByBillingMonth follows the span's bill into later months, instead of taking the span's own shares.
	ByBillingMonth bool
}

// The bars of the amortization waterfalls. By billing month, each month of the
// run-off is a bar too, named YYYY-MM.
const (
	BilledBar    = "billed"
	DeferredBar  = "deferred"
	EarlierBar   = "earlier"
	OtherBar     = "other"
	CostBar      = "cost"
	RemainingBar = "remaining"
)

// monthRows is one month's rows, and the four forms of one measure.
type monthRows struct {
	query.Selection
	month                               data.Month
	extent                              data.Extent
	payer                               query.Value // set where there are several
	whole, previous, current, remaining *data.NumberColumn
}

func (q Question) read(a scope.Account, month data.Month) monthRows {
	request := data.Request{Set: data.Amortized, Month: month}
	if q.ByBillingMonth {
		request.Set = data.AmortizedBill
	}
	return q.readRequest(a, request)
}

func (q Question) readRequest(a scope.Account, request data.Request) monthRows {
	rows := scan.Read(a, q.Question, request)
	previous, current, remaining := q.Measure.Amortized()
	t := rows.Table
	return monthRows{
		Selection: rows.Selection, month: request.Month, extent: rows.Extent, payer: a.Payer(),
		whole: t.Numbers(q.Measure), previous: t.Numbers(previous), remaining: t.Numbers(remaining),
		current: scan.Amounts(a, q.Question, t, current),
	}
}

// LacksBalances is true of FOCUS, which gives the month's share of an order and not what is left of it.
func LacksBalances(source *scope.Source, t *data.Table, measure data.Field) bool {
	_, _, remaining := measure.Amortized()
	return !source.OmitsEmptyColumns && t.Len() > 0 && !t.Has(remaining)
}

// readWithBalances reads the span's last month, for a figure that needs what is left of each order.
func (q Question) readWithBalances(a scope.Account) monthRows {
	rows := q.read(a, q.Span.Last)
	if LacksBalances(a.Source, rows.Table, q.Measure) {
		a.Abandon(a.Source.MissingColumn(data.RemainingAmortizationPretaxAmount.String(), q.Basis))
	}
	return rows
}

// bar returns the rows behind a bar of the month's waterfall, with what each
// adds to it.
func (a monthRows) bar(name string) (query.Selection, *data.NumberColumn) {
	billedNow := a.WhereText(data.ConsumePeriod, func(month string) bool { return month == a.month.String() })
	switch name {
	case BilledBar:
		return billedNow, a.whole
	case DeferredBar:
		return nonZero(billedNow, a.remaining)
	case EarlierBar:
		return a.WhereText(data.ConsumePeriod, func(month string) bool { return month != a.month.String() }), a.current
	case OtherBar:
		return nonZero(billedNow, billedNow.Derive(func(row int) data.Money {
			return a.current.At(row).Add(a.remaining.At(row)).Sub(a.whole.At(row))
		}))
	}
	return a.Selection, a.current
}

func nonZero(rows query.Selection, amounts *data.NumberColumn) (query.Selection, *data.NumberColumn) {
	return rows.Where(func(row int) bool { return !amounts.At(row).IsZero() }), amounts
}

func currenciesOf(rows query.Selection) []string {
	groups := query.Group([]query.Part{{Selection: rows}})
	currencies := make([]string, groups.Len())
	for g := range currencies {
		currencies[g] = groups.Currency(g)
	}
	slices.Sort(currencies)
	return currencies
}

func inCurrency(rows query.Selection, currency string) query.Selection {
	return rows.WhereText(data.Currency, func(text string) bool { return text == currency })
}

// notePending keeps rows that the service calls "not amortized" apart, since no
// document says whether their amounts count.
func (a monthRows) notePending(s scope.Scope) {
	pending := a.WhereText(data.AmortizationStatus, func(status string) bool { return status == "unAmortized" })
	for _, currency := range currenciesOf(pending) {
		if sum := inCurrency(pending, currency).Sum(a.current); !sum.IsZero() {
			amount := notice.Amount(sum, currency)
			note := data.Say("%s includes %s that the service marks as not yet amortized.", a.month.String(), amount)
			s.Note(notice.About(a.payer, note))
		}
	}
}
