package loader_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/loader"
)

var all = data.Want{}

func signalled(w *loader.Watch) bool {
	select {
	case <-w.Changed():
		return true
	default:
		return false
	}
}

func TestEqualRequestsShareOneFetchAsPagesArrive(t *testing.T) {
	t.Parallel()
	onFakeClock(t, func(t *testing.T) {
		source := newCounted(250)
		l := start(t, source, loader.Options{})
		first := l.Watch()
		second := l.Watch()
		if s := look(first, monthly, all); !s.Loading || s.Complete || s.Rows.Len() != 0 {
			t.Fatalf("at once: %+v", s)
		}
		pass(latency)
		early := look(second, monthly, all)
		p := first.Progress()
		want := loader.Progress{Loading: true, Set: data.Instances, Rows: 100, Expected: 250, Requests: 1}
		if !signalled(first) || p != want {
			t.Fatalf("after a page: %+v", p)
		}
		pass(2 * latency)
		s := look(first, monthly, all)
		if !signalled(second) || !s.Complete || s.Loading || s.Rows.Len() != 250 || !s.Final || s.Account.ID != "1" {
			t.Fatalf("at the end: %+v", s)
		}
		if early.Complete || early.Expected != 250 || early.Rows.Sum(data.PretaxAmount) != data.Whole(100) {
			t.Errorf("the earlier snapshot is now %+v", early)
		}
		source.wantCalls(t, 3)
	})
}

func TestAPassSeesOneSnapshotAndLosesNoChange(t *testing.T) {
	t.Parallel()
	onFakeClock(t, func(t *testing.T) {
		w := start(t, newCounted(250), loader.Options{}).Watch()
		w.Run(func(r data.Reader) {
			before := r.Read(monthly, all)
			pass(time.Minute)
			if after := r.Read(monthly, all); after.Rows != before.Rows || after.Complete {
				t.Errorf("changed within a pass: %+v", after)
			}
		})
		if !signalled(w) || !look(w, monthly, all).Complete {
			t.Error("the change was lost")
		}
		pass(time.Minute)
		if signalled(w) {
			t.Error("signalled while idle")
		}
	})
}

func TestProgressIsSignalledTenTimesASecondAtMost(t *testing.T) {
	t.Parallel()
	onFakeClock(t, func(t *testing.T) {
		w := start(t, fetchFunc(func(_ context.Context, _ data.Request, cursor string) (data.Page, error) {
			at, _ := strconv.Atoi(cursor)
			if at == 199 {
				return data.Page{Rows: ones(1), Total: 200}, nil
			}
			return data.Page{Rows: ones(1), Total: 200, Next: strconv.Itoa(at + 1)}, nil
		}), loader.Options{QPS: 100}).Watch()
		signals := 0
		for ; !look(w, monthly, all).Complete; signals++ {
			<-w.Changed()
		}
		if took := time.Since(today); signals < 19 || signals > 22 || took != 1990*time.Millisecond {
			t.Errorf("%d signals in %s", signals, took)
		}
	})
}

func TestAListPagesOnlyAsFarAsItIsWanted(t *testing.T) {
	t.Parallel()
	onFakeClock(t, func(t *testing.T) {
		source := newCounted(1000)
		l := start(t, source, loader.Options{})
		w := l.Watch()
		for _, step := range []struct{ want, rows int }{{50, 100}, {100, 100}, {250, 300}} {
			look(w, monthly, data.Want{Rows: step.want})
			pass(time.Minute)
			if s := look(w, monthly, data.Want{Rows: step.want}); s.Loading || s.Complete || s.Rows.Len() != step.rows {
				t.Fatalf("%+v: %d rows, %+v", step, s.Rows.Len(), s)
			}
			source.wantCalls(t, int64(step.rows/100))
		}
		w.Refresh()
		pass(time.Minute)
		source.wantCalls(t, 6)
		if s := settle(t, l, monthly); s.Rows.Len() != 1000 {
			t.Errorf("%d rows", s.Rows.Len())
		}
		source.wantCalls(t, 13)
	})
}

func TestARequestNobodyWatchesStopsAndResumes(t *testing.T) {
	t.Parallel()
	for name, leave := range map[string]func(*loader.Watch){
		"close":      (*loader.Watch).Close,
		"other pass": func(w *loader.Watch) { w.Run(func(data.Reader) {}) },
	} {
		t.Run(name, func(t *testing.T) {
			onFakeClock(t, func(t *testing.T) {
				source := newCounted(500)
				l := start(t, source, loader.Options{})
				w := l.Watch()
				look(w, monthly, all)
				pass(time.Second)
				leave(w)
				pass(time.Minute)
				source.wantCalls(t, 3) // the third was abandoned
				if s := settle(t, l, monthly); s.Rows.Len() != 500 {
					t.Errorf("%d rows", s.Rows.Len())
				}
				source.wantCalls(t, 6)
			})
		})
	}
}

