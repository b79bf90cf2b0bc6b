package report

import (
	"slices"
	"strconv"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/commitment"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/reconcile"
)

// Result is a report's rows, in order, with its totals. Cells are made when
// asked for, so a million rows cost little until they are shown.
type Result struct {
	Query   Query // as it was honoured, with its defaults filled in
	Status  Status
	Columns []Column
	Totals  []Total

	Notes    []data.Phrase // what the figures leave out or assume
	Losses   []error       // why parts that the report can do without are missing
	Findings []data.Phrase // what the figures mean, in sentences
	Alert    bool          // unexplained money, or a budget exceeded

	HasShares bool // a row's share of the total means something
	HasChart  bool // days or months can be drawn as pillars of their amount

	Steps       []Step       // of a waterfall
	Comparison  *Comparison  // of changes
	Spendings   []Spending   // of budgets, in the order of the query's
	UnusualDays []UnusualDay // by currency, the most unusual first
	plans       []commitment.Plan
	differences []reconcile.Difference

	notices              notice.List // behind the notes, losses and findings
	asked                Query
	fault                error // why a part that was asked for is missing, though it exists
	emptyText            data.Phrase
	hasSeveralCurrencies bool

	rows   rowSet
	size   int
	order  []int32
	sorted Order // used when the query names none
}

// rowSet says what each row stands for. Rows are numbered as built.
type rowSet interface {
	ID(row int) string
	Currency(row int) string
	Terms(row int) query.Filter
	Sample(row int) (*data.Table, int)
}

// Total is the sum of all matching rows in one currency.
type Total struct {
	Currency string
	Cells    []Cell     // one for each column
	Charges  data.Money // the sum of the positive amounts, which shares are shares of
	Largest  data.Money // the largest amount, without its sign
}

// Refusal is the one rule for whether a result may be printed, copied or
// exported. It returns why not, or nil. Whoever passes it on must also pass on
// its notes, warnings and losses.
func (r *Result) Refusal() error {
	switch {
	case r.Status.Complete():
		return r.fault
	case r.Status.Err != nil:
		return r.Status.Err
	}
	return data.Fail(data.Incomplete, data.Say("Some rows have not loaded."), data.Say("Try again in a few minutes."))
}

// Len returns the number of rows.
func (r *Result) Len() int { return len(r.order) }

// Hidden returns how many rows HideFree left out.
func (r *Result) Hidden() int { return r.size - len(r.order) }

// Cell returns one cell.
func (r *Result) Cell(row, column int) Cell { return r.Columns[column].cell(int(r.order[row])) }

// Get returns a row's cell in the named column, or an unknown one.
func (r *Result) Get(row int, name string) Cell {
	if column := r.Column(name); column >= 0 {
		return r.Cell(row, column)
	}
	return Cell{}
}

// Amount returns a row's main amount, which is unknown in a report without one.
func (r *Result) Amount(row int) Cell { return r.Get(row, amountColumn) }

// TotalAmount returns the total of the main amount in one currency. It is
// unknown until all rows are in, and then 0 for a currency without rows.
func (r *Result) TotalAmount(currency string) Cell { return r.totalOf(amountColumn, currency) }

// TotalList is TotalAmount for the list price.
func (r *Result) TotalList(currency string) Cell { return r.totalOf(listColumn, currency) }

func (r *Result) totalOf(column, currency string) Cell {
	switch {
	case !r.Status.Complete() || r.Column(column) < 0:
		return Cell{}
	case !slices.ContainsFunc(r.Totals, func(t Total) bool { return t.Currency == currency }):
		return known(data.Money{})
	}
	return r.Sum(r.TotalIn(currency), column)
}

// Column returns the place of the named column, or −1.
func (r *Result) Column(name string) int {
	return slices.IndexFunc(r.Columns, func(c Column) bool { return c.Name == name })
}

// Sum returns a total's cell in the named column, or an unknown one.
func (r *Result) Sum(total Total, name string) Cell {
	if column := r.Column(name); column >= 0 {
		return total.Cells[column]
	}
	return Cell{}
}

// TotalIn returns the total of one currency.
func (r *Result) TotalIn(currency string) Total {
	for _, total := range r.Totals {
		if total.Currency == currency {
			return total
		}
	}
	return Total{Currency: currency, Cells: make([]Cell, len(r.Columns))}
}

// Currency returns the currency of a row's amounts.
func (r *Result) Currency(row int) string { return r.rows.Currency(int(r.order[row])) }

// ID names a row, so that it can be found again in a later result.
func (r *Result) ID(row int) string { return r.rows.ID(int(r.order[row])) }

// Terms returns the filter that selects what the row sums up.
func (r *Result) Terms(row int) query.Filter { return r.rows.Terms(int(r.order[row])) }

// Find returns the place of the row with the given ID, or −1. It looks at the
// guess first.
func (r *Result) Find(id string, guess int) int {
	if guess >= 0 && guess < r.Len() && r.ID(guess) == id {
		return guess
	}
	mayBe := func(int) bool { return true }
	if groups, grouped := r.rows.(*query.Groups); grouped {
		mayBe = func(row int) bool { return groups.MayBe(row, id) }
	}
	for row := range r.size {
		if mayBe(row) && r.rows.ID(row) == id {
			return slices.Index(r.order, int32(row))
		}
	}
	return -1
}

// Field is one field of a row as its source gave it.
type Field struct{ Name, Value string }

// Fields returns every field of a source row behind the given row: the row
// itself for a settlement line, and one of them for a group.
func (r *Result) Fields(row int) []Field {
	table, at := r.rows.Sample(int(r.order[row]))
	var fields []Field
	for _, f := range table.Fields() {
		if f.IsNumber() {
			fields = append(fields, Field{f.String(), table.Number(f, at).String()})
		} else {
			fields = append(fields, Field{f.String(), table.Text(f, at)})
		}
	}
	return fields
}

// entry is a row that a report makes itself rather than by grouping.
type entry struct {
	id, currency string
	terms        query.Filter
	table        *data.Table
	row          int
}

// entries is a rowSet that asks a function.
type entries func(row int) entry

func (e entries) Currency(row int) string    { return e(row).currency }
func (e entries) Terms(row int) query.Filter { return e(row).terms }

func (e entries) ID(row int) string {
	if id := e(row).id; id != "" {
		return id
	}
	return strconv.Itoa(row)
}

func (e entries) Sample(row int) (*data.Table, int) {
	found := e(row)
	return found.table, found.row
}

// sumTotals totals the named columns of a result that is not a grouping. One
// unknown number makes its total unknown.
func (r *Result) sumTotals(names ...string) {
	columns := make([]int, len(names))
	for i, name := range names {
		columns[i] = r.Column(name)
	}
	for row := range r.size {
		currency := r.rows.Currency(row)
		at := slices.IndexFunc(r.Totals, func(t Total) bool { return t.Currency == currency })
		if at < 0 {
			at = len(r.Totals)
			r.Totals = append(r.Totals, r.TotalIn(currency))
			for _, column := range columns {
				r.Totals[at].Cells[column] = known(data.Money{})
			}
		}
		for _, column := range columns {
			sum := &r.Totals[at].Cells[column]
			*sum = cellOf(sum.figure().Plus(r.Columns[column].cell(row).figure()))
		}
	}
}
