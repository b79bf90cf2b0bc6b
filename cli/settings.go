package cli

import (
	"cmp"
	"log/slog"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/alicost/alicost/cli/internal/config"
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/billfile"
	"github.com/alicost/alicost/data/bss"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/ui"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/shell"
)

// settings is the options and the configuration, understood.
type settings struct {
	start      shell.Bookmark
	site       bss.Site
	keys       *keymap.Map
	budgets    []report.Budget
	categories *report.Categories
	saved      []shell.Bookmark
}

// prepare runs before every command, so that a mistake shows before any work.
func (a *app) prepare(command *cobra.Command) error {
	// A language that was typed also words the mistakes in the configuration.
	if a.options.lang == string(ui.Chinese) || a.options.lang == string(ui.English) {
		a.look.Language = ui.Language(a.options.lang)
	}
	root := command.Root()
	for _, step := range []func() error{
		func() error { return a.fillOptions(root) },
		func() error { return a.readLook(root.PersistentFlags().Changed("ascii")) },
		a.readSource, a.checkFileSettings, a.readKeys,
		a.readCategories, a.readBudgets, a.readSavedViews,
		func() error { return a.keepToMonths(command) }, a.readStart, a.openLog,
	} {
		if err := step(); err != nil {
			return err
		}
	}
	a.started = true
	return nil
}

func (a *app) readLook(asciiIsSet bool) error {
	o := a.options
	language, err := oneOf(o.lang, ui.English, ui.Chinese)
	if err != nil {
		return a.placed("lang", o.lang, err)
	}
	theme, err := oneOf(o.theme, ui.Auto, ui.Dark, ui.Light, ui.Mono)
	if err != nil {
		return a.placed("theme", o.theme, err)
	}
	if os.Getenv("NO_COLOR") != "" || lacksColour() {
		theme = ui.Mono
	}
	ascii := o.ascii || !asciiIsSet && !drawsUnicode()
	a.look = views.Look{Look: ui.NewLook(cmp.Or(theme, ui.Auto), cmp.Or(language, localeLanguage()), ascii)}
	return nil
}

func (a *app) readSource() (err error) {
	o := &a.options
	a.settings.site, err = oneOf(o.site, bss.China, bss.International)
	if err != nil {
		return a.placed("site", o.site, err)
	}
	means, err := oneOf(o.paysBy, "card", "balance")
	if err != nil {
		return a.placed("pays-by", o.paysBy, err)
	}
	o.paysBy = means
	switch {
	case !(o.qps >= 0 && o.qps <= 1e6):
		return a.outOfRange("qps", "0.1, 5, 10")
	case o.timeout < 0 || o.timeout > time.Hour:
		return a.outOfRange("timeout", "30s, 2m, 1h")
	case o.demoSize < 0 || o.demoSize > 1_000_000:
		return a.outOfRange("demo-size", "0..1000000")
	case o.demo && len(o.files) > 0:
		return errExclude("--demo", "--file")
	case o.offline && o.refresh:
		return errExclude("--offline", "--refresh")
	}
	return nil
}

func (a *app) checkFileSettings() error {
	for _, header := range slices.Sorted(maps.Keys(a.config.Columns)) {
		if err := billfile.CheckField(a.config.Columns[header]); err != nil {
			return &placedError{place: a.configPlace("columns", header), err: err}
		}
	}
	return a.placed("encoding", a.options.encoding, billfile.CheckEncoding(a.options.encoding))
}

func (a *app) readKeys() error {
	keys, refusal := shell.NewKeys(a.config.Keys)
	if refusal == nil {
		a.settings.keys = keys
		return nil
	}
	action := string(refusal.Action)
	key := strconv.Quote(refusal.Key)
	cause := data.Say("%s is not a key.", key)
	advice := data.Say("Write it as %s.", `"x", "X", "ctrl+x", "f2", "pgdown"`)
	if refusal.IsUnknown {
		cause = data.Say("There is no action %s.", action)
		advice = data.Say("The command palette lists the actions by name.")
	} else if refusal.Other != "" {
		cause = data.Say("The key %s is bound to both %s and %s.", key, action, string(refusal.Other))
		advice = data.Say("Give one of them another key.")
	}
	return &placedError{place: a.configPlace("keys", action), err: data.Fail(data.BadInput, cause, advice)}
}

