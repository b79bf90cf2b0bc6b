package cli

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
)

var moreSeeds = flag.Int("seeds", 1, "multiply the number of seeded cases")

const budgets = `
[[budget]]
name = "Company"
amount = 1000000
currency = "CNY"

[[budget]]
name = "Caches"
filter = "product=kvstore,polardb"
amount = 90000
currency = "CNY"

[[budget]]
name = "Small"
filter = "amount<20000"
amount = 60000
currency = "CNY"
`

var (
	daysOfMonth = []int{1, 2, 3, 4, 10, 20, 31}
	spans       = []string{"2026-12", "2026-12", "2026-11", "2026-11", "2026-09..2026-11", "2026-11..2026-12"}
	filters     = []string{
		"", "", "", "product=ecs", "product=kvstore,polardb,nat", "product!=ecs", "subscription=PayAsYouGo",
		"amount>3000", "amount>60000", "amount<20000", "region=cn-hangzhou", "tag:team", "tag:team=", "tag:env=prod amount>1000",
		"type=Refund", "day>=2026-11-25", "day<2026-12-08 amount>3000", "month=2026-11 amount>9000", "订单库",
	}
	groupings = []query.Dimension{
		query.Product, query.Instance, query.Account, query.Subscription, query.Type, query.Month, query.Day, query.Region,
		query.Item, query.SplitItem, query.Plan, "tag:team",
	}
)

// dice draws one case. The same seed always gives the same.
type dice struct{ *rand.Rand }

func pick[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

// seeded runs each case on its own day of the month, with one currency or two.
func seeded(t *testing.T, count int, service demo.Options, steps func(w *world, d dice, seed int)) {
	for seed := range count * *moreSeeds {
		d := dice{rand.New(rand.NewPCG(uint64(seed), 0))}
		day := daysOfMonth[seed%len(daysOfMonth)]
		service := service
		service.TwoCurrencies = service.TwoCurrencies || d.IntN(2) == 0
		t.Run(fmt.Sprintf("seed %d on day %d", seed, day), func(t *testing.T) {
			t.Parallel()
			on(t, day, service, func(w *world) {
				w.configure(budgets)
				steps(w, d, seed)
			})
		})
	}
}

// question is a report's command line.
type question struct {
	kind                    report.Kind
	span, filter, basis, by string
	options                 string
}

func (q question) shared() string {
	return fmt.Sprintf("--month %s --filter '%s' --basis %s", q.span, q.filter, q.basis)
}

func (q question) String() string {
	return fmt.Sprintf("report %s %s --by '%s' %s --format json", q.kind, q.shared(), q.by, q.options)
}

var optionsOf = map[report.Kind][]string{
	report.Amortization: {"--perspective billing"},
	report.Waterfall:    {"--perspective billing"},
	report.Reserved:     {"--resource all", "--resource sp", "--resource all --period day"},
	report.Changes:      {"--no-causes", "--no-causes", "--day 2"},
}

// question draws until the report takes what was drawn.
func (d dice) question(kind report.Kind) question {
	for {
		q := question{
			kind: kind, span: pick(d, spans...), filter: pick(d, filters...),
			basis:   pick(d, "payable", "payable", "payable", "list", "cash", "amortized"),
			options: pick(d, slices.Concat([]string{""}, optionsOf[kind])...),
		}
		if d.IntN(3) > 0 {
			q.by = string(pick(d, groupings...))
		}
		if q.isValid() {
			return q
		}
	}
}

func (q question) isValid() bool {
	first, last, _ := strings.Cut(q.span, "..")
	from, _ := data.ParseMonth(first)
	span := data.Only(from)
	if last != "" {
		span.Last, _ = data.ParseMonth(last)
	}
	terms, _ := query.ParseFilter(q.filter)
	by, _ := query.ParseDimensions(q.by)
	asked := report.Query{Kind: q.kind, Span: span, Filter: terms, By: by, Basis: report.Basis(q.basis)}
	if q.options == "--day 2" {
		asked.Day = 2
	}
	return asked.Validate() == nil
}

// everyReport draws a question for each.
func (d dice) everyReport() []question {
	var all []question
	for _, kind := range report.Kinds() {
		all = append(all, d.question(kind))
	}
	return all
}

// plainQuestions asks each report for last month, unfiltered.
func plainQuestions() []question {
	all := []question{{kind: report.Waterfall, span: "2026-11", basis: "payable", options: "--perspective billing"}}
	for _, kind := range report.Kinds() {
		all = append(all, question{kind: kind, span: "2026-11", basis: "payable"})
	}
	return all
}

// route is a view, and the keys that lead from there to one of its pages.
type route struct {
	view report.Kind
	keys string
}

var routes = []route{
	{report.Bill, ""}, {report.Bill, "w"}, {report.Bill, "t"}, {report.Bill, "d"}, {report.Bill, "v"}, {report.Bill, "B"},
	{report.Instances, ""}, {report.Instances, "S"},
	{report.Amortization, ""}, {report.Amortization, "p"}, {report.Amortization, "a"}, {report.Amortization, "M enter"},
	{report.Reserved, ""}, {report.Reserved, "p"}, {report.Reserved, "u"},
	{report.Changes, ""}, {report.Changes, "!"}, {report.Bill, "z"},
}

// follow opens the explorer on a question, and presses the keys.
func (w *world) follow(q question, keys string, steps func(e *explorer)) {
	w.configure(fmt.Sprintf("%s\n[[view]]\nname = 'drawn'\nview = '%s'\nby = '%s'\n", budgets, q.kind, q.by))
	w.explore("--view drawn "+q.shared(), func(e *explorer) {
		e.history = fmt.Sprintf("%s by %q in %s", q.kind, q.by, e.history)
		steps(e.press(keys))
	})
}
