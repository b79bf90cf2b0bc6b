package loader_test

import (
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/loader"
)

// oldest is in the service's history today, and not next month.
var oldest = data.Request{Set: data.Instances, Month: open - 17}

// agedOutCache returns a cache with 250 final rows of a month that has since aged out.
func agedOutCache(t *testing.T) string {
	dir := t.TempDir()
	once(t, newCounted(250), cacheIn(dir), oldest)
	pass(30 * 24 * time.Hour)
	return dir
}

// refreshWays holds both ways to ask again.
var refreshWays = map[string]func(*testing.T, data.Source, string, data.Request) *loader.Loader{
	"option": func(t *testing.T, source data.Source, dir string, _ data.Request) *loader.Loader {
		options := cacheIn(dir)
		options.Refresh = true
		return start(t, source, options)
	},
	"watch": func(t *testing.T, source data.Source, dir string, request data.Request) *loader.Loader {
		l := start(t, source, cacheIn(dir))
		settle(t, l, request)
		w := l.Watch()
		look(w, request, all)
		w.Refresh()
		return l
	},
}

func TestRefreshingAnAgedOutMonthNeverLosesItsRows(t *testing.T) {
	t.Parallel()
	narrowed := oldest
	narrowed.Product = "ecs"
	for name, refresh := range refreshWays {
		for _, request := range []data.Request{oldest, narrowed} {
			refusing := newCounted(250)
			refusing.err.Store(&data.Error{Code: "InvalidParameter"})
			for _, source := range []*counted{refusing, newCounted(0), newCounted(249)} {
				onFakeClock(t, func(t *testing.T) {
					dir := agedOutCache(t)
					l := refresh(t, source, dir, request)
					s := settle(t, l, request)
					if source.calls.Load() == 0 || !s.Complete || s.Err != nil || s.Stale || s.Rows.Len() != 250 {
						t.Fatalf("%s: %d rows after %d calls: %+v", name, s.Rows.Len(), source.calls.Load(), s)
					}
					wantNotices(t, l, "2025-07")
					w := l.Watch()
					look(w, oldest, all)
					w.Refresh()
					settle(t, l, oldest)
					l.Close()
					wantNotices(t, l)
					wantCachedRows(t, dir, oldest, 250)
				})
			}
		}
	}
}

func wantCachedRows(t *testing.T, dir string, request data.Request, want int) {
	t.Helper()
	if got := once(t, nil, offlineIn(dir), request).Rows.Len(); got != want {
		t.Errorf("the cache has %d rows, want %d", got, want)
	}
}

func TestRefreshingAnAgedOutMonthTakesAWholeAnswer(t *testing.T) {
	t.Parallel()
	for name, refresh := range refreshWays {
		onFakeClock(t, func(t *testing.T) {
			dir := agedOutCache(t)
			l := refresh(t, newCounted(260), dir, oldest)
			if s := settle(t, l, oldest); s.Err != nil || s.Rows.Len() != 260 {
				t.Errorf("%s: %d rows, %v", name, s.Rows.Len(), s.Err)
			}
			l.Close()
			wantNotices(t, l)
			wantCachedRows(t, dir, oldest, 260)
		})
	}
}

func TestAFaultWhileRefreshingAnAgedOutMonthIsStillAnError(t *testing.T) {
	t.Parallel()
	for name, refresh := range refreshWays {
		onFakeClock(t, func(t *testing.T) {
			source := newCounted(250)
			source.err.Store(&data.Error{Kind: data.BadCredentials})
			s := settle(t, refresh(t, source, agedOutCache(t), oldest), oldest)
			wantKind(t, s, data.BadCredentials)
			if !s.Complete || s.Rows.Len() != 250 {
				t.Errorf("%s: %+v", name, s)
			}
		})
	}
}
