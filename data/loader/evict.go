package loader

import (
	"cmp"
	"slices"

	"github.com/alicost/alicost/data"
)

// entryBytes is about what an entry holds besides its rows.
const entryBytes = 8 << 10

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
	held := 0
	for _, e := range idle {
		bytes := size(e)
		switch {
		case held+bytes <= l.options.MemoryLimit:
			held += bytes
			continue
		case e.result != nil:
			delete(counted, e.result.Rows)
		}
		if e.err == nil {
			delete(l.entries, e.request)
		} else { // a failure is remembered, or the next read would retry it
			e.state, e.load = state{err: e.err}, nil
		}
	}
}
