package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

// sum adds the ledger's settled charges of some months.
func (w *world) sum(span string, keep func(charge) bool) data.Money {
	var sum data.Money
	for _, c := range chargesIn(w.server.Ledger(), monthsOf(span)) {
		if keep(c) {
			sum = sum.Add(c.Payable)
		}
	}
	return sum
}

// billed adds the ledger's settlement lines of a product.
func (w *world) billed(span, product string) data.Money {
	var sum data.Money
	for _, month := range monthsOf(span) {
		for _, line := range w.server.Ledger().Settlements(month) {
			if line.Product == product {
				sum = sum.Add(line.Payable)
			}
		}
	}
	return sum
}

func (w *world) same(what string, got, want data.Money) {
	w.Helper()
	if got != want || want.IsZero() {
		w.Errorf("%s is %v, want %v", what, got, want)
	}
}

func (w *world) write(name, text string) string {
	path := filepath.Join(w.home, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		w.Fatal(err)
	}
	return path
}

func TestOldRowsAreComparedOverTheirOwnDays(t *testing.T) {
	for name, flag := range sampleOf(1, map[string]string{"offline": " --offline", "after a failed refresh": ""}) {
		t.Run(name, func(t *testing.T) {
			on(t, 10, demo.Options{}, func(w *world) {
				w.configure("[[budget]]\nname = 'All'\namount = 1000000\n")
				w.run("sync").exits(0)
				time.Sleep(10 * day)
				w.server = demo.New(always(demo.ServerError))

				isEarly := func(c charge) bool { return c.Day <= 8 }
				changes := w.report("changes --no-causes" + flag)
				want := w.sum("2026-12", isEarly).Sub(w.sum("2026-11", isEarly))
				w.same("the change", changes.totalIn("CNY").money("change"), want)
				if changes.Compared != "2026-12-01..08" || changes.State != "stale" {
					t.Errorf("compared %s, %s", changes.Compared, changes.State)
				}
				if verdict := w.report("budgets" + flag).Rows[0]["verdict"]; verdict != "at-risk" {
					t.Errorf("the budget is %s", verdict)
				}
				for _, row := range w.report("unusual" + flag).Rows {
					if row["day"] > "2026-12-08" {
						t.Errorf("a day that was never fetched is unusual: %v", row)
					}
				}
			})
		})
	}
}

func TestTheFirstOfAMonthHasNoComparisonYet(t *testing.T) {
	on(t, 1, demo.Options{}, func(w *world) {
		changes := w.run("report changes --month 2026-12 --format json").exits(0).says("No comparison yet").json()
		if len(changes.figures()) > 0 {
			t.Errorf("got %v", changes.figures())
		}
		w.explore("", func(e *explorer) {
			if screen := e.screen(); !strings.Contains(screen, "2026-12") || strings.Contains(screen, "(100.0%)") {
				t.Error(e)
			}
		})
	})
}

func TestAnUnsettledDayIsComparedWithAWarning(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		w.run("report changes --day 19 --no-causes").exits(0).says("2026-12-19 is not settled")
		w.run("report changes --day 18 --no-causes").exits(0).lacks("not settled")
	})
}

func TestAnAmountIsTestedOverTheWholeSpan(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		const span = "2026-09..2026-11"
		bill := w.report("bill --month " + span + " --filter 'amount>60000'")
		for _, product := range []string{"sls", "polardb"} {
			w.same(product, bill.row("product", product).money("amount"), w.billed(span, product))
		}
		want := w.sum("2026-11", func(c charge) bool { return c.Day == 2 && costsOver(3000)(c) })
		days := w.report("instances --month 2026-11 --by day --filter 'amount>3000'")
		w.same("the 2nd", days.row("day", "2026-11-02").money("amount"), want)
		opened := w.report("instances --month 2026-11 --filter 'amount>3000 day==2026-11-02'")
		w.same("the 2nd, opened", opened.totalIn("CNY").money("amount"), want)
	})
}

func TestABudgetInAnotherCurrencyIsAnError(t *testing.T) {
	on(t, 20, demo.Options{International: true}, func(w *world) {
		w.configure("[[budget]]\nname = 'All'\namount = 100\ncurrency = 'CNY'\n")
		for _, line := range []string{"check", "report budgets"} {
			got := w.run(line+" --site intl --month 2026-11").says("CNY", "USD").lacks("within")
			if got.code == 0 || got.code == 3 {
				t.Error(got)
			}
		}
	})
}

