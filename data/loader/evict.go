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

// evict forgets the rows that have gone unwatched longest, down to the limit.
func (l *Loader) evict() {
	counted := map[*data.Table]bool{} // entries may share a table
	size := func(e *entry) (bytes int) {
		tables := []*data.Table{e.rows, nil}
		if e.result != nil {
			tables[1] = e.result.Rows
		}
		for _, table := range tables {
			if table != nil && !counted[table] {
				counted[table], bytes = true, bytes+table.Bytes()
			}
		}
		return entryBytes + bytes
	}
	var idle []*entry
	for _, e := range l.entries {
		if len(e.wants) == 0 && e.cancel == nil {
			idle = append(idle, e)
		} else {
			size(e)
		}
	}
	slices.SortFunc(idle, func(a, b *entry) int { return cmp.Compare(b.used, a.used) })
	held, freed := 0, 0
	for _, e := range idle {
		bytes := size(e)
		switch {
		case held+bytes <= l.options.MemoryLimit:
			held += bytes
			continue
		case e.result != nil:
			delete(counted, e.result.Rows)
		}
		if freed += bytes; e.err == nil {
			delete(l.entries, e.request)
		} else { // a failure is remembered, or the next read would retry it
			e.state, e.load = state{err: e.err}, nil
		}
	}
	// Left to itself, the collector would wait for the heap to double. Tables
	// hold few pointers, so a collection is quick.
	if freed >= collectAbove && l.ctx.Err() == nil {
		l.workers.Go(runtime.GC)
	}
}
