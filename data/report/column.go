package report

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// ColumnKind says how a column's cells are read.
type ColumnKind uint8

// The kinds of column. Those from Amount on hold numbers.
const (
	Text     ColumnKind = iota
	Named               // a key and its display name
	Amount              // money in the row's currency
	Change              // money whose direction matters
	Ratio               // 1 is all of it
	Quantity            // usage, or a unit price
)

// The columns that more than one report has, or that a report is sorted by.
const (
	amountColumn      = "amount"
	listColumn        = "list"
	changeColumn      = "change"
	unusualColumn     = "unusual"
	verdictColumn     = "verdict"
	utilisationColumn = "utilisation"
	wasteColumn       = "waste"
)

// Column describes one column of a Result.
type Column struct {
	Name      string      // in JSON and CSV, and for Order; never translated
	Title     data.Phrase // empty for a column that only programs need
	Kind      ColumnKind
	Dimension query.Dimension // if the column is one
	Detail    bool            // to be left out first when room is short
	Remark    bool            // a detail that is worth more than the others
	Essential bool            // a figure that is never left out
	IsID      bool            // it names the row better than the first column does
	IsCount   bool            // its numbers are whole, and JSON writes them bare
	// SpansCurrencies says that its order holds across currencies, as that of dates does.
	SpansCurrencies bool

	text   func(row int) Cell
	key    func(row int) string // optional, and faster than text
	number func(row int) data.Money
	has    func(row int) bool // nil when every row has a number

	// sumsWhatIsKnown says that a total leaves out the unknown cells, which a note counts.
	sumsWhatIsKnown bool

	heading *heading // if the column is one value that the rows are spread across
}

// Spread returns the value that the column stands for, if it is one of those
// that a result is spread across.
func (c Column) Spread() (value Cell, isSpread bool) {
	if c.heading == nil {
		return Cell{}, false
	}
	return c.heading.value, true
}

func (c Column) isKnown(row int) bool { return c.has == nil || c.has(row) }

func (c Column) keyOf(row int) string {
	if c.key != nil {
		return c.key(row)
	}
	return c.text(row).Key
}

// IsNumber reports whether the column's cells hold numbers.
func (c Column) IsNumber() bool { return c.Kind >= Amount }

func (c Column) cell(row int) Cell {
	switch {
	case !c.IsNumber():
		return c.text(row)
	case !c.isKnown(row):
		return Cell{}
	}
	return known(c.number(row))
}

func (c Column) detail() Column {
	c.Detail = true
	return c
}

func (c Column) remark() Column {
	c.Detail = true
	c.Remark = true
	return c
}

// knownIf makes all of the column's numbers unknown, unless the condition holds.
func (c Column) knownIf(isKnown bool) Column {
	if isKnown {
		return c
	}
	return c.when(func(int) bool { return false })
}

// IsAmount reports whether the column holds the rows' main amount.
func (c Column) IsAmount() bool { return c.Name == amountColumn }

func (c Column) when(has func(row int) bool) Column {
	c.has = has
	return c
}

func numberColumn(name string, title data.Phrase, kind ColumnKind, number func(row int) data.Money) Column {
	return Column{Name: name, Title: title, Kind: kind, number: number}
}

func textColumn(name string, title data.Phrase, text func(row int) string) Column {
	return Column{Name: name, Title: title, text: func(row int) Cell { return Cell{Key: text(row)} }}
}

// cellColumn holds cells that are made whole: numbers that may be unknown, or
// stable codes for scripts that people see as a phrase.
func cellColumn(name string, title data.Phrase, kind ColumnKind, cell func(row int) Cell) Column {
	c := Column{Name: name, Title: title, Kind: kind, text: cell}
	if c.IsNumber() {
		c.has = func(row int) bool { return cell(row).Known }
		c.number = func(row int) data.Money {
			number, _ := cell(row).Value()
			return number
		}
	}
	return c
}

func dimensionColumn(d query.Dimension, value func(row int) query.Value) Column {
	c := Column{Name: string(d), Title: Title(d), Dimension: d, text: func(row int) Cell {
		v := value(row)
		return Cell{Key: v.Key, Name: v.Name, Label: label(d, v)}
	}}
	if d.HasNames() {
		c.Kind = Named
	}
	return c
}

// grouped makes a result of groups. figures gives the numeric columns of any
// grouping of the same measures, so totals follow the rows' own formulas.
func grouped(q Query, groups *query.Groups, figures func(*query.Groups) []Column) *Result {
	result := &Result{
		Query: q, HasShares: true, HasChart: true,
		rows: groups, size: groups.Len(), sorted: Order{Column: amountColumn},
	}
	for i, d := range groups.Dimensions() {
		column := dimensionColumn(d, func(row int) query.Value { return groups.Value(row, i) })
		column.key = func(row int) string { return groups.Key(row, i) }
		column.Detail = i >= len(q.By)
		result.Columns = append(result.Columns, column)
	}
	if len(q.By) > 0 && q.By[0].IsTime() {
		result.sorted = Order{Column: string(q.By[0])}
	}
	first := len(result.Columns)
	result.Columns = append(result.Columns, figures(groups)...)
	totals := groups.Totals()
	totalColumns := figures(totals)
	for t := range totals.Len() {
		total := result.TotalIn(totals.Currency(t))
		for i, column := range totalColumns {
			if column.IsNumber() {
				total.Cells[first+i] = column.cell(t)
			}
		}
		result.Totals = append(result.Totals, total)
	}
	return result
}

// add appends a column that has no total.
func (r *Result) add(columns ...Column) {
	r.Columns = append(r.Columns, columns...)
	for t := range r.Totals {
		r.Totals[t].Cells = append(r.Totals[t].Cells, make([]Cell, len(columns))...)
	}
}

func sumColumn(name string, title data.Phrase, groups *query.Groups, measure int) Column {
	return numberColumn(name, title, Amount, groups.Sums(measure).At)
}

// sampled shows a dimension that is not grouped by, from the row's sample. Where
// that has no value the cell is blank.
func sampled(d query.Dimension, rows rowSet) Column {
	column := dimensionColumn(d, func(row int) query.Value {
		table, at := rows.Sample(row)
		return query.Cell(table, d)(at)
	}).detail()
	labelled := column.text
	column.text = func(row int) Cell {
		if cell := labelled(row); cell.Key != "" || cell.Name != "" {
			return cell
		}
		return Cell{}
	}
	return column
}
