package loader

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/held"
)

// Held implements held.Reader. It passes over a refresh that was asked for, so
// that the refresh replaces the rows that later reads will choose.
func (r *reader) Held(request data.Request) held.State {
	l := r.watch.loader
	if l.options.Local {
		return held.Yes
	}
	request = l.served(normalized(request))
	state := l.heldInMemory(request)
	if state == held.Yes {
		return state
	}
	if answer, found := l.cache.findAgain(request); found {
		state = max(state, l.heldState(answer.request, fetchedAt(answer.fetched)))
	}
	return state
}

func (l *Loader) heldInMemory(request data.Request) held.State {
	l.mu.Lock()
	defer l.mu.Unlock()
	state := held.No
	for _, holder := range append(containersOf(request), request) {
		if e := l.entries[holder]; e != nil && e.result != nil {
			state = max(state, l.heldState(holder, e.result.times()))
		}
	}
	return state
}

func (l *Loader) heldState(request data.Request, times fetchTimes) held.State {
	if l.freshness(request, times, false) == due && !isSettledDay(request, times.began) {
		return held.Due
	}
	return held.Yes
}

// Renew implements held.Reader.
func (r *reader) Renew(request data.Request) bool {
	l := r.watch.loader
	l.mu.Lock()
	defer l.mu.Unlock()
	e := l.entries[l.served(normalized(request))]
	if e == nil || e.err != nil || l.options.Offline || l.options.Local || isPastHistory(request, r.now) {
		return false
	}
	// The rows may have been replaced since this pass read them.
	if e.result == r.read[e.request].result {
		l.refresh(e, data.Want{})
	}
	r.loading = true
	return true
}
