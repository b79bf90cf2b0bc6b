package cli

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

func budgetOn(filter string, amount int) string {
	return fmt.Sprintf("[[budget]]\nname = 'Databases'\nfilter = '%s'\namount = %d\n", filter, amount)
}

func TestABudgetWithASlipIsNeverWithin(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		w.configure(budgetOn("product=rds, polardb", 250_000))
		both := w.billed("2026-11", "rds").Add(w.billed("2026-11", "polardb"))
		w.run("check --month 2026-11").exits(exitAlert).says(both.Grouped(2))

		const warning = "The budget Databases has a term that finds nothing: product=polardbb."
		w.configure(budgetOn("product=rds,polardbb", 5_000_000))
		for _, line := range []string{"check", "report budgets --month 2026-11", "digest --alerts-only"} {
			w.run(line).exits(0).says(warning, "The nearest is product=polardb.", "cannot tell")
		}
		w.explore("", func(e *explorer) { e.shows(warning).press("B").shows(warning, "cannot tell") })

		// What a slip leaves in can only make the budget look worse.
		w.configure(budgetOn("product!=ecss", 5_000_000))
		w.run("report budgets").exits(0).says("finds nothing: product=ecss", "within")

		w.configure(budgetOn("tag:team=data platform", 5_000_000))
		w.run("check").exits(exitUsage).says("the budget Databases", `Write it as tag:team="data platform".`)
		w.run("digest --alerts-only").exits(0).says(`Write it as tag:team="data platform".`)
		w.configure(budgetOn("product=rds|polardb", 5_000_000) + budgetOf(1))
		w.run("check").exits(exitAlert).says("The budget All is exceeded", "Write it as product=rds,polardb.")
	})
}

func TestNoKindOfSlipLeavesABudgetWithin(t *testing.T) {
	category := func(filter string) string {
		return "[[category]]\nname = 'o'\n[[category.rule]]\nfilter = '" + filter + "'\nvalue = 'Data'\n" +
			"[[category.rule]]\nfilter = 'product=ecs'\nvalue = 'Web'\n"
	}
	onGroup(t, 20, map[string]demo.Options{"north": {}, "south": {Sister: 3}}, func(w *world) {
		for _, c := range [][2]string{
			{"product==ecs region=cn-shenzhen,cn-hangzou"}, {"product==ecs tag:team=storefront,mll"}, {"region==cn-hangzhou"},
			{"payer==north"}, {"product==rds product==polardb"}, {"product~rds product~polardb"}, {"instance==i-bp*"},
			{"product==rds、polardb"}, {"payer=north product=slb,redis"},
			{"category:o=Data category:o=Web"}, {"category:o=Data Web"}, {"category:o~Dta"}, {"category:o~Da*"},
			{"category:o=Data", "product=rds,polardbb"}, {"category:o=Data", "instance=llm-finetnue"},
			{"category:o=Data", "product=redis"},
		} {
			w.configure(budgetOn(c[0], 50_000_000) + "currency = 'CNY'\n" + category(cmp.Or(c[1], "product=rds")))
			o := w.run("report budgets --all-profiles --month 2026-11 --format json")
			if o.json().Rows[0]["verdict"] != "unknown" || o.stderr == "" {
				w.Errorf("%q: want a warning and no verdict of %s", c, o)
			}
		}
	})
}

func TestSilencingALapseRaisesNoAlarm(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		for _, item := range w.report("expiring --within 14").Rows {
			w.run("digest --filter 'instance!=" + item["instance"] + "'").exits(0).lacks("Problems")
		}
	})
}

func TestARightlySpeltBudgetRaisesNoAlarm(t *testing.T) {
	for _, date := range sample(1, []int{1, 2, 20}) {
		on(t, date, demo.Options{}, func(w *world) {
			for _, filter := range []string{
				"product=rds,elasticsearch", "type!=Adjustment", "region=cn-hangzhou,dubai", "product==lindorm",
				"product=rds tag:team=payments,ml",
			} {
				w.configure(budgetOn(filter, 5_000_000))
				o := w.run("report budgets --month 2026-12").exits(0).lacks("finds nothing")
				if strings.Contains(o.stderr, "No row") {
					w.Errorf("want no warning of %s", o)
				}
			}
		})
	}
}

