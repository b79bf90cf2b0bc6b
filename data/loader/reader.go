package loader

import (
	"time"

	"github.com/alicost/alicost/data"
)

// reader is the data.Reader of one pass.
type reader struct {
	watch   *Watch
	now     time.Time
	read    map[data.Request]reading
	loading bool
}

// reading is what a pass first saw of a request, and all that it has wanted.
type reading struct {
	state
	want data.Want
}

func (r *reader) Now() time.Time { return r.now }

func (r *reader) Read(request data.Request, want data.Want) data.Snapshot {
	w, l := r.watch, r.watch.loader
	served := request
	if request.Set == data.Balance {
		served = data.Request{Set: data.Balance}
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	served = l.limits.Served(served)
	e := l.entry(served)
	seen, again := r.read[served]
	if !again {
		seen = reading{e.state, want}
	}
	seen.want = merge(seen.want, want)
	r.read[served] = seen
	if w.pass == r {
		// What the last pass wanted holds until this one ends.
		both := seen.want
		if earlier, ok := e.wants[w]; ok {
			both = merge(both, earlier)
		}
		e.wants[w], w.entries[e] = both, true
		if seen.isLoading(want) != e.isLoading(want) {
			w.changed(true) // it came to pass while less was wanted
		}
		l.steer(e)
	}
	snapshot := l.snapshot(request, seen.state, want)
	r.loading = r.loading || snapshot.Loading
	return snapshot
}
