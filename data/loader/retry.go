package loader

import (
	"context"
	"errors"
	"math/rand/v2"
	"time"

	"github.com/alicost/alicost/data"
)

const (
	// patience is how long an operation may go without an answer before all
	// that waits for it fails, however long the queue.
	patience     = 26 * time.Second
	maxFaults    = 6 // on one page
	maxThrottles = 20
	firstBackoff = 250 * time.Millisecond
	maxBackoff   = 4 * time.Second
	maxPause     = time.Minute // however long the service asks for
)

// outage tracks a lane's run of failures. The lane's mutex guards it.
type outage struct {
	calls    map[*call]bool
	answered time.Time
	failure  error
	deadline *time.Timer // set while failures go on
}

// call is one page, through all its attempts.
type call struct{ fail context.CancelCauseFunc }

// fetch gets one page, at the lane's pace and through passing faults. It also
// returns how long the answer took.
func (ln *lane) fetch(ctx context.Context, c *claim, rank int, attempt func(context.Context) (data.Page, error)) (data.Page, time.Duration, error) {
	ctx, done := ln.begin(ctx)
	defer done()
	faults, throttles := 0, 0
	for backoff := firstBackoff; ; backoff = min(2*backoff, maxBackoff) {
		if err := ln.enter(ctx, c, rank); err != nil {
			return data.Page{}, 0, err
		}
		sent := time.Now()
		page, err := attempt(ctx)
		if err != nil && ctx.Err() != nil {
			ln.leave()
			return page, 0, context.Cause(ctx)
		}
		ln.record(sent, err)
		ln.leave()
		switch data.KindOf(err) {
		case data.Throttled:
			throttles++
		case data.Transient:
			faults++
		default:
			return page, time.Since(sent), err
		}
		if faults == maxFaults || throttles == maxThrottles {
			return page, 0, err
		}
		if err := sleep(ctx, backoff/2+rand.N(backoff/2)); err != nil {
			return page, 0, err
		}
	}
}

func (ln *lane) begin(ctx context.Context) (_ context.Context, done func()) {
	ctx, fail := context.WithCancelCause(ctx)
	c := &call{fail}
	ln.mu.Lock()
	defer ln.mu.Unlock()
	ln.calls[c] = true
	return ctx, func() {
		fail(nil)
		ln.mu.Lock()
		defer ln.mu.Unlock()
		// An outage goes on across the gap between one call and the next only
		// while something is waiting on it.
		if delete(ln.calls, c); len(ln.calls) == 0 {
			ln.endOutage()
		}
	}
}

// record adjusts the pace and the outage to the outcome of an attempt.
func (ln *lane) record(sent time.Time, err error) {
	ln.mu.Lock()
	defer ln.mu.Unlock()
	failure, _ := errors.AsType[*data.Error](err)
	if failure == nil || failure.Kind != data.Throttled && failure.Kind != data.Transient {
		ln.speedUp()
		ln.answered = time.Now()
		ln.endOutage()
		return
	}
	wait := patience - min(time.Since(sent), time.Since(ln.answered))
	if failure.Kind == data.Throttled {
		pause := min(failure.RetryAfter, maxPause)
		ln.slowDown(sent, pause)
		wait = max(wait, pause+patience/2) // a service that names its time is not dead
	}
	if ln.failure = err; ln.deadline != nil {
		return
	}
	var deadline *time.Timer
	deadline = time.AfterFunc(wait, func() {
		ln.mu.Lock()
		defer ln.mu.Unlock()
		if ln.deadline == deadline {
			for c := range ln.calls {
				c.fail(ln.failure)
			}
			ln.endOutage()
		}
	})
	ln.deadline = deadline
}

func (o *outage) endOutage() {
	if o.deadline != nil {
		o.deadline.Stop()
		o.deadline = nil
	}
}
