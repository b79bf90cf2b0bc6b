package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// Order names the column to sort by. Numbers run from the largest, changes
// from the largest in either direction, and text from A.
type Order struct {
	Column  string // "" for the report's own order
	Reverse bool
}

// Order returns the order that the rows are in. Its column is "" where they
// stand as the source gave them.
func (r *Result) Order() Order {
	order := r.Query.Order
	if _, found := r.sortColumn(order.Column); !found {
		order.Column = r.sorted.Column
	}
	return order
}

// NameSuffix turns the name of a Named column into that of its display names.
const NameSuffix = "_name"

func (r *Result) sortColumn(name string) (Column, bool) {
	if at := r.Column(name); at >= 0 {
		return r.Columns[at], true
	}
	isHeadedSo := func(c Column) bool { return c.heading != nil && name != "" && c.heading.value.Key == name }
	if at := slices.IndexFunc(r.Columns, isHeadedSo); at >= 0 {
		return r.Columns[at], true
	}
	at := r.Column(strings.TrimSuffix(name, NameSuffix))
	if at < 0 || r.Columns[at].Kind != Named {
		return Column{}, false
	}
	return Column{key: func(row int) string {
		cell := r.Columns[at].text(row)
		return cmp.Or(cell.Name, cell.Key)
	}}, true
}

// arrange hides and sorts the rows, and finds what their bars are scaled to.
func (r *Result) arrange() {
	r.order = query.Sequence(r.size)
	if r.Query.HideFree {
		r.order = slices.DeleteFunc(r.order, r.isFree)
	}
	order := r.Order()
	column, isSorted := r.sortColumn(order.Column)
	if isSorted {
		r.sortBy(column)
	}
	if order.Reverse {
		slices.Reverse(r.order)
	}
	slices.SortFunc(r.Totals, func(a, b Total) int { return cmp.Compare(a.Currency, b.Currency) })
	r.hasSeveralCurrencies = len(r.Totals) > 1 || len(r.Totals) == 0 && r.rowsDifferInCurrency()
	// Rows without a total, such as budgets, stand as given until they are sorted.
	if r.hasSeveralCurrencies && !column.SpansCurrencies && (len(r.Totals) > 1 || order.Column != "") {
		// Amounts in different currencies cannot be ranked against each other.
		query.SortByText(r.order, r.rows.Currency)
	}
	r.measureScale()
}

func (r *Result) rowsDifferInCurrency() bool {
	var first string
	for row := range r.size {
		currency := r.rows.Currency(row)
		first = cmp.Or(first, currency)
		if currency != "" && currency != first {
			return true
		}
	}
	return false
}

// HasSeveralCurrencies reports whether the rows are in more than one.
func (r *Result) HasSeveralCurrencies() bool { return r.hasSeveralCurrencies }

func (r *Result) isFree(row int32) bool {
	for i := range r.Columns {
		if c := &r.Columns[i]; (c.Kind == Amount || c.heading != nil) && !c.number(int(row)).IsZero() {
			return false
		}
	}
	return true
}

func (r *Result) sortBy(c Column) {
	if c.IsNumber() {
		r.sortByNumber(c)
		return
	}
	// Rows of one day, say, stay ranked by amount.
	if amount := r.Column(amountColumn); amount >= 0 && len(r.Query.By) > 1 {
		r.sortByNumber(r.Columns[amount])
	}
	if c.key == nil {
		c.key = func(row int) string { return c.text(row).Key }
	}
	query.SortByText(r.order, c.key)
}

// sortByNumber puts the rows whose number is unknown last, by their amount.
func (r *Result) sortByNumber(c Column) {
	size := func(row int) data.Money { return c.number(row).Neg() }
	if c.Kind == Change {
		size = func(row int) data.Money { return c.number(row).Abs().Neg() }
	}
	byID := func(a, b int) int { return strings.Compare(r.rows.ID(a), r.rows.ID(b)) }
	if c.has == nil {
		query.SortByNumber(r.order, size, byID)
		return
	}
	hasNumber := func(row int32) bool { return c.has(int(row)) }
	unknown := slices.DeleteFunc(slices.Clone(r.order), hasNumber)
	r.order = slices.DeleteFunc(r.order, func(row int32) bool { return !hasNumber(row) })
	query.SortByNumber(r.order, size, byID)
	if amount := r.Column(amountColumn); amount >= 0 {
		query.SortByNumber(unknown, func(row int) data.Money { return r.Columns[amount].number(row).Neg() }, byID)
	}
	r.order = append(r.order, unknown...)
}

// Ranked names the column that bars and shares are drawn for.
func (r *Result) Ranked() string {
	if column := r.Column(r.sorted.Column); column >= 0 && r.Columns[column].IsNumber() {
		return r.sorted.Column
	}
	return amountColumn
}

func (r *Result) measureScale() {
	column := r.Column(r.Ranked())
	if column < 0 {
		return
	}
	number := r.Columns[column].number
	for t := range r.Totals {
		total := &r.Totals[t]
		for row := range r.size {
			if len(r.Totals) > 1 && r.rows.Currency(row) != total.Currency {
				continue
			}
			amount := number(row)
			size := amount.Abs()
			if size == amount {
				total.Charges = total.Charges.Add(amount)
			}
			if size.Cmp(total.Largest) > 0 {
				total.Largest = size
			}
		}
	}
}
