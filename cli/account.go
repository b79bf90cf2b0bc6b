package cli

import (
	"cmp"
	"sync"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/loader"
	"github.com/alicost/alicost/data/store"
)

const (
	quitLimit = 500 * time.Millisecond
	// The rows that no screen shows share this much memory, but each account may keep some.
	idleMemory, leastIdleMemory = 256 << 20, 32 << 20
)

// account is one profile's loader, with what is known of it before any request.
type account struct {
	loader.Member
	cache   *store.Store
	months  []data.Month
	notices []data.Phrase
}

// openAccount makes no request. If it fails, Err says why.
func (a *app) openAccount(o options) account {
	failed := func(err error) account { return account{Member: loader.Member{Profile: o.profile, Err: err}} }
	c, err := a.connect(o)
	if err != nil {
		return failed(err)
	}
	if o.offline && c.store == nil {
		return failed(errNoCacheDir())
	}
	cached, err := c.store.Account()
	switch {
	case o.offline && err != nil && len(o.profiles) > 0:
		return failed(data.Fail(data.Unavailable, data.Say("The cache holds nothing of %s.", o.profile),
			data.Say("Fill it with alicost sync, or name a copied one with --cache-dir.")))
	case o.offline && err != nil:
		return failed(err)
	}
	opened := account{cache: c.store}
	opened.Profile = cmp.Or(c.profile, o.profile, cached.Name, cached.ID)
	if c.credentials != nil {
		opened.notices = c.credentials.Notices()
	}
	if c.store != nil {
		// Online, the months that the service has need no look into the cache.
		before := data.MonthOf(time.Now()) + 1
		if !o.offline {
			before -= data.Month(data.Instances.History())
		}
		opened.months = c.store.Months(before)
	}
	var source data.Source
	if c.source != nil {
		source = c.source
	}
	opened.Loader = loader.New(source, loader.Options{
		QPS: o.qps, Store: c.store, Offline: o.offline, Refresh: o.refresh, Log: a.log,
		MemoryLimit: max(idleMemory/max(len(o.profiles), 1), leastIdleMemory),
	})
	return opened
}

// closeAtExit has all loaders save at once, so that many take no longer than one.
func (a *app) closeAtExit(group loader.Group) {
	a.atExit(func() {
		var closing sync.WaitGroup
		for _, l := range group.Loaders() {
			if a.isQuitting {
				closing.Go(func() { l.CloseWithin(quitLimit) })
			} else {
				closing.Go(l.Close)
			}
		}
		closing.Wait()
		a.warnAll(group.Notices())
	})
}

// accountPool keeps the explorer's accounts open, so that adding a profile
// fetches nothing again for the others.
type accountPool struct {
	app *app

	mu     sync.Mutex
	opened map[string]account // by profile
}

func (p *accountPool) open(o options) account {
	p.mu.Lock()
	defer p.mu.Unlock()
	if known, isOpen := p.opened[o.profile]; isOpen {
		known.notices = nil
		return known
	}
	opened := p.app.openAccount(o)
	if opened.Err == nil {
		p.opened[opened.Profile] = opened
	}
	return opened
}
