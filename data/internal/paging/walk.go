package paging

import (
	"context"
	"log/slog"
	"math"
	"sync"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/loadtime"
	"github.com/alicost/alicost/data/internal/pacing"
)

const checkpointInterval = 5 * time.Second

// Options is all that a walk knows of the world. Every field must be set.
type Options struct {
	Source data.Source // paced and retried; see package pacing
	QPS    float64     // its pace, which decides how wide a split is worth making
	Log    *slog.Logger

	// Served returns a request without the filters that the source lacks.
	Served func(data.Request) data.Request
	// RowCap returns the row at which the source may stop, or 0, and the advice for
	// a month that it cuts short.
	RowCap func(data.Dataset) (rows int, advice data.Phrase)
	// Overview waits for the month's overview, which lists what there is to split
	// by. It is called on a goroutine of its own, and fails only if the walk is to end.
	Overview func(context.Context) (data.Snapshot, error)

	Loads        func() int // how many share the quota now, this one included
	RowsWanted   func() int // 0 for all
	OnProgress   func(Progress)
	OnCheckpoint func() // called now and then, when the load is worth saving
}

// walker drives a load's parts. Only its own goroutine touches them; others
// fetch, and send back what to do next.
type walker struct {
	options Options
	load    *Load
	request data.Request
	splits  []data.Split

	events   chan func() error
	fetchers sync.WaitGroup

	askedForOverview bool
	overview         *data.Snapshot
	endedEarlyAt     int // the row at which a part kept ending short of its count
}

// Walk fetches pages. It returns nil once the load is complete or has the rows
// that are wanted. After any end, another Walk goes on from there.
func (ld *Load) Walk(ctx context.Context, options Options) error {
	w := &walker{
		options: options, load: ld, request: ld.request,
		splits: ld.request.Set.Definition().Splits, events: make(chan func() error),
	}
	for p := range ld.root.all() {
		p.cancel = nil
		p.badPages = 0
		p.restarts = 0
		p.stoppedByCap = false
	}
	ctx, cancel := context.WithCancel(loadtime.With(ctx, ld.started))
	defer w.fetchers.Wait()
	defer cancel()
	return w.run(ctx)
}

func (w *walker) run(ctx context.Context) error {
	ld := w.load
	lastCheckpoint := time.Now()
	for !ld.IsComplete() {
		wanted := w.options.RowsWanted()
		if err := w.splitLargeParts(ctx, wanted); err != nil {
			return err
		}
		w.options.OnProgress(ld.progress())
		if wanted > 0 && ld.rows.Len() >= wanted && !ld.hasDiscardedRows {
			return nil
		}
		w.askForPages(ctx, wanted)
		if time.Since(lastCheckpoint) >= checkpointInterval && !ld.hasDiscardedRows {
			w.options.OnCheckpoint()
			lastCheckpoint = time.Now()
		}
		if err := w.handleNextEvent(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (w *walker) handleNextEvent(ctx context.Context) error {
	select {
	case event := <-w.events:
		return event()
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (w *walker) send(ctx context.Context, event func() error) {
	select {
	case w.events <- event:
	case <-ctx.Done():
	}
}

// askForPages keeps one page on its way for each part, or just one in all when
// only some rows are wanted.
func (w *walker) askForPages(ctx context.Context, wanted int) {
	position := 0
	for p := range w.load.root.all() {
		position++
		if !p.hasPagesLeft() || w.needsSplit(p, wanted) {
			continue
		}
		if p.cancel == nil {
			w.askForPage(ctx, p, p.rank(position))
		}
		if wanted > 0 {
			return
		}
	}
}

// rank puts counts first, as they prove a split; then the longest part, which
// decides when the load ends.
func (p *part) rank(position int) int {
	if p.Total == unknown {
		return math.MaxInt - position
	}
	return p.Total - p.rowCount()
}

func (w *walker) askForPage(ctx context.Context, p *part, rank int) {
	request := w.request
	request.Narrow = p.Narrow
	cursor := p.Cursor
	ticket := &pacing.Ticket{Rank: rank}
	ctx, cancel := context.WithCancel(pacing.WithTicket(ctx, ticket))
	p.cancel = cancel
	w.fetchers.Go(func() {
		page, err := w.options.Source.Fetch(ctx, request, cursor)
		w.send(ctx, func() error {
			if ctx.Err() != nil {
				return nil // the part has been discarded since
			}
			cancel()
			p.cancel = nil
			p.latency = ticket.Latency
			if err != nil {
				return w.handleError(p, err)
			}
			return w.handlePage(p, page)
		})
	})
}

func (w *walker) askForOverview(ctx context.Context) {
	if w.askedForOverview {
		return
	}
	w.askedForOverview = true
	w.fetchers.Go(func() {
		overview, err := w.options.Overview(ctx)
		if err != nil {
			return
		}
		w.send(ctx, func() error {
			w.overview = &overview
			return nil
		})
	})
}
