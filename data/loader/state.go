package loader

import (
	"cmp"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/paging"
	"github.com/alicost/alicost/data/store"
)

// result is a whole answer. It never changes.
type result struct {
	store.Result
	arrived     time.Time
	final       bool
	taxIncluded bool
	extent      data.Extent // of files; that of other rows follows from when they were fetched
}

func newResult(request data.Request, rows store.Result, arrived time.Time) *result {
	return &result{Result: rows, arrived: arrived, final: request.Set.IsFinal(request.Month, rows.Fetched)}
}

func (r *result) times() fetchTimes { return fetchTimes{began: r.Fetched, ended: r.arrived} }

// state is all that a snapshot is made from.
type state struct {
	result   *result
	due      bool // result is to be replaced
	err      error
	progress paging.Progress
}

func (s state) isLoading(want data.Want) bool {
	switch {
	case s.err != nil:
		return false
	case s.result != nil:
		return s.due
	}
	return want.Rows <= 0 || s.progress.Rows.Len() < want.Rows
}

func (l *Loader) snapshot(request data.Request, s state, want data.Want) data.Snapshot {
	snapshot := data.Snapshot{
		Request: request, Rows: s.progress.Rows, Expected: s.progress.Expected,
		Loading: s.isLoading(want), Err: s.err, Account: l.account,
	}
	r := s.result
	if r == nil {
		return snapshot
	}
	snapshot.Complete = true
	snapshot.Rows = r.Rows
	snapshot.Expected = r.Rows.Len()
	snapshot.Fetched = r.Fetched
	snapshot.Final = r.final
	snapshot.TaxIncluded = r.taxIncluded
	snapshot.Extent = cmp.Or(r.extent, request.Set.ExtentAt(r.Fetched))
	snapshot.Stale = s.due || l.freshness(request, r.times(), false) == stale
	if r.Account.ID != "" {
		snapshot.Account = r.Account
	}
	return snapshot
}
