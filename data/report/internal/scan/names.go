package scan

import (
	"cmp"
	"iter"
	"maps"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/detail"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// InstanceKey is an ID with its product and owner, as IDs repeat across those.
type InstanceKey struct{ ID, Product, Owner string }

// InstanceKeysOf returns a reader of each row's.
func InstanceKeysOf(t *data.Table) func(row int) InstanceKey {
	owner := query.Cell(t, query.Account)
	return func(row int) InstanceKey {
		return InstanceKey{t.Text(data.InstanceID, row), t.Text(data.ProductCode, row), owner(row).Key}
	}
}

// NamingFields are those that find an instance, and that amortized rows lack. The name comes first.
var NamingFields = [...]data.Field{data.NickName, data.InternetIP, data.IntranetIP}

// Names holds those fields, from the bill.
type Names map[InstanceKey][len(NamingFields)]string

// Of returns the name for one row, or "".
func (n Names) Of(t *data.Table, row int) string { return n[InstanceKeysOf(t)(row)][0] }

// add lets a later month's name replace an earlier one's, if they come in that order.
func (n Names) add(t *data.Table) {
	keyOf := InstanceKeysOf(t)
	for row := range t.Len() {
		texts := n[keyOf(row)]
		for i, f := range NamingFields {
			texts[i] = cmp.Or(t.Text(f, row), texts[i])
		}
		n[keyOf(row)] = texts
	}
}

// billOfNames returns the rows that name what was billed in a month. An order from before
// the question's months is among its month's subscriptions, which are few.
func billOfNames(q ask.Question, month data.Month) data.Request {
	request := data.Request{Set: data.Instances, Month: month}
	if product, isExact, _ := q.Filter.Only(query.Product); isExact {
		request.Product = product
	}
	if instance, isExact, _ := q.Filter.Only(query.Instance); isExact {
		request.Instance = instance
	}
	if month < q.Span.First {
		request.Subscription = data.Subscription
	}
	return request
}

// BillsBehind divides a request for a month's subscriptions among the products of some amortized rows, in a large
// account. The service picks them out only within one product, and would otherwise send the whole month.
func BillsBehind(rows query.Selection, request data.Request) (requests []data.Request) {
	if rows.Table.Len() <= ask.AffordableRows || request.Narrow != (data.Narrow{Subscription: data.Subscription}) {
		return []data.Request{request}
	}
	billed := rows.WhereText(data.ConsumePeriod, func(month string) bool { return month == request.Month.String() })
	products := query.Group([]query.Part{{Selection: billed}}, query.Product)
	for g := range products.Len() {
		if request.Product = products.Key(g, 0); !slices.Contains(requests, request) {
			requests = append(requests, request)
		}
	}
	return requests
}

// ReadNames looks up some rows in the bills that they were on. The names are only shown,
// so those rows load behind the rest, and their failure is no loss.
func ReadNames(s scope.Scope, q ask.Question, rows iter.Seq2[*data.Table, int]) Names {
	payersOf := map[string]map[string]bool{} // by the month billed
	for t, at := range rows {
		if t.Text(data.NickName, at) != "" {
			continue
		}
		month := t.Text(data.ConsumePeriod, at)
		if payersOf[month] == nil {
			payersOf[month] = map[string]bool{}
		}
		payersOf[month][t.Text(data.PayerID, at)] = true
	}
	names := Names{}
	for a := range s.InBackground().Child().Accounts(q) {
		for _, billed := range slices.Sorted(maps.Keys(payersOf)) {
			month, err := data.ParseMonth(billed)
			if payer := a.Payer().Key; err == nil && (payer == "" || payersOf[billed][payer]) {
				names.add(a.Read(billOfNames(q, month)).Rows)
			}
		}
	}
	return names
}

// withNames gives amortized rows the names and addresses that a filter or a rule may look for.
func (s scanner) withNames(table *data.Table, request data.Request) *data.Table {
	if !isAmortized(request) || table.Has(data.NickName) || !s.looksForNames(table) {
		return table
	}
	names := Names{}
	asked := query.All(table).Match(Identity(s.q.Filter).Without(func(t query.Term) bool {
		return !ask.IsFixed(query.Filter{t}, t.Dimension)
	}))
	for _, billed := range BillingMonthsOf(asked) {
		for _, request := range BillsBehind(asked, billOfNames(s.q, billed)) {
			bill := s.Peek(request)
			s.AwaitIf(bill.Loading && !bill.Complete)
			names.add(bill.Rows)
		}
	}
	keyOf := InstanceKeysOf(table)
	var b data.Builder
	for row := range table.Len() {
		for i, text := range names[keyOf(row)] {
			b.SetText(NamingFields[i], text)
		}
		b.EndRow()
	}
	s.warnOfUnknownNames(asked.Where(func(row int) bool {
		_, isKnown := names[keyOf(row)]
		return !isKnown && keyOf(row).ID != "" // without one, it has no name
	}))
	return detail.WithTexts(table, b.Table())
}

// looksForNames spares the bills where the filter asks for one instance by an ID that the rows have.
func (s scanner) looksForNames(table *data.Table) bool {
	q := s.q
	if id, _, isOne := q.Filter.Only(query.Instance); isOne && holdsText(table.Texts(data.InstanceID), id) {
		q.Filter = q.Filter.Without(func(t query.Term) bool {
			value, _, _ := query.Filter{t}.Only(query.Instance)
			return value == id
		})
	}
	return FindsByName(s.Scope, q)
}

// BillingMonthsOf lists those of some amortized rows, from the oldest on.
func BillingMonthsOf(rows query.Selection) (months []data.Month) {
	billed := query.Group([]query.Part{{Selection: rows}}, query.BilledIn)
	for g := range billed.Len() {
		if month, err := data.ParseMonth(billed.Key(g, 0)); err == nil {
			months = append(months, month)
		}
	}
	slices.Sort(months)
	return slices.Compact(months)
}

func (s scanner) warnOfUnknownNames(rows query.Selection) {
	amounts := rows.Table.Numbers(data.CurrentAmortizationPretaxAmount)
	totals := query.Group([]query.Part{{Selection: rows, Measures: []*data.NumberColumn{amounts}}})
	for g := range totals.Len() {
		if amount := totals.Sum(g, 0); !amount.IsZero() && !s.IsAwaited() {
			s.Warn(data.Say(
				"Names cannot find %s of amortized cost, whose bills could not be read. Write instance==ID to find it by its ID.",
				notice.Amount(amount, totals.Currency(g))))
		}
	}
}
