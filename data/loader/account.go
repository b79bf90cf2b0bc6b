package loader

import (
	"cmp"
	"context"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/store"
)

// setAccount notes the account that a reply names. The first reply opens the
// store to a key that it has not seen before.
func (l *Loader) setAccount(account data.Account) error {
	l.settingAccount.Lock()
	defer l.settingAccount.Unlock()
	l.mu.Lock()
	known := l.account
	l.mu.Unlock()
	switch {
	case account.ID == "", account.ID == known.ID:
		return nil
	case known.ID != "":
		cause := data.Say("The key now belongs to account %s, not %s.", account.ID, known.ID)
		return data.Fail(data.Failed, cause, data.Say("Start alicost again."))
	}
	assumed, _ := l.options.Store.Account()
	wasOther := assumed.ID != "" && assumed.ID != account.ID
	storeOpened := l.options.Store.SetAccount(account)
	for request, result := range l.adoptAccount(account, wasOther, storeOpened) {
		if storeOpened && keepsUnlisted(request) {
			result = l.recallUnlisted(request, result)
		}
		l.cache.saveUncompared(request, result, l.options.Now())
	}
	return nil
}

// accountID returns "" until a reply, or the store's record of the key, has named the account.
func (l *Loader) accountID() string {
	l.mu.Lock()
	named := l.account.ID
	l.mu.Unlock()
	recorded, _ := l.options.Store.Account()
	return cmp.Or(named, recorded.ID)
}

// adoptAccount brings the entries in line with the account, and returns the
// answers that were waiting for it to be saved.
func (l *Loader) adoptAccount(account data.Account, wasOther, storeOpened bool) map[data.Request]store.Result {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.account = account
	toSave := map[data.Request]store.Result{}
	for request, e := range l.entries {
		switch {
		case wasOther && keepsUnlisted(request):
			e.publish(state{}) // it may hold the other account's packages
		case e.result != nil && e.result.Account.ID == "" && l.unsaved[request]:
			toSave[request] = e.result.Result
		case e.result != nil && wasOther:
			e.publish(state{}) // the key has been given to another account
		case storeOpened && data.KindOf(e.err) == data.OutOfRange:
			e.publish(state{})
		}
		if storeOpened && e.result == nil && e.cancel != nil {
			e.cancel() // to start again, from the store
		}
		l.schedule(e)
	}
	clear(l.unsaved)
	return toSave
}

// findAccount has the service name the account before a month that has aged out
// is given up: the store may hold it, but a refusal does not say whose it is.
func (j *job) findAccount(ctx context.Context) {
	options := j.loader.options
	account, _ := options.Store.Account()
	if options.Store == nil || account.ID != "" || options.Offline || !j.hasAgedOut() {
		return
	}
	// Only the account that the reply names matters.
	_, _ = j.loader.await(ctx, data.Request{Set: data.Overview, Month: data.MonthOf(options.Now())}, data.Want{})
}

// await reads a request that one load needs for another.
func (l *Loader) await(ctx context.Context, request data.Request, want data.Want) (data.Snapshot, error) {
	var snapshot data.Snapshot
	err := l.Settle(ctx, func(r data.Reader) { snapshot = r.Read(request, want) }, nil)
	return snapshot, err
}
