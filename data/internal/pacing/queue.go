package pacing

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"
)

const (
	maxInFlight = 32
	// headStart lets foreground loads that begin at the same moment queue first.
	headStart = 20 * time.Millisecond
)

// queue paces the requests of one operation. It slows down by a third when the
// service throttles, and speeds up a little with each answer.
type queue struct {
	maxRate float64

	mu       sync.Mutex
	rate     float64
	slowedAt time.Time
	next     time.Time // the earliest that another request may go
	timer    *time.Timer
	waiting  []*waiter
	inFlight int
	turns    int64
}

type waiter struct {
	priority *Priority
	rank     int
	ready    chan struct{}
}

func newQueue(qps float64) *queue { return &queue{maxRate: qps, rate: qps} }

// acquire waits for a turn to send. Unless it fails, release must follow.
func (q *queue) acquire(ctx context.Context, priority *Priority, rank int) error {
	if priority.IsBackground() && !priority.hasSent() {
		if err := sleep(ctx, headStart); err != nil {
			return err
		}
	}
	w := &waiter{priority, rank, make(chan struct{})}
	q.add(w)
	select {
	case <-w.ready:
		return nil
	case <-ctx.Done():
		q.withdraw(w)
		return context.Cause(ctx)
	}
}

func (q *queue) add(w *waiter) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.waiting = append(q.waiting, w)
	q.admit()
}

// withdraw removes a waiter, which may just have been admitted.
func (q *queue) withdraw(w *waiter) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if at := slices.Index(q.waiting, w); at >= 0 {
		q.waiting = slices.Delete(q.waiting, at, at+1)
	} else {
		q.inFlight--
	}
	q.admit()
}

func (q *queue) release() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.inFlight--
	q.admit()
}

// admit lets waiters go as far as the pace allows, and sets the timer for the rest.
func (q *queue) admit() {
	if q.timer != nil {
		q.timer.Stop()
	}
	for len(q.waiting) > 0 && q.inFlight < maxInFlight {
		if wait := time.Until(q.next); wait > 0 {
			q.timer = time.AfterFunc(wait, func() {
				q.mu.Lock()
				defer q.mu.Unlock()
				q.admit()
			})
			return
		}
		w := slices.MinFunc(q.waiting, byUrgency)
		q.waiting = slices.DeleteFunc(q.waiting, func(other *waiter) bool { return other == w })
		q.inFlight++
		q.turns++
		q.next = time.Now().Add(time.Duration(float64(time.Second) / q.rate))
		w.priority.lastTurn.Store(q.turns)
		close(w.ready)
	}
}

func byUrgency(a, b *waiter) int {
	if background := a.priority.IsBackground(); background != b.priority.IsBackground() {
		if background {
			return 1
		}
		return -1
	}
	return cmp.Or(cmp.Compare(a.priority.lastTurn.Load(), b.priority.lastTurn.Load()), cmp.Compare(b.rank, a.rank))
}

func (q *queue) speedUp() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.rate = min(q.rate+q.maxRate/200, q.maxRate)
}

// slowDown counts once for all the requests that were sent at the old pace.
func (q *queue) slowDown(sent time.Time, pause time.Duration) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if !sent.Before(q.slowedAt) {
		q.rate = max(q.rate*2/3, q.maxRate/16)
		q.slowedAt = time.Now()
	}
	if resume := time.Now().Add(pause); resume.After(q.next) {
		q.next = resume
	}
}
