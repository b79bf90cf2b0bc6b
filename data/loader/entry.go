package loader

import (
	"context"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/pacing"
	"github.com/alicost/alicost/data/internal/paging"
	"github.com/alicost/alicost/data/store"
)

// entry is the one place of a request, whoever reads it. The loader's mutex
// guards it, and is held for every function in this file.
type entry struct {
	request data.Request
	state
	wants        map[*Watch]data.Want
	priority     *pacing.Priority
	lastUsed     int64
	refreshAsked bool // by a watch, so the cache's rows will not do
	replaced     bool // the source now serves the request under another name

	cancel     context.CancelFunc // set while a job has the entry
	unfinished *unfinished        // nil while a job has it
}

// entryFor finds or makes the entry for a request, and brings it up to date with
// what can be known at once.
func (l *Loader) entryFor(request data.Request) *entry {
	l.uses++
	e := l.entries[request]
	if e == nil {
		e = &entry{request: request, wants: map[*Watch]data.Want{}, priority: pacing.NewPriority(l.uses)}
		l.entries[request] = e
	}
	e.lastUsed = l.uses
	if e.cancel != nil {
		return e
	}
	next := e.state
	switch wider := l.widerAnswerFor(e); {
	case l.isFuture(request):
		if e.result == nil || e.due {
			empty := store.Result{Rows: data.NewTable(0, nil, nil), Fetched: l.options.Now()}
			next = state{result: &result{Result: empty}}
		}
	case wider != nil:
		next = state{result: wider}
		e.unfinished = nil
	case e.result != nil && l.freshness(request, e.result.times(), false) == due:
		next.due = true
	}
	e.publish(next)
	return e
}

// widerAnswerFor returns an answer in memory that spares e its own fetch, or nil.
func (l *Loader) widerAnswerFor(e *entry) *result {
	for _, container := range containersOf(e.request) {
		wider := l.entries[container]
		switch {
		case wider == nil, wider.result == nil, l.options.Local, e.refreshAsked:
		case e.result != nil && !wider.result.Fetched.After(e.result.Fetched):
		case l.freshness(container, wider.result.times(), l.awaitsRefresh(container)) != due:
			return wider.result
		}
	}
	return nil
}

// publish changes an entry's state and tells its watches.
func (e *entry) publish(next state) {
	before := e.state
	if next == before {
		return
	}
	e.state = next
	for w, want := range e.wants {
		if next.result != before.result || next.isLoading(want) != before.isLoading(want) {
			w.signalOutcome()
		} else {
			w.signalProgress()
		}
	}
}

// demand merges what the entry's watches want.
func (e *entry) demand() (all data.Want, wanted bool) {
	for _, want := range e.wants {
		if wanted {
			want = merge(all, want)
		}
		all = want
		wanted = true
	}
	return all, wanted
}

func merge(a, b data.Want) data.Want {
	both := data.Want{Background: a.Background && b.Background}
	if a.Rows > 0 && b.Rows > 0 {
		both.Rows = max(a.Rows, b.Rows)
	}
	return both
}

// schedule starts or stops the entry's job to match its watches.
func (l *Loader) schedule(e *entry) {
	want, wanted := e.demand()
	e.priority.SetBackground(want.Background)
	switch {
	case !wanted && e.cancel != nil:
		e.cancel()
	case wanted && e.cancel == nil && e.isLoading(want) && !e.replaced && l.ctx.Err() == nil:
		l.startJob(e)
	}
}

// refresh resumes a failed load, and repeats one that has nothing left to do.
func (l *Loader) refresh(e *entry, want data.Want) {
	next := e.state
	switch {
	case e.isLoading(want), l.isFuture(e.request):
		return
	case e.err != nil:
		next.err = nil
	case e.result != nil:
		next.due = true
		e.refreshAsked = true
	default: // a list, paged as far as it is wanted
		if all, _ := e.demand(); e.isLoading(all) {
			return
		}
		next.progress = paging.Progress{}
		e.refreshAsked = true
	}
	e.publish(next)
	l.schedule(e)
}

// awaitsRefresh reports whether Options.Refresh has yet to be met for a request.
func (l *Loader) awaitsRefresh(request data.Request) bool {
	return l.options.Refresh && !l.refreshed[request]
}

// markRefreshed notes that the service has answered for the entry.
func (l *Loader) markRefreshed(e *entry) {
	e.refreshAsked = false
	l.refreshed[e.request] = true
}
