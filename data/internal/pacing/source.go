// Package pacing wraps a source so that its calls keep to each operation's
// quota, go in order of urgency, and are retried through brief faults.
package pacing

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/guard"
	"github.com/alicost/alicost/data/internal/silence"
)

const (
	maxFaults    = 6 // on one page
	maxThrottles = 20
	firstBackoff = 250 * time.Millisecond
	maxBackoff   = 4 * time.Second
	maxPause     = time.Minute // however long the service asks for
)

// Source is a data.Source whose Fetch may make several attempts.
type Source struct {
	inner      data.Source
	operations map[data.Dataset]*operation
}

// operation is what the data sets of one quota share.
type operation struct {
	queue  *queue
	outage *outage
}

// New returns a source that sends each operation at most qps requests a second.
func New(inner data.Source, qps float64) *Source {
	s := &Source{inner: inner, operations: map[data.Dataset]*operation{}}
	for _, set := range data.Datasets() {
		s.operations[QuotaOf(set)] = &operation{queue: newQueue(paceOf(set, qps)), outage: newOutage()}
	}
	return s
}

// paceOf keeps a tenth under a data set's own quota, which the account's other tools share.
func paceOf(set data.Dataset, qps float64) float64 {
	if perMinute := QuotaOf(set).Definition().PerMinute; perMinute > 0 {
		return min(qps, 0.9*float64(perMinute)/60)
	}
	return qps
}

// QuotaOf returns the data set that stands for all those of one operation.
func QuotaOf(set data.Dataset) data.Dataset { return cmp.Or(set.Definition().QuotaOf, set) }

// Fetch gets one page. Its place in the queue comes from the context; see
// WithPriority and WithTicket.
func (s *Source) Fetch(ctx context.Context, request data.Request, cursor string) (data.Page, error) {
	op := s.operations[QuotaOf(request.Set)]
	ctx, leave := op.outage.join(ctx)
	defer leave()
	priority := priorityOf(ctx)
	ticket := ticketOf(ctx)
	faults, throttles := 0, 0
	for backoff := firstBackoff; ; backoff = min(2*backoff, maxBackoff) {
		if err := op.queue.acquire(ctx, priority, ticket.Rank); err != nil {
			return data.Page{}, err
		}
		sent := time.Now()
		page, err := s.attempt(ctx, request, cursor)
		if err != nil && ctx.Err() != nil {
			op.queue.release()
			return page, context.Cause(ctx)
		}
		op.record(sent, err)
		op.queue.release()
		switch data.KindOf(err) {
		case data.Throttled:
			throttles++
		case data.Transient:
			faults++
		default:
			ticket.Latency = time.Since(sent)
			return page, err
		}
		if lack := lasting(request, err); lack != nil && faults >= lastingFaults {
			return page, lack
		}
		if faults == maxFaults || throttles == maxThrottles {
			return page, err
		}
		if err := sleep(ctx, backoff/2+rand.N(backoff/2)); err != nil {
			return page, err
		}
	}
}

func (s *Source) attempt(ctx context.Context, request data.Request, cursor string) (page data.Page, err error) {
	err = guard.Do(func() error {
		page, err = s.inner.Fetch(ctx, request, cursor)
		return err
	})
	return page, err
}

// record adjusts the pace and the outage to the outcome of an attempt.
func (op *operation) record(sent time.Time, err error) {
	failure, _ := errors.AsType[*data.Error](err)
	switch kind := data.KindOf(err); {
	case kind == data.Throttled:
		pause := min(failure.RetryAfter, maxPause)
		op.queue.slowDown(sent, pause)
		op.outage.recordFault(sent, pause, err)
	case silence.Is(err):
		op.outage.recordSilence(sent, err)
	case kind == data.Transient:
		op.outage.recordFault(sent, 0, err)
	default:
		op.queue.speedUp()
		op.outage.recordAnswer()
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
