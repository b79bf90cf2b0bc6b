// Package running follows the pay-as-you-go cost from day to day, and finds the days that were unusual.
package running

import (
	"cmp"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/outlook"
	"github.com/alicost/alicost/data/internal/reach"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/cost"
	"github.com/alicost/alicost/data/report/internal/detail"
	"github.com/alicost/alicost/data/report/internal/figure"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// Cost is the pay-as-you-go cost of each product of one account on each complete
// day, from the first of the month before.
type Cost struct {
	Month data.Month
	Days  int // the month's complete days, and any among them that some files lack
	// IsRedrawn says that the series jump where a category's rule begins or ends.
	IsRedrawn bool

	start    data.Month // the month in which a series begins
	first    int        // the place of the month's first day in a series
	products map[detail.ProductIn]outlook.Series
	open     map[string]*[32]data.Money // by currency and day of the month: what the rows hold of the days after those
	names    map[string]string
	// estimated holds the days of each product on which an estimate stands for rows that are missing.
	estimated map[detail.ProductIn]reach.Days
}

// Read takes the span's last month.
func Read(a scope.Account, q ask.Question) Cost {
	month := q.Span.Last
	q = q.Bill(query.Product, query.Day)
	q.Filter = q.Filter.With(query.Exactly(query.Subscription, data.PayAsYouGo))
	this := cost.Of(a.Scope, q)
	c := Cost{
		Month: month, start: month, Days: lastDay(this.Extent, month),
		products: map[detail.ProductIn]outlook.Series{}, names: map[string]string{},
		open: map[string]*[32]data.Money{}, estimated: map[detail.ProductIn]reach.Days{},
	}
	// A change of weights on the 1st is no change in what runs.
	if c.Days > 0 {
		q.WeightMonth = month
	}
	earlier := a.Child()
	before := cost.Of(earlier.Scope, q.InMonth(month-1))
	// Days that the month before lacks would read as free. On the 1st its last is
	// still open, but then no day of this month follows the gap.
	daysBefore := before.Extent.CompleteDays(month - 1)
	isUnbroken := before.Extent.Covers(month-1) || c.Days == 0 && daysBefore >= (month-1).Days()-2
	if !earlier.IsOutOfReach() && (isUnbroken || !earlier.Complete()) {
		c.start = month - 1
		c.first = daysBefore
		a.Include(earlier.Status)
		c.add(before, 0, daysBefore)
	}
	a.AddLoading(earlier.Loading)
	c.add(this, c.first, c.Days)
	c.fillGaps(reach.CompleteDays(this.Extent, month))
	c.addOpenDays(this)
	if name := redrawnCategory(a.Scope, q); name != "" {
		c.IsRedrawn = true
		a.Warn(data.Say("A rule of %s starts or ends in %s or the month before, so there is no usual cost to go by.",
			name, month.String()))
	}
	return c
}

// redrawnCategory names a category of the question that has a rule for only some
// days of its month and the one before, or is "".
func redrawnCategory(s scope.Scope, q ask.Question) string {
	for _, c := range s.Categories.UsedBy(q) {
		if c.IsRedrawnIn(data.Span{First: q.Span.Last - 1, Last: q.Span.Last}) {
			return c.Name
		}
	}
	return ""
}

// HasUsual reports that the days which the filter selects can be set against earlier ones.
func HasUsual(s scope.Scope, q ask.Question) bool { return redrawnCategory(s, q.Bill()) == "" }

// add puts a month's first days into the series, from the given place on.
func (c Cost) add(month cost.Costs, place, days int) {
	for g := range month.Len() {
		product := month.Value(g, 0)
		key := detail.ProductIn{Product: product.Key, Currency: month.Currency(g)}
		if _, found := c.products[key]; !found {
			c.products[key] = c.newSeries()
			c.names[product.Key] = product.Name
		}
		if day := ask.DayOf(month.Key(g, 1)); day >= 1 && day <= days {
			c.products[key].Days[place+day-1] = month.At(g)
		}
	}
}

func (c Cost) addOpenDays(month cost.Costs) {
	for g := range month.Len() {
		if day := ask.DayOf(month.Key(g, 1)); day > c.Days && day <= c.Month.Days() {
			currency := month.Currency(g)
			c.open[currency] = cmp.Or(c.open[currency], new([32]data.Money))
			c.open[currency][day] = c.open[currency][day].Add(month.At(g))
		}
	}
}

// OpenDays returns what the rows hold of each day after the complete ones, up to the given one.
func (c Cost) OpenDays(currency string, last int) []data.Money {
	days := cmp.Or(c.open[currency], new([32]data.Money))
	return days[c.Days+1 : max(last, c.Days)+1]
}

func (c Cost) newSeries() outlook.Series {
	return outlook.Series{Start: c.start.Day(1), Days: make([]data.Money, c.first+c.Days)}
}

// Currencies lists those of the products, in order.
func (c Cost) Currencies() []string {
	var all []string
	for key := range c.products {
		all = append(all, key.Currency)
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// Total sums the products of one currency. The month's own days are its last.
func (c Cost) Total(currency string) outlook.Series {
	total := c.newSeries()
	for key, series := range c.products {
		if key.Currency != currency {
			continue
		}
		for i, amount := range series.Days {
			total.Days[i] = total.Days[i].Add(amount)
		}
	}
	return total
}

// UsageOn returns the running cost of one of the month's days, and its usual. Each
// account has its own rhythm, so their own usuals are added up.
func UsageOn(accounts []Cost, day int, currency string) (usage data.Money, usual figure.Figure) {
	usual = figure.Known(data.Money{})
	for _, c := range accounts {
		own, ownUsual := c.usageOn(day, currency)
		usage = usage.Add(own)
		usual = usual.Plus(ownUsual)
	}
	return usage, usual
}

func (c Cost) usageOn(day int, currency string) (data.Money, figure.Figure) {
	if day > c.Days {
		return data.Money{}, figure.Figure{}
	}
	series := c.Total(currency)
	index := c.first + day - 1
	if usual, isKnown := outlook.Usual(series, index); isKnown && !c.IsRedrawn {
		return series.Days[index], figure.Known(usual)
	}
	return series.Days[index], figure.Figure{}
}
