package loader

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/payers"
)

// GroupWatch is a Watch on each member of a Group.
type GroupWatch struct {
	group   Group
	watches []*Watch // in the order of Group.Loaders
	signal  <-chan struct{}
}

// Watch returns a watch with no subscriptions.
func (g Group) Watch() *GroupWatch {
	w := &GroupWatch{group: g}
	for _, l := range g.Loaders() {
		w.watches = append(w.watches, l.Watch())
	}
	w.signal = mergedSignal(w.watches)
	return w
}

// mergedSignal is closed once all the watches are.
func mergedSignal(watches []*Watch) <-chan struct{} {
	if len(watches) == 1 {
		return watches[0].Changed()
	}
	merged := make(chan struct{}, 1)
	var forwarding sync.WaitGroup
	for _, w := range watches {
		forward := func() {
			select {
			case merged <- struct{}{}:
			default:
			}
		}
		forwarding.Go(func() {
			for range w.Changed() {
				forward()
			}
			forward() // that a loader has closed is news too
		})
	}
	go func() {
		forwarding.Wait()
		close(merged)
	}()
	return merged
}

// Run is Watch.Run for figures of all members.
func (w *GroupWatch) Run(pass func(data.Reader)) {
	w.run(func(profiles []*payers.Profile) { pass(payers.NewGroup(profiles...)) })
}

func (w *GroupWatch) run(pass func([]*payers.Profile)) (loading bool) {
	readers := make([]*reader, len(w.watches))
	for i, watch := range w.watches {
		watch.running.Lock()
		defer watch.running.Unlock()
		readers[i] = watch.beginPass()
		// One figure has one present, whichever account it reads.
		readers[i].now = readers[0].now
	}
	pass(w.profiles(readers))
	for i, watch := range w.watches {
		watch.endPass(readers[i])
		loading = loading || readers[i].loading
	}
	return loading
}

func (w *GroupWatch) profiles(readers []*reader) []*payers.Profile {
	now := time.Now()
	if len(readers) > 0 {
		now = readers[0].now
	}
	var all []*payers.Profile
	for _, m := range w.group {
		profile := &payers.Profile{Name: m.Profile, Reader: failedReader{m.Err, now}}
		if m.Loader != nil {
			profile.Reader = readers[0]
			profile.AccountID = m.Loader.accountID()
			readers = readers[1:]
		}
		all = append(all, profile)
	}
	return all
}

// failedReader stands for a member that could not be opened.
type failedReader struct {
	err error
	now time.Time
}

func (r failedReader) Now() time.Time { return r.now }

func (r failedReader) Read(request data.Request, _ data.Want) data.Snapshot {
	return data.Snapshot{Request: request, Err: r.err}
}

// Changed is Watch.Changed for any member.
func (w *GroupWatch) Changed() <-chan struct{} { return w.signal }

// Refresh is Watch.Refresh for all members.
func (w *GroupWatch) Refresh() {
	for _, watch := range w.watches {
		watch.Refresh()
	}
}

// Close ends the watch.
func (w *GroupWatch) Close() {
	for _, watch := range w.watches {
		watch.Close()
	}
}

// Progress sums the requests of all members, and the rows of the data set that
// the slowest is loading.
func (w *GroupWatch) Progress() Progress {
	var each []Progress
	var sum Progress
	for _, watch := range w.watches {
		p := watch.Progress()
		sum.Done += p.Done
		sum.Requests += p.Requests
		sum.Remaining = max(sum.Remaining, p.Remaining)
		if p.Loading {
			each = append(each, p)
		}
	}
	if len(each) == 0 {
		return sum
	}
	sum.Loading = true
	sum.Set = slices.MaxFunc(each, func(a, b Progress) int { return cmp.Compare(a.Expected, b.Expected) }).Set
	for _, p := range each {
		if p.Set == sum.Set {
			sum.Rows += p.Rows
			sum.Expected += p.Expected
		}
	}
	return sum
}

// awaitOutcome waits until another pass is worth running, or a watch is closed.
func (w *GroupWatch) awaitOutcome(ctx context.Context, progress func(Progress)) error {
	for {
		if progress != nil {
			progress(w.Progress())
		}
		select {
		case <-w.Changed():
		case <-ctx.Done():
			return ctx.Err()
		}
		if slices.ContainsFunc(w.watches, (*Watch).isWorthAPass) {
			return nil
		}
	}
}
