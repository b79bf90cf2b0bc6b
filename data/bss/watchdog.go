package bss

import (
	"context"
	"errors"
	"io"
	"net/http/httptrace"
	"sync"
	"time"
)

const (
	// connectLimit does not grow with the wait for a reply: a host that cannot be
	// reached is not a slow one.
	connectLimit = 12 * time.Second
	// callLimit ends a reply that keeps arriving, but too slowly.
	callLimit = 2 * time.Minute
)

var (
	errTimedOut     = errors.New("timed out")
	errNoConnection = errors.New("no connection in time")
)

// watchdog cancels a call in which nothing happens for too long.
type watchdog struct {
	wait   time.Duration
	cancel context.CancelCauseFunc

	mu             sync.Mutex
	timer          *time.Timer
	reason         error // why the call ends if the timer fires
	lastProgress   time.Time
	longestSilence time.Duration
	stopped        bool
}

// startWatchdog returns the context for a call. The watchdog must be stopped.
func startWatchdog(ctx context.Context, wait time.Duration) (context.Context, *watchdog) {
	ctx, cancel := context.WithCancelCause(ctx)
	w := &watchdog{wait: wait, cancel: cancel, reason: errTimedOut, lastProgress: time.Now()}
	w.timer = time.AfterFunc(wait, w.expire)
	trace := &httptrace.ClientTrace{
		GetConn: func(string) { w.restart(min(wait, connectLimit), errNoConnection) },
		GotConn: func(httptrace.GotConnInfo) { w.progressed() },
	}
	return httptrace.WithClientTrace(ctx, trace), w
}

func (w *watchdog) progressed() { w.restart(w.wait, errTimedOut) }

func (w *watchdog) restart(limit time.Duration, reason error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.stopped {
		return
	}
	now := time.Now()
	w.longestSilence = max(w.longestSilence, now.Sub(w.lastProgress))
	w.lastProgress = now
	w.reason = reason
	w.timer.Reset(limit)
}

func (w *watchdog) expire() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.cancel(w.reason)
}

// stop ends the call, and returns its longest silence.
func (w *watchdog) stop() time.Duration {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.stopped = true
	w.timer.Stop()
	w.cancel(nil)
	return w.longestSilence
}

// watchedReader tells the watchdog of every read.
type watchedReader struct {
	reader   io.Reader
	watchdog *watchdog
}

func (r watchedReader) Read(p []byte) (int, error) {
	defer r.watchdog.progressed()
	return r.reader.Read(p)
}
