// Package paging gets all the rows of one request from a source. It plans the
// parts, splits the large ones, follows their pages, and calls the rows complete
// only when they add up to the service's own count.
package paging

import (
	"encoding/json"
	"time"

	"github.com/alicost/alicost/data"
)

// Load is a request's rows so far, and the plan for the rest. It outlasts any
// one walk, and is not safe for concurrent use.
type Load struct {
	request data.Request
	started time.Time
	root    *part
	rows    *data.Builder
	// hasDiscardedRows says that rows holds some which no part does. They stay in
	// sight until the next page takes their place.
	hasDiscardedRows bool
	rewrites         int
}

// NewLoad plans a load that starts now.
func NewLoad(request data.Request, now time.Time) *Load {
	root := &part{Narrow: request.Narrow, Total: unknown}
	root.ByDay = request.Set.Definition().DayByDay && request.Period == data.Daily && request.Day == 0
	for day := 1; root.ByDay && day <= request.Month.DaysBegun(now); day++ {
		narrow := request.Narrow
		narrow.Day = day
		root.Parts = append(root.Parts, &part{Narrow: narrow, Total: unknown, parent: root})
	}
	return &Load{request: request, started: now, root: root, rows: &data.Builder{}}
}

// Restore returns the load of a Checkpoint, unless the plan does not fit the rows.
func Restore(request data.Request, started time.Time, plan []byte, rows *data.Builder) (*Load, bool) {
	root := &part{}
	if json.Unmarshal(plan, root) != nil || !root.linkParts() || root.rowCount() != rows.Len() {
		return nil, false
	}
	return &Load{request: request, started: started, root: root, rows: rows}, true
}

// Checkpoint is what it takes to resume a load.
type Checkpoint struct {
	Rows *data.Table
	Plan []byte
	// Rewrites counts the times that rows were removed or reordered. Between two
	// checkpoints with the same count, rows were only added.
	Rewrites int
}

// Checkpoint returns the load's state, unless its rows and plan are out of step.
func (ld *Load) Checkpoint() (Checkpoint, bool) {
	plan, err := json.Marshal(ld.root)
	return Checkpoint{ld.rows.Table(), plan, ld.rewrites}, err == nil && !ld.hasDiscardedRows
}

// Started returns when the load began, which is as old as its rows can be.
func (ld *Load) Started() time.Time { return ld.started }

// IsComplete reports whether the rows are proved to be all.
func (ld *Load) IsComplete() bool { return ld.root.isComplete() }

// Rows returns the rows of a complete load, in an order that does not depend on
// which reply came first.
func (ld *Load) Rows() *data.Table {
	if len(ld.root.Parts) > 0 || ld.hasDiscardedRows {
		ld.rewrite()
	}
	return ld.rows.Table()
}

// Progress describes a load that is under way, or where it stopped.
type Progress struct {
	Rows           *data.Table
	Expected       int // 0 while unknown
	Days, DaysDone int // of a load that goes day by day
}

func (ld *Load) progress() Progress {
	progress := Progress{Rows: ld.rows.Table()}
	progress.Expected, _ = ld.root.expected()
	if !ld.root.ByDay {
		return progress
	}
	progress.Days = len(ld.root.Parts)
	for _, day := range ld.root.Parts {
		if day.isComplete() {
			progress.DaysDone++
		}
	}
	return progress
}

func (ld *Load) add(p *part, rows *data.Table) {
	if ld.hasDiscardedRows {
		ld.rewrite()
	}
	p.addSpan(span{ld.rows.Len(), rows.Len()})
	ld.rows.Append(rows)
}

// discard takes p back to its first page.
func (ld *Load) discard(p *part) {
	for q := range p.all() {
		if q.cancel != nil {
			q.cancel()
			q.cancel = nil
		}
		if len(q.Spans) > 0 {
			ld.hasDiscardedRows = true
		}
	}
	*p = part{
		Narrow: p.Narrow, Total: p.Total, Tried: p.Tried, Capped: p.Capped, Charged: p.Charged,
		parent: p.parent, latency: p.latency, restarts: p.restarts,
	}
}

// rewrite keeps only the rows that parts hold, in the order of the plan.
func (ld *Load) rewrite() {
	old := ld.rows.Table()
	ld.rows = &data.Builder{}
	ld.hasDiscardedRows = false
	ld.rewrites++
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
