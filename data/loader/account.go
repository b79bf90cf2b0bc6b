package loader

import (
	"context"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/store"
)

// learn notes the account that a reply names. The first reply opens the store
// to a key that it has not seen before.
func (l *Loader) learn(account data.Account) error {
	l.learning.Lock()
	defer l.learning.Unlock()
	l.mu.Lock()
	known := l.account
	l.mu.Unlock()
	switch {
	case account.ID == "", account.ID == known.ID:
		return nil
	case known.ID != "":
		return data.Fail(data.Failed, data.Say("The key now belongs to account %s, not %s.", account.ID, known.ID), data.Say("Start alicost again."))
	}
	assumed, _ := l.options.Store.Account()
	found := l.options.Store.SetAccount(account)
	toSave := map[data.Request]store.Result{}
	l.mu.Lock()
	l.account = account
	for request, e := range l.entries {
		switch {
		case e.result != nil && e.result.Account.ID == "" && l.unsaved[request]:
			toSave[request] = e.result.Result
		case e.result != nil && assumed.ID != "" && assumed.ID != account.ID:
			l.publish(e, state{}) // the key has been given to another account
		case found && data.KindOf(e.err) == data.OutOfRange:
			l.publish(e, state{})
		}
		if found && e.result == nil && e.cancel != nil {
			e.cancel() // to start again, from the store
		}
		l.steer(e)
	}
	clear(l.unsaved)
	l.mu.Unlock()
	for request, result := range toSave {
		if _, stored := l.options.Store.Fetched(request); !stored || !l.hasAgedOut(request) {
			l.options.Store.Save(request, result)
		}
	}
	return nil
}

// findAccount has the service name the account before a month that has aged out
// is given up: the store may hold it, but a refusal does not say whose it is.
func (j *job) findAccount(ctx context.Context) {
	account, _ := j.options.Store.Account()
	if j.options.Store != nil && account.ID == "" && !j.options.Offline && j.hasAgedOut(j.request) {
		overview := data.Request{Set: data.Overview, Month: data.MonthOf(j.options.Now())}
		_ = j.Settle(ctx, func(r data.Reader) { r.Read(overview, data.Want{}) }, nil)
	}
}
