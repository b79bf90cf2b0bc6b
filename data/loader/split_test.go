package loader_test

import (
	"context"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/bss"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/loader"
)

func pagesOf(s data.Snapshot) int { return (s.Rows.Len() + 299) / 300 }

func TestALargeMonthIsLoadedSideBySide(t *testing.T) {
	t.Parallel()
	for _, set := range []data.Dataset{data.Instances, data.Amortized} {
		onFakeClock(t, func(t *testing.T) {
			server := demo.New(demo.Options{Instances: 4500, Latency: time.Second})
			s := settle(t, connect(t, server, loader.Options{}), data.Request{Set: set, Month: closed})
			wantExact(t, server, s)
			took := time.Since(today)
			serial := time.Duration(pagesOf(s)) * time.Second
			if took > serial*3/5 || throttledIn(server.Calls()) > 0 {
				t.Errorf("%s took %s against %s for one walk, with %d throttled", set, took, serial, throttledIn(server.Calls()))
			}
		})
	}
}

func TestASmallAccountPaysNoExtraRequest(t *testing.T) {
	t.Parallel()
	onFakeClock(t, func(t *testing.T) {
		server := demo.New(demo.Options{Instances: 1000, Latency: latency})
		s := settle(t, connect(t, server, loader.Options{}), monthly)
		wantExact(t, server, s)
		if len(server.Calls()) != pagesOf(s) {
			t.Errorf("%d calls for %d pages", len(server.Calls()), pagesOf(s))
		}
	})
}

// altered is the real source with something in between.
type altered struct {
	*bss.Source
	fetch    fetchFunc
	rowLimit int
}

func (a altered) Fetch(ctx context.Context, request data.Request, cursor string) (data.Page, error) {
	if a.fetch == nil {
		return a.Source.Fetch(ctx, request, cursor)
	}
	return a.fetch(ctx, request, cursor)
}

func (a altered) RowLimit(set data.Dataset) int { return min(a.Source.RowLimit(set), a.rowLimit) }

func TestPartsThatAreNotTheWholeAreGivenUp(t *testing.T) {
	t.Parallel()
	for name, alter := range map[string]func(*data.Request) error{
		"a product is missed": func(r *data.Request) error {
			if r.Product == "rds" {
				r.Product = "nothing"
			}
			return nil
		},
		"filters are ignored": func(r *data.Request) error {
			*r = r.Whole()
			return nil
		},
		"two products are swapped": func(r *data.Request) error {
			if other, ok := map[string]string{"rds": "slb", "slb": "rds"}[r.Product]; ok {
				r.Product = other
				r.ProductType = ""
			}
			return nil
		},
		"filters are refused": func(r *data.Request) error {
			if *r != r.Whole() {
				return &data.Error{Code: "InvalidParameter"}
			}
			return nil
		},
		"the overview is denied": func(r *data.Request) error {
			if r.Set == data.Overview {
				return &data.Error{Kind: data.Denied}
			}
			return nil
		},
	} {
		t.Run(name, func(t *testing.T) {
			onFakeClock(t, func(t *testing.T) {
				server := demo.New(demo.Options{Instances: 3700, Latency: latency})
				source := sourceOver(t, server.Transport())
				fetch := func(ctx context.Context, r data.Request, cursor string) (data.Page, error) {
					if err := alter(&r); err != nil {
						return data.Page{}, err
					}
					return source.Fetch(ctx, r, cursor)
				}
				l := start(t, altered{Source: source, fetch: fetch}, loader.Options{})
				wantExact(t, server, settle(t, l, monthly))
				last := server.Calls()[len(server.Calls())-1]
				if last.Params.Has("ProductCode") && !last.Params.Has("BillOwnerId") {
					t.Errorf("the split by product stood: %v", last.Params)
				}
			})
		})
	}
}

func TestTheFallbackIsSplitToFitItsRowLimit(t *testing.T) {
	t.Parallel()
	for _, stated := range []int{600, 0} { // a limit that no document states is found too
		onFakeClock(t, func(t *testing.T) {
			server := demo.New(demo.Options{Instances: 1200, RowLimit: 600, Deny: []string{"DescribeInstanceBill"}})
			l := start(t, altered{Source: sourceOver(t, server.Transport()), rowLimit: stated}, loader.Options{})
			wantExact(t, server, settle(t, l, monthly))
		})
	}
}

func TestAPartThatCannotFitFailsAndSaysWhy(t *testing.T) {
	t.Parallel()
	onFakeClock(t, func(t *testing.T) {
		server := demo.New(demo.Options{Instances: 9000, RowLimit: 301, Deny: []string{"DescribeInstanceBill"}})
		s := settle(t, start(t, altered{Source: sourceOver(t, server.Transport()), rowLimit: 301}, loader.Options{}), monthly)
		wantKind(t, s, data.Incomplete)
		text := s.Err.Error()
		if s.Complete || !strings.Contains(text, "stops at row 301") || !strings.Contains(text, "bssapi:DescribeInstanceBill") {
			t.Errorf("complete %t, %s", s.Complete, text)
		}
	})
}

func TestInstancesShareOneDownloadUnderTheFallback(t *testing.T) {
	t.Parallel()
	onFakeClock(t, func(t *testing.T) {
		server := demo.New(demo.Options{Instances: 1000, Deny: []string{"DescribeInstanceBill"}})
		l := connect(t, server, loader.Options{})
		var s data.Snapshot
		for _, id := range []string{"i-1", "i-2", "i-3"} {
			request := monthly
			request.Instance = id
			s = settle(t, l, request)
			wantExact(t, server, s)
		}
		if calls := len(callsTo(server, "QueryInstanceBill")); calls != pagesOf(s)+1 {
			t.Errorf("%d calls for %d pages", calls, pagesOf(s))
		}
	})
}

