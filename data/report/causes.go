package report

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// Cause is one share of a change. The causes of a currency add up to its change
// exactly.
type Cause struct {
	Name     string
	Title    data.Phrase
	Currency string
	Amount   data.Money
}

const (
	newCause = iota
	goneCause
	grewCause
	shrankCause
	ordersCause
	refundsCause
	discountsCause
	remainderCause
	causeCount
)

func causeNames() [causeCount]Cause {
	return [causeCount]Cause{
		{Name: "new", Title: data.Say("New")}, {Name: "gone", Title: data.Say("Gone")},
		{Name: "grew", Title: data.Say("Grew")}, {Name: "shrank", Title: data.Say("Shrank")},
		{Name: "orders", Title: data.Say("Orders, renewals")}, {Name: "refunds", Title: data.Say("Refunds, adjustments")},
		{Name: "discounts", Title: data.Say("Discounts, coupons")}, {Name: "rounding", Title: data.Say("Rounding, other")},
	}
}

// explanation is a change split by cause. Of what grew and shrank, usage and
// price hold the part that has usage on both sides.
type explanation struct {
	causes       [causeCount]data.Money
	usage, price data.Money
	hasUsage     bool
}

func (e *explanation) add(other explanation) {
	for i, amount := range other.causes {
		e.causes[i] = e.causes[i].Add(amount)
	}
	e.usage, e.price, e.hasUsage = e.usage.Add(other.usage), e.price.Add(other.price), e.hasUsage || other.hasUsage
}

// closed puts what the causes leave of a change into the remainder, which is
// the bill's rounding: the ranking may come from the overview, the causes never.
func (e explanation) closed(change data.Money) explanation {
	for _, amount := range e.causes {
		change = change.Sub(amount)
	}
	e.causes[remainderCause] = change
	return e
}

// side is one billing item on one side of a comparison.
type side struct{ cost, list, usage data.Money }

// runningChange splits the change of an item whose instance is on both sides.
// Growth is valued at the earlier discount rate, so the discount is a cause
// only where its rate moved.
func runningChange(before, after side) (e explanation) {
	change := after.cost.Sub(before.cost)
	growth := change
	if !before.list.IsZero() && !after.list.IsZero() {
		growth = after.list.Sub(before.list).Scale(before.cost, before.list)
	}
	e.causes[discountsCause] = change.Sub(growth)
	if growth.Sign() > 0 {
		e.causes[grewCause] = growth
	} else {
		e.causes[shrankCause] = growth
	}
	if e.hasUsage = !before.usage.IsZero() && !after.usage.IsZero(); e.hasUsage {
		e.usage = after.usage.Sub(before.usage).Scale(before.cost, before.usage)
		e.price = growth.Sub(e.usage)
	}
	return e
}

// detailParts reads both sides at the finest level there is. Each part has
// three measures for the earlier side, then three for the later.
func (q Query) detailParts(r data.Reader, sides ...window) (parts []query.Part, status Status) {
	q.background = true
	sets := []data.Dataset{data.Items, data.Instances}
	if set := q.cheapest(q.Span.Last, false).Set; set == data.Amortized || set == data.SplitItems {
		sets = []data.Dataset{set}
	}
	for _, set := range sets {
		parts, status = nil, Status{}
		for i, w := range sides {
			rows, read := q.windowRows(r, w, set)
			part := query.Part{Selection: rows, Measures: make([]*data.NumberColumn, 6)}
			if read.Complete() {
				copy(part.Measures[3*i:], q.priceMeasures(rows, &read)[:listMeasure+1])
				part.Measures[3*i+2] = rows.Derive(func(row int) data.Money { return usageOf(rows.Table, row) })
			}
			parts = append(parts, part)
			status.include(read)
		}
		if data.KindOf(status.Err) != data.Unavailable {
			break
		}
	}
	return parts, status
}