func TestRefreshKeepsTheOldRowsUntilItSucceeds(t *testing.T) {
	t.Parallel()
	onFakeClock(t, func(t *testing.T) {
		source := newCounted(50)
		l := start(t, source, loader.Options{})
		w := l.Watch()
		look(w, monthly, all)
		pass(time.Second)
		source.rows.Store(60)
		source.err.Store(&data.Error{Kind: data.Denied})
		w.Refresh()
		if s := look(w, monthly, all); !s.Complete || !s.Loading || s.Rows.Len() != 50 {
			t.Fatalf("refreshing: %+v", s)
		}
		s := settle(t, l, monthly)
		wantKind(t, s, data.Denied)
		if !s.Complete || !s.Stale || s.Rows.Len() != 50 {
			t.Fatalf("failed: %+v", s)
		}
		w.Run(func(data.Reader) {})
		look(w, monthly, all)
		pass(time.Minute)
		source.wantCalls(t, 2) // reading again is no retry
		source.err.Store(nil)
		w.Refresh()
		if s := settle(t, l, monthly); s.Err != nil || s.Stale || s.Rows.Len() != 60 {
			t.Fatalf("refreshed: %+v", s)
		}
	})
}

func TestSettleFollowsReadsThatDependOnOthers(t *testing.T) {
	t.Parallel()
	onFakeClock(t, func(t *testing.T) {
		l := start(t, newCounted(500), loader.Options{})
		passes, reports := 0, 0
		var second data.Snapshot
		err := l.Settle(t.Context(), func(r data.Reader) {
			passes++
			if r.Read(overview, all).Complete {
				second = r.Read(monthly, all)
			}
		}, func(loader.Progress) { reports++ })
		if err != nil || !second.Complete || passes != 3 || reports < 8 {
			t.Errorf("%d passes, %d reports, %+v, %v", passes, reports, second, err)
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		readItems := func(r data.Reader) { r.Read(data.Request{Set: data.Items, Month: closed}, all) }
		if err := l.Settle(ctx, readItems, nil); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("past the deadline: %v", err)
		}
		time.AfterFunc(latency, l.Close)
		if err := l.Settle(t.Context(), readItems, nil); !errors.Is(err, context.Canceled) {
			t.Errorf("closed meanwhile: %v", err)
		}
		if _, open := <-l.Watch().Changed(); open {
			t.Error("a closed loader gave an open watch")
		}
	})
}

func TestALocalSourceIsTakenAtItsWord(t *testing.T) {
	t.Parallel()
	onFakeClock(t, func(t *testing.T) {
		rows := ones(7)
		calls := 0
		l := start(t, fetchFunc(func(_ context.Context, r data.Request, _ string) (data.Page, error) {
			calls++
			return data.Page{Rows: rows, Provisional: r.Month > open, TaxIncluded: true}, nil
		}), loader.Options{Local: true})
		for _, month := range []data.Month{open - 60, open, open + 1} {
			s := settle(t, l, data.Request{Set: data.Items, Month: month, Period: data.Daily})
			if s.Rows != rows || !s.Complete || s.Final != (month <= open) || !s.TaxIncluded || s.Stale {
				t.Errorf("%s: %+v", month, s)
			}
		}
		if calls != 3 || time.Since(today) != 0 {
			t.Errorf("%d calls in %s", calls, time.Since(today))
		}
	})
}

func TestUnwatchedRowsAreEvictedOldestFirst(t *testing.T) {
	t.Parallel()
	onFakeClock(t, func(t *testing.T) {
		rows := ones(100_000)
		calls := map[data.Month]int{}
		l := start(t, fetchFunc(func(_ context.Context, r data.Request, _ string) (data.Page, error) {
			calls[closed-r.Month]++
			return data.Page{Rows: rows, Total: rows.Len()}, nil
		}), loader.Options{MemoryLimit: rows.Bytes() * 5 / 2})
		look(l.Watch(), monthly, all)
		for _, back := range []data.Month{0, 1, 2, 3, 4, 4, 3, 0, 1} {
			settle(t, l, data.Request{Set: data.Instances, Month: closed - back})
			pass(time.Second)
		}
		if calls[0] != 1 || calls[1] != 2 || calls[3] != 1 || calls[4] != 1 {
			t.Errorf("fetches by months back: %d", calls)
		}
	})
}

func TestWatchesInAnyOrderEndWithTheRightRows(t *testing.T) {
	t.Parallel()
	for seed := range uint64(sweep(3, 20)) {
		onFakeClock(t, func(t *testing.T) {
			options := cacheIn(t.TempDir())
			options.MemoryLimit = 20 << 10
			l := start(t, newCounted(350), options)
			var users sync.WaitGroup
			for user := range uint64(4) {
				users.Go(func() { browseAtRandom(t, l.Watch(), seed, user) })
			}
			users.Wait()
		})
	}
}

// browseAtRandom reads, waits, refreshes and leaves, where every request has 350 rows.
func browseAtRandom(t *testing.T, w *loader.Watch, seed, user uint64) {
	random := rand.New(rand.NewPCG(seed, user))
	for range 30 {
		request := data.Request{Set: data.Instances, Month: closed - data.Month(random.IntN(2))}
		request.Product = []string{"", "", "ecs"}[random.IntN(3)]
		want := data.Want{Rows: 120 * random.IntN(3), Background: random.IntN(2) == 0}
		s := look(w, request, want)
		waits := random.IntN(3) == 0
		for waits && s.Loading {
			<-w.Changed()
			s = look(w, request, want)
		}
		if s.Request != request || s.Err != nil || s.Rows.Len() > 350 || s.Complete && s.Rows.Len() != 350 {
			t.Errorf("seed %d: %d rows in %+v", seed, s.Rows.Len(), s)
		}
		switch random.IntN(3) {
		case 0:
			w.Run(func(data.Reader) {})
		case 1:
			w.Refresh()
		default:
			w.Progress()
		}
		<-time.After(time.Duration(random.IntN(4)) * latency / 2)
	}
}
