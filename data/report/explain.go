package report

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// explained is a comparison split by cause.
type explained struct {
	status     Status
	byRow      map[string]explanation
	byCurrency map[string]explanation
	rises      []Rise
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
	instances := query.Group(parts, query.Instance)
	e := explained{status: status, rises: largestRises(instances)}
	// What the causes leave is the rounding, which is where these rows belong.
	for i, part := range parts {
		parts[i].Selection = part.Where(func(row int) bool { return !isRoundingRow(part.Table, row) })
	}
	s := newSplitter(parts)
	items := query.Group(parts, itemKey()...)
	e.byCurrency = s.sum(items, items.Currency)
	by := c.groups.Dimensions()
	if extra := without(by, items.Dimensions()...); len(extra) > 0 {
		items = query.Group(parts, slices.Concat(itemKey(), extra)...)
	}
	e.byRow = s.sum(items, func(g int) string { return items.IDBy(g, by) })
	return e
}

// addCauses adds the causes of the change, and the main one of each row.
func (r *Result) addCauses(e explained, c compared) {
	if e.status.hasFailed() {
		r.lose(e.status.Err)
		// A script that asked for the causes must not take a fault for their absence.
		if !e.status.isOutOfReach() {
			r.fault = e.status.Err
		}
		return
	}
	if e.byRow == nil {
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
	of := func(row int) explanation { return e.byRow[c.groups.ID(row)] }
	r.add(cellColumn("cause", data.Say("Mainly"), Text, func(row int) Cell { return of(row).main() }).remark())
	if slices.Contains(r.Query.By, query.Item) {
		hasUsage := func(row int) bool { return of(row).hasUsage }
		byUsage := numberColumn("by_usage", data.Say("By usage"), Change, func(row int) data.Money { return of(row).usage })
		byPrice := numberColumn("by_price", data.Say("By price"), Change, func(row int) data.Money { return of(row).price })
		r.add(byUsage.when(hasUsage), byPrice.when(hasUsage))
	}
}

// itemKey is what causes are decided by, so that they are the same whatever the grouping.
func itemKey() []query.Dimension {
	return []query.Dimension{query.Type, query.Subscription, query.Item, query.Instance}
}

// splitter knows which instances have rows on each side.
type splitter struct {
	identity []query.Dimension
	present  [2]map[string]bool
}

func newSplitter(parts []query.Part) splitter {
	var s splitter
	for place := range s.present {
		instances := query.Group([]query.Part{{Selection: parts[place].Selection}}, query.Instance)
		s.identity = instances.Dimensions()
		s.present[place] = map[string]bool{}
		for g := range instances.Len() {
			s.present[place][instances.ID(g)] = true
		}
	}
	return s
}

// sum adds up the causes of groups by itemKey under the given keys.
func (s splitter) sum(items *query.Groups, key func(item int) string) map[string]explanation {
	sums := map[string]explanation{}
	for item := range items.Len() {
		sum := sums[key(item)]
		sum.add(s.split(items, item))
		sums[key(item)] = sum
	}
	return sums
}

func (s splitter) split(items *query.Groups, item int) (e explanation) {
	before, after := sideOf(items, item, beforeMeasure), sideOf(items, item, afterMeasure)
	change := after.cost.Sub(before.cost)
	kind := items.Key(item, 0)
	subscription := items.Key(item, 1)
	instance := items.IDBy(item, s.identity)
	table, _ := items.Sample(item)
	switch {
	case kind == data.Refund || kind == data.Adjustment:
		e.causes[refundsCause] = change
	case kind == data.SubscriptionOrder || subscription == data.Subscription && !table.Has(data.AmortizationPeriod):
		e.causes[ordersCause] = change
	case !s.present[beforeMeasure][instance]:
		e.causes[newCause] = change
	case !s.present[afterMeasure][instance]:
		e.causes[goneCause] = change
	default:
		return runningChange(before, after)
	}
	return e
}

// largestRises finds the largest of each currency, as those cannot be compared.
func largestRises(instances *query.Groups) []Rise {
	most := map[string]data.Money{}
	best := map[string]int{}
	for g := range instances.Len() {
		rise := sideOf(instances, g, afterMeasure).cost.Sub(sideOf(instances, g, beforeMeasure).cost)
		if currency := instances.Currency(g); rise.Cmp(most[currency]) > 0 {
			most[currency] = rise
			best[currency] = g
		}
	}
	var rises []Rise
	for _, currency := range sortedKeys(most) {
		g := best[currency]
		rises = append(rises, Rise{instances.Value(g, 0), instances.Terms(g), most[currency], currency})
	}
	return rises
}
