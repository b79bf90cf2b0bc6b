package loader

import (
	"slices"
	"sync"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/paging"
	"github.com/alicost/alicost/data/store"
)

// cache decides which stored answer serves a request, and what is stored. It
// knows nothing of entries or watches.
type cache struct {
	store   *store.Store // may be nil
	offline bool
	// lookups remembers what findAgain has found, until anything is saved.
	lookups *sync.Map
}

// stored names an answer in the store. It may hold more rows than were asked for.
type stored struct {
	request data.Request
	fetched time.Time
}

// containersOf lists the requests whose answers are kept, and hold a request's rows.
func containersOf(request data.Request) []data.Request {
	whole := request.Whole()
	if request.Day == 0 {
		return []data.Request{whole}
	}
	day := whole
	day.Day = request.Day
	return []data.Request{day, whole}
}

// find looks for the latest answer that holds the request's rows, without reading them.
func (c cache) find(request data.Request) (latest stored, found bool) {
	for _, container := range containersOf(request) {
		if fetched, isStored := c.store.Fetched(container); isStored && (!found || fetched.After(latest.fetched)) {
			latest = stored{container, fetched}
			found = true
		}
	}
	if standIn := request.Set.Definition().StandIn; !found && c.offline && standIn != 0 {
		request.Set = standIn
		return c.find(request)
	}
	return latest, found
}

// findAgain is find for a question that every pass asks.
func (c cache) findAgain(request data.Request) (stored, bool) {
	if answer, isKnown := c.lookups.Load(request); isKnown {
		return answer.(stored), answer != stored{}
	}
	answer, found := c.find(request)
	if account, _ := c.store.Account(); account.ID != "" {
		c.lookups.Store(request, answer)
	}
	return answer, found
}

// read returns nil if the answer has gone or is damaged.
func (c cache) read(answer stored) *result {
	rows, ok := c.store.Load(answer.request)
	if !ok {
		return nil
	}
	return newResult(answer.request, rows, rows.Fetched)
}

// save is offered every complete answer. The store has a place only for whole
// months and whole days.
func (c cache) save(request data.Request, answer store.Result) {
	c.store.Save(request, answer)
	c.lookups.Clear()
}

// saveUncompared saves an answer that was fetched without sight of the stored
// one, unless that may be the only copy of its month.
func (c cache) saveUncompared(request data.Request, answer store.Result, now time.Time) {
	if isPastHistory(request, now) {
		if _, found := c.store.Fetched(request); found {
			return
		}
	}
	c.save(request, answer)
}

// missing explains why a request cannot be served offline.
func (c cache) missing(request data.Request) error {
	if _, err := c.store.Account(); err != nil {
		return err
	}
	advice := data.Say("Run alicost sync where the API can be reached, or leave out --offline.")
	if needsDailySync(request) {
		advice = data.Say("Run alicost sync --daily where the API can be reached, or leave out --offline.")
	}
	if !request.Set.HasMonth() {
		return data.Fail(data.Unavailable, data.Say("The cache has no %s.", request.Set.String()), advice)
	}
	return data.Fail(data.Unavailable, data.Say("The cache lacks these rows for %s.", request.Month.String()), advice)
}

func needsDailySync(request data.Request) bool {
	definition := request.Set.Definition()
	return slices.Contains(definition.SyncedDaily, request.Period) ||
		slices.Contains(definition.StandIn.Definition().SyncedDaily, request.Period)
}

// unfinished is a load, and how much of it the store has.
type unfinished struct {
	load     *paging.Load
	mark     store.Mark
	rewrites int // the load's, when the mark was made
}

// restore returns a saved load whose start passes the test, or nil.
func (c cache) restore(request data.Request, canResume func(started time.Time) bool) *unfinished {
	rows := &data.Builder{}
	saved, ok := c.store.LoadProgress(request, rows, canResume)
	if !ok {
		return nil
	}
	load, ok := paging.Restore(request, saved.Started, saved.Plan, rows)
	if !ok {
		return nil
	}
	return &unfinished{load: load, mark: saved.Mark}
}

// checkpoint saves the rows that have arrived since the last one.
func (c cache) checkpoint(request data.Request, u *unfinished) {
	if c.store == nil {
		return
	}
	now, ok := u.load.Checkpoint()
	if !ok {
		return
	}
	if now.Rewrites != u.rewrites {
		u.mark = store.Mark{}
		u.rewrites = now.Rewrites
	}
	progress := store.Progress{Rows: now.Rows, Started: u.load.Started(), Plan: now.Plan, Mark: u.mark}
	u.mark = c.store.SaveProgress(request, progress)
}
