package cli

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/billfile"
	"github.com/alicost/alicost/data/bss"
	"github.com/alicost/alicost/data/credentials"
	"github.com/alicost/alicost/data/loader"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/data/store"
	"github.com/alicost/alicost/views"
)

// connection is a way to the service, and the cache that goes with it.
type connection struct {
	profile     string                // "" offline
	source      *bss.Source           // nil offline
	credentials *credentials.Provider // nil offline and in the demo
	store       *store.Store          // nil with no cache folder
}

func (a *app) cacheDir() string {
	if a.options.cacheDir != "" {
		return a.options.cacheDir
	}
	if base := os.Getenv("XDG_CACHE_HOME"); filepath.IsAbs(base) {
		return filepath.Join(base, "alicost")
	}
	if a.home == "" {
		return ""
	}
	return filepath.Join(a.home, ".cache", "alicost")
}

func (a *app) openStore(who store.Identity) *store.Store {
	if a.cacheDir() == "" {
		return nil
	}
	return store.Open(a.cacheDir(), who)
}

func (a *app) openTransport(o options) (http.RoundTripper, error) {
	if a.transport != nil {
		return a.transport, nil
	}
	return bss.NewTransport(o.caFile)
}

// connect makes no request.
func (a *app) connect(o options) (connection, error) {
	switch {
	case o.demo:
		return a.connectDemo(o)
	case o.offline:
		who := store.Identity{Endpoint: o.endpoint, Profile: o.profile, Account: o.account}
		// In a list of profiles, an account's own ID or name will do as well.
		if len(o.profiles) > 0 && store.ProfileAccount(a.cacheDir(), who) == "" {
			who = store.Identity{Endpoint: o.endpoint, Account: o.profile}
		}
		return connection{store: a.openStore(who)}, nil
	}
	transport, err := a.openTransport(o)
	if err != nil {
		return connection{}, err
	}
	keys, err := credentials.Find(credentials.Options{Profile: o.profile, Home: a.home, Transport: transport})
	if err != nil {
		return connection{}, err
	}
	a.atExit(keys.Close)
	c := connection{profile: keys.Label(), credentials: keys}
	who := store.Identity{Endpoint: o.endpoint, Key: keys.Fingerprint(), Profile: keys.Label(), Uncertain: !keys.Certain()}
	c.store = a.openStore(who)
	site := a.settings.site
	if len(o.profiles) > 0 {
		site = ""
	}
	config := bss.Config{
		Keys: keys, Site: cmp.Or(site, bss.Site(keys.Site())), SiteFixed: site != "",
		Endpoint: o.endpoint, VPC: keys.UsesVPC(), Timeout: o.timeout, Transport: transport, Log: a.log,
	}
	if c.store != nil {
		config.Site = cmp.Or(site, bss.Site(c.store.Site()), config.Site)
		config.OnSite = func(site bss.Site) { c.store.SetSite(string(site)) }
	}
	c.source, err = bss.New(config)
	return c, err
}

// openSession returns the rows that the options ask for, with the account behind
// each member of its group. One of several that cannot be opened is a member all
// the same, and fails when it is read.
func (a *app) openSession(ctx context.Context, o options) (*views.Session, []account, error) {
	return a.openSessionWith(ctx, o, a.openAccount)
}

func (a *app) openSessionWith(ctx context.Context, o options, open func(options) account) (*views.Session, []account, error) {
	session := &views.Session{Demo: o.demo, Offline: o.offline, Budgets: a.settings.budgets, Flags: o.sourceFlags()}
	session.Categories = a.categoriesFor(o)
	session.PaysBy = o.paysBy
	if o.demo && len(session.Budgets) == 0 {
		session.Budgets = demoBudgets(o)
	}
	if len(o.files) > 0 {
		return session, nil, a.openFiles(ctx, session)
	}
	var accounts []account
	for _, one := range o.eachProfile() {
		accounts = append(accounts, open(one))
	}
	a.addAccounts(session, accounts)
	a.closeAtExit(session.Group)
	if len(session.Group.Loaders()) == 0 {
		return nil, nil, session.Group.Blame(0, accounts[0].Err)
	}
	return session, accounts, nil
}

