package cli

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/alicost/alicost/cli/internal/config"
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/views/shell"
)

// options holds the flags that every command takes, as typed.
type options struct {
	month, dates, filter, basis      string
	profile, site, endpoint, caFile  string
	paysBy                           string
	profileLists                     []string
	allProfiles                      bool
	qps                              float64
	demo, offline, refresh, hideZero bool
	demoSize                         int
	demoLatency, timeout             time.Duration
	files                            []string
	encoding                         string
	cacheDir, account                string
	lang, theme, configFile, logFile string
	ascii                            bool
	view                             string

	// profiles is the accounts to open together, where --profiles or --all-profiles applies.
	profiles []string
	// origins says where each flag's value came from, if not the command line.
	origins map[string]string
	// defaulted holds the flags that a variable or the file gives a value, typed or not.
	defaulted     map[string]bool
	isConfigTyped bool
}

func (o *options) declare(root *cobra.Command) {
	f := root.PersistentFlags()
	f.StringVar(&o.month, "month", "", "the `MONTH`: 2026-03, last, 2026-Q3, 2026, ytd, or a range such as 2026-01..2026-06")
	f.StringVar(&o.dates, "dates", "", "in place of a month, the `DAYS`: 2026-03-09, 2026-03-25..2026-04-05, last-week or 7d")
	f.StringVar(&o.filter, "filter", "", "keep the rows that match `EXPR`, such as 'product=ecs tag:team=web'")
	f.StringVar(&o.basis, "basis", "", "the cost `BASIS`: payable (the default), list, cash or amortized")
	f.BoolVar(&o.hideZero, "hide-zero", false, "leave out rows that cost nothing")
	f.StringVar(&o.profile, "profile", "", "use the aliyun CLI's profile `NAME`")
	f.StringArrayVar(&o.profileLists, "profiles", nil, "open the profiles `NAME[,NAME…]` together")
	f.BoolVar(&o.allProfiles, "all-profiles", false, "open every profile together")
	f.StringVar(&o.site, "site", "", "the account's `SITE`: china or intl (default: detected)")
	f.StringVar(&o.paysBy, "pays-by", "", "an international account pays by `MEANS`: card or balance (default: detected)")
	f.StringVar(&o.endpoint, "endpoint", "", "call this `URL` or host instead of the site's")
	f.StringVar(&o.caFile, "ca-file", "", "also trust the certificates in this PEM `FILE`")
	f.Float64Var(&o.qps, "qps", 0, "at most `N` requests a second to each operation (default: just under 10)")
	f.DurationVar(&o.timeout, "timeout", 0, "wait this `TIME` for a reply, such as 90s (default: 12s, then up to 60s)")
	f.BoolVar(&o.demo, "demo", false, "explore a simulated company; needs no account")
	f.IntVar(&o.demoSize, "demo-size", 0, "grow the demo to about `N` instances, up to 1000000")
	f.DurationVar(&o.demoLatency, "demo-latency", 30*time.Millisecond, "the `TIME` that the demo takes to answer")
	f.StringArrayVar(&o.files, "file", nil, "read bills from `PATH`: a file, folder, zip, or - (repeatable)")
	f.StringVar(&o.encoding, "encoding", "", "with --file, the text's `ENCODING`, such as big5 (default: detected)")
	f.BoolVar(&o.offline, "offline", false, "use the cache alone, with no network or credentials")
	f.StringVar(&o.account, "account", "", "with --offline, the cached account's `ID` or name")
	f.BoolVar(&o.refresh, "refresh", false, "fetch again what the cache holds")
	f.StringVar(&o.cacheDir, "cache-dir", "", "keep the cache in `DIR` (default: $XDG_CACHE_HOME/alicost)")
	f.StringVar(&o.lang, "lang", "", "the `LANGUAGE`: en or zh (default: the locale's)")
	f.StringVar(&o.theme, "theme", "auto", "the `COLOURS`: auto, dark, light or mono")
	f.BoolVar(&o.ascii, "ascii", false, "draw with ASCII only (default: outside UTF-8 locales)")
	f.StringVar(&o.configFile, "config", "", "read settings from `FILE` (default: $XDG_CONFIG_HOME/alicost/config.toml)")
	f.StringVar(&o.logFile, "log", "", "append a log of requests to `FILE`")
	viewNames := strings.Join(names(shell.Views()), ", ")
	root.Flags().StringVar(&o.view, "view", "bill", "start in `VIEW`: "+viewNames+", or a saved view")
}

