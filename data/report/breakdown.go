package report

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

func billReport() definition {
	return definition{
		kind: Bill, summary: "the month by product", build: bill,
		dimensions: detailDimensions(), groups: true, defaultBy: []query.Dimension{query.Product},
		takesWords: true, takesAmounts: true, unit: query.Product,
		takesRange: true, basis: anyBasis,
		options: []Option{barOption(), withOption()}, hasBar: hasPriceBar,
		path: detailPath(),
	}
}

func instancesReport() definition {
	return definition{
		kind: Instances, summary: "the month by instance", build: breakdown,
		dimensions: detailDimensions(), groups: true, defaultBy: []query.Dimension{query.Instance},
		takesWords: true, takesAmounts: true, unit: query.Instance,
		takesRange: true, basis: anyBasis,
		path: detailPath(),
	}
}

// The measures of a breakdown, in the order of priceMeasures.
const (
	costMeasure = iota
	listMeasure
	discountMeasure
	couponMeasure
	usageMeasure
)

// costs is the cost of a query's span, grouped: the figures behind the bill and
// instance reports, and behind all that derives from them.
type costs struct {
	*query.Groups
	parts  []query.Part
	status Status
	extent data.Extent // of the span's last month
}

func (q Query) costs(r data.Reader) costs {
	var c costs
	c.parts, c.status = q.spanParts(r, func(r data.Reader, asked Query, month data.Month) (query.Part, Status) {
		rows := asked.rows(r, asked.cheapest(month, false))
		if c.extent == (data.Extent{}) && month == q.Span.Last {
			c.extent = rows.extent
		}
		measures := asked.priceMeasures(rows.Selection, &rows.status)
		if asked.showsUsage() {
			measures = append(measures, usages(rows.Selection))
		}
		return query.Part{Selection: rows.Selection, Measures: measures}, rows.status
	})
	c.Groups = query.Group(c.parts, q.By...)
	return c
}

func (c costs) cost(group int) data.Money { return c.Sum(group, costMeasure) }

// byCurrency returns the totals. A currency that it lacks has no rows.
func (c costs) byCurrency() map[string]data.Money {
	sums := map[string]data.Money{}
	for g := range c.Len() {
		sums[c.Currency(g)] = sums[c.Currency(g)].Add(c.cost(g))
	}
	return sums
}

// bill is breakdown, with any column of the Bill view that is asked for or sorted by.
func bill(r data.Reader, q Query) *Result {
	result := breakdown(r, q)
	if q.With == changeColumn || q.Order.Column == changeColumn {
		result.describeChange(result.addChange(r))
	}
	if q.With == unusualColumn || q.Order.Column == unusualColumn {
		result.markUnusualDays(r)
	}
	return result
}

func breakdown(r data.Reader, q Query) *Result {
	c := q.costs(r)
	result := grouped(q, c.status, c.Groups, q.priceSums(c.status, c.parts))
	result.describeInstances()
	if q.showsUsage() {
		result.add(usageColumns(c.Groups)...)
	}
	if q.showsTokens() {
		result.addTokens(c.Groups)
	}
	result.noteRowsBehind()
	if slices.Contains(q.used(), query.Day) {
		result.Notes = append(result.Notes, c.status.noteOpenDays()...)
	}
	result.findTagShare(c.Groups)
	return result
}

// priceMeasures returns cost, list price, discount and coupons.
func (q Query) priceMeasures(rows query.Selection, status *Status) []*data.NumberColumn {
	var cost *data.NumberColumn
	if step, found := priceStepNamed(q.Bar); found {
		q.amounts(rows.Table, step.needs, status)
		q.amounts(rows.Table, step.field, status)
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
	cost := numberColumn(amountColumn, q.costTitle(status), Amount, numbers(costMeasure))
	beside := func(name string, title data.Phrase, measure int) Column {
		if title.Format == cost.Title.Format {
			title = data.Phrase{}
		}
		// The API may leave out a discount that is zero, but hardly a price.
		isUnknown := (q.Files || measure == listMeasure) && lacks(parts, measure)
		return numberColumn(name, title, Amount, numbers(measure)).knownIf(!isUnknown).detail()
	}
	return []Column{
		cost,
		beside(listColumn, List.Title(), listMeasure),
		beside("discount", data.Say("Discount"), discountMeasure),
		beside("coupons", data.Say("Coupons"), couponMeasure),
	}
}

// lacks reports whether some of the rows have no column for the measure.
func lacks(parts []query.Part, measure int) bool {
	return slices.ContainsFunc(parts, func(p query.Part) bool { return len(p.Rows) > 0 && p.Measures[measure] == nil })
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

// noteRowsBehind says so when a total is not the bill's own.
func (r *Result) noteRowsBehind() {
	q := r.Query
	set := q.cheapest(q.Span.Last, false).Set
	isOfInstances := q.Kind.definition().unit == query.Instance
	switch {
	case set == data.Amortized:
		r.Notes = append(r.Notes, notForSettlement())
	case set == data.Overview || q.Files:
	// An instance's days may lack rounding that its month lists.
	case isOfInstances && (r.Status.provisional || !slices.Contains(q.By, query.Day)):
	case r.Status.provisional && r.Status.Complete():
		r.Notes = append(r.Notes, data.Say("From detail rows, which leave out usage that is not settled yet."))
	default:
		r.Notes = append(r.Notes, r.Status.Rounding().note())
	}
}

func notForSettlement() data.Phrase { return data.Say("Amortized cost is not for settlement.") }

// findTagShare states how much of the cost carries the tag that is grouped by.
func (r *Result) findTagShare(groups *query.Groups) {
	if len(r.Query.By) != 1 || r.Query.By[0].Family() != query.AnyTag || !r.Status.Complete() {
		return
	}
	key, _ := r.Query.By[0].TagKey()
	all, tagged := map[string]data.Money{}, map[string]data.Money{}
	for g := range groups.Len() {
		cost := groups.Sum(g, costMeasure)
		currency := groups.Currency(g)
		if cost.Sign() <= 0 {
			continue
		}
		all[currency] = all[currency].Add(cost)
		if groups.Key(g, 0) != "" {
			tagged[currency] = tagged[currency].Add(cost)
		}
	}
	for _, currency := range sortedKeys(all) {
		share := Percent(tagged[currency].Div(all[currency]))
		r.Findings = append(r.Findings,
			data.Say("%s of the cost carries the tag %s: %s.", share, key, inWords(tagged[currency], currency)))
	}
}
