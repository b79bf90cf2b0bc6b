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
	w := r.watch
	l := w.loader
	l.mu.Lock()
	defer l.mu.Unlock()
	served := l.served(normalized(request))
	e := l.entryFor(served)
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
		e.wants[w] = both
		w.entries[e] = true
		l.schedule(e)
	}
	snapshot := l.snapshot(request, seen.state, want)
	r.loading = r.loading || snapshot.Loading
	return snapshot
}

// normalized clears what means nothing for the data set, so that a request has one
// place in the store whether or not there is a source to ask.
func normalized(request data.Request) data.Request {
	definition := request.Set.Definition()
	if definition.Timing.Undated {
		request = data.Request{Set: request.Set, Resource: request.Resource}
	}
	if len(definition.Resources) == 0 {
		request.Resource = ""
	}
	return request
}
