package loader_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/loader"
	"github.com/alicost/alicost/data/store"
)

// once is a process that reads one request and exits.
func once(t *testing.T, source data.Source, options loader.Options, request data.Request) data.Snapshot {
	t.Helper()
	l := loader.New(source, options)
	defer l.Close()
	return settle(t, l, request)
}

func offlineIn(dir string) loader.Options {
	return loader.Options{Store: store.Open(dir, store.Identity{}), Offline: true}
}

func TestWhatWasLoadedOpensWithNoRequestAndOffline(t *testing.T) {
	t.Parallel()
	onFakeClock(t, func(t *testing.T) {
		dir := t.TempDir()
		server := demo.New(demo.Options{})
		scenarios := everyOperation(closed)
		l := connect(t, server, cacheIn(dir))
		for i := range scenarios { // backwards from the balance, which names no account
			settle(t, l, scenarios[(2*len(scenarios)-2-i)%len(scenarios)].request)
		}
		l.Close()
		calls := len(server.Calls())
		laptop := t.TempDir()
		if err := os.CopyFS(laptop, os.DirFS(dir)); err != nil {
			t.Fatal(err)
		}
		for _, l := range []*loader.Loader{connect(t, server, cacheIn(dir)), start(t, nil, offlineIn(laptop))} {
			for _, s := range scenarios {
				wantExact(t, server, settle(t, l, s.request))
			}
			if notices := l.Notices(); len(notices) > 0 || len(server.Calls()) != calls {
				t.Errorf("%d more calls, notices %v", len(server.Calls())-calls, notices)
			}
		}
	})
}

func TestHowLongRowsStayFresh(t *testing.T) {
	t.Parallel()
	const day = 24 * time.Hour
	for _, c := range []struct {
		request      data.Request
		fresh, stale time.Duration
	}{
		{data.Request{Set: data.Balance}, 4 * time.Minute, 6 * time.Minute},
		{data.Request{Set: data.Instances, Month: open}, 50 * time.Minute, 70 * time.Minute},
		{data.Request{Set: data.AmortizedBill, Month: closed}, 23 * time.Hour, 25 * time.Hour},
		{data.Request{Set: data.Amortized, Month: closed}, 6 * day, 8 * day},
		{monthly, 300 * day, 0},
		{data.Request{Set: data.Amortized, Month: open - 11}, 40 * day, 0}, // it has aged out by then
	} {
		onFakeClock(t, func(t *testing.T) {
			dir := t.TempDir()
			source := newCounted(50)
			once(t, source, cacheIn(dir), c.request)
			source.rows.Store(60)
			pass(c.fresh)
			if s := once(t, source, cacheIn(dir), c.request); s.Rows.Len() != 50 || s.Stale || !s.Fetched.Equal(today) {
				t.Fatalf("%s while fresh: %+v", c.request.Set, s)
			}
			source.wantCalls(t, 1)
			if c.stale == 0 {
				return
			}
			pass(c.stale - c.fresh)
			if s := once(t, nil, offlineIn(dir), c.request); !s.Complete || !s.Stale || s.Err != nil {
				t.Fatalf("%s offline: %+v", c.request.Set, s)
			}
			w := start(t, source, cacheIn(dir)).Watch()
			look(w, c.request, all)
			pass(0)
			if s := look(w, c.request, all); !s.Complete || !s.Loading || !s.Stale || s.Rows.Len() != 50 {
				t.Fatalf("%s while refreshing: %+v", c.request.Set, s)
			}
			pass(time.Second)
			if s := look(w, c.request, all); s.Loading || s.Stale || s.Rows.Len() != 60 {
				t.Fatalf("%s refreshed: %+v", c.request.Set, s)
			}
		})
	}
}

func TestAMonthFetchedWhileOpenIsFetchedAgainOnceClosed(t *testing.T) {
	t.Parallel()
	onFakeClock(t, func(t *testing.T) {
		dir := t.TempDir()
		source := newCounted(50)
		request := data.Request{Set: data.Instances, Month: open}
		for i, at := range []time.Duration{10 * time.Hour, 13 * time.Hour, 99 * time.Hour} {
			pass(time.Until((open + 1).Day(3).Add(at)))
			if s := once(t, source, cacheIn(dir), request); s.Final != (i > 0) {
				t.Errorf("%s into the 3rd: final %t", at, s.Final)
			}
		}
		source.wantCalls(t, 2)
	})
}

