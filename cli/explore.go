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
	"github.com/alicost/alicost/data/query"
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
	session, err := a.explorerSession(ctx, a.options)
	if err != nil && data.KindOf(err) != data.NoCredentials {
		return err
	}
	config := shell.Config{Look: a.look, Keys: a.settings.keys, Now: time.Now, Session: session, Start: a.settings.start,
		HideFree: a.options.hideZero, Saved: a.settings.saved, Multiplexer: multiplexer()}
	config.Connect = func(profile string) (*shell.Session, error) {
		o := a.options
		o.profile, o.account, o.demo, o.files = profile, "", profile == "", nil
		return a.explorerSession(ctx, o)
	}
	if !a.options.demo && len(a.options.files) == 0 {
		config.Profiles = credentials.Profiles(credentials.Options{Home: a.home})
	}
	// Every terminal has bold and reverse, even where detection allows nothing.
	profile := max(colorprofile.Env(os.Environ()), colorprofile.ASCII)
	_, err = tea.NewProgram(shell.New(config), tea.WithContext(ctx), tea.WithoutSignalHandler(), tea.WithFPS(120),
		tea.WithColorProfile(profile)).Run()
	return err
}

func (a *app) explorerSession(ctx context.Context, o options) (*shell.Session, error) {
	session, _, err := a.openSession(ctx, o)
	if err != nil {
		return nil, err
	}
	if o.demo && len(session.Budgets) == 0 {
		session.Budgets = demoBudgets()
	}
	return session, nil
}

// demoBudgets gives the demo's screens something to show. Commands use only the
// user's own, since their exit code depends on them.
func demoBudgets() []report.Budget {
	budget := func(name, filter string, amount int64) report.Budget {
		terms, _ := query.ParseFilter(filter)
		return report.Budget{Name: name, Filter: terms, Amount: data.Whole(amount)}
	}
	return []report.Budget{
		budget("Company", "", 1_300_000),
		budget("Databases", "product=rds,polardb,kvstore", 300_000),
		budget("CDN", "product=cdn", 60_000),
	}
}
