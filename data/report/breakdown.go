package report

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// The measures of a breakdown, in the order of priceMeasures.
const (
	costMeasure = iota
	listMeasure
	discountMeasure
	couponMeasure
	usageMeasure
)

// breakdown groups the cost of the span: the bill and instance reports.
func breakdown(r data.Reader, q Query) *Result {
	var status Status
	var parts []query.Part
	unit := query.Instance
	if q.Kind == Bill {
		unit = query.Product
	}
	for _, month := range q.Span.Months() {
		rows, read := q.rows(r, q.cheapest(month, false))
		measures := q.priceMeasures(rows, &read)
		if q.showsUsage() {
			measures = append(measures, rows.Derive(func(row int) data.Money { return usageOf(rows.Table, row) }))
		}
		parts = append(parts, query.Part{Selection: rows.Having(q.Filter, unit, measures[costMeasure]), Measures: measures})
		status.include(read)
	}
	groups := query.Group(parts, q.By...)
	result := grouped(q, status, groups, q.priceSums(status, parts))
	result.describeInstances()
	if q.showsUsage() {
		result.add(usageColumns(groups)...)
	}
	result.noteRowsBehind()
	result.findTagShare()
	return result
}

// priceMeasures returns cost, list price, discount and coupons.
func (q Query) priceMeasures(rows query.Selection, status *Status) []*data.NumberColumn {
	var cost *data.NumberColumn
	if step, found := priceStepNamed(q.Bar); found {
		cost = step.amounts(rows)
	} else {
		cost = q.amounts(rows.Table, q.Basis.field(rows.Table), status)
	}
	measures := []*data.NumberColumn{cost}
	for _, f := range []data.Field{data.PretaxGrossAmount, data.InvoiceDiscount, data.DeductedByCoupons} {
		if q.readsAmortized() {
			_, f, _ = f.Amortized()
		}
		measures = append(measures, rows.Table.Numbers(f))
	}
	return measures
}

// priceSums gives the price columns of any grouping of the parts.
func (q Query) priceSums(status Status, parts []query.Part) func(*query.Groups) []Column {
	return func(g *query.Groups) []Column {
		return q.priceColumns(status, parts, func(measure int) func(int) data.Money { return g.Sums(measure).At })
	}
}

func (q Query) priceColumns(status Status, parts []query.Part, numbers func(measure int) func(row int) data.Money) []Column {
	columns := []Column{numberColumn("amount", q.costTitle(status), Amount, numbers(costMeasure))}
	for i, column := range []Column{{Name: "list", Title: List.Title()}, {Name: "discount", Title: data.Say("Discount")}, {Name: "coupons", Title: data.Say("Coupons")}} {
		measure := listMeasure + i
		if column.Title.Format == columns[0].Title.Format {
			column.Title = data.Phrase{}
		}
		// The API may leave out a discount that is zero, but hardly a price.
		absent := (q.Files || measure == listMeasure) && slices.ContainsFunc(parts, func(p query.Part) bool { return len(p.Rows) > 0 && p.Measures[measure] == nil })
		columns = append(columns, numberColumn(column.Name, column.Title, Amount, numbers(measure)).when(func(int) bool { return !absent }).detail())
	}
	return columns
}

func (q Query) costTitle(status Status) data.Phrase {
	if step, found := priceStepNamed(q.Bar); found {
		return step.title(status)
	}
	if q.Basis == Payable {
		return payableTitle(status)
	}
	return q.Basis.Title()
}

func payableTitle(status Status) data.Phrase {
	if status.TaxIncluded {
		return data.Say("Payable incl. tax")
	}
	return Payable.Title()
}

// showsUsage holds for the billing items of single instances, whose usage has
// one unit.
func (q Query) showsUsage() bool {
	_, _, oneInstance := q.Filter.Only(query.Instance)
	return slices.Contains(q.By, query.Item) && (oneInstance || slices.Contains(q.By, query.Instance))
}

// usageOf is 0 where the row states no usage.
func usageOf(t *data.Table, row int) data.Money {
	usage, _ := data.ParseMoney(t.Text(data.Usage, row))
	return usage
}

func usageColumns(groups *query.Groups) []Column {
	units, prices, priceUnits := groups.Uniform(data.UsageUnit), groups.Uniform(data.ListPrice), groups.Uniform(data.ListPriceUnit)
	return []Column{
		numberColumn("usage", data.Say("Usage"), Quantity, groups.Sums(usageMeasure).At).when(func(g int) bool { return units[g] != "" }),
		textColumn("unit", data.Say("Unit"), func(g int) string { return units[g] }),
		textColumn("unit_price", data.Say("Unit price"), func(g int) string { return prices[g] }),
		textColumn("price_unit", data.Say("Price unit"), func(g int) string { return priceUnits[g] }).detail(),
	}
}

// describeInstances adds where each instance runs and what it is.
func (r *Result) describeInstances() {
	for _, d := range []query.Dimension{query.Region, query.Spec} {
		if slices.Contains(r.Query.By, query.Instance) && r.Column(string(d)) < 0 && slices.Contains(r.Query.Dimensions(), d) {
			r.add(sampled(d, r.rows))
		}
	}
}

// noteRowsBehind says so when a total is not the bill's own.
func (r *Result) noteRowsBehind() {
	switch set := r.Query.cheapest(r.Query.Span.Last, false).Set; {
	case set == data.Amortized:
		r.Notes = append(r.Notes, notForSettlement())
	case r.Query.Kind != Bill || set == data.Overview || r.Query.Files:
	case r.Status.provisional && r.Status.Complete():
		r.Notes = append(r.Notes, data.Say("From detail rows, which leave out usage that is not settled yet."))
	default:
		r.Notes = append(r.Notes, data.Say("From detail rows, which come before the bill's rounding."))
	}
}

func notForSettlement() data.Phrase { return data.Say("Amortized cost is not for settlement.") }

// findTagShare states how much of the cost carries the tag that is grouped by.
func (r *Result) findTagShare() {
	if len(r.Query.By) != 1 || r.Query.By[0].Family() != query.AnyTag || !r.Status.Complete() {
		return
	}
	key, _ := r.Query.By[0].TagKey()
	amount := r.Columns[r.Column("amount")].number
	for _, total := range r.Totals {
		var tagged, all data.Money
		for row := range r.size {
			if r.rows.Currency(row) == total.Currency && amount(row).Sign() > 0 {
				if all = all.Add(amount(row)); r.Columns[0].key(row) != "" {
					tagged = tagged.Add(amount(row))
				}
			}
		}
		if !all.IsZero() {
			r.Findings = append(r.Findings, data.Say("%s of the cost carries the tag %s: %s.", Percent(tagged.Div(all)), key, inWords(tagged, total.Currency)))
		}
	}
}

// Percent writes a ratio to one decimal place.
func Percent(ratio data.Money) string { return ratio.Times(100).Grouped(1) + "%" }

// inWords writes an amount for use in a sentence.
func inWords(amount data.Money, currency string) string {
	if currency == "" {
		return amount.Grouped(2)
	}
	return amount.Grouped(2) + " " + currency
}
