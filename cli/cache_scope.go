package cli

import (
	"cmp"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/store"
)

// cacheScope is the part of the cache that the flags choose. A zero field
// narrows nothing.
type cacheScope struct {
	first, last data.Month
	accounts    []string // IDs or names
	source      string
	demo        bool
}

// chosenCacheFiles returns the whole files and the leftovers that the flags choose.
func (a *app) chosenCacheFiles() (whole, leftovers []store.Entry, err error) {
	if a.cacheDir() == "" {
		return nil, nil, errNoCacheDir()
	}
	scope, err := a.cacheScope()
	if err != nil {
		return nil, nil, err
	}
	whole, err = store.List(a.cacheDir())
	if err != nil {
		return nil, nil, err
	}
	leftovers = store.Leftovers(a.cacheDir())
	accountIDs := scope.accountIDs(slices.Concat(whole, leftovers))
	outside := func(e store.Entry) bool { return !scope.holds(e, accountIDs) }
	return slices.DeleteFunc(whole, outside), slices.DeleteFunc(leftovers, outside), nil
}

func (a *app) cacheScope() (cacheScope, error) {
	o := a.options
	// Someone who types a flag expects it to spare the other files.
	typed := func(flag, value string) bool { return value != "" && o.origins[flag] == "" }
	switch {
	case typed("filter", o.filter):
		return cacheScope{}, errNoNarrowing("--filter")
	case typed("file", strings.Join(o.files, "")):
		return cacheScope{}, errNoNarrowing("--file")
	}
	span := a.settings.start.Span
	scope := cacheScope{first: span.First, last: span.Last, demo: o.demo}
	who := store.Identity{Endpoint: o.endpoint, Profile: o.profile}
	if typed("endpoint", o.endpoint) {
		scope.source = who.Source()
	}
	areListed := len(o.profiles) > 0 && (typed("profiles", o.profileList()) || o.allProfiles && o.origins["all-profiles"] == "")
	switch {
	case areListed && o.demo:
		return cacheScope{}, errNoNarrowing("--demo --profiles")
	case areListed:
		for _, profile := range o.profiles {
			who.Profile = profile
			// One that the cache does not know is taken as an account's ID or name.
			scope.accounts = append(scope.accounts, cmp.Or(store.ProfileAccount(a.cacheDir(), who), profile))
		}
	case o.account != "":
		scope.accounts = []string{o.account}
	case typed("profile", o.profile):
		id, err := cachedAccountOf(a.cacheDir(), who)
		scope.accounts = []string{id}
		return scope, err
	}
	return scope, nil
}

func errNoNarrowing(flag string) error {
	cause := data.Say("The cache cannot be narrowed by %s.", flag)
	return data.Fail(data.BadInput, cause, data.Say("Use one of %s.", "--account, --month, --demo"))
}

func cachedAccountOf(dir string, who store.Identity) (string, error) {
	if id := store.ProfileAccount(dir, who); id != "" {
		return id, nil
	}
	// The error lists the accounts that there are.
	account, err := store.Open(dir, who).Account()
	return account.ID, err
}

// accountIDs turns a name into IDs, as damaged files and most leftovers carry no name.
func (s cacheScope) accountIDs(entries []store.Entry) map[string]bool {
	ids := map[string]bool{}
	for _, account := range s.accounts {
		ids[account] = true
	}
	for _, e := range entries {
		if slices.Contains(s.accounts, e.Account.Name) {
			ids[e.Account.ID] = true
		}
	}
	return ids
}

func (s cacheScope) holds(e store.Entry, accountIDs map[string]bool) bool {
	inMonths := s.last == 0 || s.first <= e.Month && e.Month <= s.last
	inAccount := len(s.accounts) == 0 || accountIDs[e.Account.ID]
	inSource := s.source == "" || s.source == e.Source
	inDemo := !s.demo || isDemoEntry(e)
	return inMonths && inAccount && inSource && inDemo
}

func isDemoEntry(e store.Entry) bool { return strings.HasPrefix(e.Source, "demo") }