func TestABudgetsForecastIsOfItsOwnProducts(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		var small []string
		for _, row := range w.report("bill").Rows {
			if w.billed("2026-12", row["product"]).Cmp(data.Whole(20000)) < 0 {
				small = append(small, row["product"])
			}
		}
		budget := "[[budget]]\nname = '%s'\namount = 1000\nfilter = '%[1]s'\n"
		w.configure(fmt.Sprintf(budget, "amount<20000") + fmt.Sprintf(budget, "product="+strings.Join(small, ",")))
		rows := w.report("budgets").Rows
		w.same("the forecast", rows[0].money("forecast"), rows[1].money("forecast"))
	})
}

func TestABudgetWithoutItsForecastIsNotWithin(t *testing.T) {
	on(t, 20, demo.Options{Deny: []string{"QueryAccountBill", "DescribeInstanceBill", "QueryInstanceBill"}}, func(w *world) {
		w.configure("[[budget]]\nname = 'All'\namount = 1000000\n")
		w.run("report budgets").exits(0).says("cannot tell", "may not call").lacks("within")
	})
}

func TestWasteAMonthCountsOnlyTheMonthsOfThePlan(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		const span = "2026-01..2026-11"
		plan := w.server.Ledger().IdlePlan
		var waste data.Money
		months := 0
		for _, month := range monthsOf(span) {
			for _, usage := range w.server.Ledger().PlanUsage(month, data.ReservedInstances, data.Monthly) {
				if usage.ID == plan {
					waste = waste.Add(usage.Cost.Scale(usage.Capacity.Sub(usage.Used), usage.Capacity))
					months++
				}
			}
		}
		said := w.report("reserved --month " + span + " --filter plan=" + plan).Notes[0]
		got := data.MustMoney(strings.ReplaceAll(amountInText.FindString(said), ",", ""))
		w.same("waste a month", got, waste.Div(data.Whole(int64(months))))
		if months == 11 {
			t.Error("the plan ran throughout, which proves nothing")
		}
	})
}

func TestASearchFoldsTheDataAsItDoesTheText(t *testing.T) {
	for _, size := range []int{500, 2500} {
		on(t, 20, demo.Options{}, func(w *world) {
			lines := []string{"账期,产品Code,实例ID,实例昵称,应付金额,币种", "2026-11,rds,rm-0,订单库：主,7.25,CNY"}
			for n := range size {
				lines = append(lines, fmt.Sprintf("2026-11,ecs,i-%d,主机%d,1,CNY", n, n))
			}
			path := w.write("bill.csv", strings.Join(lines, "\n")+"\n")
			found := w.report("instances --file " + path + " --filter instance~订单库：主")
			w.same(fmt.Sprint("the match among ", size), found.totalIn("CNY").money("amount"), data.MustMoney("7.25"))
		})
	}
}

func TestATinyCreditKeepsItsSign(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		path := w.write("bill.csv", "账期,产品Code,实例ID,应付金额,币种\n2026-11,ecs,i-1,-0.00002,CNY\n")
		w.run("report bill --file " + path).exits(0).says("-<0.0001")
	})
}

func TestAFileHoldsOnlyTheDaysThatItHas(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		lines := []string{"账期,账单日期,产品Code,实例ID,应付金额,币种"}
		for date := 1; date <= 30; date++ {
			lines = append(lines, fmt.Sprintf("2026-10,2026-10-%02d,ecs,i-1,10,CNY", date))
		}
		for date := 1; date <= 9; date++ {
			lines = append(lines, fmt.Sprintf("2026-11,2026-11-%02d,ecs,i-1,12,CNY", date))
		}
		path := w.write("10000001-20261110104506_consumedetailbillv2.csv", strings.Join(lines, "\n")+"\n")
		changes := w.report("changes --no-causes --file " + path)
		w.same("the change over 8 days", changes.totalIn("CNY").money("change"), data.Whole(8*(12-10)))
	})
}

func TestPlansThatMayNotBeReadAreNamedOnBothSides(t *testing.T) {
	on(t, 20, demo.Options{Deny: []string{"DescribeSavingsPlansUsageDetail"}}, func(w *world) {
		w.explore("--view reserved --month 2026-11", func(e *explorer) {
			exported, _ := e.export()
			const cause = "may not call DescribeSavingsPlansUsageDetail"
			if !strings.Contains(strings.Join(exported.Notes, " "), cause) || len(exported.Rows) == 0 {
				t.Errorf("the export has %d rows and the notes %q", len(exported.Rows), exported.Notes)
			}
			w.run(e.command()).exits(0).says(cause)
		})
	})
}

func TestTheBillsColumnsCanBeAskedFor(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		want := w.billed("2026-11", "rds").Sub(w.billed("2026-10", "rds"))
		for _, flag := range []string{"--with change", "--sort change"} {
			w.same(flag, w.report("bill --month 2026-11 "+flag).row("product", "rds").money("change"), want)
		}
		w.run("report bill --month 2026-10..2026-11 --by month --with change").exits(2).says("cannot have the column change")
	})
}
