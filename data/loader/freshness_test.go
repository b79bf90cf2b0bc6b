package loader

import (
	"testing"
	"time"

	"github.com/alicost/alicost/data"
)

func TestFreshness(t *testing.T) {
	const day = 24 * time.Hour
	december := data.NewMonth(2026, time.December)
	now := december.Day(20).Add(10 * time.Hour)
	finalAt := december.Day(3).Add(12 * time.Hour)
	ago := func(d time.Duration) fetchTimes { return fetchedAt(now.Add(-d)) }
	of := func(set data.Dataset, monthsBack data.Month) data.Request {
		return data.Request{Set: set, Month: december - monthsBack}
	}
	open := of(data.Instances, 0)
	closed := of(data.Instances, 1)
	balance := data.Request{Set: data.Balance}
	var (
		online  = conditions{}
		offline = conditions{offline: true}
		refresh = conditions{refresh: true}
	)
	for name, c := range map[string]struct {
		request    data.Request
		times      fetchTimes
		conditions conditions
		want       freshness
	}{
		"open, under an hour":      {open, ago(time.Hour - time.Second), online, fresh},
		"open, an hour":            {open, ago(time.Hour), online, due},
		"open, an hour, offline":   {open, ago(time.Hour), offline, stale},
		"a long load, just ended":  {open, fetchTimes{now.Add(-2 * time.Hour), now}, online, fresh},
		"fetched once final":       {closed, fetchedAt(finalAt), online, fresh},
		"begun just before final":  {closed, fetchTimes{finalAt.Add(-time.Second), finalAt.Add(time.Minute)}, online, due},
		"final, refreshed":         {closed, ago(0), refresh, due},
		"final, refreshed offline": {closed, ago(0), conditions{offline: true, refresh: true}, fresh},
		"amortized, six days":      {of(data.Amortized, 1), ago(6 * day), online, fresh},
		"amortized, a week":        {of(data.Amortized, 1), ago(7 * day), online, due},
		"amortized bill, a day":    {of(data.AmortizedBill, 1), ago(day), online, due},
		"balance, four minutes":    {balance, ago(4 * time.Minute), online, fresh},
		"balance, five minutes":    {balance, ago(5 * time.Minute), online, due},
		"oldest month kept":        {of(data.Amortized, 11), ago(30 * day), online, due},
		"aged out":                 {of(data.Amortized, 12), ago(30 * day), online, fresh},
		"aged out, refreshed":      {of(data.Amortized, 12), ago(30 * day), refresh, due},
		"fetched in the future":    {closed, ago(-2 * time.Hour), online, due},
		"next month":               {of(data.Instances, -1), fetchTimes{}, offline, fresh},
		"files":                    {open, ago(day), conditions{local: true, refresh: true}, fresh},
	} {
		c.conditions.now = now
		if got := freshnessOf(c.request, c.times, c.conditions); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}