func TestTheRefreshOptionFetchesOnceAndAFailureKeepsTheFile(t *testing.T) {
	t.Parallel()
	onFakeClock(t, func(t *testing.T) {
		dir := t.TempDir()
		source := newCounted(50)
		once(t, source, cacheIn(dir), monthly)
		options := cacheIn(dir)
		options.Refresh = true
		options.MemoryLimit = 1
		source.err.Store(&data.Error{Kind: data.Denied})
		if s := once(t, source, options, monthly); s.Err == nil || !s.Complete || s.Rows.Len() != 50 {
			t.Fatalf("failed: %+v", s)
		}
		source.err.Store(nil)
		source.rows.Store(0)
		s := once(t, source, options, monthly)
		wantKind(t, s, data.OutOfRange)
		if s.Rows.Len() != 50 || once(t, nil, offlineIn(dir), monthly).Rows.Len() != 50 {
			t.Fatalf("emptied: %+v", s)
		}
		source.rows.Store(60)
		l := start(t, source, options)
		for range 2 {
			if s := settle(t, l, monthly); s.Rows.Len() != 60 {
				t.Fatalf("refreshed: %+v", s)
			}
			pass(time.Second)
		}
		source.wantCalls(t, 4)
	})
}

func TestAnInterruptedLoadResumes(t *testing.T) {
	t.Parallel()
	onFakeClock(t, func(t *testing.T) {
		dir := t.TempDir()
		killed := t.TempDir()
		server := demo.New(demo.Options{Instances: 4500, Latency: 2 * time.Second})
		options := cacheIn(dir)
		options.QPS = 3
		l := connect(t, server, options)
		w := l.Watch()
		look(w, monthly, all)
		pass(13 * time.Second)
		if err := os.CopyFS(killed, os.DirFS(dir)); err != nil { // as kill -9 would leave it
			t.Fatal(err)
		}
		if s := look(w, monthly, all); s.Complete || s.Rows.Len() < 1000 {
			t.Fatalf("interrupted at %d rows of %d", s.Rows.Len(), s.Expected)
		}
		l.Close()
		var calls []int
		for _, dir := range []string{dir, killed, t.TempDir()} {
			wantKind(t, once(t, nil, offlineIn(dir), monthly), data.Unavailable)
			before := len(server.Calls())
			wantExact(t, server, once(t, sourceOver(t, server.Transport()), cacheIn(dir), monthly))
			calls = append(calls, len(server.Calls())-before)
			if left, _ := filepath.Glob(dir + "/*/*/*/*/.*"); len(left) > 0 {
				t.Errorf("left behind: %v", left)
			}
		}
		if calls[0] > calls[1] || calls[1] > calls[2]-5 {
			t.Errorf("calls after a close, after a kill and from nothing: %d", calls)
		}
	})
}

func TestAnOpenMonthIsNotResumedOnceItsRowsAreStale(t *testing.T) {
	t.Parallel()
	onFakeClock(t, func(t *testing.T) {
		dir := t.TempDir()
		source := newCounted(500)
		request := data.Request{Set: data.Instances, Month: open}
		l := start(t, source, cacheIn(dir))
		look(l.Watch(), request, data.Want{Rows: 200})
		pass(2 * time.Hour)
		l.Close()
		once(t, source, cacheIn(dir), request)
		source.wantCalls(t, 2+5)
	})
}

func TestANarrowedRequestIsServedFromTheWholeMonth(t *testing.T) {
	t.Parallel()
	onFakeClock(t, func(t *testing.T) {
		dir := t.TempDir()
		server := demo.New(demo.Options{})
		one := data.Request{Set: data.Items, Month: closed}
		want := data.Money{}
		for line := range server.Ledger().Instances(closed) {
			if one.Instance == "" || line.ID == one.Instance {
				one.Instance = line.ID
				want = want.Add(line.Payable)
			}
		}
		check := func(l *loader.Loader, request data.Request, calls int) {
			t.Helper()
			before := len(server.Calls())
			got := data.Money{}
			s := settle(t, l, request)
			for row := range s.Rows.Len() {
				if s.Rows.Text(data.InstanceID, row) == one.Instance {
					got = got.Add(s.Rows.Number(data.PretaxAmount, row))
				}
			}
			if made := len(server.Calls()) - before; !s.Complete || s.Request != request || got != want || made != calls {
				t.Errorf("%s in %d calls, want %s in %d; %v", got, made, want, calls, s.Err)
			}
		}
		check(connect(t, server, loader.Options{}), one, 1)
		l := connect(t, server, cacheIn(dir))
		settle(t, l, one.Whole())
		check(l, one, 0)
		l.Close()
		check(connect(t, server, cacheIn(dir)), one, 0)

		offline := start(t, nil, offlineIn(dir))
		one.Set = data.Instances
		check(offline, one, 0)
		wantExact(t, server, settle(t, offline, monthly))
		s := settle(t, offline, overview)
		wantKind(t, s, data.Unavailable)
		if !strings.Contains(s.Err.Error(), "alicost sync") {
			t.Error(s.Err)
		}
	})
}

func TestMonthsOutsideTheHistory(t *testing.T) {
	t.Parallel()
	onFakeClock(t, func(t *testing.T) {
		server := demo.New(demo.Options{})
		old := data.Request{Set: data.Amortized, Month: open - 12}
		for _, source := range []data.Source{sourceOver(t, server.Transport()), newCounted(0)} {
			s := once(t, source, loader.Options{}, old)
			wantKind(t, s, data.OutOfRange)
			if s.Complete || !strings.Contains(s.Err.Error(), "12 months, back to 2026-01") {
				t.Errorf("%+v", s)
			}
		}
		if s := once(t, newCounted(5), loader.Options{}, old); !s.Complete {
			t.Errorf("the service did have it: %v", s.Err)
		}
		s := once(t, nil, loader.Options{}, data.Request{Set: data.Overview, Month: open + 1})
		if !s.Complete || s.Final || s.Rows.Len() > 0 {
			t.Errorf("next month: %+v", s)
		}
	})
}

