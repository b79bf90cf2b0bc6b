package loader

import (
	"context"
	"errors"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/guard"
	"github.com/alicost/alicost/data/internal/pacing"
	"github.com/alicost/alicost/data/internal/paging"
	"github.com/alicost/alicost/data/store"
)

// accountWait keeps a service that does not answer from holding up a month's own error.
const accountWait = 3 * time.Second

// job works on an entry until it is complete, fails, has the rows that are
// wanted, or is no longer watched.
type job struct {
	loader     *Loader
	entry      *entry
	request    data.Request
	unfinished *unfinished
}

// startJob is called with the mutex held.
func (l *Loader) startJob(e *entry) {
	ctx, cancel := context.WithCancel(pacing.WithPriority(l.ctx, e.priority))
	j := &job{loader: l, entry: e, request: e.request, unfinished: e.unfinished}
	e.cancel = cancel
	e.unfinished = nil
	l.workers.Go(func() {
		defer cancel()
		if err := guard.Do(func() error { return j.run(ctx) }); err != nil {
			j.unfinished = nil
			j.fail(err)
		}
		l.mu.Lock()
		defer l.mu.Unlock()
		e.cancel = nil
		e.unfinished = j.unfinished
		if l.loadsOf(e.request.Set) == 0 {
			l.paces.forget(e.request.Set)
		}
		l.schedule(e)
		l.evict()
	})
}

// run returns an error only if it leaves nothing to resume.
func (j *job) run(ctx context.Context) error {
	l := j.loader
	if l.options.Local {
		return j.readLocal(ctx)
	}
	briefly, cancel := context.WithTimeout(ctx, accountWait)
	defer cancel()
	j.findAccount(briefly)
	if j.serveFromCache(ctx) || ctx.Err() != nil {
		return nil
	}
	if l.options.Offline {
		return l.cache.missing(j.request)
	}
	if !j.keepSettledDay(ctx) && ctx.Err() == nil {
		j.fetch(ctx)
	}
	return nil
}

func (j *job) readLocal(ctx context.Context) error {
	page, err := j.loader.source.Fetch(ctx, j.request, "")
	if err != nil && ctx.Err() != nil {
		return nil
	}
	if err != nil {
		return err
	}
	r := &result{
		Result: store.Result{Rows: page.Rows, Fetched: j.loader.options.Now(), Account: page.Account},
		final:  !page.Provisional, taxIncluded: page.TaxIncluded, extent: page.Extent,
	}
	j.update(func(s *state) { *s = state{result: r} })
	return nil
}

func (j *job) fetch(ctx context.Context) {
	j.unfinished = j.resumeOrBegin()
	load := j.unfinished.load
	err := load.Walk(ctx, j.walkOptions())
	isComplete := err == nil && load.IsComplete()
	if isComplete || mayRefuseMonth(err) {
		j.findAccount(ctx) // the service does answer, however slowly
	}
	switch {
	case mayRefuseMonth(err) && j.onlyCopy() != nil:
		j.keepOnlyCopy()
	case ctx.Err() != nil && j.hasAgedOut():
		j.checkpoint() // the store may just have opened, and the next job looks there first
	case isComplete:
		j.finish(load)
	case errors.Is(err, paging.ErrRequestChanged):
		j.markReplaced()
	case err != nil && ctx.Err() == nil:
		j.fail(explainByHistory(err, j.request, j.loader.options.Now()))
		j.checkpoint()
	default:
		j.checkpoint()
	}
}

// resumeOrBegin takes up an unfinished load, from memory or the cache, if its
// rows would still be fresh.
func (j *job) resumeOrBegin() *unfinished {
	l := j.loader
	switch {
	case j.mustBeginAgain():
	case j.unfinished != nil && j.canResume(j.unfinished.load.Started()):
		return j.unfinished
	default:
		if saved := l.cache.restore(j.request, j.canResume); saved != nil {
			return saved
		}
	}
	return &unfinished{load: paging.NewLoad(j.request, l.options.Now())}
}

// mustBeginAgain reports a refresh that has fetched nothing yet.
func (j *job) mustBeginAgain() bool {
	l := j.loader
	l.mu.Lock()
	defer l.mu.Unlock()
	return j.entry.refreshAsked && j.entry.progress.Rows == nil || l.options.Refresh && j.unfinished == nil
}

func (j *job) canResume(started time.Time) bool {
	month := j.request.Month
	if data.MonthOf(started) == month && data.MonthOf(j.loader.options.Now()) != month {
		return false // pages that are asked for with no end would now run into the next month
	}
	return j.loader.freshness(j.request, fetchedAt(started), false) == fresh
}

