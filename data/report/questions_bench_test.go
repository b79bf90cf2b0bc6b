package report

import (
	"context"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/bss"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/loader"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/store"
)

// service is the simulator on loopback at the real one's pace, and a cache that
// starts empty. Its date is set by hand; the time that it takes is real.
type service struct {
	*demo.Server
	now        time.Time
	url, cache string
}

func newService(b *testing.B, rows, date int) *service {
	s := &service{now: december.Day(date).Add(10 * time.Hour), cache: b.TempDir()}
	s.Server = demo.New(demo.Options{Instances: rows, Latency: 400 * time.Millisecond, Now: func() time.Time { return s.now }})
	url, stop, err := s.Listen()
	if err != nil {
		b.Fatal(err)
	}
	b.Cleanup(stop)
	s.url = url
	return s
}

// measure starts the program anew, and reports what it takes until the answer is there.
func (s *service) measure(b *testing.B, name string, isAnswered func(data.Reader) bool) {
	source, err := bss.New(bss.Config{Keys: demo.Key(), Endpoint: s.url})
	if err != nil {
		b.Fatal(err)
	}
	cache := store.Open(s.cache, store.Identity{Key: "key"})
	l := loader.New(source, loader.Options{Store: cache, Now: func() time.Time { return s.now }})
	defer l.Close()
	ctx, answered := context.WithCancel(b.Context())
	defer answered()
	calls, began := len(s.Calls()), time.Now()
	_ = l.Settle(ctx, func(r data.Reader) {
		if isAnswered(r) {
			answered()
		}
	}, nil)
	if ctx.Err() == nil {
		b.Fatal("no answer to", name)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(time.Since(began).Seconds(), name+"-s")
	b.ReportMetric(float64(len(s.Calls())-calls), name+"-requests")
}

// twoItemsEach is the billing items of 5,000 instances.
const twoItemsEach = 10_000

func hasCauses(r data.Reader) bool {
	result := Run(r, Query{Kind: Changes, Span: data.Only(december)})
	return !result.Status.Loading && result.Comparison != nil && len(result.Comparison.Causes) > 0
}

func BenchmarkQuestionCauses(b *testing.B) {
	for b.Loop() {
		s := newService(b, twoItemsEach, 20)
		s.measure(b, "cold", hasCauses)
		s.now = s.now.Add(61 * time.Minute)
		s.measure(b, "hour-later", hasCauses)
		s.now = s.now.Add(24 * time.Hour)
		s.measure(b, "day-later", hasCauses)
		// Both ways to the other month's first days are longest around the 18th.
		newService(b, twoItemsEach, 18).measure(b, "worst-day", hasCauses)
	}
}

func BenchmarkQuestionFirstRise(b *testing.B) {
	for b.Loop() {
		// It is found from instance rows, not billing items.
		for name, instances := range map[string]int{"5000": 5000, "10000": 10_000} {
			newService(b, instances, 20).measure(b, name, func(r data.Reader) bool {
				result := Run(r, Query{Kind: Changes, Span: data.Only(december), FindsFirstRise: true})
				return len(result.Comparison.LargestRises) > 0
			})
		}
	}
}

func BenchmarkQuestionInstanceDays(b *testing.B) {
	for b.Loop() {
		s := newService(b, 5000, 20)
		q := Query{Kind: Instances, Span: data.Only(december), By: by(query.Day), Filter: filter("instance=" + s.Ledger().New)}
		s.measure(b, "cold", func(r data.Reader) bool { return Run(r, q).Status.Complete() })
	}
}

func BenchmarkQuestionBillsChange(b *testing.B) {
	for b.Loop() {
		for name, month := range map[string]data.Month{"closed": november, "open": december} {
			newService(b, 5000, 20).measure(b, name, func(r data.Reader) bool {
				changes := Summarize(r, Query{Kind: Bill, Span: data.Only(month)}).Changes
				return changes != nil && changes.Status.Complete()
			})
		}
	}
}

func lastSevenDays(r data.Reader) Query {
	dates, _ := data.ParseDates("7d", r.Now())
	return Query{Kind: Changes, Dates: dates}
}

func BenchmarkQuestionWeek(b *testing.B) {
	byProduct := func(r data.Reader) bool {
		q := lastSevenDays(r)
		q.SkipCauses = true
		return Run(r, q).Status.Complete()
	}
	firstRise := func(r data.Reader) bool {
		q := lastSevenDays(r)
		q.FindsFirstRise = true
		return len(Run(r, q).Comparison.LargestRises) > 0
	}
	causes := func(r data.Reader) bool {
		result := Run(r, lastSevenDays(r))
		return !result.Status.Loading && len(result.Comparison.Causes) > 0
	}
	for b.Loop() {
		newService(b, 5000, 20).measure(b, "products", byProduct)
		newService(b, 5000, 5).measure(b, "products-on-5th", byProduct)
		newService(b, 5000, 20).measure(b, "first-rise", firstRise)
		s := newService(b, twoItemsEach, 20)
		s.measure(b, "causes", causes)
		s.now = s.now.Add(24 * time.Hour)
		s.measure(b, "day-later", causes)
	}
}

func BenchmarkQuestionQuarter(b *testing.B) {
	quarter := Query{Kind: Changes, Span: data.Span{First: november - 4, Last: november - 2}, SkipCauses: true}
	for b.Loop() {
		newService(b, 5000, 20).measure(b, "products", func(r data.Reader) bool { return Run(r, quarter).Status.Complete() })
	}
}