func TestNoRowsAtHalfPastMidnightOnTheFirstIsNoError(t *testing.T) {
	t.Parallel()
	onFakeClock(t, func(t *testing.T) {
		pass(time.Until((open + 1).Day(1).Add(30 * time.Minute)))
		l := connect(t, demo.New(demo.Options{}), loader.Options{})
		s := settle(t, l, data.Request{Set: data.Instances, Month: open + 1, Period: data.Daily})
		if !s.Complete || s.Final || s.Rows.Len() > 0 {
			t.Errorf("%d rows in %+v", s.Rows.Len(), s)
		}
	})
}

func TestANewKeyFindsItsAccountsRowsAfterOneReply(t *testing.T) {
	t.Parallel()
	onFakeClock(t, func(t *testing.T) {
		dir := t.TempDir()
		source := newCounted(1000)
		once(t, source, cacheIn(dir), monthly)
		s := once(t, source, loader.Options{Store: store.Open(dir, store.Identity{Key: "rotated"})}, monthly)
		source.wantCalls(t, 11)
		if s.Rows.Len() != 1000 {
			t.Errorf("%+v", s)
		}
	})
}

func TestANewKeyFindsAMonthThatHasAgedOut(t *testing.T) {
	t.Parallel()
	onFakeClock(t, func(t *testing.T) {
		dir := t.TempDir()
		server := demo.New(demo.Options{})
		old := data.Request{Set: data.Amortized, Month: open - 11}
		first := once(t, sourceOver(t, server.Transport()), cacheIn(dir), old)
		wantExact(t, server, first)
		pass(20 * 24 * time.Hour)
		options := loader.Options{Store: store.Open(dir, store.Identity{Key: "key", Uncertain: true}), Refresh: true}
		if s := once(t, sourceOver(t, server.Transport()), options, old); s.Err != nil || s.Rows.Len() != first.Rows.Len() {
			t.Errorf("%+v", s)
		}
	})
}

func TestTroubleWithTheCacheIsOnlyANotice(t *testing.T) {
	t.Parallel()
	onFakeClock(t, func(t *testing.T) {
		dir := t.TempDir()
		source := newCounted(50)
		once(t, source, cacheIn(dir), monthly)
		entries, _ := store.List(dir)
		if err := os.Truncate(entries[0].Path, entries[0].Bytes/2); err != nil {
			t.Fatal(err)
		}
		for dir, notice := range map[string]string{dir: "set aside", filepath.Join(os.DevNull, "cache"): "cannot be written"} {
			l := start(t, source, cacheIn(dir))
			s := settle(t, l, monthly)
			l.Close()
			notices := l.Notices()
			if s.Rows.Len() != 50 || s.Err != nil || len(notices) != 1 || !strings.Contains(notices[0].String(), notice) {
				t.Errorf("%v with %+v", notices, s)
			}
		}
		once(t, source, cacheIn(dir), monthly)
		source.wantCalls(t, 3)
	})
}

// splitPlan is a saved plan of format 1: ecs is done, and oss is after its first page.
const splitPlan = `{"Narrow":{},"Total":800,"Cursor":"","Done":false,"Spans":null,"Tried":0,"ByDay":false,"Parts":[
	{"Narrow":{"Product":"ecs"},"Total":100,"Cursor":"","Done":true,"Spans":[{"First":0,"Count":100}],"Tried":1},
	{"Narrow":{"Product":"oss"},"Total":700,"Cursor":"300","Done":false,"Spans":[{"First":100,"Count":300}],"Tried":1}]}`

func TestASavedPlanOfFormatOneResumes(t *testing.T) {
	t.Parallel()
	for plan, calls := range map[string]int64{splitPlan: 2, `{"Parts":[null]}`: 3, `{"Total":800}`: 3} {
		onFakeClock(t, func(t *testing.T) {
			source := &capped{style: noCap, groups: []group{{"ecs", "", data.Refund, 100}, {"oss", "", data.Refund, 700}}}
			options := cacheIn(t.TempDir())
			options.Store.SetAccount(data.Account{ID: "1"})
			rows := tableOf(source.matching(data.Narrow{})[:400])
			options.Store.SaveProgress(lines, store.Progress{Rows: rows, Started: today, Plan: []byte(plan)})
			s := once(t, source, options, lines)
			if !s.Complete || s.Rows.Len() != 800 || source.calls.Load() != calls {
				t.Errorf("%s: %d rows in %d calls, %v", plan, s.Rows.Len(), source.calls.Load(), s.Err)
			}
		})
	}
}
