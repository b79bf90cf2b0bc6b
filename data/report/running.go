package report

import (
	"maps"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/outlook"
	"github.com/alicost/alicost/data/query"
)

// running is the pay-as-you-go cost of each product on each complete day, from
// the first of the month before.
type running struct {
	month    data.Month
	start    data.Month // the month in which a series begins
	first    int        // the place of the month's first day in a series
	days     int        // the month's complete days
	products map[productIn]outlook.Series
	names    map[string]string
	status   Status
	// isRedrawn says that the series jump where a category's rule begins or ends.
	isRedrawn bool
}

// inMonth returns the query for another month of the same rows: those whose
// amount passes in the query's own span.
func (q Query) inMonth(month data.Month) Query {
	if q.amountSpan == (data.Span{}) {
		q.amountSpan = q.Span
	}
	q.Span = data.Only(month)
	return q
}

func (q Query) running(r data.Reader) running {
	month := q.Span.Last
	q = q.derived(Bill, query.Product, query.Day)
	q.Filter = q.Filter.With(query.Exactly(query.Subscription, data.PayAsYouGo))
	this := q.costs(r)
	// A change of weights on the 1st is no change in what runs.
	if this.extent.CompleteDays(month) > 0 {
		q.weightMonth = month
	}
	before := q.inMonth(month - 1).costs(r)
	all := running{
		month: month, start: month, days: this.extent.CompleteDays(month), status: this.status,
		products: map[productIn]outlook.Series{}, names: map[string]string{},
	}
	// Days that the month before lacks would read as free. On the 1st its last is
	// still open, but then no day of this month follows the gap.
	daysBefore := before.extent.CompleteDays(month - 1)
	isUnbroken := before.extent.Covers(month-1) || all.days == 0 && daysBefore >= (month-1).Days()-2
	if !before.status.isOutOfReach() && (isUnbroken || !before.status.Complete()) {
		all.start = month - 1
		all.first = daysBefore
		all.status.include(before.status)
		all.add(before, 0, daysBefore)
	}
	all.status.Loading = all.status.Loading || before.status.Loading
	all.add(this, all.first, all.days)
	if name := q.redrawnCategory(); name != "" {
		all.isRedrawn = true
		all.status.warn(data.Say("A rule of %s starts or ends in %s or the month before, so there is no usual cost to go by.",
			name, month.String()))
	}
	return all
}

// add puts a month's first days into the series, from the given place on.
func (r running) add(month costs, place, days int) {
	for g := range month.Len() {
		product := month.Value(g, 0)
		key := productIn{product.Key, month.Currency(g)}
		if _, found := r.products[key]; !found {
			r.products[key] = outlook.Series{Start: r.start.Day(1), Days: make([]data.Money, r.first+r.days)}
			r.names[product.Key] = product.Name
		}
		if day := DayOf(month.Key(g, 1)); day >= 1 && day <= days {
			r.products[key].Days[place+day-1] = month.cost(g)
		}
	}
}

func (r running) sortedProducts() []productIn {
	return slices.SortedFunc(maps.Keys(r.products), productIn.compare)
}

// total sums the products of one currency.
func (r running) total(currency string) outlook.Series {
	total := outlook.Series{Start: r.start.Day(1), Days: make([]data.Money, r.first+r.days)}
	for key, series := range r.products {
		if key.currency != currency {
			continue
		}
		for i, amount := range series.Days {
			total.Days[i] = total.Days[i].Add(amount)
		}
	}
	return total
}
