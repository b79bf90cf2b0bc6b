package cli

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

func budgetOf(amount int) string {
	return fmt.Sprintf("[[budget]]\nname = 'All'\namount = %d\n", amount)
}

func TestDaysOlderThanTheBillClearNoBudget(t *testing.T) {
	on(t, 17, with(), func(w *world) {
		w.configure(budgetOf(2_000_000))
		w.run("sync --months 2").exits(0)
		time.Sleep(8 * day)
		w.run("report bill").exits(0)
		w.run("report budgets --offline").exits(0).says("cannot tell", "days that end on 2026-12-15", "stale")
		w.run("check --offline").says("rows are older than the bill")
		w.run("report waterfall --offline").exits(0).lacks("The difference")
		for _, days := range []string{"day>=2026-12-20", "day=2026-12-20,2026-12-21"} {
			w.run("report bill --offline --filter " + days).exits(1).says("they do not hold 2026-12-20")
		}
	})
}

func TestANewOrdersRateIsExactOrUntold(t *testing.T) {
	// 134,400 for 365 days from 11 November is 368.21 a day.
	for date, want := range map[int]record{
		3:  {"monthly": "", "ends": ""},
		10: {"monthly": "11046.3", "ends": "2027-11"},
		20: {"monthly": "11046.3", "ends": "2027-11"},
	} {
		on(t, date, with(), func(w *world) {
			got := w.report("ahead").row("instance", w.server.Ledger().Renewed)
			if got == nil || got["monthly"] != want["monthly"] || got["ends"] != want["ends"] {
				t.Errorf("on day %d: %v", date, got)
			}
		})
	}
}

func TestABudgetsOwnChargesMustHaveItsCurrency(t *testing.T) {
	on(t, 20, demo.Options{TwoCurrencies: true}, func(w *world) {
		for _, owner := range w.server.Ledger().Accounts {
			w.configure(budgetOf(100) + "currency = 'CNY'\nfilter = 'account=" + owner.ID + "'\n")
			if got := w.run("report budgets"); w.server.Ledger().CurrencyOf(owner) == "USD" {
				got.exits(2).says("is in CNY, but its charges are in USD")
			} else {
				got.exits(0).says("exceeded")
			}
		}
	})
}

func TestRowsThatHaveNotComeAreNotNone(t *testing.T) {
	on(t, 1, with(), func(w *world) {
		for _, name := range []string{"ahead", "reserved", "coverage"} {
			w.run("report " + name + " --month 2026-12").exits(0).says("no rows for 2026-12 yet")
		}
		w.explore("--view reserved --month 2026-12", func(e *explorer) {
			if strings.Contains(e.screen(), " 0.0%") {
				t.Error(e)
			}
		})
	})
}

// usage returns the lines of a file in which a product costs 100 on each of some days.
func usage(product string, month data.Month, first, last int) (lines string) {
	for date := first; date <= last; date++ {
		lines += fmt.Sprintf("%s,%s,%s,%[3]s-1,PayAsYouGo,100,CNY\n", month, month.Date(date), product)
	}
	return lines
}

func (w *world) file(name, lines string) string {
	return " --file " + w.write(name, "账期,账单日期,产品Code,实例ID,消费类型,应付金额,币种\n"+lines)
}

func TestFilesThatStopShortClearNoBudget(t *testing.T) {
	on(t, 20, with(), func(w *world) {
		w.configure(budgetOf(2000))
		twoDays := w.file("10000001-20261116104506_consumedetailbillv2.csv", usage("ecs", november, 13, 15))
		w.run("report budgets"+twoDays).exits(0).says("cannot tell", "Without the days of 2026-10")

		exportedLater := w.file("10000001-20261215104506_consumedetailbillv2.csv", usage("ecs", november, 1, 10))
		w.run("report budgets"+exportedLater).exits(0).says("cannot tell", "stops before the end of 2026-11")

		laterOrder := w.file("order.csv", usage("ecs", december, 1, 9)+"2026-12,2026-12-18,ecs,i-2,Subscription,5,CNY\n")
		w.same("the forecast", w.report("budgets" + laterOrder).Rows[0].money("forecast"), data.Whole(31*100+5))
	})
}

func TestTheOldestExportOfAProductLimitsTheComparison(t *testing.T) {
	on(t, 20, with(), func(w *world) {
		october := november - 1
		older := usage("ecs", october, 1, 31) + usage("ecs", november, 1, 9)
		newer := usage("rds", october, 1, 31) + usage("rds", november, 1, 30)
		files := w.file("10000001-20261110104506_consumedetailbillv2.csv", older)
		files += w.file("10000001-20261215104506_consumedetailbillv2.csv", newer)
		changes := w.report("changes --no-causes" + files)
		if changes.Compared != "2026-11-01..08" || changes.State != "provisional" || changes.Totals[0]["change"] != "0" {
			t.Errorf("%s, %s: %v", changes.Compared, changes.State, changes.Totals)
		}
		w.run("report bill --with change" + files).exits(0).says("The change is of 2026-11-01..08 on 2026-10-01..08")
		w.run("cache clear" + files).exits(2).says("cannot be narrowed by --file")
	})
}
