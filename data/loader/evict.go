package loader

import (
	"cmp"
	"runtime"
	"slices"

	"github.com/alicost/alicost/data"
)

const (
	entryBytes   = 8 << 10 // about what an entry holds besides its rows
	collectAbove = 64 << 20
)

// tableSet counts a table once, however many entries share it.
type tableSet map[*data.Table]bool

// add returns the bytes that an entry holds beyond the tables already counted.
func (counted tableSet) add(e *entry) int {
	bytes := entryBytes + counted.addTable(e.progress.Rows)
	if e.result != nil {
		bytes += counted.addTable(e.result.Rows)
	}
	return bytes
}

func (counted tableSet) addTable(table *data.Table) int {
	if table == nil || counted[table] {
		return 0
	}
	counted[table] = true
	return table.Bytes()
}

// Shrink frees the memory of the rows that nobody watches. The cache keeps its copies.
func (l *Loader) Shrink() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.evictDownTo(0)
}

func (l *Loader) evict() { l.evictDownTo(l.options.MemoryLimit) }

// evictDownTo forgets the rows that have gone unwatched longest.
func (l *Loader) evictDownTo(limit int) {
	counted := tableSet{}
	var idle []*entry
	for _, e := range l.entries {
		if len(e.wants) == 0 && e.cancel == nil {
			idle = append(idle, e)
		} else {
			counted.add(e)
		}
	}
	slices.SortFunc(idle, func(a, b *entry) int { return cmp.Compare(b.lastUsed, a.lastUsed) })
	held, freed := 0, 0
	for _, e := range idle {
		bytes := counted.add(e)
		if held+bytes <= limit {
			held += bytes
			continue
		}
		freed += bytes
		if e.result != nil {
			delete(counted, e.result.Rows)
		}
		l.forget(e)
	}
	// Left to itself, the collector would wait for the heap to double. Tables
	// hold few pointers, so a collection is quick.
	if freed >= collectAbove && l.ctx.Err() == nil {
		l.workers.Go(runtime.GC)
	}
}

func (l *Loader) forget(e *entry) {
	if e.err == nil {
		delete(l.entries, e.request)
		return
	}
	// A failure is remembered, or the next read would retry it.
	e.state = state{err: e.err}
	e.unfinished = nil
}
