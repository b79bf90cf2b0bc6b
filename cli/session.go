package cli

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"time"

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
	c := connection{credentials: keys}
	who := store.Identity{Endpoint: o.endpoint, Key: keys.Fingerprint(), Profile: keys.Label(), Uncertain: !keys.Certain()}
	c.store = a.openStore(who)
	config := bss.Config{
		Keys: keys, Site: cmp.Or(a.settings.site, bss.Site(keys.Site())), SiteFixed: a.settings.site != "",
		Endpoint: o.endpoint, VPC: keys.UsesVPC(), Timeout: o.timeout, Transport: transport, Log: a.log,
	}
	if c.store != nil {
		config.Site = cmp.Or(a.settings.site, bss.Site(c.store.Site()), config.Site)
		config.OnSite = func(site bss.Site) { c.store.SetSite(string(site)) }
	}
	c.source, err = bss.New(config)
	return c, err
}

// openSession returns the rows that the options ask for. The cache is nil for
// files.
func (a *app) openSession(ctx context.Context, o options) (*views.Session, *store.Store, error) {
	session := &views.Session{Demo: o.demo, Offline: o.offline, Budgets: a.settings.budgets, Flags: o.sourceFlags()}
	session.Categories = a.categoriesFor(o)
	if o.demo && len(session.Budgets) == 0 {
		session.Budgets = demoBudgets()
	}
	if len(o.files) > 0 {
		return session, nil, a.openFiles(ctx, session)
	}
	c, err := a.connect(o)
	if err != nil {
		return nil, nil, err
	}
	if o.offline && c.store == nil {
		return nil, nil, errNoCacheDir()
	}
	if c.credentials != nil {
		session.Label = c.credentials.Label()
		session.Notices = c.credentials.Notices()
	}
	if c.store != nil {
		account, err := c.store.Account()
		if o.offline && err != nil {
			return nil, nil, err
		}
		// Online, the months that the service has need no look into the cache.
		before := data.MonthOf(time.Now()) + 1
		if !o.offline {
			before -= data.Month(data.Instances.History())
		}
		session.Months = c.store.Months(before)
		if o.offline {
			session.Label = a.look.T("offline") + " " + cmp.Or(o.profile, account.Name, account.ID)
		}
	}
	var source data.Source
	if c.source != nil {
		source = c.source
	}
	a.startLoader(session, source, loader.Options{QPS: o.qps, Store: c.store, Offline: o.offline, Refresh: o.refresh})
	return session, c.store, nil
}

func errNoCacheDir() error {
	cause := data.Say("There is no cache folder, since there is no home folder.")
	return data.Fail(data.Failed, cause, data.Say("Name one with --cache-dir."))
}

const quitLimit = 500 * time.Millisecond

func (a *app) startLoader(session *views.Session, source data.Source, options loader.Options) {
	options.Log = a.log
	session.Loader = loader.New(source, options)
	a.atExit(func() {
		if a.isQuitting {
			session.Loader.CloseWithin(quitLimit)
		} else {
			session.Loader.Close()
		}
		a.warnAll(session.Loader.Notices())
	})
}

func (a *app) openFiles(ctx context.Context, session *views.Session) error {
	paths := a.options.files
	meter := a.newMeter()
	options := billfile.Options{Stdin: os.Stdin, Progress: func(done, total int64) {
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
	a.startLoader(session, source, loader.Options{Local: true})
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
	for _, flag := range [][2]string{
		{"profile", o.profile}, {"site", o.site}, {"endpoint", o.endpoint}, {"ca-file", o.caFile},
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
