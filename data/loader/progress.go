package loader

import (
	"time"

	"github.com/alicost/alicost/data"
)

// Progress sums up what a watch subscribes to.
type Progress struct {
	Loading bool
	// Set is the data set to name: of those loading, the most urgent, then the
	// largest. Rows and Expected count its rows; Expected is 0 while unknown.
	Set            data.Dataset
	Rows, Expected int
	// Done of all Requests have finished. A request for every day counts each.
	Done, Requests int
	// Remaining is about how long is left of a load that was found to take over a
	// minute. It is 0 for any other.
	Remaining time.Duration
}

// Progress returns how far the subscriptions have come.
func (w *Watch) Progress() Progress {
	w.loader.mu.Lock()
	defer w.loader.mu.Unlock()
	var p Progress
	var named *entry
	for e := range w.entries {
		requests := max(e.progress.Days, 1)
		p.Requests += requests
		if !e.isLoading(e.wants[w]) {
			p.Done += requests
			continue
		}
		p.Done += e.progress.DaysDone
		if named == nil || w.outranks(e, named) {
			named = e
		}
	}
	remaining := w.remaining()
	w.isLong = named != nil && (w.isLong || remaining > longLoad)
	if named == nil {
		return p
	}
	if w.isLong {
		p.Remaining = remaining
	}
	p.Loading = true
	p.Set = named.request.Set
	p.Rows, p.Expected = w.countRows(p.Set)
	if named.progress.Expected == 0 {
		p.Expected = 0
	}
	return p
}

// countRows adds up the requests for one data set. Expected is 0 while unknown.
func (w *Watch) countRows(set data.Dataset) (rows, expected int) {
	known := true
	for e := range w.entries {
		switch {
		case e.request.Set != set:
		case e.isLoading(e.wants[w]):
			rows += e.progress.Rows.Len()
			expected += e.progress.Expected
			known = known && e.progress.Expected >= e.progress.Rows.Len()
		case e.result != nil:
			rows += e.result.Rows.Len()
			expected += e.result.Rows.Len()
		}
	}
	if !known {
		return rows, 0
	}
	return rows, expected
}

func (w *Watch) outranks(a, b *entry) bool {
	switch {
	case a.wants[w].Background != b.wants[w].Background:
		return b.wants[w].Background
	case a.progress.Expected != b.progress.Expected:
		return a.progress.Expected > b.progress.Expected
	}
	return a.request.Set < b.request.Set
}
