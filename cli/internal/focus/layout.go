package focus

import (
	"cmp"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
)

// The values of ChargeCategory.
const (
	usage      = "Usage"
	purchase   = "Purchase"
	adjustment = "Adjustment"
)

// row is a charge, with what its columns need besides.
type row struct {
	report.Charge
	month            *month
	period           period
	payer, owner     query.Value
	service          service
	priced, consumed quantity
	tags             string
	amounts          amounts
}

// period includes its start, and not its end.
type period struct{ start, end time.Time }

// month is what all rows share.
type month struct {
	name                   string
	period                 period
	effectiveBasis         string
	state, completeThrough string
	includesTax            bool
	amounts                *amountLayout
}

// layout turns a statement's charges into rows.
type layout struct {
	month month
	// soFar is the part of the month that the rows reach.
	soFar    period
	days     map[string]period
	payer    query.Value
	owners   map[*data.Table]func(row int) query.Value
	names    map[string]string // of accounts, by ID
	services services
	tags     memo
	units    memo
}

func newLayout(s *report.Statement) *layout {
	l := &layout{
		month: month{name: s.Month.String(), period: period{s.Month.Day(1), (s.Month + 1).Day(1)}, effectiveBasis: "amortized"},
		soFar: period{s.Month.Day(1), s.Month.Day(s.Days + 1)},
		days:  map[string]period{}, owners: map[*data.Table]func(int) query.Value{},
		names: map[string]string{s.Account.ID: s.Account.Name}, services: newServices(),
		tags: newMemo(tagsAsJSON), units: newMemo(spellUnit),
	}
	l.month.state = string(s.Status.State())
	l.month.completeThrough = s.Status.CompleteThrough()
	l.month.includesTax = s.Status.TaxIncluded
	l.month.amounts = newAmountLayout(s)
	if s.Unamortized != nil {
		l.month.effectiveBasis = "billed"
	}
	for day := 1; day <= s.Month.Days(); day++ {
		l.days[s.Month.Date(day)] = period{s.Month.Day(day), s.Month.Day(day + 1)}
	}
	for _, t := range s.Tables() {
		l.learnNames(t)
	}
	l.payer = l.named(query.Value{Key: payerOf(s)})
	return l
}

// learnNames gathers them from every kind of row, as detail rows name only the payer.
func (l *layout) learnNames(t *data.Table) {
	l.owners[t] = query.Cell(t, query.Account)
	for _, owner := range query.Values(t, query.Account, t.Len()) {
		l.names[owner.Key] = cmp.Or(l.names[owner.Key], owner.Name)
	}
	if payer := onlyValue(t, data.BillAccountID); payer != "" {
		l.names[payer] = cmp.Or(l.names[payer], onlyValue(t, data.BillAccountName))
	}
	for _, product := range query.Values(t, query.Product, t.Len()) {
		l.services.of(product)
	}
}

// payerOf returns the account for rows that name no payer, or "" if it could be one of several.
func payerOf(s *report.Statement) string {
	id := s.Account.ID
	for _, f := range []data.Field{data.BillAccountID, data.OwnerID} {
		for _, t := range s.Tables() {
			id = cmp.Or(id, onlyValue(t, f))
		}
	}
	return id
}

func onlyValue(t *data.Table, f data.Field) string {
	const emptyAndOneMore = 2
	if texts := t.Texts(f); texts.Distinct() == emptyAndOneMore {
		return texts.Value(1)
	}
	return ""
}

// named gives an account with no known name its ID, as FOCUS wants both or neither.
func (l *layout) named(account query.Value) query.Value {
	if account.Key == "" {
		return query.Value{}
	}
	return query.Value{Key: account.Key, Name: cmp.Or(l.names[account.Key], account.Name, account.Key)}
}

func (l *layout) rowOf(charge report.Charge) row {
	r := row{Charge: charge, month: &l.month, period: l.soFar, service: l.services.of(charge.Product)}
	if charge.Table != nil {
		r.owner = l.named(l.owners[charge.Table](charge.Row))
	}
	payer := l.named(query.Value{Key: r.first(data.BillAccountID), Name: r.first(data.BillAccountName)})
	r.payer = cmp.Or(payer, l.payer, r.owner)
	if day, isDaily := l.days[r.first(data.BillingDate)]; isDaily {
		r.period = day
	}
	category := r.category()
	if category != adjustment {
		r.priced = quantityOf(r.first(data.Usage), l.units.of(r.first(data.UsageUnit)))
	}
	if category == usage {
		r.consumed = r.priced
	}
	r.amounts = l.month.amounts.of(charge)
	r.tags = l.tags.of(r.first(data.Tag))
	return r
}
