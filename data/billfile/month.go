package billfile

import (
	"context"
	"sync/atomic"

	"github.com/alicost/alicost/data"
)

// waitingMonth is a month whose delivered files have not been read with the others.
type waitingMonth struct {
	delivered map[subscription][]deliveredFile
	parts     []*part // of the other files
	outcome   atomic.Pointer[outcome]
}

// outcome is what came of reading a month. It never changes.
type outcome struct {
	answers map[data.Request]data.Page
	err     error
}

// answersFor reads the month if it has not been read. progress may be nil.
func (s *Source) answersFor(ctx context.Context, month data.Month, progress func(done, total int64)) *outcome {
	m := s.waiting[month]
	if m == nil {
		return &outcome{answers: s.answers}
	}
	if known := m.outcome.Load(); known != nil {
		return known
	}
	select {
	case s.turn <- struct{}{}:
		defer func() { <-s.turn }()
	case <-ctx.Done():
		return &outcome{err: ctx.Err()}
	}
	if known := m.outcome.Load(); known != nil {
		return known
	}
	r := s.settings.fresh(ctx)
	r.meter.report = progress
	err := r.readDelivered(month, m.delivered)
	if ctx.Err() != nil {
		return &outcome{err: ctx.Err()}
	}
	result := &outcome{err: err}
	if err == nil {
		r.parts = append(m.parts, r.parts...)
		m.parts = nil
		result.answers, result.err = r.settle()
	}
	s.tell(r.notices)
	m.outcome.Store(result)
	return result
}

// readFirstMonth reads the month that will be asked for first, while there is someone to show the progress.
// A last month whose files have no rows yet is dropped, as it would be the default.
func (s *Source) readFirstMonth(ctx context.Context, options Options) {
	if options.Month != 0 {
		s.answersFor(ctx, options.Month, options.Progress)
		return
	}
	for len(s.months) > 0 {
		last := s.months[len(s.months)-1]
		if read := s.answersFor(ctx, last, options.Progress); read.err != nil || len(read.answers) > 0 {
			return
		}
		s.months = s.months[:len(s.months)-1]
	}
}

func monthsOf(answers map[data.Request]data.Page, waiting map[data.Month]*waitingMonth) map[data.Month]bool {
	months := map[data.Month]bool{}
	for request := range answers {
		months[request.Month] = true
	}
	for month := range waiting {
		months[month] = true
	}
	delete(months, 0)
	return months
}
