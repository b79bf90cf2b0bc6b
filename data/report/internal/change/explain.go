package change

import (
	"maps"
	"runtime"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/detail"
)

// Explanation is a comparison split by cause.
type Explanation struct {
	Causes []Cause // of each currency
	// ByDays is Causes with the calendar's part as one of its own, out of what grew and shrank.
	ByDays           []Cause
	Rises            []Rise // the largest of each currency in which anything rose
	byRow            rowCauses
	names            [causeCount]Cause
	hasUncountedDays bool
}

// Rise is an instance whose cost grew.
type Rise struct {
	Instance query.Value
	Terms    query.Filter
	Amount   data.Money
	Currency string
}

// MainCause returns that of one group of the comparison, without its amount. It is empty for no change.
func (e *Explanation) MainCause(group int) Cause {
	if main := e.byRow.main[group]; main != noCause {
		return e.names[main]
	}
	return Cause{}
}

// MainByDays is MainCause among those of ByDays.
func (e *Explanation) MainByDays(group int) Cause {
	if main := e.byRow.main[group]; e.hasUncountedDays && (main == grewCause || main == shrankCause) {
		return daysOrGrowth()
	}
	if e.byRow.calendars == nil {
		return e.MainCause(group)
	}
	switch row := e.byRow.calendars[group]; row.main {
	case noCause:
		return Cause{}
	case calendarCause:
		return calendarCauseOf(row.amount)
	default:
		return e.names[row.main]
	}
}

// Calendar returns the part of one group's change that comes only from the number of days.
func (e *Explanation) Calendar(group int) data.Money {
	if e.byRow.calendars == nil {
		return data.Money{}
	}
	return e.byRow.calendars[group].amount
}

// Usage splits one group's change, where the comparison is by billing item.
func (e *Explanation) Usage(group int) UsageChange { return e.byRow.usages[group] }

// rowCauses keeps only what the rows show of their causes, which would
// take 220 bytes each.
type rowCauses struct {
	main      []uint8
	usages    []UsageChange // nil unless the rows are billing items
	calendars []rowCalendar // nil where both sides have as many days
}

type rowCalendar struct {
	amount data.Money
	main   uint8
}

func (c rowCauses) set(row int32, e *causeSums) {
	c.main[row] = mainOf(e.causes[:])
	if c.calendars != nil {
		c.calendars[row] = rowCalendar{e.calendar, e.mainBesideCalendar()}
	}
	if c.usages != nil {
		c.usages[row] = e.UsageChange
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

// Explain splits a whole comparison, once its detail is whole too.
func Explain(c Comparison, d Detail) *Explanation {
	parts := []query.Part(d)
	collectIfLarge(parts)
	instances := query.Group(costsOnly(parts), query.Instance)
	e := &Explanation{Rises: largestRises(instances), names: causeNames(), hasUncountedDays: c.IsUnequal}
	// What the causes leave is the rounding, which is where these rows belong.
	for i, part := range parts {
		parts[i].Selection = detail.WithoutRoundingRows(part.Selection)
	}
	collectIfLarge(parts)
	s := newSplitter(instances, parts, itemKey()).withCalendar(c.Sides)
	collectIfLarge(parts)
	var byCurrency map[string]causeSums
	if extra := ask.Without(c.Groups.Dimensions(), s.items.Dimensions()...); len(extra) == 0 {
		e.byRow, byCurrency = s.sum(c.Groups)
	} else {
		byCurrency = s.sumByCurrency()
		e.byRow, _ = newSplitter(instances, parts, slices.Concat(itemKey(), extra)).withCalendarOf(s).sum(c.Groups)
	}
	for _, total := range c.Totals() {
		whole := byCurrency[total.Currency].closed(total.Change())
		e.Causes = append(e.Causes, e.named(whole.causes, total.Currency)...)
		e.ByDays = append(e.ByDays, e.byDays(whole, total.Currency)...)
	}
	return e
}

func (e *Explanation) byDays(sums causeSums, currency string) []Cause {
	days := calendarCauseOf(sums.calendar)
	days.Amount = sums.calendar
	if e.hasUncountedDays {
		days = daysOrGrowth()
		days.Amount = sums.grewDaily.Add(sums.shrankDaily)
		sums.grewDaily, sums.shrankDaily = data.Money{}, data.Money{}
	}
	days.Currency = currency
	sums.causes[grewCause], sums.causes[shrankCause] = sums.grewDaily, sums.shrankDaily
	return slices.Insert(e.named(sums.causes, currency), grewCause, days)
}

func (e *Explanation) named(amounts [causeCount]data.Money, currency string) (causes []Cause) {
	for i, cause := range e.names {
		cause.Currency = currency
		cause.Amount = amounts[i]
		causes = append(causes, cause)
	}
	return causes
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
			Before: part.Measures[Before*sideMeasures+sideCost],
			After:  part.Measures[After*sideMeasures+sideCost],
		}
	}
	return parts
}

type largestRise struct {
	group int
	rise  data.Money
}

// largestRises finds the largest of each currency, as those cannot be compared.
func largestRises(instances *query.Groups) []Rise {
	var found byCurrencies[largestRise]
	for g := range instances.Len() {
		m := MovementOf(instances, g)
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
