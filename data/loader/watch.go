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

	entries    map[*entry]bool
	pass       *reader // the one whose reads subscribe
	hasOutcome bool    // more than progress has happened since the last pass began
	signalled  time.Time
	timer      *time.Timer // set while a signal is held back
	isLong     bool        // the present load has been estimated at over a minute
	closed     bool
}

// Watch returns a watch with no subscriptions.
func (l *Loader) Watch() *Watch {
	w := &Watch{loader: l, signal: make(chan struct{}, 1), entries: map[*entry]bool{}}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.watches[w] = true
	if l.ctx.Err() != nil {
		w.close()
	}
	return w
}

// Run calls pass. Each of its reads subscribes to a request and returns its
// snapshot at once, with the same rows throughout the pass. Requests that only
// earlier passes read are then dropped; one that nobody watches stops, and
// later resumes from where it was.
func (w *Watch) Run(pass func(data.Reader)) {
	w.running.Lock()
	defer w.running.Unlock()
	r := w.beginPass()
	pass(r)
	w.endPass(r)
}

func (w *Watch) beginPass() *reader {
	l := w.loader
	r := &reader{watch: w, now: l.options.Now(), read: map[data.Request]reading{}}
	l.mu.Lock()
	defer l.mu.Unlock()
	if !w.closed {
		w.pass = r
		w.hasOutcome = false
	}
	return r
}

func (w *Watch) endPass(r *reader) {
	w.loader.mu.Lock()
	defer w.loader.mu.Unlock()
	if w.pass == r {
		w.keepOnly(r.read)
	}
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
	w.stopTimer()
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
				w.signalOutcome() // under the last pass's want it was mere progress
			}
		} else {
			delete(e.wants, w)
			delete(w.entries, e)
			dropped = true
		}
		w.loader.schedule(e)
	}
	if dropped {
		w.loader.evict()
	}
}

// signalOutcome signals at once that a request has completed, failed or begun again.
func (w *Watch) signalOutcome() {
	w.hasOutcome = true
	w.signalNow()
}

// signalProgress signals now, or once enough time has passed since the last signal.
func (w *Watch) signalProgress() {
	wait := progressInterval - time.Since(w.signalled)
	if wait <= 0 {
		w.signalNow()
		return
	}
	if w.timer != nil {
		return
	}
	var timer *time.Timer
	timer = time.AfterFunc(wait, func() {
		w.loader.mu.Lock()
		defer w.loader.mu.Unlock()
		if w.timer == timer {
			w.signalNow()
		}
	})
	w.timer = timer
}

func (w *Watch) signalNow() {
	w.stopTimer()
	w.signalled = time.Now()
	select {
	case w.signal <- struct{}{}:
	default:
	}
}

func (w *Watch) stopTimer() {
	if w.timer != nil {
		w.timer.Stop()
		w.timer = nil
	}
}

func (w *Watch) isWorthAPass() bool {
	w.loader.mu.Lock()
	defer w.loader.mu.Unlock()
	return w.hasOutcome || w.closed
}
