package loader

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

const (
	maxInFlight = 32
	// firstTurns puts entries that have had no turn before all that have.
	firstTurns = 1 << 50
	// headStart lets the foreground reads of the same pass reach the lane first.
	headStart = 20 * time.Millisecond
)

// claim is an entry's standing in its lane.
type claim struct {
	background atomic.Bool
	turn       atomic.Int64 // when it last sent; entries take turns
}

// lane paces the requests of one operation. It slows down by a third when the
// service throttles, and wins its pace back a little with each answer.
type lane struct {
	limit float64

	mu       sync.Mutex
	rate     float64
	slowed   time.Time
	next     time.Time // the earliest that another request may go
	timer    *time.Timer
	waiting  []*waiter
	inFlight int
	turns    int64
	outage
}

type waiter struct {
	claim *claim
	rank  int // among one entry's requests, the highest goes first
	ready chan struct{}
}

func newLane(limit float64) *lane {
	return &lane{limit: limit, rate: limit, outage: outage{calls: map[*call]bool{}}}
}

// enter waits for a turn to send. Unless it fails, leave must follow.
func (ln *lane) enter(ctx context.Context, c *claim, rank int) error {
	if c.background.Load() && c.turn.Load() < 0 {
		if err := sleep(ctx, headStart); err != nil {
			return err
		}
	}
	w := &waiter{c, rank, make(chan struct{})}
	ln.mu.Lock()
	ln.waiting = append(ln.waiting, w)
	ln.admit()
	ln.mu.Unlock()
	select {
	case <-w.ready:
		return nil
	case <-ctx.Done():
	}
	ln.mu.Lock()
	defer ln.mu.Unlock()
	if at := slices.Index(ln.waiting, w); at >= 0 {
		ln.waiting = slices.Delete(ln.waiting, at, at+1)
	} else {
		ln.inFlight--
	}
	ln.admit()
	return context.Cause(ctx)
}

func (ln *lane) leave() {
	ln.mu.Lock()
	defer ln.mu.Unlock()
	ln.inFlight--
	ln.admit()
}

// admit lets waiters go as far as the pace allows, and sets the timer for the rest.
func (ln *lane) admit() {
	if ln.timer != nil {
		ln.timer.Stop()
	}
	for len(ln.waiting) > 0 && ln.inFlight < maxInFlight {
		if wait := time.Until(ln.next); wait > 0 {
			ln.timer = time.AfterFunc(wait, func() {
				ln.mu.Lock()
				defer ln.mu.Unlock()
				ln.admit()
			})
			return
		}
		w := slices.MinFunc(ln.waiting, byUrgency)
		ln.waiting = slices.DeleteFunc(ln.waiting, func(other *waiter) bool { return other == w })
		ln.inFlight, ln.turns = ln.inFlight+1, ln.turns+1
		ln.next = time.Now().Add(time.Duration(float64(time.Second) / ln.rate))
		w.claim.turn.Store(ln.turns)
		close(w.ready)
	}
}

func byUrgency(a, b *waiter) int {
	if background := a.claim.background.Load(); background != b.claim.background.Load() {
		if background {
			return 1
		}
		return -1
	}
	return cmp.Or(cmp.Compare(a.claim.turn.Load(), b.claim.turn.Load()), cmp.Compare(b.rank, a.rank))
}

func (ln *lane) speedUp() { ln.rate = min(ln.rate+ln.limit/200, ln.limit) }

// slowDown counts once for all the requests that were sent at the old pace.
func (ln *lane) slowDown(sent time.Time, pause time.Duration) {
	if !sent.Before(ln.slowed) {
		ln.rate, ln.slowed = max(ln.rate*2/3, ln.limit/16), time.Now()
	}
	if resume := time.Now().Add(pause); resume.After(ln.next) {
		ln.next = resume
	}
}

func sleep(ctx context.Context, d time.Duration) error {
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-timer.C:
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
