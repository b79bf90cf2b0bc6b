package demo

import (
	"sync"

	"github.com/alicost/alicost/data/demo/internal/ledger"
)

// listing is all the rows of a query, not yet written. A run stands for many
// rows, so that a million of them take no more memory than a few hundred.
type listing struct {
	runs  []run
	total int
}

type run struct {
	first, count int
	write        func(w *writer, member int)
}

func (l *listing) add(write func(*writer)) {
	l.addRun(run{0, 1, func(w *writer, _ int) { write(w) }})
}

func (l *listing) addRun(r run) {
	l.runs = append(l.runs, r)
	l.total += r.count
}

// addMembers adds a row for each instance that i stands for, or for those of
// them that have one of the IDs.
func (l *listing) addMembers(i *ledger.Instance, ids []string, write func(*writer, int)) {
	if len(ids) == 0 {
		l.addRun(run{0, i.Members(), write})
	}
	found := map[int]bool{}
	for _, id := range ids {
		if n, ok := i.Find(id); ok && !found[n] {
			found[n] = true
			l.addRun(run{n, 1, write})
		}
	}
}

// visit calls back for the rows from start up to end.
func (l *listing) visit(start, end int, row func(r run, member int)) {
	for _, r := range l.runs {
		for n := max(start, 0); n < min(end, r.count); n++ {
			row(r, r.first+n)
		}
		start -= r.count
		end -= r.count
		if end <= 0 {
			return
		}
	}
}

// listings keeps recent queries, so that later pages only have to be written.
type listings struct {
	mu    sync.Mutex
	known map[string]listing
	runs  int
}

const runsKept = 30_000

func (l *listings) get(key string) (listing, bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	found, ok := l.known[key]
	return found, ok
}

func (l *listings) put(key string, rows listing) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.known == nil || l.runs > runsKept {
		l.known = map[string]listing{}
		l.runs = 0
	}
	l.known[key] = rows
	l.runs += len(rows.runs)
}
