package cli

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"text/tabwriter"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

// The forecast's constants were chosen on seeds under 200.
var firstReplaySeed = flag.Int("replay-seed", 200, "the first seed of the companies whose digests are replayed")

const (
	replayDays = 90
	digestTime = 10 * time.Hour
)

// replayKind is a kind of company, and how many false alerts a month it may get.
type replayKind struct {
	name        string
	accounts    map[string]demo.Options
	falseAlerts int
}

func replayKinds() []replayKind {
	const unlimited = 1000
	one := func(kind string) map[string]demo.Options { return map[string]demo.Options{"main": {Kind: kind}} }
	return []replayKind{
		{"spike", one("spike"), unlimited},
		{"calm", one("calm"), 0},
		{"noisy", one("noisy"), 1},
		{"small", one("small"), unlimited},
		{"new", one("new"), unlimited},
		{"growing", one("growing"), unlimited},
		{"shrinking", one("shrinking"), unlimited},
		{"card", one("card"), 0},
		{"unpaid card", one("unpaid card"), unlimited},
		{"short of money", one("short"), unlimited},
		{"idle account", map[string]demo.Options{"main": {Kind: "plain"}, "idle": {Kind: "idle"}}, unlimited},
		{"member joins", map[string]demo.Options{
			"main": {Kind: "joined"}, "member": {Kind: "joined", MemberAlone: true},
		}, unlimited},
	}
}

// score is how the advice fared for one kind of company.
type score struct {
	days, forecasts          int      // after the 5th, and those of them with a forecast
	error, width             float64  // summed, as shares of the month's foreseeable total
	surprise                 float64  // the error against the final bill, likewise
	outOfRange               []string // a line for each day
	falseAlerts              int
	alertsDue, alertsMissing int
}

// TestReplay holds each day's digest to what the ledger knows of the future.
func TestReplay(t *testing.T) {
	skipUnlessAll(t)
	kinds := replayKinds()
	rows := make([]string, len(kinds))
	t.Cleanup(func() {
		var text strings.Builder
		table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
		fmt.Fprintln(table, "kind\tmean error\twith surprises\tmean width\tin range\tfalse alerts\tmissed alerts")
		fmt.Fprint(table, strings.Join(rows, ""))
		_ = table.Flush()
		t.Log("\n" + text.String())
	})
	for i, kind := range kinds {
		t.Run(kind.name, func(t *testing.T) {
			t.Parallel()
			var s score
			for n := range max(rounds(), 1) {
				seed := *firstReplaySeed + n
				t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
					synctest.Test(t, func(t *testing.T) { newReplay(t, kind, seed, &s).run(replayDays) })
				})
			}
			if len(s.outOfRange)*10 > s.days {
				t.Errorf("%s: out of range on %d of %d days, want at most a tenth", kind.name, len(s.outOfRange), s.days)
			}
			if len(s.outOfRange) > 0 {
				t.Log(strings.Join(s.outOfRange, "\n"))
			}
			rows[i] = kind.name + "\t" + s.cells()
		})
	}
}

func (s *score) cells() string {
	mean := func(sum float64) float64 { return 100 * sum / float64(s.forecasts) }
	return fmt.Sprintf("%.1f%%\t%.1f%%\t%.1f%%\t%d%%\t%d\t%d of %d\n", mean(s.error), mean(s.surprise), mean(s.width),
		100*(s.days-len(s.outOfRange))/max(s.days, 1), s.falseAlerts, s.alertsMissing, s.alertsDue)
}

// replayBudget is a limit on a product, or on all for "".
type replayBudget struct {
	name, product string
	limit         data.Money
}

// replay is one company's days.
type replay struct {
	*world
	truth
	*score
	kind    replayKind
	seed    int
	budgets []replayBudget

	today        time.Time
	counted      map[string]bool // so that an alert that is repeated, or stays away, counts once
	falseByMonth map[data.Month][]string
}

func newReplay(t *testing.T, kind replayKind, seed int, s *score) *replay {
	// The kinds of one seed differ in their dates and sites.
	d := diceOf(seed*100 + len(kind.name))
	isInternational := (seed+len(kind.name))%2 == 1
	r := &replay{score: s, kind: kind, seed: seed, counted: map[string]bool{}, falseByMonth: map[data.Month][]string{}}
	r.truth = truth{(december + data.Month(d.IntN(12))).Day(1 + d.IntN(8)), map[string]demo.Options{}}
	for profile, options := range kind.accounts {
		options.Seed, options.International = uint64(seed), isInternational
		r.accounts[profile] = options
	}
	time.Sleep(time.Until(r.start))
	r.world = &world{T: t, home: t.TempDir()}
	r.addProfiles(r.accounts)
	r.setBudgets()
	return r
}

// setBudgets goes by the dearest month to come: it leaves clear room in one budget, and overspends another.
func (r *replay) setBudgets() {
	var config strings.Builder
	currency := r.on(r.start)[0].Currency
	for _, product := range []string{"", "rds", "cdn"} {
		var most data.Money
		for m := data.MonthOf(r.start) - 1; m <= data.MonthOf(after(r.start, replayDays-1)); m++ {
			if total := r.finalBill(m).total(product); total.Cmp(most) > 0 {
				most = total
			}
		}
		for _, percent := range []int64{120, 90} {
			if percent < 100 && r.kind.falseAlerts == 0 {
				continue // it is to have nothing to alert
			}
			limit := most.Times(percent).Div(data.Whole(100)).Round(2)
			b := replayBudget{fmt.Sprintf("Budget%d%s", percent, product), product, limit}
			r.budgets = append(r.budgets, b)
			fmt.Fprintf(&config, "[[budget]]\nname = %q\namount = %s\ncurrency = %q\n", b.name, limit, currency)
			if product != "" {
				fmt.Fprintf(&config, "filter = \"product=%s\"\n", product)
			}
		}
	}
	r.configure(config.String())
}

func (r *replay) run(days int) {
	line := "digest --profiles " + strings.Join(slices.Sorted(maps.Keys(r.accounts)), ",")
	if len(r.accounts) == 1 {
		line = "digest --profile main"
	}
	for n := range days {
		r.today = after(r.start, n)
		time.Sleep(time.Until(r.today.Add(digestTime)))
		got := r.world.run(line)
		if got.code != 0 {
			r.Error(r.placed("%s", got))
			continue
		}
		told := readDigest(got.stdout)
		r.judgeForecast(told)
		r.judgeSilence(told)
		r.judgeAlerts(told)
	}
	for _, m := range slices.Sorted(maps.Keys(r.falseByMonth)) {
		alerts := r.falseByMonth[m]
		if len(alerts) > r.kind.falseAlerts {
			r.Errorf("want at most %d false alerts in %s:\n%s", r.kind.falseAlerts, m, strings.Join(alerts, "\n"))
		} else {
			r.Log(strings.Join(alerts, "\n"))
		}
	}
}

// placed says where something went wrong.
func (r *replay) placed(format string, values ...any) string {
	return fmt.Sprintf("%s, seed %d, %s: ", r.kind.name, r.seed, date(r.today)) + fmt.Sprintf(format, values...)
}

// isFirst reports whether the key is new.
func (r *replay) isFirst(key string) bool {
	defer func() { r.counted[key] = true }()
	return !r.counted[key]
}