func (a *app) readBudgets() error {
	for i, b := range a.config.Budgets {
		filter, err := query.ParseFilter(b.Filter)
		budget := report.Budget{Name: b.Name, Filter: filter, Amount: b.Amount, Currency: b.Currency}
		spent := report.Query{Kind: report.Bill, Filter: filter, Categories: a.categoriesFor(a.options)}
		if err := cmp.Or(err, spent.Validate()); err != nil {
			return &placedError{a.configPlace("budget", strconv.Itoa(i), "filter"), b.Filter, err}
		}
		a.settings.budgets = append(a.settings.budgets, budget)
	}
	return nil
}

func (a *app) readSavedViews() error {
	for i, view := range a.config.Views {
		saved, err := a.readBookmark(view, func(key, text string, err error) error {
			return &placedError{a.configPlace("view", strconv.Itoa(i), key), text, err}
		})
		if err != nil {
			return err
		}
		a.settings.saved = append(a.settings.saved, saved)
	}
	return nil
}

// keepToMonths refuses days for a command that works by whole months. A default of days is not meant for those.
func (a *app) keepToMonths(command *cobra.Command) error {
	o := &a.options
	switch {
	case o.dates == "" || !command.HasParent() || command.Name() == "report" || command.Name() == "doctor":
	case o.origins["dates"] == "":
		cause := data.Say("%s works by whole months.", command.CommandPath())
		return a.placed("dates", "", data.Fail(data.BadInput, cause, data.Say("Use %s.", "--month")))
	default:
		o.dates = ""
	}
	return nil
}

// readStart combines the flags with the saved view that --view may name. What
// was typed wins over the saved view, and that over defaults.
func (a *app) readStart() (err error) {
	o := a.options
	view := config.View{View: o.view, Month: o.month, Dates: o.dates, Filter: o.filter, Basis: o.basis}
	if at := slices.IndexFunc(a.config.Views, func(v config.View) bool { return v.Name == o.view }); at >= 0 {
		saved := a.config.Views[at]
		typed := map[string]string{"month": o.month, "dates": o.dates, "filter": o.filter, "basis": o.basis}
		maps.DeleteFunc(typed, func(flag, _ string) bool { return o.origins[flag] != "" })
		view.View, view.By = saved.View, saved.By
		view.Filter = cmp.Or(typed["filter"], saved.Filter, o.filter)
		view.Basis = cmp.Or(typed["basis"], saved.Basis, o.basis)
		if typed["month"]+typed["dates"] == "" && saved.Month+saved.Dates != "" {
			view.Month, view.Dates = saved.Month, saved.Dates
		}
	}
	a.settings.start, err = a.readBookmark(view, a.placed)
	return err
}

func (a *app) readBookmark(view config.View, place func(key, text string, err error) error) (b shell.Bookmark, err error) {
	categories := a.categoriesFor(a.options)
	b.Name = view.Name
	b.View, err = oneOf(view.View, shell.Views()...)
	if err != nil {
		return b, place("view", view.View, err)
	}
	switch {
	case view.Month != "" && view.Dates != "":
		return b, place("dates", "", errExclude("month", "dates"))
	case view.Month != "":
		if b.Span, err = data.ParseSpan(view.Month, time.Now()); err != nil {
			return b, place("month", view.Month, err)
		}
	case view.Dates != "":
		if b.Dates, err = data.ParseDates(view.Dates, time.Now()); err != nil {
			return b, place("dates", view.Dates, err)
		}
		b.Span = b.Dates.Span()
	}
	b.Filter, err = query.ParseFilter(view.Filter)
	if err := cmp.Or(err, categories.Check(nil, b.Filter)); err != nil {
		return b, place("filter", view.Filter, err)
	}
	b.Basis, err = oneOf(view.Basis, report.Bases()...)
	if err != nil {
		return b, place("basis", view.Basis, err)
	}
	b.By, err = query.ParseDimensions(view.By)
	if err := cmp.Or(err, categories.Check(b.By, nil)); err != nil {
		return b, place("by", view.By, err)
	}
	return b, nil
}

func (a *app) openLog() error {
	if a.options.logFile == "" {
		return nil
	}
	file, err := os.OpenFile(a.options.logFile, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		reason := err.Error()[strings.LastIndex(err.Error(), ": ")+2:]
		cause := data.Say("Cannot write %s: %s.", a.options.logFile, reason)
		return data.Fail(data.Failed, cause, data.Say("Choose another place for the file."))
	}
	a.atExit(func() { _ = file.Close() })
	a.log = slog.New(slog.NewTextHandler(file, &slog.HandlerOptions{Level: slog.LevelDebug}))
	return nil
}
