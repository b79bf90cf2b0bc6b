package pacing

import (
	"context"
	"sync"
	"time"
)

const (
	// faultLimit is how long an operation may keep failing.
	faultLimit = 25 * time.Second
	// silenceLimit is how long it may not answer at all. That gives the source
	// time to try its longer waits.
	silenceLimit = 115 * time.Second
)

// outage follows an operation's failures since its last answer. When they have
// lasted too long it fails every fetch, however long the queue.
type outage struct {
	mu       sync.Mutex
	fetches  map[*fetch]bool
	answered time.Time

	firstFault time.Time // zero unless faults have followed the last answer
	giveUpAt   time.Time

	silenceErr   error
	silenceTimer *time.Timer // set while the service is silent
}

// fetch is one page, through all its attempts.
type fetch struct{ fail context.CancelCauseFunc }

func newOutage() *outage { return &outage{fetches: map[*fetch]bool{}} }

// join returns a context that ends, with the last failure, if the operation is given up.
func (o *outage) join(ctx context.Context) (_ context.Context, leave func()) {
	ctx, fail := context.WithCancelCause(ctx)
	f := &fetch{fail}
	o.mu.Lock()
	defer o.mu.Unlock()
	o.fetches[f] = true
	return ctx, func() { o.leave(f) }
}

func (o *outage) leave(f *fetch) {
	f.fail(nil)
	o.mu.Lock()
	defer o.mu.Unlock()
	delete(o.fetches, f)
	if len(o.fetches) == 0 {
		o.end() // a later fetch gets its own chance
	}
}

func (o *outage) recordAnswer() {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.answered = time.Now()
	o.end()
}

// recordFault gives up when a retry has failed and another would end too late.
// It sets no timer, as a slow service may yet answer an attempt under way.
func (o *outage) recordFault(sent time.Time, pause time.Duration, err error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.stopSilenceTimer()
	now := time.Now()
	if o.firstFault.IsZero() {
		o.firstFault = now
		// A service that asks for a pause is not dead.
		o.giveUpAt = now.Add(max(faultLimit-o.unanswered(sent), pause+faultLimit/2))
		return
	}
	nextFailure := now.Add(pause + now.Sub(sent))
	if sent.After(o.firstFault) && nextFailure.After(o.giveUpAt) {
		o.giveUp(err)
	}
}

func (o *outage) recordSilence(sent time.Time, err error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.silenceErr = err
	if o.silenceTimer != nil {
		return
	}
	// However long the source waited, a retry gets nearly as long.
	left := max(silenceLimit-o.unanswered(sent), time.Since(sent)*9/10)
	var timer *time.Timer
	timer = time.AfterFunc(left, func() {
		o.mu.Lock()
		defer o.mu.Unlock()
		if o.silenceTimer == timer {
			o.giveUp(o.silenceErr)
		}
	})
	o.silenceTimer = timer
}

// unanswered returns how much of an attempt passed with no answer to any other.
func (o *outage) unanswered(sent time.Time) time.Duration {
	return min(time.Since(sent), time.Since(o.answered))
}

func (o *outage) giveUp(err error) {
	for f := range o.fetches {
		f.fail(err)
	}
	o.end()
}

func (o *outage) end() {
	o.firstFault = time.Time{}
	o.stopSilenceTimer()
}

func (o *outage) stopSilenceTimer() {
	if o.silenceTimer != nil {
		o.silenceTimer.Stop()
		o.silenceTimer = nil
	}
}
