package loader

import (
	"context"
	"errors"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/loadtime"
	"github.com/alicost/alicost/data/store"
)

// job is one spell of work on an entry: until it is complete, fails, has the
// rows that are wanted, or is no longer watched.
type job struct {
	*Loader
	entry   *entry
	request data.Request
	load    *load
}

func (j *job) run(ctx context.Context) {
	if j.options.Local {
		j.readLocal(ctx)
		return
	}
	// A service that does not answer must not hold up the month's own error.
	briefly, cancel := context.WithTimeout(ctx, 3*time.Second)
	j.findAccount(briefly)
	cancel()
	if j.readCache(ctx) || ctx.Err() != nil {
		return
	}
	if j.options.Offline {
		j.fail(j.notCached())
		return
	}
	j.resume()
	err := j.walk(loadtime.With(ctx, j.load.started))
	isComplete := err == nil && j.load.root.isComplete()
	if refusesMonth(err) || isComplete {
		j.findAccount(ctx) // the service does answer, however slowly
	}
	kept := j.onlyCopy()
	switch {
	case kept != nil && (refusesMonth(err) || isComplete && j.isLessThan(j.load.rows.Table(), kept)):
		j.keepOnlyCopy()
		return
	case kept == nil && j.hasAgedOut(j.request) && ctx.Err() != nil:
		// The store may have opened up; the next job looks there first.
	case isComplete:
		j.finish()
		return
	case errors.Is(err, errMoved):
		j.move()
		return
	case err != nil && ctx.Err() == nil:
		j.fail(j.explain(err))
	}
	j.checkpoint()
}

// update changes the entry's state under the lock.
func (j *job) update(change func(*state)) {
	j.mu.Lock()
	defer j.mu.Unlock()
	next := j.entry.state
	change(&next)
	j.publish(j.entry, next)
}

func (j *job) fail(err error) {
	j.options.Log.Warn("load failed", "set", j.request.Set, "month", j.request.Month, "error", err)
	j.update(func(s *state) { s.err = err })
}

func (j *job) readLocal(ctx context.Context) {
	page, err := j.source.Fetch(ctx, j.request, "")
	if err == nil {
		rows := store.Result{Rows: page.Rows, Fetched: j.options.Now(), Account: page.Account}
		j.update(func(s *state) {
			*s = state{result: &result{Result: rows, final: !page.Provisional, taxIncluded: page.TaxIncluded, extent: page.Extent}}
		})
	} else if ctx.Err() == nil {
		j.fail(err)
	}
}

// explain reads the service's refusal of a month past its history as just that.
func (j *job) explain(err error) error {
	refusal, ok := errors.AsType[*data.Error](err)
	if !ok || !j.hasAgedOut(j.request) {
		return err
	}
	if givesNoReason := refusal.Kind == data.Failed && refusal.Code != "" || refusal.Code == "NotApplicable" && refusal.Kind == data.NotEnabled; !givesNoReason {
		return err
	}
	explained := j.outOfRange(j.request)
	explained.Operation, explained.Code, explained.RequestID = refusal.Operation, refusal.Code, refusal.RequestID
	return explained
}

func (j *job) finish() {
	if len(j.load.root.Parts) > 0 {
		j.load.rebuild() // so that the order does not depend on which reply came first
	}
	request, rows := j.request, j.load.rows.Table()
	r := &result{
		Result: store.Result{Rows: rows, Fetched: j.load.started},
		since:  j.options.Now(), final: request.Set.IsFinal(request.Month, j.load.started),
	}
	j.load = nil
	accepted := false
	j.update(func(s *state) {
		r.Account = j.account
		switch {
		case rows.Len() == 0 && j.hasAgedOut(request):
			s.err = j.outOfRange(request)
		case rows.Len() == 0 && request == request.Whole() && request.Month != 0 && request.Month < data.MonthOf(r.Fetched) &&
			s.result != nil && s.result.Rows.Len() > 0:
			s.err = data.Fail(data.OutOfRange, data.Say("The service no longer has rows for %s.", request.Month.String()),
				data.Say("The rows fetched earlier are kept."))
		default:
			*s, accepted = state{result: r, partial: partial{days: s.days}}, true
			j.entry.forced, j.fetched[request] = false, true
			if r.Account.ID == "" && j.options.Store != nil {
				j.unsaved[request] = true
			}
		}
	})
	if accepted {
		j.options.Store.Save(request, r.Result)
	}
}

// move makes the entry's watches read again, which takes them to the request
// that the source now serves in its place.
func (j *job) move() {
	j.load = nil
	j.mu.Lock()
	defer j.mu.Unlock()
	j.entry.moved = true
	for w := range j.entry.wants {
		w.changed(true)
	}
}

// limit returns how many rows are wanted, or 0 for all.
func (j *job) limit() int {
	j.mu.Lock()
	defer j.mu.Unlock()
	if want, _ := j.entry.demand(); j.entry.result == nil {
		return max(want.Rows, 0)
	}
	return 0
}