func (a *app) addAccounts(session *views.Session, accounts []account) {
	var profiles []string
	for _, account := range accounts {
		profiles = append(profiles, account.Profile)
		session.Group = append(session.Group, account.Member)
		session.Months = append(session.Months, account.months...)
		for _, notice := range account.notices {
			if len(accounts) > 1 {
				notice.Profile = account.Profile
			}
			session.Notices = append(session.Notices, notice)
		}
	}
	if len(accounts) == 1 {
		session.Loader = accounts[0].Loader
	}
	slices.Sort(session.Months)
	session.Months = slices.Compact(session.Months)
	session.Label = strings.Join(profiles, ", ")
	if session.Offline {
		session.Label = a.look.T("offline") + " " + session.Label
	}
}

func errNoCacheDir() error {
	cause := data.Say("There is no cache folder, since there is no home folder.")
	return data.Fail(data.Failed, cause, data.Say("Name one with --cache-dir."))
}

func (a *app) openFiles(ctx context.Context, session *views.Session) error {
	paths := a.options.files
	meter := a.newMeter()
	options := billfile.Options{Stdin: os.Stdin, Progress: func(done, total int64) {
		keepLargeHeapSmall()
		fraction := 0.0
		if total > 0 {
			fraction = float64(done) / float64(total)
		}
		meter.show(a.look.T("reading, %s MB", views.Count(int(done/1e6))), fraction)
	}}
	options.Encoding = a.options.encoding
	options.Columns = a.config.Columns
	if span := a.settings.start.Span; !span.IsRange() {
		options.Month = span.Last
	}
	source, err := billfile.Open(ctx, paths, options)
	meter.clear()
	if err != nil {
		return err
	}
	session.Files = true
	session.Offline = false
	session.Months = source.Months()
	session.Notices = source.Notices()
	session.Label = filepath.Base(paths[0])
	if len(paths) > 1 || paths[0] == "-" {
		session.Label = a.look.T("files")
	}
	session.Loader = loader.New(source, loader.Options{Local: true, Log: a.log})
	a.closeAtExit(session.Sources())
	return nil
}

// sourceFlags returns the flags that choose the same rows again.
func (o options) sourceFlags() []string {
	var flags []string
	for _, path := range o.files {
		flags = append(flags, "--file", path)
	}
	if o.encoding != "" && len(o.files) > 0 {
		flags = append(flags, "--encoding", o.encoding)
	}
	if o.demo {
		flags = append(flags, "--demo")
	}
	if o.demo && o.demoSize > 0 {
		flags = append(flags, "--demo-size", fmt.Sprint(o.demoSize))
	}
	if o.offline {
		flags = append(flags, "--offline")
	}
	if len(o.profiles) > 0 {
		flags = append(flags, "--profiles", strings.Join(o.profiles, ","))
		o.account = ""
	}
	for _, flag := range [][2]string{
		{"profile", o.profile}, {"site", o.site}, {"pays-by", o.paysBy}, {"endpoint", o.endpoint}, {"ca-file", o.caFile},
		{"account", o.account}, {"cache-dir", o.cacheDir},
	} {
		if flag[1] != "" && len(o.files) == 0 && (!o.demo || flag[0] == "cache-dir") {
			flags = append(flags, "--"+flag[0], flag[1])
		}
	}
	if o.timeout > 0 && len(o.files) == 0 {
		flags = append(flags, "--timeout", o.timeout.String())
	}
	if o.isConfigTyped {
		flags = append(flags, "--config", o.configFile)
	}
	// The explorer may have left a default behind, which the command must not take up again.
	for _, reset := range [][2]string{{"filter", ""}, {"basis", string(report.Payable)}, {"hide-zero", "false"}} {
		if o.defaulted[reset[0]] {
			flags = append(flags, "--"+reset[0]+"="+reset[1])
		}
	}
	return flags
}
