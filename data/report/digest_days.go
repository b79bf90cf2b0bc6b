package report

import (
	"slices"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/outlook"
	"github.com/alicost/alicost/data/query"
)

const (
	// recentDays is how long an unusual day stays news: long enough for a digest
	// on working days to tell of the weekend.
	recentDays = 3
	mostMovers = 3
)

// DigestDay is the last complete day in one currency.
type DigestDay struct {
	Date, Currency string
	Cost           data.Money
	Usage          data.Money // the part of the cost that is pay-as-you-go
	Usual          Cell       // of the usage; unknown in an account's first week
}

// Mover is a product's change on the month before.
type Mover struct {
	Product query.Value
	Movement
}

// addDays takes the month in which the last complete day is expected.
func (d digester) addDays(q Query) {
	if q.Basis == Amortized {
		q.Basis = Payable
		d.Notes = withNew(d.Notes, data.Say("Amortized cost has no days, so the days are payable amounts."))
	}
	lastDay, unusualDays := data.Say("the last day"), data.Say("unusual days")
	if !d.canApply(lastDay, q.derived(Unusual)) {
		d.canApply(unusualDays, q.derived(Unusual))
		return
	}
	q = q.derived(Bill, query.Day)
	extent := q.leastExtent(d.reader)
	// Days can be older than the bill, and split bills are a day further behind.
	if extent != (data.Extent{}) && extent.CompleteDays(q.Span.Last) == 0 && q.Span == d.asked.Span {
		q.Span = data.Only(q.Span.Last - 1)
		extent = q.leastExtent(d.reader)
	}
	days := q.costs(d.reader)
	last := extent.CompleteDays(q.Span.Last)
	if days.status.Complete() && last == 0 {
		days.status = failure(q.errRowsEnd(extent, q.Span.Last.Date(1)))
	}
	if d.admit(lastDay, days.status) {
		d.addLastDay(q, days, last)
	}
	if last == 0 {
		d.admit(unusualDays, days.status)
		return
	}
	d.addUnusualDays(q, last)
}

func (d digester) addLastDay(q Query, days costs, last int) {
	var accounts []running
	// A currency with no rows on the day cost nothing, which may be the news.
	currencies := sortedKeys(days.byCurrency())
	status := q.eachPayer(d.reader, func(r data.Reader) Status {
		usage := q.running(r)
		accounts = append(accounts, usage)
		for key := range usage.products {
			currencies = append(currencies, key.currency)
		}
		return usage.status
	})
	hasUsage := d.admit(data.Say("the usual cost"), status)
	if len(currencies) == 0 {
		currencies = []string{""}
	}
	slices.Sort(currencies)
	for _, currency := range slices.Compact(currencies) {
		day := DigestDay{Date: q.Span.Last.Date(last), Currency: currency}
		for g := range days.Len() {
			if days.Key(g, 0) == day.Date && days.Currency(g) == currency {
				day.Cost = day.Cost.Add(days.cost(g))
			}
		}
		if hasUsage {
			day.Usage, day.Usual = usageOfAll(accounts, last, currency)
		}
		d.LastDay = append(d.LastDay, day)
	}
}

// usageOfAll adds up the accounts' own usuals, as each has its own rhythm.
func usageOfAll(accounts []running, day int, currency string) (usage data.Money, usual Cell) {
	usual = known(data.Money{})
	for _, account := range accounts {
		own, ownUsual := account.usageOn(day, currency)
		usage = usage.Add(own)
		usual = usual.plus(ownUsual)
	}
	return usage, usual
}

// usageOn returns the running cost of one of the month's days, and its usual.
func (r running) usageOn(day int, currency string) (data.Money, Cell) {
	if day > r.days {
		return data.Money{}, Cell{}
	}
	series := r.total(currency)
	index := r.first + day - 1
	if usual, isKnown := outlook.Usual(series, index); isKnown && !r.isRedrawn {
		return series.Days[index], known(usual)
	}
	return series.Days[index], Cell{}
}

// addUnusualDays lists the recent ones, or all of a past month that was asked for.
func (d digester) addUnusualDays(q Query, last int) {
	since := q.Span.Last.Day(last - recentDays + 1)
	if !d.asked.IsLatest && d.asked.Span.Last < data.MonthOf(d.reader.Now()) {
		since = q.Span.Last.Day(1)
	}
	for month := d.asked.Span.Last; month >= data.MonthOf(since); month-- {
		q.Span = data.Only(month)
		found := Run(d.reader, q.derived(Unusual))
		if !d.admitList(data.Say("unusual days of %s", month.String()), found) || !q.hasUsual() {
			break
		}
		d.UnusualSince = max(since.Format(time.DateOnly), month.Date(1))
		for _, day := range found.UnusualDays {
			if day.Date >= d.UnusualSince {
				d.UnusualDays = append(d.UnusualDays, day)
			}
		}
	}
	slices.SortStableFunc(d.UnusualDays, moreUnusualFirst)
}

func (d digester) addMovers(q Query) {
	part := data.Say("the largest movers")
	q = q.derived(Changes, query.Product)
	if !d.canApply(part, q) {
		return
	}
	c := q.compare(d.reader)
	switch {
	case !d.admit(part, c.status):
		return
	case c.notBegun != 0:
		d.Notes = withNew(d.Notes, c.notes...)
		return
	// An unfinished month against a whole one would read as a fall.
	case c.isUnequal:
		d.Notes = withNew(d.Notes, data.Say("No movers: these rows have no days, and the month is not over."))
		return
	}
	result := c.result(q)
	result.arrange()
	d.Comparison = result.Comparison
	listed := map[string]int{}
	for _, group := range result.order {
		mover := Mover{c.groups.Value(int(group), 0), movementOf(c.groups, int(group))}
		if !mover.Change().Round(2).IsZero() && listed[mover.Currency] < mostMovers {
			listed[mover.Currency]++
			d.Movers = append(d.Movers, mover)
		}
	}
}
