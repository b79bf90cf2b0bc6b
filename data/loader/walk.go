package loader

import (
	"context"
	"errors"
	"math"
	"strconv"
	"sync"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/guard"
)

const (
	checkpointInterval = 5 * time.Second
	maxBlanks          = 10
	maxDoubts          = 2 // times that a page which does not fit is asked for again
	maxResets          = 3 // times that a walk which does not add up is begun again
)

var errMoved = errors.New("the source serves the request under another name")

// walker drives a load's parts. Only its own goroutine touches them; others
// fetch, and send back what to do next.
type walker struct {
	*job
	ctx      context.Context
	lane     *lane
	events   chan func() error
	fetchers sync.WaitGroup
	directory
	stoppedAt int // the row at which a walk kept ending early
}

// walk returns nil once the load is complete or has the rows that are wanted.
func (j *job) walk(ctx context.Context) error {
	ctx, cancel := context.WithCancel(ctx)
	w := &walker{job: j, ctx: ctx, lane: j.lanes[j.request.Set], events: make(chan func() error)}
	defer w.fetchers.Wait()
	defer cancel()
	for p := range j.load.root.all() {
		p.cancel, p.doubts, p.resets, p.stopped = nil, 0, 0, false
	}
	for saved := time.Now(); !j.load.root.isComplete(); {
		limit := j.limit()
		if err := w.splitLargeParts(limit); err != nil {
			return err
		}
		j.update(func(s *state) { s.partial = j.load.partial() })
		if limit > 0 && j.load.rows.Len() >= limit && !j.load.orphans {
			return nil
		}
		w.askForPages(limit)
		if time.Since(saved) >= checkpointInterval && !j.load.orphans {
			j.checkpoint()
			saved = time.Now()
		}
		select {
		case event := <-w.events:
			if err := event(); err != nil {
				return err
			}
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

func (w *walker) send(ctx context.Context, event func() error) {
	select {
	case w.events <- event:
	case <-ctx.Done():
	}
}

// askForPages keeps one page on its way for each walk, or just one in all when
// only some rows are wanted.
func (w *walker) askForPages(limit int) {
	position := 0
	for p := range w.load.root.all() {
		if position++; p.Done || len(p.Parts) > 0 || w.needsSplit(p, limit) {
			continue
		}
		if p.cancel == nil {
			// Counts come first, as they prove a split; then the longest walk,
			// which decides when the load ends.
			rank := math.MaxInt - position
			if p.Total != unknown {
				rank = p.Total - p.rowCount()
			}
			w.ask(p, rank)
		}
		if limit > 0 {
			return
		}
	}
}

func (w *walker) ask(p *part, rank int) {
	request, cursor := w.request, p.Cursor
	request.Narrow = p.Narrow
	ctx, cancel := context.WithCancel(w.ctx)
	p.cancel = cancel
	w.fetchers.Go(func() {
		page, latency, err := w.lane.fetch(ctx, &w.entry.claim, rank, func(ctx context.Context) (page data.Page, err error) {
			err = guard.Do(func() error {
				page, err = w.source.Fetch(ctx, request, cursor)
				return err
			})
			return page, err
		})
		if err == nil {
			w.noticeSlowness()
			err = w.learn(page.Account)
		}
		w.send(ctx, func() error {
			if ctx.Err() != nil {
				return nil // the part has been cleared since
			}
			cancel()
			p.cancel, p.latency = nil, latency
			if err != nil {
				return w.refused(p, err)
			}
			return w.received(p, page)
		})
	})
}

func (w *walker) refused(p *part, err error) error {
	switch kind := data.KindOf(err); {
	case w.isAtCap(p, p.rowCount()) && p.Cursor != "" && mayBeCap(err):
		p.stopped = true
		return nil
	case kind == data.Incomplete && p.Cursor != "": // its place has been lost
		return w.doubt(p, p, err)
	case (kind == data.Failed || kind == data.NotEnabled) && p.isPiece() && p.Total == unknown:
		w.refute(p.parent) // the service does not take this filter
		return nil
	}
	return err
}

// received adds a page to its part, unless anything about it is in doubt.
func (w *walker) received(p *part, page data.Page) error {
	if w.limits.Served(w.request) != w.request {
		return errMoved
	}
	before := p.rowCount()
	count, total := before+page.Rows.Len(), page.Total
	if page.Rows.Len() == 0 && before > 0 && before == p.Total && (page.Next == "" || total < before) {
		total = p.Total // a page past the end need not count
	}
	if count == total && (page.Rows.Len() == 0 || page.Next == p.Cursor || p.cursors[page.Next]) {
		page.Next = "" // a token after the last row leads nowhere
	}
	if w.isCapped(p, total) && count >= total {
		// Such a walk never ends by itself, as its count proves nothing.
		p.Total, p.Capped, p.stopped = total, true, true
		return nil
	}
	if p.blanks++; page.Rows.Len() > 0 {
		p.blanks = 0
	}
	switch {
	case count < p.Total && w.isAtCap(p, count) && (page.Rows.Len() == 0 || page.Next == ""):
		p.doubts++
		p.stopped = p.doubts > maxDoubts
		return nil
	case p.Total != unknown && total != p.Total:
		return w.doubt(p, p.top(), incomplete(data.Say("The number of rows kept changing while they were read: %s, then %s.",
			strconv.Itoa(p.Total), strconv.Itoa(total))))
	case page.Next != "" && (page.Next == p.Cursor || p.cursors[page.Next] || p.blanks > maxBlanks):
		return w.doubt(p, p, incomplete(data.Say("The service's pages go round in a circle.")))
	case count > total, page.Next == "" && count < total:
		if count < total && p.doubts == maxDoubts {
			w.stoppedAt = count
		}
		return w.doubt(p, p, incomplete(data.Say("The service sent %s rows, but announced %s.", strconv.Itoa(count), strconv.Itoa(total))))
	case p.isPiece() && !p.holdsOnlyItsOwn(page.Rows):
		w.refute(p.parent)
		return nil
	}
	if p.cursors == nil {
		p.cursors = map[string]bool{}
	}
	p.cursors[p.Cursor] = true
	p.Total, p.Cursor, p.Done, p.doubts = total, page.Next, page.Next == "", 0
	p.Capped = w.isCapped(p, total)
	if p.isPiece() && !p.parent.partsCanAddUp() {
		w.refute(p.parent)
		return nil
	}
	w.load.add(p, page.Rows)
	return nil
}

// doubt has p's page asked for again, and failing that begins spoiled anew.
func (w *walker) doubt(p, spoiled *part, why error) error {
	if p.doubts++; p.doubts <= maxDoubts {
		return nil
	}
	if spoiled.resets++; spoiled.resets > maxResets {
		return why
	}
	w.options.Log.Info("walk begun again", "set", w.request.Set, "month", w.request.Month, "reason", why)
	w.load.clear(spoiled)
	if !spoiled.isPiece() {
		spoiled.Total, spoiled.Tried, spoiled.Capped = unknown, 0, false
	}
	return nil
}

func incomplete(cause data.Phrase) error {
	return data.Fail(data.Incomplete, cause, data.Say("Try again in a few minutes."))
}
