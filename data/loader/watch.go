package loader

import (
	"sync"
	"time"

	"github.com/alicost/alicost/data"
)

// progressInterval is the least time between two signals of mere progress.
const progressInterval = 100 * time.Millisecond

// Watch holds the subscriptions of one screen or command. Its methods are safe
// for concurrent use and never wait for I/O.
type Watch struct {
	loader  *Loader
	signal  chan struct{}
	running sync.Mutex // passes take turns

	entries   map[*entry]bool
	pass      *reader // the one whose reads subscribe
	turned    bool    // more than progress has happened since the last pass began
	signalled time.Time
	timer     *time.Timer // set while a signal is held back
	closed    bool
}

// Watch returns a watch with no subscriptions.
func (l *Loader) Watch() *Watch {
	w := &Watch{loader: l, signal: make(chan struct{}, 1), entries: map[*entry]bool{}}
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.watches[w] = true; l.ctx.Err() != nil {
		w.close()
	}
	return w
}

// Run calls pass. Each of its reads subscribes to a request and returns its
// snapshot at once, with the same rows throughout the pass. Requests that only
// earlier passes read are then dropped; one that nobody watches stops, and
// later resumes from where it was.
func (w *Watch) Run(pass func(data.Reader)) { w.run(pass) }

// run reports whether anything that the pass read was loading.
func (w *Watch) run(pass func(data.Reader)) (loading bool) {
	w.running.Lock()
	defer w.running.Unlock()
	l := w.loader
	r := &reader{watch: w, now: l.options.Now(), read: map[data.Request]reading{}}
	l.mu.Lock()
	if !w.closed {
		w.pass, w.turned = r, false
	}
	l.mu.Unlock()

	pass(r)

	l.mu.Lock()
	defer l.mu.Unlock()
	if w.pass == r {
		w.keepOnly(r.read)
	}
	return r.loading
}

// Changed is signalled when a subscribed snapshot has changed: at once when it
// completes or fails, and at most ten times a second as rows arrive. Close
// closes it.
func (w *Watch) Changed() <-chan struct{} { return w.signal }

// Refresh resumes what has failed, and fetches again what is complete, whose
// rows stay visible meanwhile.
func (w *Watch) Refresh() {
	w.loader.mu.Lock()
	defer w.loader.mu.Unlock()
	for e := range w.entries {
		w.loader.refresh(e, e.wants[w])
	}
}

// Close ends the watch. A later Run sees only what is in memory.
func (w *Watch) Close() {
	w.loader.mu.Lock()
	defer w.loader.mu.Unlock()
	w.close()
}

func (w *Watch) close() {
	if w.closed {
		return
	}
	w.keepOnly(nil)
	w.holdNothing()
	w.closed = true
	close(w.signal)
	delete(w.loader.watches, w)
}

// keepOnly ends the pass, and leaves the watch subscribed to what it read.
func (w *Watch) keepOnly(read map[data.Request]reading) {
	w.pass = nil
	dropped := false
	for e := range w.entries {
		if reading, ok := read[e.request]; ok {
			e.wants[w] = reading.want
			if reading.isLoading(reading.want) != e.isLoading(reading.want) {
				w.changed(true) // under the last pass's want it was mere progress
			}
		} else {
			delete(e.wants, w)
			delete(w.entries, e)
			dropped = true
		}
		w.loader.steer(e)
	}
	if dropped {
		w.loader.evict()
	}
}

// changed signals at once for a turn of events, and in due course otherwise.
func (w *Watch) changed(turn bool) {
	w.turned = w.turned || turn
	if wait := progressInterval - time.Since(w.signalled); turn || wait <= 0 {
		w.holdNothing()
		w.signalled = time.Now()
		select {
		case w.signal <- struct{}{}:
		default:
		}
	} else if w.timer == nil {
		var timer *time.Timer
		timer = time.AfterFunc(wait, func() {
			w.loader.mu.Lock()
			defer w.loader.mu.Unlock()
			if w.timer == timer {
				w.timer = nil
				w.changed(false)
			}
		})
		w.timer = timer
	}
}

func (w *Watch) holdNothing() {
	if w.timer != nil {
		w.timer.Stop()
		w.timer = nil
	}
}

func (w *Watch) hasTurned() bool {
	w.loader.mu.Lock()
	defer w.loader.mu.Unlock()
	return w.turned || w.closed
}

// Progress sums up what a watch subscribes to.
type Progress struct {
	Loading bool
	// Set is the data set to name: of those loading, the most urgent, then the
	// largest. Rows and Expected count its rows; Expected is 0 while unknown.
	Set            data.Dataset
	Rows, Expected int
	// Done of all Requests have finished. A request for every day counts each.
	Done, Requests int
}

// Progress returns how far the subscriptions have come.
func (w *Watch) Progress() Progress {
	w.loader.mu.Lock()
	defer w.loader.mu.Unlock()
	var p Progress
	var named *entry
	for e := range w.entries {
		p.Requests += max(e.days, 1)
		if !e.isLoading(e.wants[w]) {
			p.Done += max(e.days, 1)
			continue
		}
		if p.Done += e.daysDone; named == nil || w.outranks(e, named) {
			named = e
		}
	}
	if named == nil {
		return p
	}
	p.Loading, p.Set = true, named.request.Set
	unknown := false
	for e := range w.entries {
		switch want := e.wants[w]; {
		case e.request.Set != p.Set:
		case e.isLoading(want):
			p.Rows, p.Expected, unknown = p.Rows+e.rows.Len(), p.Expected+e.expected, unknown || e.expected < e.rows.Len()
		case e.result != nil:
			p.Rows, p.Expected = p.Rows+e.result.Rows.Len(), p.Expected+e.result.Rows.Len()
		}
	}
	if unknown || named.expected == 0 {
		p.Expected = 0
	}
	return p
}

func (w *Watch) outranks(a, b *entry) bool {
	switch {
	case a.wants[w].Background != b.wants[w].Background:
		return b.wants[w].Background
	case a.expected != b.expected:
		return a.expected > b.expected
	}
	return a.request.Set < b.request.Set
}
