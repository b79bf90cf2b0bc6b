package paging

import (
	"context"
	"iter"
	"slices"
	"time"

	"github.com/alicost/alicost/data"
)

// part is a series of pages, or the sum of its own parts. Its exported fields are
// the saved plan of an unfinished load, so their names and meanings are fixed.
type part struct {
	Narrow data.Narrow
	Total  int // as the service counts them; unknown until its first page
	Cursor string
	Done   bool
	Spans  []span // where its rows are
	Parts  []*part
	Tried  int  // how many of the data set's splits are behind it
	ByDay  bool // its parts are days, of which the service gives no sum
	// Capped says that Total sits at the operation's row cap, so there may be more.
	Capped bool `json:",omitempty"`
	// Charged says that the overview has charges for it, so it must have rows.
	Charged bool `json:",omitempty"`

	parent       *part
	followed     map[string]bool    // cursors
	cancel       context.CancelFunc // set while a page is on its way
	latency      time.Duration
	emptyPages   int // in a row
	badPages     int // in a row
	restarts     int
	stoppedByCap bool // it must be split, or the load fails
}

const unknown = -1

type span struct{ First, Count int }

// linkParts ties each part of a restored plan to its parent, unless one is missing.
func (p *part) linkParts() bool {
	for _, q := range p.Parts {
		if q == nil || !q.linkParts() {
			return false
		}
		q.parent = p
	}
	return true
}

// all yields p and everything below it, level by level.
func (p *part) all() iter.Seq[*part] {
	return func(yield func(*part) bool) {
		queue := []*part{p}
		for len(queue) > 0 {
			next := queue[0]
			if !yield(next) {
				return
			}
			queue = append(queue[1:], next.Parts...)
		}
	}
}

func (p *part) hasPagesLeft() bool { return !p.Done && len(p.Parts) == 0 }

func (p *part) addSpan(added span) {
	last := len(p.Spans) - 1
	if last >= 0 && p.Spans[last].First+p.Spans[last].Count == added.First {
		p.Spans[last].Count += added.Count
	} else if added.Count > 0 {
		p.Spans = append(p.Spans, added)
	}
}

func (p *part) rowCount() int {
	count := 0
	for _, s := range p.Spans {
		count += s.Count
	}
	for _, q := range p.Parts {
		count += q.rowCount()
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

// top returns the largest part above p that one count of the service covers.
func (p *part) top() *part {
	for p.parent != nil && !p.parent.ByDay {
		p = p.parent
	}
	return p
}

// isPiece reports whether p came from splitting, and so can be done without.
func (p *part) isPiece() bool { return p != p.top() }