func TestDaysAreOneSnapshot(t *testing.T) {
	t.Parallel()
	for _, deny := range [][]string{nil, {"DescribeInstanceBill"}} {
		onFakeClock(t, func(t *testing.T) {
			server := demo.New(demo.Options{Latency: latency, Deny: deny})
			var s data.Snapshot
			var last loader.Progress
			err := connect(t, server, loader.Options{}).Settle(t.Context(), func(r data.Reader) {
				s = r.Read(data.Request{Set: data.Instances, Month: open, Period: data.Daily}, data.Want{})
			}, func(p loader.Progress) { last = p })
			wantExact(t, server, s)
			firstDate := s.Rows.Text(data.BillingDate, 0)
			lastDate := s.Rows.Text(data.BillingDate, s.Rows.Len()-1)
			if firstDate != "2026-12-01" || lastDate < "2026-12-19" {
				t.Errorf("rows run from %s to %s", firstDate, lastDate)
			}
			wantOpenDay(t, server, s.Rows, 7)
			took := time.Since(today)
			if err != nil || s.Final || last.Requests != 20 || last.Done < 15 || took > 5*time.Second {
				t.Errorf("final %t, %+v after %s, %v", s.Final, last, took, err)
			}
		})
	}
}

// wantOpenDay compares one day of the open month with the ledger.
func wantOpenDay(t *testing.T, server *demo.Server, rows *data.Table, day int) {
	t.Helper()
	var want, got data.Money
	for line := range server.Ledger().Lines(open) {
		if line.Day == day {
			want = want.Add(line.Payable)
		}
	}
	for row := range rows.Len() {
		if rows.Text(data.BillingDate, row) == open.Date(day) {
			got = got.Add(rows.Number(data.PretaxAmount, row))
		}
	}
	if got != want {
		t.Errorf("day %d is %s, want %s", day, got, want)
	}
}

func TestThePaceFollowsTheQuota(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		quota, maxThrottled int
		qps                 float64
		atLeast             time.Duration
	}{
		{quota: 10, atLeast: 9 * time.Second},
		{quota: 10, qps: 2, atLeast: 45 * time.Second},
		{quota: 4, maxThrottled: 12, atLeast: 22 * time.Second}, // other tools have the rest
	} {
		onFakeClock(t, func(t *testing.T) {
			server := demo.New(demo.Options{QPS: c.quota, Latency: latency})
			err := connect(t, server, loader.Options{QPS: c.qps}).Settle(t.Context(), func(r data.Reader) {
				for back := range data.Month(3) {
					request := data.Request{Set: data.AccountBill, Month: closed - back, Period: data.Daily}
					if s := r.Read(request, data.Want{}); !s.Loading {
						wantExact(t, server, s)
					}
				}
			}, nil)
			took := time.Since(today)
			throttled := throttledIn(server.Calls())
			if err != nil || throttled > c.maxThrottled || took < c.atLeast || took > c.atLeast*3/2 {
				t.Errorf("%+v: 91 days took %s with %d throttled, %v", c, took, throttled, err)
			}
		})
	}
}

func TestWhatIsOnScreenGoesFirst(t *testing.T) {
	t.Parallel()
	onFakeClock(t, func(t *testing.T) {
		var mu sync.Mutex
		var order []data.Month
		w := start(t, fetchFunc(func(_ context.Context, r data.Request, _ string) (data.Page, error) {
			mu.Lock()
			defer mu.Unlock()
			order = append(order, closed-r.Month)
			return data.Page{}, nil
		}), loader.Options{}).Watch()
		show := func(shown data.Month) {
			w.Run(func(r data.Reader) {
				for back := range data.Month(6) {
					r.Read(data.Request{Set: data.Overview, Month: closed - back}, data.Want{Background: back != shown})
				}
			})
		}
		show(3)
		pass(150 * time.Millisecond)
		show(5)
		pass(time.Second)
		if want := []data.Month{3, 0, 5, 1, 2, 4}; !slices.Equal(order, want) {
			t.Errorf("order %d, want %d", order, want)
		}
	})
}

func TestAnEndInTheFutureIsLeftOutOfEveryPage(t *testing.T) {
	t.Parallel()
	onFakeClock(t, func(t *testing.T) {
		// The loader's clock is not this machine's, and passes the end of the month.
		ahead := time.Until((open + 1).Day(1)) - latency/2
		now := func() time.Time { return time.Now().Add(ahead) }
		server := demo.New(demo.Options{Latency: latency})
		l := start(t, sourceOver(t, smallPages{server.Transport()}), loader.Options{Now: now})
		usage := data.Request{Set: data.SavingsUsage, Month: open, Period: data.Hourly}
		wantExact(t, server, settle(t, l, usage))
		calls := server.Calls()
		// Rows from before midnight are due on arrival, so the month is walked twice.
		for i, call := range calls {
			want := ""
			if i >= len(calls)/2 {
				want = "2027-01-01 00:00:00"
			}
			if end := call.Params.Get("EndPeriod"); end != want || len(calls) < 4 {
				t.Fatalf("call %d of %d has the end %q, want %q", i, len(calls), end, want)
			}
		}
	})
}
