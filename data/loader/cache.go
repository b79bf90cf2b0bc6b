package loader

import (
	"context"
	"encoding/json"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/store"
)

// readCache publishes what the store has for the request, and reports whether
// that leaves nothing to fetch. Stale rows of a whole month are shown while they
// are fetched again; a narrowed request is quicker to fetch than they are to read.
func (j *job) readCache(ctx context.Context) (served bool) {
	whole := j.request.Whole()
	fetched, found := j.options.Store.Fetched(whole)
	if !found && j.options.Offline && whole.Set == data.Instances {
		whole.Set = data.Items // the same money, line by line
		fetched, found = j.options.Store.Fetched(whole)
	}
	j.mu.Lock()
	have, forced := j.entry.result, j.entry.forced && !j.options.Offline
	usable := found && !forced && j.isUsable(whole, fetched, fetched)
	j.mu.Unlock()
	switch {
	case have != nil && j.options.Offline && !fetched.After(have.Fetched):
		j.update(func(s *state) { s.due = false })
		return true
	case !found, have != nil && !fetched.After(have.Fetched):
		return false
	case j.hasAgedOut(j.request): // the service's answer must be weighed against these rows
	case forced, !usable && j.request != whole:
		return false
	}
	r := j.open(ctx, whole, fetched)
	if r == nil {
		return false
	}
	if usable {
		j.load = nil
	}
	j.update(func(s *state) { *s = state{result: r, due: !usable} })
	return usable
}

// open reads a month from the store, or finds it in memory where another
// request has just read it.
func (j *job) open(ctx context.Context, whole data.Request, fetched time.Time) *result {
	select {
	case j.opening <- struct{}{}:
		defer func() { <-j.opening }()
	case <-ctx.Done():
		return nil
	}
	j.mu.Lock()
	var r *result
	if e := j.entries[whole]; e != nil && e.result != nil && !e.result.Fetched.Before(fetched) {
		r = e.result
	}
	j.mu.Unlock()
	if r == nil {
		stored, ok := j.options.Store.Load(whole)
		if !ok {
			return nil
		}
		r = &result{Result: stored, since: stored.Fetched, final: whole.Set.IsFinal(whole.Month, stored.Fetched)}
		j.mu.Lock()
		if e := j.Loader.entry(whole); e.result == nil && e.err == nil {
			j.publish(e, state{result: r, due: !j.isUsable(whole, r.Fetched, r.since)})
		}
		j.evict()
		j.mu.Unlock()
	}
	if j.request.Instance == "" {
		return r
	}
	// An instance's twelve months must not pin twelve whole ones.
	narrowed := *r
	narrowed.Rows = rowsOfInstance(r.Rows, j.request.Instance)
	return &narrowed
}

func rowsOfInstance(rows *data.Table, id string) *data.Table {
	var b data.Builder
	for row := range rows.Len() {
		if rows.Text(data.InstanceID, row) == id {
			b.CopyRow(rows, row)
			b.EndRow()
		}
	}
	return b.Table()
}

func (j *job) notCached() error {
	if _, err := j.options.Store.Account(); err != nil {
		return err
	}
	advice := data.Say("Run alicost sync where the API can be reached, or leave out --offline.")
	if j.request.Period == data.Daily && (j.request.Set == data.Instances || j.request.Set == data.Items) {
		advice = data.Say("Run alicost sync --daily where the API can be reached, or leave out --offline.")
	}
	if j.request.Month == 0 {
		return data.Fail(data.Unavailable, data.Say("The cache has no balance."), advice)
	}
	return data.Fail(data.Unavailable, data.Say("The cache lacks these rows for %s.", j.request.Month.String()), advice)
}

// resume takes up an unfinished load, from memory or the store, if its rows
// would still be fresh. Otherwise it begins a new one.
func (j *job) resume() {
	j.mu.Lock()
	// A refreshed list has had its rows taken away.
	afresh := j.entry.forced && j.entry.rows == nil || j.options.Refresh && j.load == nil
	j.mu.Unlock()
	usable := func(started time.Time) bool {
		// Pages that were asked for with no end would now run into the next month.
		month := j.request.Month
		hasClosed := data.MonthOf(started) == month && data.MonthOf(j.options.Now()) != month
		return !afresh && !hasClosed && !j.isDue(j.request, started, started)
	}
	if j.load != nil && usable(j.load.started) {
		return
	}
	j.load = &load{}
	saved, ok := j.options.Store.LoadProgress(j.request, &j.load.rows, usable)
	if ok && json.Unmarshal(saved.Plan, &j.load.root) == nil && j.load.root.rowCount() == saved.Rows.Len() {
		j.load.started, j.load.mark = saved.Started, saved.Mark
	} else {
		j.load = newLoad(j.request, j.options.Now())
	}
}

// checkpoint saves the rows that have arrived since the last one.
func (j *job) checkpoint() {
	if j.options.Store == nil || j.load.orphans || j.onlyCopy() != nil {
		return
	}
	if plan, err := json.Marshal(j.load.root); err == nil {
		progress := store.Progress{Rows: j.load.rows.Table(), Started: j.load.started, Plan: plan, Mark: j.load.mark}
		j.load.mark = j.options.Store.SaveProgress(j.request, progress)
	}
}
