package loader

import (
	"cmp"
	"context"
	"log/slog"
	"sync"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/pacing"
	"github.com/alicost/alicost/data/store"
)

const (
	// defaultQPS stays under the service's 10 by enough to absorb some jitter.
	defaultQPS         = 9.6
	defaultMemoryLimit = 256 << 20
)

// Options configures a Loader. The zero value loads from the source into memory.
type Options struct {
	QPS     float64      // requests a second to each operation; 0 is just under the service's limit
	Store   *store.Store // nil keeps rows in memory only
	Offline bool         // serve the store and never call the source, which may be nil
	Refresh bool         // fetch each request once, however fresh the store's rows
	// Local marks a source whose one page answers a whole request, daily ones
	// included. It is not paced, split, retried, stored or checked for age.
	Local       bool
	Now         func() time.Time
	MemoryLimit int // bytes of rows kept that nobody watches; 0 is 256 MiB
	Log         *slog.Logger
}

// Loader serves any number of watches. It is safe for concurrent use.
type Loader struct {
	options Options
	source  data.Source // as given; nil offline
	paced   data.Source // the same, paced, retried and observed
	cache   cache
	notices *notices
	paces   *paces
	opening chan struct{} // held while a cached month is read, which bounds the memory in flight

	settingAccount sync.Mutex // no reply is used until the store knows its account

	ctx     context.Context
	stop    context.CancelFunc
	workers sync.WaitGroup

	mu        sync.Mutex // also guards every entry and watch
	entries   map[data.Request]*entry
	watches   map[*Watch]bool
	refreshed map[data.Request]bool // the service has answered this loader
	unsaved   map[data.Request]bool // fetched before any reply named the account
	account   data.Account
	uses      int64 // orders entries by use
}

// New returns a loader that is idle until something is read.
func New(source data.Source, options Options) *Loader {
	options.QPS = cmp.Or(max(options.QPS, 0), defaultQPS)
	options.MemoryLimit = cmp.Or(options.MemoryLimit, defaultMemoryLimit)
	options.Log = cmp.Or(options.Log, slog.New(slog.DiscardHandler))
	if options.Now == nil {
		options.Now = time.Now
	}
	if options.Local {
		options.Store = nil
		options.Offline = false
	}
	if options.Offline {
		source = nil
	}
	l := &Loader{
		options:   options,
		source:    source,
		cache:     cache{store: options.Store, offline: options.Offline, lookups: &sync.Map{}},
		paces:     &paces{arrivals: map[data.Dataset][]time.Time{}},
		notices:   &notices{topics: map[string]bool{}, ofSource: len(noticesOf(source))},
		opening:   make(chan struct{}, 1),
		entries:   map[data.Request]*entry{},
		watches:   map[*Watch]bool{},
		refreshed: map[data.Request]bool{},
		unsaved:   map[data.Request]bool{},
	}
	l.paced = observedSource{inner: pacing.New(source, options.QPS), observe: l.observe}
	l.ctx, l.stop = context.WithCancel(context.Background())
	return l
}

// Close closes every watch, stops every load, saves what can be resumed, and
// returns when all of that is done.
func (l *Loader) Close() {
	l.stopLoads()
	l.workers.Wait()
}

// CloseWithin is Close for a person who is waiting. It gives up whatever is still
// being saved after half the time; such a load resumes from its last checkpoint.
func (l *Loader) CloseWithin(limit time.Duration) {
	l.stopLoads()
	done := make(chan struct{})
	go func() {
		l.workers.Wait()
		close(done)
	}()
	giveUp := time.AfterFunc(limit/2, l.options.Store.StopWriting)
	defer giveUp.Stop()
	select {
	case <-done:
	case <-time.After(limit):
	}
}

func (l *Loader) stopLoads() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.stop()
	for w := range l.watches {
		w.close()
	}
}

// Settle runs pass until nothing that it reads is loading, so its last run saw
// settled snapshots. In between it calls progress, if not nil. The error is
// ctx's, or context.Canceled once the loader is closed.
func (l *Loader) Settle(ctx context.Context, pass func(data.Reader), progress func(Progress)) error {
	return Group{{Loader: l}}.SettleEach(ctx, func(_ int, r data.Reader) { pass(r) }, progress)
}

// freshness applies freshnessOf to the present, under the loader's options.
func (l *Loader) freshness(request data.Request, times fetchTimes, refresh bool) freshness {
	c := conditions{now: l.options.Now(), local: l.options.Local, offline: l.options.Offline, refresh: refresh}
	return freshnessOf(request, times, c)
}

// isFuture reports a request that the service can have no rows for yet.
func (l *Loader) isFuture(request data.Request) bool {
	return !l.options.Local && hasNotBegun(request, l.options.Now())
}
