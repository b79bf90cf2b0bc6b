package cli

import (
	"cmp"
	"context"
	"os"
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
	session, _, err := a.openSession(ctx, a.options)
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
		o := a.options
		o.profile = profile
		o.demo = profile == ""
		o.account = ""
		o.files = nil
		session, _, err := a.openSession(ctx, o)
		return session, err
	}
	if !a.options.demo && len(a.options.files) == 0 {
		config.Profiles = credentials.Profiles(credentials.Options{Home: a.home})
	}
	return config, nil
}
