package bss

import (
	"sync"
	"time"

	"github.com/alicost/alicost/data"
)

// The waits for a silent reply. Together they stay under two minutes.
const (
	firstWait   = 12 * time.Second
	secondWait  = 30 * time.Second
	longestWait = time.Minute
)

// pageID tells a retry from a first attempt.
type pageID struct {
	op      *operation
	request data.Request
	cursor  string
}

// waits chooses how long a silent reply is waited for.
type waits struct {
	fixed time.Duration // replaces the choice, if positive

	mu      sync.Mutex
	slowest time.Duration // the longest silence before a reply, if it outlasted the first wait
	retries map[pageID]time.Duration
	// silent holds the operations whose last call timed out. Their other pages
	// wait longer too, or a long queue would never get past the first wait.
	silent map[*operation]time.Duration
}

func newWaits(fixed time.Duration) *waits {
	return &waits{fixed: fixed, retries: map[pageID]time.Duration{}, silent: map[*operation]time.Duration{}}
}

// waitAbove returns the shortest wait that is longer than d, or else the longest.
func waitAbove(d time.Duration) time.Duration {
	switch {
	case d < firstWait:
		return firstWait
	case d < secondWait:
		return secondWait
	}
	return longestWait
}

func (w *waits) next(page pageID) time.Duration {
	if w.fixed > 0 {
		return w.fixed
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	return max(waitAbove(w.slowest), w.retries[page], w.silent[page.op])
}

func (w *waits) timedOut(page pageID, waited time.Duration) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.retries[page] = waitAbove(waited)
	w.silent[page.op] = max(w.silent[page.op], waitAbove(waited))
}

func (w *waits) answered(page pageID, silence time.Duration) {
	w.mu.Lock()
	defer w.mu.Unlock()
	delete(w.retries, page)
	delete(w.silent, page.op)
	if silence >= firstWait {
		w.slowest = max(w.slowest, silence)
	}
}

// SlowestReply returns the longest that the service has kept a reply waiting, or
// 0 if it has never been slow.
func (s *Source) SlowestReply() time.Duration {
	s.waits.mu.Lock()
	defer s.waits.mu.Unlock()
	return s.waits.slowest
}
