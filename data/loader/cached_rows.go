package loader

import (
	"context"

	"github.com/alicost/alicost/data"
)

// serveFromCache publishes what the cache has for the request, and reports whether
// that leaves nothing to fetch.
func (j *job) serveFromCache(ctx context.Context) (served bool) {
	l := j.loader
	answer, found := l.cache.find(j.request)
	l.mu.Lock()
	inHand := j.entry.result
	refreshAsked := j.entry.refreshAsked
	refresh := refreshAsked || l.awaitsRefresh(answer.request)
	l.mu.Unlock()

	if inHand != nil && !answer.fetched.After(inHand.Fetched) {
		if l.options.Offline {
			j.update(func(s *state) { s.due = false })
		}
		return l.options.Offline
	}
	if !found {
		return false
	}
	isDue := l.freshness(answer.request, fetchedAt(answer.fetched), refresh) == due
	// Due rows are shown while they are fetched again, but a narrowed request is
	// quicker to fetch than a whole month is to read. The only copy of a month is
	// always read, as the service's answer must be weighed against it.
	isWorthShowing := !refreshAsked && j.request == answer.request
	if isDue && !isWorthShowing && !j.hasAgedOut() {
		return false
	}
	r := l.open(ctx, answer)
	if r == nil {
		return false
	}
	if j.request.Instance != "" {
		r = r.ofInstance(j.request.Instance)
	}
	if !isDue {
		j.unfinished = nil
	}
	j.update(func(s *state) { *s = state{result: r, due: isDue} })
	return !isDue
}

// open reads a stored answer, or finds it in memory where another request has
// just read it. It returns nil if it cannot.
func (l *Loader) open(ctx context.Context, answer stored) *result {
	select {
	case l.opening <- struct{}{}:
		defer func() { <-l.opening }()
	case <-ctx.Done():
		return nil
	}
	if r := l.inMemory(answer); r != nil {
		return r
	}
	r := l.cache.read(answer)
	if r == nil {
		return nil
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if e := l.entryFor(answer.request); e.result == nil && e.err == nil {
		isDue := l.freshness(e.request, r.times(), l.awaitsRefresh(e.request)) == due
		e.publish(state{result: r, due: isDue})
	}
	l.evict()
	return r
}

func (l *Loader) inMemory(answer stored) *result {
	l.mu.Lock()
	defer l.mu.Unlock()
	e := l.entries[answer.request]
	if e == nil || e.result == nil || e.result.Fetched.Before(answer.fetched) {
		return nil
	}
	return e.result
}

// ofInstance copies one instance's rows, so that its twelve months do not keep
// twelve whole ones in memory.
func (r *result) ofInstance(id string) *result {
	var b data.Builder
	for row := range r.Rows.Len() {
		if r.Rows.Text(data.InstanceID, row) == id {
			b.CopyRow(r.Rows, row)
			b.EndRow()
		}
	}
	narrowed := *r
	narrowed.Rows = b.Table()
	return &narrowed
}
