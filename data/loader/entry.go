package loader

import (
	"cmp"
	"context"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/guard"
	"github.com/alicost/alicost/data/store"
)

// result is a whole answer. It never changes.
type result struct {
	store.Result
	since       time.Time // its life runs from here, so a long load is not stale on arrival
	final       bool
	taxIncluded bool
	extent      data.Extent // of files; that of other rows follows from when they were fetched
}

// state is all that a snapshot is made from.
type state struct {
	result *result
	due    bool // result is to be replaced
	err    error
	partial
}

// partial describes the load under way, or where it stopped.
type partial struct {
	rows           *data.Table
	expected       int
	days, daysDone int
}

func (s state) isLoading(want data.Want) bool {
	switch {
	case s.err != nil:
		return false
	case s.result != nil:
		return s.due
	}
	return want.Rows <= 0 || s.rows.Len() < want.Rows
}

// entry is the one place of a request, whoever reads it.
type entry struct {
	request data.Request
	state
	wants  map[*Watch]data.Want
	claim  claim
	used   int64
	forced bool // the store's rows will not do
	moved  bool // the source now serves the request under another name

	cancel context.CancelFunc // set while a worker has the entry
	load   *load              // unfinished, and not in a worker's hands
}

// entry finds or makes the entry for a request, and brings it up to date with
// what can be known at once.
func (l *Loader) entry(request data.Request) *entry {
	e := l.entries[request]
	l.clock++
	if e == nil {
		e = &entry{request: request, wants: map[*Watch]data.Want{}}
		e.claim.turn.Store(l.clock - firstTurns)
		l.entries[request] = e
	}
	e.used = l.clock
	next := e.state
	whole := l.entries[request.Whole()]
	switch {
	case e.cancel != nil:
		return e
	case l.isFuture(request):
		if e.result == nil || e.due {
			now := l.options.Now()
			next = state{result: &result{Result: store.Result{Rows: data.NewTable(0, nil, nil), Fetched: now}}}
		}
	case whole != nil && l.canServe(whole.result, e):
		next, e.load = state{result: whole.result}, nil
	case e.result != nil && !l.options.Offline && l.isDue(request, e.result.Fetched, e.result.since):
		next.due = true
	}
	l.publish(e, next)
	return e
}

// canServe reports whether the answer for a whole month spares e its own fetch.
func (l *Loader) canServe(whole *result, e *entry) bool {
	return whole != nil && !l.options.Local && !e.forced &&
		(e.result == nil || whole.Fetched.After(e.result.Fetched)) &&
		l.isUsable(e.request.Whole(), whole.Fetched, whole.since)
}

// isUsable reports whether rows can be served with no fetch behind them.
func (l *Loader) isUsable(request data.Request, fetched, since time.Time) bool {
	return l.options.Offline || !l.isDue(request, fetched, since) && (!l.options.Refresh || l.fetched[request])
}

// publish changes an entry's state and tells its watches.
func (l *Loader) publish(e *entry, next state) {
	before := e.state
	if next == before {
		return
	}
	e.state = next
	for w, want := range e.wants {
		w.changed(next.result != before.result || next.isLoading(want) != before.isLoading(want))
	}
}

// demand merges what the entry's watches want.
func (e *entry) demand() (all data.Want, wanted bool) {
	for _, want := range e.wants {
		if wanted {
			want = merge(all, want)
		}
		all, wanted = want, true
	}
	return all, wanted
}

func merge(a, b data.Want) data.Want {
	both := data.Want{Background: a.Background && b.Background}
	if a.Rows > 0 && b.Rows > 0 {
		both.Rows = max(a.Rows, b.Rows)
	}
	return both
}

// steer starts or stops the entry's worker to match its watches.
func (l *Loader) steer(e *entry) {
	want, wanted := e.demand()
	e.claim.background.Store(want.Background)
	switch {
	case !wanted && e.cancel != nil:
		e.cancel()
	case wanted && e.cancel == nil && e.isLoading(want) && !e.moved && l.ctx.Err() == nil:
		ctx, cancel := context.WithCancel(l.ctx)
		e.cancel = cancel
		j := &job{Loader: l, entry: e, request: e.request, load: e.load}
		e.load = nil
		l.workers.Go(func() {
			defer cancel()
			if err := guard.Do(func() error { j.run(ctx); return nil }); err != nil {
				j.load = nil
				j.fail(err)
			}
			l.mu.Lock()
			defer l.mu.Unlock()
			e.cancel, e.load = nil, j.load
			l.steer(e)
			l.evict()
		})
	}
}

// refresh resumes a failed load, and repeats one that has nothing left to do.
func (l *Loader) refresh(e *entry, want data.Want) {
	next := e.state
	switch {
	case e.isLoading(want), l.isFuture(e.request):
		return
	case e.err != nil:
		next.err = nil
	case e.result != nil:
		next.due, e.forced = true, true
	default: // a list, paged as far as it is wanted
		if all, _ := e.demand(); e.isLoading(all) {
			return
		}
		next.partial, e.forced = partial{}, true
	}
	l.publish(e, next)
	l.steer(e)
}

func (l *Loader) snapshot(request data.Request, s state, want data.Want) data.Snapshot {
	snapshot := data.Snapshot{Request: request, Rows: s.rows, Expected: s.expected, Loading: s.isLoading(want), Err: s.err, Account: l.account}
	if r := s.result; r != nil {
		snapshot.Rows, snapshot.Expected, snapshot.Complete = r.Rows, r.Rows.Len(), true
		snapshot.Fetched, snapshot.Final, snapshot.TaxIncluded = r.Fetched, r.final, r.taxIncluded
		snapshot.Extent = cmp.Or(r.extent, request.Set.ExtentAt(r.Fetched))
		snapshot.Stale = s.due || l.options.Offline && !l.isFuture(request) && l.isDue(request, r.Fetched, r.since)
		if r.Account.ID != "" {
			snapshot.Account = r.Account
		}
	}
	return snapshot
}
