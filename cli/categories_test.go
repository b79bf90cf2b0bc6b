package cli

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

const ownerRules = `[[category]]
name = "owner"
[[category.rule]]
filter = "product=rds"
value = "Data"
[[category.rule]]
filter = "product=cdn"
split = { Data = 1, Web = 3 }
`

func TestABudgetOfACategoryHasItsPartAndAForecast(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		w.configure(ownerRules + "[[budget]]\nname = 'web'\nfilter = 'category:owner=web'\namount = 1\n")
		var cdn data.Money
		for _, line := range w.server.Ledger().Settlements(november) {
			if line.Product == "cdn" {
				cdn = cdn.Add(line.Payable)
			}
		}
		spent := w.run("report budgets --month last --format json").json().Rows[0].money("amount")
		if want := cdn.Mul(data.MustMoney("0.75")); spent != want {
			t.Errorf("Web spent %v, want %v", spent, want)
		}
		now := w.run("report budgets --format json").json().Rows[0]
		if now.money("forecast").Cmp(now.money("amount")) <= 0 {
			t.Errorf("no forecast beyond what is spent: %v", now)
		}
	})
}

func TestCategoriesOfAFile(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		w.configure(ownerRules)
		path := filepath.Join(w.home, "bill.csv")
		text := "BillingCycle,ProductCode,InstanceID,Currency,PretaxAmount\n" +
			"2026-11,rds,rm-1,CNY,10\n2026-11,cdn,CN,CNY,2\n2026-11,ecs,i-1,CNY,5\n"
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		d := w.report("bill --by category:owner --file " + path)
		for value, want := range map[string]string{"Data": "10.5", "Web": "1.5", "": "5"} {
			if got := d.row("category:owner", value)["amount"]; got != want {
				t.Errorf("%q has %s, want %s", value, got, want)
			}
		}
	})
}

func TestMistakesAboutCategoriesSayWhere(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		w.run("report bill --by category:owner").exits(2).says("no category", "[[category]]")
		w.configure(ownerRules)
		w.run("report bill --by category:team").exits(2).says(`no category "team"`, "Use one of owner")
		w.run("report bill --filter category:owner=Wbe").exits(2).says(`no value "Wbe"`, "Data, Web")
		w.run("report settlements --by category:owner").exits(2).says("cannot be grouped")
		for added, want := range map[string]string{
			"[[category.rule]]\nfilter = 'amount>5'\nvalue = 'Big'":             "cannot test an amount",
			"[[category.rule]]\nfilter = 'category:owner=Web'\nvalue = 'Web'":   "cannot use a category",
			"[[category.rule]]\nfilter = 'plan=x'\nvalue = 'Web'":               "rows have no plan",
			"[[budget]]\nfilter = 'category:owner=Wbe'\nname = 'b'\namount = 1": "no value",
			"[[view]]\nby = 'category:team'\nname = 'v'":                        "no category",
		} {
			w.configure(ownerRules + added)
			w.run("report bill").exits(2).says("config.toml:10", want)
		}
	})
}
