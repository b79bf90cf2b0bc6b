package change

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// itemKey is what causes are decided by, so that they are the same whatever the grouping.
func itemKey() []query.Dimension {
	return []query.Dimension{query.Type, query.Subscription, query.Item, query.Instance}
}

// splitter splits the change of each billing item by cause.
type splitter struct {
	items *query.Groups
	// causes has the one cause of each item's change, or noCause for an item that
	// kept running, whose change has several.
	causes []uint8
	// goesByDays marks the items that would cost more in a longer period. It is nil where both are as long.
	goesByDays []bool
	// gain is by how many days the later period is longer, and days how many the earlier has.
	gain, days data.Money
}

// newSplitter groups some of the instances' rows by a key that starts with itemKey.
func newSplitter(instances *query.Groups, parts []query.Part, key []query.Dimension) splitter {
	items, instanceOf := instances.Refine(parts, key...)
	present := [2][]bool{make([]bool, instances.Len()), make([]bool, instances.Len())}
	for place := range parts {
		onSide := present[sideOfPart(parts[place])]
		for item, hasRows := range items.HasRows(place) {
			onSide[instanceOf[item]] = onSide[instanceOf[item]] || hasRows
		}
	}
	s := splitter{items: items, causes: make([]uint8, items.Len())}
	for item, instance := range instanceOf {
		table, _ := items.Sample(item)
		s.causes[item] = s.soleCause(item, table, present[Before][instance], present[After][instance])
	}
	return s
}

// withCalendar takes usage to go by days if it is charged on both sides, and not as one fixed fee.
func (s splitter) withCalendar(sides Sides) splitter {
	before, after := sides.Windows[Before].dates().Len(), sides.Windows[After].dates().Len()
	if before == after || sides.IsUnequal {
		return s
	}
	s.gain, s.days = data.Whole(int64(after-before)), data.Whole(int64(before))
	s.goesByDays = make([]bool, s.items.Len())
	for item, cause := range s.causes {
		was, is := sideOf(s.items, item, Before), sideOf(s.items, item, After)
		isFixed := was.cost == is.cost || was.list == is.list && !is.list.IsZero()
		hasStopped := is.cost.IsZero() && is.list.IsZero()
		s.goesByDays[item] = cause == noCause && !isFixed && !hasStopped
	}
	return s
}

// withCalendarOf gives each item the calendar of the coarser one that it is part of, so that they add up.
func (s splitter) withCalendarOf(coarser splitter) splitter {
	if coarser.goesByDays == nil {
		return s
	}
	s.gain, s.days = coarser.gain, coarser.days
	for _, whole := range s.items.Within(coarser.items) {
		s.goesByDays = append(s.goesByDays, whole >= 0 && coarser.goesByDays[whole])
	}
	return s
}

func (s splitter) soleCause(item int, table *data.Table, wasPresent, isPresent bool) uint8 {
	kind := s.items.Key(item, 0)
	subscription := s.items.Key(item, 1)
	switch {
	case kind == data.Refund || kind == data.Adjustment:
		return refundsCause
	case kind == data.SubscriptionOrder || subscription == data.Subscription && !table.Has(data.AmortizationPeriod):
		return ordersCause
	case !wasPresent:
		return newCause
	case !isPresent:
		return goneCause
	}
	return noCause
}

func (s splitter) addItem(e *causeSums, item int) {
	before := sideOf(s.items, item, Before)
	after := sideOf(s.items, item, After)
	if cause := s.causes[item]; cause != noCause {
		e.addCause(cause, after.cost.Sub(before.cost))
		return
	}
	var calendar data.Money
	if s.goesByDays != nil && s.goesByDays[item] {
		calendar = scale(before.cost, s.gain, s.days)
	}
	e.addRunning(before, after, calendar)
}

func (s splitter) sumByCurrency() map[string]causeSums {
	var sums byCurrencies[causeSums]
	for item := range s.items.Len() {
		s.addItem(sums.in(s.items.Currency(item)), item)
	}
	return sums.all()
}

// sum adds up the items' causes by the rows of a comparison, and by currency.
// An item that has no row there still counts in its currency.
func (s splitter) sum(rows *query.Groups) (rowCauses, map[string]causeSums) {
	byRow := rowCauses{main: slices.Repeat([]uint8{noCause}, rows.Len())}
	if s.goesByDays != nil {
		byRow.calendars = slices.Repeat([]rowCalendar{{main: noCause}}, rows.Len())
	}
	if slices.Contains(rows.Dimensions(), query.Item) {
		byRow.usages = make([]UsageChange, rows.Len())
	}
	rowOf := s.items.Within(rows)
	itemsLeft := make([]int32, rows.Len())
	for _, row := range rowOf {
		if row >= 0 {
			itemsLeft[row]++
		}
	}
	var sums byCurrencies[causeSums]
	open := openRows{places: make([]int32, rows.Len())}
	for item, row := range rowOf {
		if row < 0 {
			s.addItem(sums.in(s.items.Currency(item)), item)
			continue
		}
		e := open.sumsOf(row)
		s.addItem(e, item)
		itemsLeft[row]--
		if itemsLeft[row] == 0 {
			byRow.set(row, e)
			sums.in(s.items.Currency(item)).add(e)
			open.close(row)
		}
	}
	return byRow, sums.all()
}

// openRows holds the sums of rows that have had some of their items, but not all.
type openRows struct {
	places []int32 // one more than each row's place in sums
	sums   []causeSums
	free   []int32
}

func (o *openRows) sumsOf(row int32) *causeSums {
	if o.places[row] == 0 {
		if len(o.free) == 0 {
			o.sums = append(o.sums, causeSums{})
			o.free = append(o.free, int32(len(o.sums)))
		}
		o.places[row] = o.free[len(o.free)-1]
		o.free = o.free[:len(o.free)-1]
	}
	return &o.sums[o.places[row]-1]
}

func (o *openRows) close(row int32) {
	o.sums[o.places[row]-1] = causeSums{}
	o.free = append(o.free, o.places[row])
}

// byCurrencies holds a value for each currency. Those are few, so a search is
// quicker than a map.
type byCurrencies[T causeSums | largestRise] struct {
	currencies []string
	values     []T
}

func (b *byCurrencies[T]) in(currency string) *T {
	at := slices.Index(b.currencies, currency)
	if at < 0 {
		at = len(b.currencies)
		b.currencies = append(b.currencies, currency)
		b.values = append(b.values, *new(T))
	}
	return &b.values[at]
}

func (b *byCurrencies[T]) all() map[string]T {
	all := map[string]T{}
	for at, currency := range b.currencies {
		all[currency] = b.values[at]
	}
	return all
}
