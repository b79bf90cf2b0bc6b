package demo

import (
	"sync"
	"time"
)

// throttle counts each operation's calls in a sliding window, the strictest
// reading of the documented limit.
type throttle struct {
	mu       sync.Mutex
	admitted map[string][]time.Time
}

// admit returns 0, or how long it is until a call would be admitted.
func (t *throttle) admit(operation string, limit int, window time.Duration) time.Duration {
	if limit < 0 {
		return 0
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	now := time.Now()
	recent := t.admitted[operation]
	if len(recent) == limit {
		if wait := window - now.Sub(recent[0]); wait > 0 {
			return wait
		}
		recent = recent[1:]
	}
	if t.admitted == nil {
		t.admitted = map[string][]time.Time{}
	}
	t.admitted[operation] = append(recent, now)
	return 0
}