func TestAnEmptyAnswerSaysWhichPartFoundNothing(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		for line, want := range map[string]string{
			"bill --filter product=ecss":                           "No row here has product=ecss. The nearest is product=ecs.",
			"changes --filter tag:tema=web":                        "No row here has tag:tema. The nearest is tag:team.",
			"amortization --filter region!=cn-hangzou":             "The nearest is region=cn-hangzhou.",
			"settlements --filter status=paidd":                    "The nearest is status=paid.",
			"expiring --filter product=ecss":                       "The nearest is product=ecs.",
			"reserved --filter plan=ri-none":                       "No row here has plan=ri-none.",
			"check --filter product=ecss":                          "The nearest is product=ecs.",
			"bill --across month --filter product=ecs,rdss":        "The nearest is product=rds.",
			"bill --filter tag:team=null":                          "The nearest is tag:team=.",
			"bill --filter 'region=新加坡 tag:team=payments'":         "matches some rows, but no row matches them all.",
			"bill --filter 'product=ecs amount>9000000'":           "There are rows, but none passes amount>9000000.",
			"instances --filter nowhere":                           "No ID, name, IP or tag here holds nowhere.",
			"reserved --resource all --filter zone!=cn-hangzhou-h": "rows name no zone",
		} {
			w.run("report " + line + " --month 2026-11").exits(0).says(want)
		}
		w.configure("[[view]]\nname = 'web'\nview = 'instances'\nfilter = 'tag:team=serch'\n")
		w.explore("--view web", func(e *explorer) { e.shows("Nothing matches", "The nearest is tag:team=search.") })
	})
}

func TestAPayerThatIsLeftOutIsNoSlip(t *testing.T) {
	onGroup(t, 20, threeAccounts(), func(w *world) {
		for name := range threeAccounts() {
			bill := "report bill --all-profiles --month 2026-11 --filter "
			w.run(bill + "payer!=" + name).exits(0).lacks("No row")
			w.run(bill + "payer=" + name + "x").exits(0).says("The nearest is payer=" + name + ".")
		}
	})
}

func TestSayingWhatIsMissedCostsNoRequest(t *testing.T) {
	requests := func(filter string) (count int) {
		on(t, 20, demo.Options{}, func(w *world) {
			w.run("report instances --month 2026-11 --filter '" + filter + "'").exits(0)
			count = w.callCount()
		})
		return count
	}
	for slip, right := range map[string]string{"product=rds tag:tema=ml": "product=rds tag:team", "spec=nope": "spec~g7"} {
		if got, want := requests(slip), requests(right); got != want {
			t.Errorf("%s takes %d requests, and %s takes %d", slip, got, right, want)
		}
	}
}

func TestRulesAndDoctorFindSlips(t *testing.T) {
	rule := func(filter string) string {
		return "[[category]]\nname = 'owner'\n[[category.rule]]\nfilter = '" + filter + "'\nvalue = 'Data'\n"
	}
	on(t, 1, demo.Options{}, func(w *world) {
		const byOwner = "report bill --month 2026-11 --by category:owner"
		w.configure(rule("product=rds,polardbb") + budgetOn("tag:tema=ml", 1) +
			"[[view]]\nname = 'web'\nfilter = 'instance=i-bp*'\n")
		w.run(byOwner).exits(0).says("Rule 1 of owner has product=polardbb", "The nearest is product=polardb.")
		w.run("doctor").exits(exitFailed).says(
			"warning  Rule 1 of owner: No row here has product=polardbb.",
			"warning  Budget Databases: No row here has tag:tema. The nearest is tag:team.",
			"FAILED   View web: ", "Write it as instance~i-bp.")

		w.configure(rule("tag:team=data platform"))
		w.run(byOwner).exits(exitUsage).says("Rule 1 of owner", `Write it as tag:team="data platform".`)

		w.configure(rule("product=rds") + budgetOn("product=elasticsearch", 1) +
			"[[view]]\nname = 'e'\nview = 'expiring'\nfilter = 'kind=package'\n")
		w.run("doctor").exits(0).says("Filters: Each one in the configuration finds rows, 3 in all.")
	})
}

func TestAmortizedRowsAreFoundByName(t *testing.T) {
	const name = "pay-gateway"
	amortized := func(w *world) (named, all data.Money) {
		for row := range w.server.Ledger().Amortized(november) {
			all = all.Add(row.Current.Payable)
			if strings.Contains(row.Name, name) {
				named = named.Add(row.Current.Payable)
			}
		}
		return named, all
	}
	total := func(w *world, flags string) data.Money {
		return w.report("amortization --month 2026-11 " + flags).totalIn("CNY").money("amount")
	}
	on(t, 20, demo.Options{}, func(w *world) {
		named, all := amortized(w)
		w.configure("[[category]]\nname = 'app'\n[[category.rule]]\nfilter = 'instance~" + name + "'\nvalue = 'Pay'\n")
		for _, filter := range []string{"instance~" + name, name, "category:app=Pay"} {
			w.same(filter, total(w, "--filter "+filter), named)
		}
		w.same("the others", total(w, "--filter instance!~"+name), all.Sub(named))
	})
	on(t, 20, demo.Options{Deny: []string{"DescribeInstanceBill", "QueryInstanceBill"}}, func(w *world) {
		var all data.Money
		for row := range w.server.Ledger().Amortized(november) {
			if row.ID != "" {
				all = all.Add(row.Current.Payable)
			}
		}
		w.run("report amortization --month 2026-11 --filter instance!~" + name).exits(0).
			says("Names cannot find " + all.Grouped(2))
	})
}
