package loader

import (
	"context"
	"iter"
	"slices"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/store"
)

// load is a request's rows so far, and the plan for the rest.
type load struct {
	root    *part
	rows    data.Builder
	started time.Time
	mark    store.Mark
	// orphans says that rows holds some which no part does. They stay in sight
	// until the next page takes their place.
	orphans bool
}

// part is a walk through pages, or the sum of its own parts. Its exported
// fields are saved with an unfinished load.
type part struct {
	Narrow data.Narrow
	Total  int // as the service counts them; unknown until its first page
	Cursor string
	Done   bool
	Spans  []span // where its rows are
	Parts  []*part
	Tried  int  // axes along which it cannot be split
	ByDay  bool // its parts are days, of which the service gives no sum
	// Capped says that Total sits at the operation's row cap, so there may be more.
	Capped bool `json:",omitempty"`
	// Charged says that the overview has charges for it, so it must have rows.
	Charged bool `json:",omitempty"`

	stopped bool // by the row cap: it is split, or the load fails
	parent  *part
	cursors map[string]bool    // followed so far
	cancel  context.CancelFunc // set while a page is on its way
	latency time.Duration
	blanks  int // pages in a row without a row
	doubts  int // pages in a row that did not fit
	resets  int
}

const unknown = -1

type span struct{ First, Count int }

func newLoad(request data.Request, now time.Time) *load {
	root := &part{Narrow: request.Narrow, Total: unknown}
	switch request.Set {
	case data.AccountBill, data.Instances, data.Items, data.SplitItems:
		root.ByDay = request.Period == data.Daily && request.Day == 0
	}
	for day := 1; root.ByDay && day <= request.Month.DaysBegun(now); day++ {
		narrow := request.Narrow
		narrow.Day = day
		root.Parts = append(root.Parts, &part{Narrow: narrow, Total: unknown})
	}
	return &load{root: root, started: now}
}

// all yields p and everything below it, and ties each part to its parent.
func (p *part) all() iter.Seq[*part] {
	return func(yield func(*part) bool) {
		for queue := []*part{p}; len(queue) > 0 && queue[0] != nil && yield(queue[0]); queue = append(queue[1:], queue[0].Parts...) {
			for _, child := range queue[0].Parts {
				child.parent = queue[0]
			}
		}
	}
}

func (p *part) rowCount() int {
	count := 0
	for q := range p.all() {
		for _, s := range q.Spans {
			count += s.Count
		}
	}
	return count
}

func (p *part) isComplete() bool {
	if len(p.Parts) == 0 {
		return p.Done
	}
	if slices.ContainsFunc(p.Parts, func(q *part) bool { return !q.isComplete() }) {
		return false
	}
	return p.ByDay || p.rowCount() == p.Total || p.Capped && p.rowCount() > p.Total
}

// expected returns how many rows p will hold, if that is known.
func (p *part) expected() (rows int, known bool) {
	if !p.ByDay && !p.Capped {
		return max(p.Total, 0), p.Total != unknown
	}
	for _, q := range p.Parts {
		count, known := q.expected()
		if !known {
			return 0, false
		}
		rows += count
	}
	return rows, len(p.Parts) > 0
}

// partsCanAddUp reports whether the counts so far allow p's parts to be the whole.
func (p *part) partsCanAddUp() bool {
	sum, all := p.sumOfParts()
	if all && sum < p.Total {
		return false
	}
	if !p.Capped {
		return sum <= p.Total
	}
	// With no count to add up to, a filter that finds nothing would go unnoticed.
	return !slices.ContainsFunc(p.Parts, func(q *part) bool { return q.Charged && q.Total == 0 })
}

// sumOfParts adds up the totals that are known, and says whether all are.
func (p *part) sumOfParts() (sum int, all bool) {
	all = true
	for _, q := range p.Parts {
		sum, all = sum+max(q.Total, 0), all && q.Total != unknown
	}
	return sum, all
}

// top returns the largest part above p that one count of the service covers.
func (p *part) top() *part {
	for p.parent != nil && !p.parent.ByDay {
		p = p.parent
	}
	return p
}

// isPiece reports whether p came from splitting, and so can be done without.
func (p *part) isPiece() bool { return p != p.top() }

func (ld *load) add(p *part, rows *data.Table) {
	if ld.orphans {
		ld.rebuild()
	}
	if last := len(p.Spans) - 1; last >= 0 && p.Spans[last].First+p.Spans[last].Count == ld.rows.Len() {
		p.Spans[last].Count += rows.Len()
	} else if rows.Len() > 0 {
		p.Spans = append(p.Spans, span{ld.rows.Len(), rows.Len()})
	}
	ld.rows.Append(rows)
}

// clear takes p back to its start.
func (ld *load) clear(p *part) {
	for q := range p.all() {
		if q.cancel != nil {
			q.cancel()
		}
		ld.orphans, q.cancel = ld.orphans || len(q.Spans) > 0, nil
	}
	p.Cursor, p.Done, p.Spans, p.Parts, p.cursors, p.blanks, p.doubts = "", false, nil, nil, nil, 0, 0
	p.stopped = false
}

// rebuild keeps only the rows that parts hold, in the order of the plan.
func (ld *load) rebuild() {
	old := ld.rows.Table()
	ld.rows, ld.mark, ld.orphans = data.Builder{}, store.Mark{}, false
	for p := range ld.root.all() {
		for i, s := range p.Spans {
			p.Spans[i].First = ld.rows.Len()
			for row := s.First; row < s.First+s.Count; row++ {
				ld.rows.CopyRow(old, row)
				ld.rows.EndRow()
			}
		}
	}
}

func (ld *load) partial() partial {
	now := partial{rows: ld.rows.Table()}
	now.expected, _ = ld.root.expected()
	if ld.root.ByDay {
		now.days = len(ld.root.Parts)
		for _, day := range ld.root.Parts {
			if day.isComplete() {
				now.daysDone++
			}
		}
	}
	return now
}
