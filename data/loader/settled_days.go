package loader

import (
	"context"
	"time"

	"github.com/alicost/alicost/data"
)

// attributeLag is how long after a day its rows' names and tags may still be filled in.
const attributeLag = 48 * time.Hour

// isSettledDay reports one whole day of detail rows, fetched when only a
// correction could still change them.
func isSettledDay(request data.Request, fetched time.Time) bool {
	isDetail := request.Set == data.Instances || request.Set == data.Items
	isWholeDay := request.Day > 0 && request.Narrow == data.Narrow{Day: request.Day}
	return isDetail && isWholeDay && !fetched.Before(request.Month.Day(request.Day+1).Add(attributeLag))
}

// keepSettledDay spares fetching a day again whose sums the account bill confirms.
// The rows then count as being as new as that.
func (j *job) keepSettledDay(ctx context.Context) (kept bool) {
	l := j.loader
	inHand := j.state().result
	if inHand == nil || !isSettledDay(j.request, inHand.Fetched) || j.isRefreshWanted() {
		return false
	}
	days := data.Request{Set: data.AccountBill, Month: j.request.Month, Period: data.Daily}
	bill, err := l.await(ctx, days, data.Want{Background: j.entry.priority.IsBackground()})
	if err != nil || !bill.Complete || bill.Stale || !confirms(bill.Rows, inHand.Rows, j.request.Month.Date(j.request.Day)) {
		return false
	}
	confirmed := inHand.Result
	confirmed.Fetched = bill.Fetched
	j.update(func(s *state) { *s = state{result: newResult(j.request, confirmed, l.options.Now())} })
	return true
}

func (j *job) isRefreshWanted() bool {
	j.loader.mu.Lock()
	defer j.loader.mu.Unlock()
	return j.entry.refreshAsked || j.loader.awaitsRefresh(j.request)
}

// confirms compares one day's sums, under either code that the account bill may use.
func confirms(bill, rows *data.Table, date string) bool {
	billed := sumsOf(bill, data.ProductCode, date)
	return agree(billed, sumsOf(rows, data.ProductCode, date)) || agree(billed, sumsOf(rows, data.PipCode, date))
}

type sumKey struct {
	product, currency string
	field             data.Field
}

func sumsOf(t *data.Table, code data.Field, date string) map[sumKey]data.Money {
	sums := map[sumKey]data.Money{}
	for row := range t.Len() {
		if t.Text(data.BillingDate, row) != date {
			continue
		}
		for _, field := range []data.Field{data.PretaxAmount, data.PretaxGrossAmount} {
			key := sumKey{t.Text(code, row), t.Text(data.Currency, row), field}
			sums[key] = sums[key].Add(t.Number(field, row))
		}
	}
	return sums
}

// agree takes a product that one side lacks as costing nothing there.
func agree(a, b map[sumKey]data.Money) bool {
	for _, sums := range []map[sumKey]data.Money{a, b} {
		for key := range sums {
			if a[key] != b[key] {
				return false
			}
		}
	}
	return true
}
