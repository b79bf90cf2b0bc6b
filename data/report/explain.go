package report

import (
	"maps"
	"runtime"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// explained is a comparison split by cause.
type explained struct {
	status     Status
	byRow      rowCauses
	byCurrency map[string]explanation // nil until both sides' detail is whole
	rises      []Rise
}

// rowCauses keeps only what the rows show of their explanations, which would
// take 170 bytes each.
type rowCauses struct {
	main   []uint8
	usages []usageChange // nil unless the rows are billing items
}

func (c rowCauses) set(row int32, e *explanation) {
	c.main[row] = e.main()
	if c.usages != nil {
		c.usages[row] = e.usageChange
	}
}

// Each side of the detail has these measures; those of the later side follow.
const (
	sideCost = iota
	sideList
	sideUsage
	sideMeasures
)

func sideOf(g *query.Groups, group, place int) side {
	first := place * sideMeasures
	return side{g.Sum(group, first+sideCost), g.Sum(group, first+sideList), g.Sum(group, first+sideUsage)}
}

func (q Query) explain(r data.Reader, c compared) explained {
	parts, status := q.detailParts(r, c)
	if !status.Complete() || !c.status.Complete() {
		return explained{status: status}
	}
	collectIfLarge(parts)
	instances := query.Group(costsOnly(parts), query.Instance)
	e := explained{status: status, rises: largestRises(instances)}
	// What the causes leave is the rounding, which is where these rows belong.
	for i, part := range parts {
		parts[i].Selection = withoutRoundingRows(part.Selection)
	}
	collectIfLarge(parts)
	s := newSplitter(instances, parts, itemKey())
	collectIfLarge(parts)
	extra := without(c.groups.Dimensions(), s.items.Dimensions()...)
	if len(extra) == 0 {
		e.byRow, e.byCurrency = s.sum(c.groups)
		return e
	}
	e.byCurrency = s.sumByCurrency()
	e.byRow, _ = newSplitter(instances, parts, slices.Concat(itemKey(), extra)).sum(c.groups)
	return e
}

// collectIfLarge frees one step's scratch space for the next. Left to itself,
// the collector waits until that is as large as the tables. They hold no
// pointers, so a collection is quick.
func collectIfLarge(parts []query.Part) {
	const manyRows = 500_000
	rows := 0
	for _, part := range parts {
		rows += len(part.Rows)
	}
	if rows >= manyRows {
		runtime.GC()
	}
}

// costsOnly leaves each side of the detail the measure that it has in the comparison.
func costsOnly(parts []query.Part) []query.Part {
	parts = slices.Clone(parts)
	for i, part := range parts {
		parts[i].Measures = []*data.NumberColumn{
			beforeMeasure: part.Measures[beforeMeasure*sideMeasures+sideCost],
			afterMeasure:  part.Measures[afterMeasure*sideMeasures+sideCost],
		}
	}
	return parts
}

// addCauses adds the causes of the change, and the main one of each row.
func (r *Result) addCauses(e explained) {
	if e.status.hasFailed() {
		r.lose(e.status.Err)
		// A script that asked for the causes must not take a fault for their absence.
		if !e.status.isOutOfReach() {
			r.fault = e.status.Err
		}
		return
	}
	if e.byCurrency == nil {
		r.Comparison.Explaining = true
		r.Status.Loading = true
		return
	}
	r.Status.include(e.status)
	r.Comparison.LargestRises = e.rises
	if len(e.rises) > 0 {
		r.Comparison.LargestRise = &e.rises[0]
	}
	for _, total := range r.Comparison.Totals {
		whole := e.byCurrency[total.Currency].closed(total.Change())
		for i, cause := range causeNames() {
			cause.Currency = total.Currency
			cause.Amount = whole.causes[i]
			r.Comparison.Causes = append(r.Comparison.Causes, cause)
		}
	}
	names := causeNames()
	r.add(cellColumn("cause", data.Say("Mainly"), Text, func(row int) Cell {
		if main := e.byRow.main[row]; main != noCause {
			return Cell{Key: names[main].Name, Label: names[main].Title}
		}
		return Cell{}
	}).remark())
	if usages := e.byRow.usages; slices.Contains(r.Query.By, query.Item) {
		hasUsage := func(row int) bool { return usages[row].hasUsage }
		byUsage := numberColumn("by_usage", data.Say("By usage"), Change, func(row int) data.Money { return usages[row].usage })
		byPrice := numberColumn("by_price", data.Say("By price"), Change, func(row int) data.Money { return usages[row].price })
		r.add(byUsage.when(hasUsage), byPrice.when(hasUsage))
	}
}

type largestRise struct {
	group int
	rise  data.Money
}

// largestRises finds the largest of each currency, as those cannot be compared.
func largestRises(instances *query.Groups) []Rise {
	var found byCurrencies[largestRise]
	for g := range instances.Len() {
		m := movementOf(instances, g)
		if best := found.in(m.Currency); m.Change().Cmp(best.rise) > 0 {
			*best = largestRise{g, m.Change()}
		}
	}
	var rises []Rise
	byCurrency := found.all()
	for _, currency := range slices.Sorted(maps.Keys(byCurrency)) {
		if best := byCurrency[currency]; !best.rise.IsZero() {
			rises = append(rises, Rise{instances.Value(best.group, 0), instances.Terms(best.group), best.rise, currency})
		}
	}
	return rises
}