// explain splits the change, and each row's, by cause.
func (r *Result) explain(reader data.Reader, ranked *query.Groups, before, after window) {
	parts, status := r.Query.detailParts(reader, before, after)
	switch {
	case status.isOutOfReach():
		r.Losses = append(r.Losses, status.Err)
		return
	case !status.Complete() || !r.Status.Complete():
		r.Comparison.Explaining = status.Err == nil
		if !status.Loading && status.Err != nil {
			r.Losses = append(r.Losses, status.Err)
		}
		return
	}
	r.Status.include(status)
	instances := query.Group(parts, query.Instance)
	r.Comparison.LargestRise = largestRise(instances)
	byRow, byCurrency := splitChange(parts, instances, ranked.Dimensions())
	for _, total := range r.Totals {
		whole := byCurrency[total.Currency].closed(r.Sum(total, "change").Number)
		for i, cause := range causeNames() {
			cause.Currency, cause.Amount = total.Currency, whole.causes[i]
			r.Comparison.Causes = append(r.Comparison.Causes, cause)
		}
	}
	of := func(row int) explanation { return byRow[ranked.ID(row)] }
	r.add(codeColumn("cause", data.Say("Mainly"), func(row int) (string, data.Phrase) { return of(row).main() }).detail())
	if slices.Contains(r.Query.By, query.Item) {
		hasUsage := func(row int) bool { return of(row).hasUsage }
		r.add(numberColumn("by_usage", data.Say("By usage"), Change, func(row int) data.Money { return of(row).usage }).when(hasUsage),
			numberColumn("by_price", data.Say("By price"), Change, func(row int) data.Money { return of(row).price }).when(hasUsage))
	}
}

// main returns the largest cause that went the way of the change.
func (e explanation) main() (string, data.Phrase) {
	var change data.Money
	for _, amount := range e.causes {
		change = change.Add(amount)
	}
	largest, size := Cause{}, data.Money{}
	for i, amount := range e.causes {
		if amount.Sign() == change.Sign() && amount.Abs().Round(2).Cmp(size) > 0 {
			largest, size = causeNames()[i], amount.Abs().Round(2)
		}
	}
	return largest.Name, largest.Title
}

// splitChange decides causes item by item, so that they are the same whatever
// the grouping, and sums them by row and by currency.
func splitChange(parts []query.Part, instances *query.Groups, by []query.Dimension) (byRow, byCurrency map[string]explanation) {
	var present [2]map[string]bool
	for i := range present {
		present[i] = map[string]bool{}
		running := query.Group([]query.Part{{Selection: parts[i].Selection}}, query.Instance)
		for g := range running.Len() {
			present[i][running.ID(g)] = true
		}
	}
	itemKey := []query.Dimension{query.Type, query.Subscription, query.Item, query.Instance}
	split := func(items *query.Groups, key func(g int) string) map[string]explanation {
		sums := map[string]explanation{}
		for g := range items.Len() {
			before := side{items.Sum(g, 0), items.Sum(g, 1), items.Sum(g, 2)}
			after := side{items.Sum(g, 3), items.Sum(g, 4), items.Sum(g, 5)}
			table, _ := items.Sample(g)
			var e explanation
			switch kind, instance, change := items.Key(g, 0), items.IDBy(g, instances.Dimensions()), after.cost.Sub(before.cost); {
			case kind == data.Refund || kind == data.Adjustment:
				e.causes[refundsCause] = change
			case kind == data.SubscriptionOrder || items.Key(g, 1) == data.Subscription && !table.Has(data.AmortizationPeriod):
				e.causes[ordersCause] = change
			case !present[0][instance]:
				e.causes[newCause] = change
			case !present[1][instance]:
				e.causes[goneCause] = change
			default:
				e = runningChange(before, after)
			}
			sum := sums[key(g)]
			sum.add(e)
			sums[key(g)] = sum
		}
		return sums
	}
	items := query.Group(parts, itemKey...)
	byCurrency = split(items, items.Currency)
	if extra := without(slices.Clone(by), items.Dimensions()...); len(extra) > 0 {
		items = query.Group(parts, slices.Concat(itemKey, extra)...)
	}
	return split(items, func(g int) string { return items.IDBy(g, by) }), byCurrency
}

func largestRise(instances *query.Groups) *Rise {
	best, most := -1, data.Money{}
	for g := range instances.Len() {
		if rise := instances.Sum(g, 3).Sub(instances.Sum(g, 0)); rise.Cmp(most) > 0 {
			best, most = g, rise
		}
	}
	if best < 0 {
		return nil
	}
	return &Rise{instances.Value(best, 0), instances.Terms(best), most, instances.Currency(best)}
}
