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

// Column describes one column of a Result.
type Column struct {
	Name      string      // in JSON and CSV, and for Order; never translated
	Title     data.Phrase // empty for a column that only programs need
	Kind      ColumnKind
	Dimension query.Dimension // if the column is one
	Detail    bool            // to be left out first when room is short

	text   func(row int) Cell
	key    func(row int) string // optional, and faster than text
	number func(row int) data.Money
	has    func(row int) bool // nil when every row has a number
}

// IsNumber reports whether the column's cells hold numbers.
func (c Column) IsNumber() bool { return c.Kind >= Amount }

// Cell is text or a number.
type Cell struct {
	Key, Name string
	Label     data.Phrase // stands for Key on a screen, where it is set
	Number    data.Money
	Known     bool // the number is a fact; an unknown one is never shown as 0
}

func known(m data.Money) Cell { return Cell{Number: m, Known: true} }

func (c Column) cell(row int) Cell {
	switch {
	case !c.IsNumber():
		return c.text(row)
	case c.has != nil && !c.has(row):
		return Cell{}
	}
	return known(c.number(row))
}

func (c Column) detail() Column {
	c.Detail = true
	return c
}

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

// codeColumn holds a stable code for scripts, shown to people as a phrase.
func codeColumn(name string, title data.Phrase, code func(row int) (string, data.Phrase)) Column {
	return Column{Name: name, Title: title, text: func(row int) Cell {
		key, label := code(row)
		return Cell{Key: key, Label: label}
	}}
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

// Title names a dimension.
func Title(d query.Dimension) data.Phrase {
	if key, isTag := d.TagKey(); isTag {
		return data.Say("Tag %s", key)
	}
	return map[query.Dimension]data.Phrase{
		query.Product: data.Say("Product"), query.ProductDetail: data.Say("Product detail"), query.Region: data.Say("Region"),
		query.Zone: data.Say("Zone"), query.Account: data.Say("Account"), query.CostUnit: data.Say("Cost unit"),
		query.ResourceGroup: data.Say("Resource group"), query.Subscription: data.Say("Billing method"), query.Type: data.Say("Type"),
		query.Spec: data.Say("Spec"), query.Instance: data.Say("Instance"), query.Item: data.Say("Billing item"),
		query.SplitItem: data.Say("Split item"), query.Day: data.Say("Day"), query.Month: data.Say("Month"),
		query.Plan: data.Say("Plan"), query.Hour: data.Say("Hour"), query.Status: data.Say("Status"), query.BilledIn: data.Say("Billed in"),
		query.Currency: data.Say("Currency"),
	}[d]
}

// label words an empty value or one of the API's enumerations. A value that it
// does not know is shown as it is.
func label(d query.Dimension, v query.Value) data.Phrase {
	switch {
	case v.Key == "" && d.Family() == query.AnyTag:
		return data.Say("(untagged)")
	case v.Key == "" && v.Name == "":
		return data.Say("(none)")
	case d == query.Subscription || d == query.Type || d == query.Status:
		return enumLabels[v.Key]
	}
	return data.Phrase{}
}

var enumLabels = map[string]data.Phrase{
	data.Subscription: data.Say("Subscription"), data.PayAsYouGo: data.Say("Pay-as-you-go"),
	data.SubscriptionOrder: data.Say("Order"), data.PayAsYouGoBill: data.Say("Usage bill"),
	data.Refund: data.Say("Refund"), data.Adjustment: data.Say("Adjustment"),
	"PayFinish": data.Say("Paid"), "PayUnclear": data.Say("Outstanding"), "PayUnsettle": data.Say("Unsettled"), "NoSettle": data.Say("Nothing due"),
	"Valid": data.Say("Active"), "1": data.Say("Active"), "-1": data.Say("Overdue"),
}

// grouped makes a result of groups. figures gives the numeric columns of any
// grouping of the same measures, so totals follow the rows' own formulas.
func grouped(q Query, status Status, groups *query.Groups, figures func(*query.Groups) []Column) *Result {
	result := &Result{Query: q, Status: status, rows: groups, size: groups.Len(), sorted: Order{Column: "amount"}}
	for i, d := range groups.Dimensions() {
		column := dimensionColumn(d, func(row int) query.Value { return groups.Value(row, i) })
		column.key, column.Detail = func(row int) string { return groups.Key(row, i) }, i >= len(q.By)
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
