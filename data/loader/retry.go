package loader

import (
	"context"
	"errors"
	"math/rand/v2"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/silence"
)

const (
	// patience is how long an operation may keep failing before all that waits
	// for it fails, however long the queue.
	patience = 25 * time.Second
	// silencePatience is the same for an operation that does not answer at all. It
	// gives the source time to try its longer waits.
	silencePatience = 115 * time.Second
	maxFaults       = 6 // on one page
	maxThrottles    = 20
	firstBackoff    = 250 * time.Millisecond
	maxBackoff      = 4 * time.Second
	maxPause        = time.Minute // however long the service asks for
)

// outage tracks a lane's run of failures. The lane's mutex guards it.
type outage struct {
	calls    map[*call]bool
	answered time.Time

	firstFault time.Time // zero unless faults have followed the last answer
	giveUpAt   time.Time

	silenceErr   error
	silenceTimer *time.Timer // set while the service is silent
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
	if silence.Is(err) {
		ln.recordSilence(sent, err)
		return
	}
	var pause time.Duration
	if failure.Kind == data.Throttled {
		pause = min(failure.RetryAfter, maxPause)
		ln.slowDown(sent, pause)
	}
	ln.recordFault(sent, pause, err)
}

// unanswered returns how much of an attempt passed with no answer to any other.
func (o *outage) unanswered(sent time.Time) time.Duration {
	return min(time.Since(sent), time.Since(o.answered))
}

// recordFault gives up when a retry has failed and another would end too late.
// It never cuts an attempt short, as a slow service may yet answer it.
func (o *outage) recordFault(sent time.Time, pause time.Duration, err error) {
	o.stopSilenceTimer()
	now := time.Now()
	if o.firstFault.IsZero() {
		o.firstFault = now
		// A service that names its time is not dead.
		o.giveUpAt = now.Add(max(patience-o.unanswered(sent), pause+patience/2))
		return
	}
	nextFailure := now.Add(pause + now.Sub(sent))
	if sent.After(o.firstFault) && nextFailure.After(o.giveUpAt) {
		o.giveUp(err)
	}
}

func (ln *lane) recordSilence(sent time.Time, err error) {
	ln.silenceErr = err
	if ln.silenceTimer != nil {
		return
	}
	// However long the source waited, a retry gets nearly as long.
	left := max(silencePatience-ln.unanswered(sent), time.Since(sent)*9/10)
	var timer *time.Timer
	timer = time.AfterFunc(left, func() {
		ln.mu.Lock()
		defer ln.mu.Unlock()
		if ln.silenceTimer == timer {
			ln.giveUp(ln.silenceErr)
		}
	})
	ln.silenceTimer = timer
}

func (o *outage) giveUp(err error) {
	for c := range o.calls {
		c.fail(err)
	}
	o.endOutage()
}

func (o *outage) endOutage() {
	o.firstFault = time.Time{}
	o.stopSilenceTimer()
}

func (o *outage) stopSilenceTimer() {
	if o.silenceTimer != nil {
		o.silenceTimer.Stop()
		o.silenceTimer = nil
	}
}