func variableOf(flag string) string {
	return "ALICOST_" + strings.ToUpper(strings.ReplaceAll(flag, "-", "_"))
}

// fillOptions gives flags that were not typed their value from the environment,
// or else from the configuration file.
func (a *app) fillOptions(root *cobra.Command) (err error) {
	o := &a.options
	o.origins = map[string]string{}
	o.defaulted = map[string]bool{}
	o.isConfigTyped = o.configFile != ""
	path := a.expandHome(cmp.Or(o.configFile, os.Getenv(variableOf("config"))))
	o.configFile = cmp.Or(path, config.DefaultPath(os.Getenv, a.home))
	a.config, err = config.Load(o.configFile, path != "")
	if err != nil {
		return err
	}
	fill := func(f *pflag.Flag) {
		if err != nil || slices.Contains([]string{"config", "help", "version"}, f.Name) {
			return
		}
		value, origin := os.Getenv(variableOf(f.Name)), variableOf(f.Name)
		if value == "" {
			value, origin = a.config.Defaults[f.Name], a.configPlace(f.Name)
		}
		o.defaulted[f.Name] = value != ""
		if value != "" && !f.Changed {
			o.origins[f.Name] = origin
			f.Changed = true
			if f.Value.Set(value) != nil {
				cause := data.Say("%s is no value for %s.", strconv.Quote(value), f.Name)
				err = &placedError{origin, value, data.Fail(data.BadInput, cause, data.Say("See alicost --help."))}
			}
		}
	}
	root.PersistentFlags().VisitAll(fill)
	fill(root.Flags().Lookup("view"))
	for _, path := range []*string{&o.caFile, &o.cacheDir, &o.logFile} {
		*path = a.expandHome(*path)
	}
	if err != nil {
		return err
	}
	return cmp.Or(o.choosePeriod(), a.chooseProfiles())
}

// choosePeriod lets a flag beat a variable, and that the file, between a month and dates too.
func (o *options) choosePeriod() error {
	switch month, dates := o.precedenceOf("month", o.month != ""), o.precedenceOf("dates", o.dates != ""); {
	case month > dates:
		o.dates = ""
	case month < dates:
		o.month = ""
	case month != notGiven:
		return &placedError{cmp.Or(o.origins["dates"], "--dates"), "", errExclude("--month", "--dates")}
	}
	return nil
}

func (a *app) configPlace(key ...string) string {
	return a.options.configFile + ":" + strconv.Itoa(a.config.Line(key...))
}

// placed says which flag, variable or line a mistake is in.
func (a *app) placed(flag, text string, err error) error {
	if err == nil {
		return nil
	}
	return &placedError{cmp.Or(a.options.origins[flag], "--"+flag), text, err}
}

func (a *app) outOfRange(flag, allowed string) error {
	return a.placed(flag, "", data.Fail(data.BadInput, data.Say("The value is out of range."), data.Say("Use %s.", allowed)))
}

func (a *app) expandHome(path string) string {
	if rest, found := strings.CutPrefix(path, "~/"); found && a.home != "" {
		return filepath.Join(a.home, rest)
	}
	return path
}

// oneOf reads a value that must be among the allowed ones. Empty text is "".
func oneOf[T ~string](text string, allowed ...T) (T, error) {
	value := T(strings.ToLower(strings.TrimSpace(text)))
	if value == "" || slices.Contains(allowed, value) {
		return value, nil
	}
	return "", errNoChoice(text, names(allowed))
}

func errNoChoice(text string, allowed []string) error {
	cause := data.Say("%s is not a choice here.", strconv.Quote(text))
	return data.Fail(data.BadInput, cause, data.Say("Use one of %s.", strings.Join(allowed, ", ")))
}

func names[T ~string](values []T) []string {
	all := make([]string, len(values))
	for i, value := range values {
		all[i] = string(value)
	}
	return all
}
