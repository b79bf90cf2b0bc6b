package report

import (
	"slices"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/change"
	"github.com/alicost/alicost/data/report/internal/cost"
	"github.com/alicost/alicost/data/report/internal/figure"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/running"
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
		d.scope.Note(data.Say("Amortized cost has no days, so the days are payable amounts."))
	}
	lastDay, unusualDays := data.Say("the last day"), data.Say("unusual days")
	if !d.canApply(lastDay, q.derived(Unusual)) {
		d.canApply(unusualDays, q.derived(Unusual))
		return
	}
	q = q.derived(Bill, query.Day)
	extent := cost.LeastExtent(d.scope, q.question())
	// Days can be older than the bill, and split bills are a day further behind.
	if extent != (data.Extent{}) && extent.CompleteDays(q.Span.Last) == 0 && q.Span == d.asked.Span {
		q.Span = data.Only(q.Span.Last - 1)
		extent = cost.LeastExtent(d.scope, q.question())
	}
	own := d.scope.Child()
	days := cost.Of(own, q.question())
	last := extent.CompleteDays(q.Span.Last)
	if own.Complete() && last == 0 {
		own.Abandon(own.Source.RowsEnd(extent, q.Span.Last.Date(1)))
	}
	if d.admit(lastDay, own.Status) {
		d.addLastDay(q, days, last)
	}
	if last == 0 {
		d.admit(unusualDays, own.Status)
		return
	}
	d.addUnusualDays(q, last)
}

func (d digester) addLastDay(q Query, days cost.Costs, last int) {
	var accounts []running.Cost
	// A currency with no rows on the day cost nothing, which may be the news.
	currencies := figure.Currencies(days.ByCurrency())
	own := d.scope.Child()
	for a := range own.Accounts(q.question()) {
		usage := running.Read(a, q.question())
		accounts = append(accounts, usage)
		currencies = append(currencies, usage.Currencies()...)
	}
	hasUsage := d.admit(data.Say("the usual cost"), own.Status)
	if len(currencies) == 0 {
		currencies = []string{""}
	}
	slices.Sort(currencies)
	for _, currency := range slices.Compact(currencies) {
		day := DigestDay{Date: q.Span.Last.Date(last), Currency: currency}
		for g := range days.Len() {
			if days.Key(g, 0) == day.Date && days.Currency(g) == currency {
				day.Cost = day.Cost.Add(days.At(g))
			}
		}
		if hasUsage {
			usage, usual := running.UsageOn(accounts, last, currency)
			day.Usage = usage
			day.Usual = cellOf(usual)
		}
		d.LastDay = append(d.LastDay, day)
	}
}

// addUnusualDays lists the recent ones, or all of a past month that was asked for.
func (d digester) addUnusualDays(q Query, last int) {
	since := q.Span.Last.Day(last - recentDays + 1)
	if !d.asked.IsLatest && d.asked.Span.Last < data.MonthOf(d.scope.Now()) {
		since = q.Span.Last.Day(1)
	}
	for month := d.asked.Span.Last; month >= data.MonthOf(since); month-- {
		q.Span = data.Only(month)
		found := run(d.scope, q.derived(Unusual))
		if !d.admitList(data.Say("unusual days of %s", month.String()), found) || !running.HasUsual(d.scope, q.question()) {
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
	own := d.scope.Child()
	c := change.Compare(own, q.comparison())
	switch {
	case !d.admit(part, own.Status):
		return
	case c.NotBegun != "":
		d.scope.PassOn(own.Status, notice.Note)
		return
	// An unfinished month against a whole one would read as a fall.
	case c.IsUnequal:
		d.scope.Note(data.Say("No movers: these rows have no days, and the month is not over."))
		return
	}
	result := comparisonResult(own, q, c).finish(own)
	d.Comparison = result.Comparison
	listed := map[string]int{}
	for _, group := range result.order {
		mover := Mover{c.Groups.Value(int(group), 0), Movement(change.MovementOf(c.Groups, int(group)))}
		if !mover.Change().Round(2).IsZero() && listed[mover.Currency] < mostMovers {
			listed[mover.Currency]++
			d.Movers = append(d.Movers, mover)
		}
	}
}
