package cli

import (
	"cmp"
	"context"
	"os"
	"slices"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/credentials"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/views/shell"
)

func (a *app) explore(ctx context.Context) error {
	if !isTerminal(os.Stdout) || os.Getenv("TERM") == "dumb" {
		q := a.baseQuery(report.Kind(cmp.Or(a.settings.start.View, keymap.Bill)))
		q.By = a.settings.start.By
		return a.printTo(ctx, q, outputFlags{})
	}
	config, err := a.explorerConfig(ctx)
	if err != nil {
		return err
	}
	a.isQuitting = true // as it is by the time that anything is closed
	// Every terminal has bold and reverse, even where detection allows nothing.
	profile := max(colorprofile.Env(os.Environ()), colorprofile.ASCII)
	return runUntilInputEnds(shell.New(config), tea.WithContext(ctx), tea.WithoutSignalHandler(), tea.WithFPS(120),
		tea.WithColorProfile(profile))
}

func (a *app) explorerConfig(ctx context.Context) (shell.Config, error) {
	pool := &accountPool{app: a, opened: map[string]account{}}
	open := func(o options) (*shell.Session, error) {
		session, _, err := a.openSessionWith(ctx, o, pool.open)
		return session, err
	}
	session, err := open(a.options)
	if err != nil && data.KindOf(err) != data.NoCredentials {
		return shell.Config{}, err
	}
	config := shell.Config{
		Look:        a.look,
		Keys:        a.settings.keys,
		Now:         time.Now,
		Session:     session,
		Start:       a.settings.start,
		HideFree:    a.options.hideZero,
		Saved:       a.settings.saved,
		Multiplexer: multiplexer(),
	}
	config.Connect = func(profile string) (*shell.Session, error) {
		if a.options.demo {
			return open(a.options.withProfiles([]string{profile}))
		}
		o := a.options
		o.profiles = nil
		o.profile = profile
		o.demo = profile == ""
		o.account = ""
		o.files = nil
		return open(o)
	}
	config.ConnectAll = func(profiles []string) (*shell.Session, error) { return open(a.options.withProfiles(profiles)) }
	switch o := a.options; {
	case len(o.profiles) > 0:
		config.Profiles = a.knownProfiles()
		for _, profile := range o.profiles {
			if !slices.Contains(config.Profiles, profile) {
				config.Profiles = append(config.Profiles, profile)
			}
		}
	case !o.demo && len(o.files) == 0:
		config.Profiles = credentials.Profiles(credentials.Options{Home: a.home})
	}
	return config, nil
}