func (j *job) walkOptions() paging.Options {
	l := j.loader
	return paging.Options{
		Source: l.paced, QPS: l.options.QPS, Log: l.options.Log,
		Served: l.served, RowCap: l.rowCap,
		Overview: func(ctx context.Context) (data.Snapshot, error) {
			overview := data.Request{Set: data.Overview, Month: j.request.Month}
			return l.await(ctx, overview, data.Want{Background: j.entry.priority.IsBackground()})
		},
		Loads:        j.loadsOfSameQuota,
		RowsWanted:   j.rowsWanted,
		OnProgress:   j.showProgress,
		OnCheckpoint: j.checkpoint,
	}
}

func (j *job) loadsOfSameQuota() int {
	j.loader.mu.Lock()
	defer j.loader.mu.Unlock()
	return j.loader.loadsOf(j.request.Set)
}

// rowsWanted returns 0 for all, which it takes to replace a complete answer.
func (j *job) rowsWanted() int {
	j.loader.mu.Lock()
	defer j.loader.mu.Unlock()
	if j.entry.result != nil {
		return 0
	}
	want, _ := j.entry.demand()
	return max(want.Rows, 0)
}

func (j *job) showProgress(progress paging.Progress) {
	j.update(func(s *state) { s.progress = progress })
}

func (j *job) checkpoint() {
	// A load that may end up unused would leave its pages in the cache.
	if j.onlyCopy() == nil {
		j.loader.cache.checkpoint(j.request, j.unfinished)
	}
}

// finish publishes and saves a complete load, unless that would lose rows.
func (j *job) finish(load *paging.Load) {
	l := j.loader
	j.unfinished = nil
	now := l.options.Now()
	rows := store.Result{Rows: load.Rows(), Fetched: load.Started()}
	if keepsUnlisted(j.request) {
		// The store must not open between the look at its rows and the saving of these.
		l.settingAccount.Lock()
		defer l.settingAccount.Unlock()
		rows.Rows = withUnlisted(rows, l.latestRows(j.request, j.state().result))
	}
	onlyCopy := j.onlyCopy()
	if onlyCopy != nil && fallsShort(j.request, rows.Rows, onlyCopy) {
		j.keepOnlyCopy()
		return
	}
	if err := j.checkEmpty(rows); err != nil {
		j.update(func(s *state) { s.err = err })
		return
	}
	r := newResult(j.request, rows, now)
	j.publishResult(r)
	if onlyCopy != nil {
		l.cache.save(j.request, r.Result)
	} else {
		l.cache.saveUncompared(j.request, r.Result, now)
	}
}

// checkEmpty rejects an empty answer that cannot mean a month with no charges.
func (j *job) checkEmpty(answer store.Result) error {
	if answer.Rows.Len() > 0 {
		return nil
	}
	request := j.request
	if j.hasAgedOut() {
		return outOfRange(request, j.loader.options.Now())
	}
	earlier := j.state().result
	isPastMonth := request.Set.HasMonth() && request.Month < data.MonthOf(answer.Fetched)
	if isPastMonth && request == request.Whole() && earlier != nil && earlier.Rows.Len() > 0 {
		return data.Fail(data.OutOfRange, data.Say("The service no longer has rows for %s.", request.Month.String()),
			data.Say("The rows fetched earlier are kept."))
	}
	return nil
}

func (j *job) publishResult(r *result) {
	l := j.loader
	l.mu.Lock()
	defer l.mu.Unlock()
	r.Account = l.account
	if r.Account.ID == "" && l.options.Store != nil {
		l.unsaved[j.request] = true
	}
	l.markRefreshed(j.entry)
	j.entry.publish(state{result: r, progress: paging.Progress{Days: j.entry.progress.Days}})
}

// markReplaced makes the entry's watches read again, which takes them to the
// request that the source now serves in its place.
func (j *job) markReplaced() {
	j.unfinished = nil
	j.loader.mu.Lock()
	defer j.loader.mu.Unlock()
	j.entry.replaced = true
	for w := range j.entry.wants {
		w.signalOutcome()
	}
}

func (j *job) fail(err error) {
	j.loader.options.Log.Warn("load failed", "set", j.request.Set, "month", j.request.Month, "error", err)
	j.update(func(s *state) { s.err = err })
}

func (j *job) state() state {
	j.loader.mu.Lock()
	defer j.loader.mu.Unlock()
	return j.entry.state
}

// update changes the entry's state under the lock.
func (j *job) update(change func(*state)) {
	j.loader.mu.Lock()
	defer j.loader.mu.Unlock()
	next := j.entry.state
	change(&next)
	j.entry.publish(next)
}
