package cli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

// quietDigest asks for a product that has no stories, and nothing that lapses.
const quietDigest = "digest --filter product=slb"

// payableOn sums the ledger's settled lines of a day in one currency.
func (w *world) payableOn(month data.Month, date int, currency string) (all data.Money) {
	ledger := w.server.Ledger()
	for line := range ledger.Lines(month) {
		if line.Day == date && !line.Unsettled && ledger.CurrencyOf(line.Owner) == currency {
			all = all.Add(line.Payable)
		}
	}
	return all
}

func (w *world) writeBill(text string) string {
	path := filepath.Join(w.home, "bill.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		w.Fatal(err)
	}
	return path
}

// dailyBill has 100 a day from 1 October to the given day of December, and whatever the change adds.
func dailyBill(name string, last int, change map[string]int) string {
	text := "账期,账单日期,产品Code,产品,实例ID,消费类型,应付金额,币种\n"
	for date := (november - 1).Day(1); !date.After(december.Day(last)); date = date.Add(day) {
		at := date.Format(time.DateOnly)
		text += fmt.Sprintf("%s,%s,ecs,%s,i-1,PayAsYouGo,%d,CNY\n", at[:7], at, name, 100+change[at])
	}
	return text
}

func (o outcome) printsNothing() {
	o.t.Helper()
	if o.exits(0); o.stdout+o.stderr != "" {
		o.t.Errorf("want silence of %s", o)
	}
}

func TestADigestOfPlainFigures(t *testing.T) {
	on(t, 20, with(), func(w *world) {
		w.configure(budgetOf(3000))
		path := w.writeBill(dailyBill("Servers", 19, map[string]int{"2026-12-03": 400, "2026-12-18": 150}))
		got := w.run("digest --file " + path).exits(0)
		// 19 days of 100 and the two spikes; then 12 more days of 100.
		got.says("2 alerts", "Last complete day, 2026-12-18\n  ¥250.00, +¥150.00 (+150.0%) on the usual ¥100.00\n",
			"2026-12 so far: ¥2,450.00", "Forecast: ¥3,650,", "to day 18\n  Servers: +¥550.00 (+30.6%)\n",
			"! 2026-12-18, Servers: ¥250.00", "! All: heading over, ¥2,450.00 of ¥3,000.00, forecast ¥3,650").lacks("2026-12-03")
		w.run("digest --alerts-only --file "+path).says("! 2026-12-18", "! All").lacks("so far").lacks("movers")
		w.run("digest --lang zh --file "+path).says("alicost 费用日报 · 2 条告警", "¥250.00，平时为 ¥100.00")
		w.run("digest --ascii --file " + path).says("CNY 250.00").lacks("·")
	})
}

func TestADigestAgreesWithTheLedgerAndTheReports(t *testing.T) {
	on(t, 20, demo.Options{TwoCurrencies: true, Quirks: demo.KnownQuirks()}, func(w *world) {
		w.configure(budgetOf(9_000_000) + "currency = 'CNY'\n")
		got := w.run("digest").exits(0).isSilent().says("Last complete day, 2026-12-18")
		bill, days, changes := w.report("bill"), w.report("bill --by day"), w.report("changes --no-causes")
		for currency, sign := range map[string]string{"CNY": "¥", "USD": "$"} {
			got.says("2026-12 so far: " + sign + bill.totalIn(currency).money("amount").Grouped(2))
			mover := first(changes.Rows, "currency", currency)
			got.says(mover["product_name"]+": ", sign+mover.money("change").Abs().Grouped(2))
			for _, row := range days.Rows {
				if row["day"] == "2026-12-18" && row["currency"] == currency {
					all := w.payableOn(december, 18, currency)
					if row.money("amount").Sub(all).Abs().Cmp(data.Whole(1)) > 0 {
						t.Errorf("the day is %v, and %v in the ledger", row, all)
					}
					got.says("\n  " + sign + row.money("amount").Grouped(2) + ", ")
				}
			}
		}
		got.says("Forecast: ¥" + w.report("budgets").Rows[0].money("forecast").Grouped(0))
		calls := len(w.server.Calls())
		if again := w.run("digest"); again.stdout != got.stdout || len(w.server.Calls()) != calls {
			t.Errorf("a warm cache took %d calls for %s", len(w.server.Calls())-calls, again)
		}
	})
}

func TestADigestAtTheTurnOfTheMonth(t *testing.T) {
	service := demo.Options{Doublings: []demo.Doubling{{Product: "cdn", Month: november, Day: 29}}}
	lastDays := map[int]string{1: "2026-11-29", 2: "2026-11-30", 3: "2026-12-01", 4: "2026-12-02"}
	for _, date := range sample(1, []int{1, 2, 3, 4}) {
		last := lastDays[date]
		on(t, date, service, func(w *world) {
			w.configure(budgetOf(1_000_000))
			got := w.run("digest").exits(0)
			got.says("Last complete day, "+last, "on the usual", "2026-12 so far", "Forecast: ").lacks("Problems")
			if isNews := strings.Contains(got.stdout, "! 2026-11-29, CDN"); isNews != (date < 4) {
				t.Errorf("on day %d: %s", date, got)
			}
			if date <= 2 {
				got.says(": ¥" + w.server.Ledger().Bill(november).Payable.Grouped(2))
				got.says("movers, 2026-11 on 2026-10", "! 2026-11, All: exceeded")
			} else {
				got.says("movers, 2026-12 on 2026-11").lacks("exceeded")
			}
		})
	}
}

func TestOldRowsAreNotAllIsWell(t *testing.T) {
	on(t, 20, with(), func(w *world) {
		w.run(quietDigest + " --alerts-only").printsNothing()
		time.Sleep(3 * time.Hour)
		w.run(quietDigest+" --offline").exits(0).says("no alerts", "3 hours old", "after 2026-12-20 10:00")
		w.server.SetFaults(demo.Faults{Rate: 1, Kinds: []demo.Fault{demo.ServerError}, Persistent: true})
		w.run(quietDigest+" --alerts-only").exits(0).says("! Not refreshed: the bill", "3 hours old")
		w.run(quietDigest + " --refresh").exits(1).lacks("alicost digest")
		time.Sleep(3 * day)
		w.run(quietDigest + " --offline --alerts-only").exits(0).says("! These figures are 3 days old")
		w.run(quietDigest + " --offline").says("Last complete day, 2026-12-18")
	})
	on(t, 20, with(), func(w *world) {
		w.run("report bill --month last").exits(0)
		w.run(quietDigest + " --offline --alerts-only").exits(0).says("! These figures are 19 days old")
		old := " --alerts-only --file " + w.writeBill(dailyBill("Servers", 10, nil))
		w.run("digest" + old).exits(0).says("! These figures are 9 days old")
		w.run("digest --month last" + old).printsNothing()
	})
}

func TestADigestNamesWhatIsMissing(t *testing.T) {
	on(t, 20, demo.Options{Deny: []string{"QueryAccountBill"}}, func(w *world) {
		got := w.run(quietDigest + " --alerts-only").exits(0)
		got.says("! Missing: the forecast, the last day, unusual days, the largest movers", "QueryAccountBill")
		w.run(quietDigest).says("2026-12 so far").lacks("Unusual days since")
	})
	on(t, 20, demo.Options{Deny: []string{"QueryBillOverview"}}, func(w *world) {
		w.run("digest --alerts-only").exits(1).says("QueryBillOverview").lacks("alicost digest")
	})
	on(t, 20, with(), func(w *world) {
		monthly := " --file " + w.writeBill("账期,产品Code,实例ID,应付金额,币种\n2026-12,ecs,i-1,5,CNY\n2026-12,rds,r-1,-7,CNY\n")
		w.run("digest"+monthly).exits(0).says("no alerts", "so far: -¥2.00", "Missing: ", "the last day")
		w.run("digest --alerts-only" + monthly).printsNothing()

		w.configure("[[budget]]\nname = 'Euros'\namount = 1\ncurrency = 'EUR'\n" + budgetOf(1))
		w.run("digest --alerts-only").exits(0).says("! Missing: the budget Euros.", "! All: exceeded")
	})
}

func TestADigestFollowsFilterBasisAndMonth(t *testing.T) {
	on(t, 20, with(), func(w *world) {
		ledger := w.server.Ledger()
		w.run("digest --basis list").exits(0).says("List price\n  2026-12 so far: ¥" + ledger.Bill(december).List.Grouped(2))
		w.run("digest --basis amortized").exits(0).says("the days are payable", "No movers").lacks("Forecast")
		spike := november.Date(ledger.LastMonthSpike.Day)
		past := w.run("digest --month last").exits(0)
		past.says("2026-11: ¥"+ledger.Bill(november).Payable.Grouped(2), "! "+spike).lacks("Forecast")
		w.run("digest --filter day=2026-12-05").exits(0).says("cannot be filtered by day=2026-12-05").lacks("usual ¥")
		w.run("digest --filter product=none").exits(0).says("2026-12: no charges")
		calls := len(w.server.Calls())
		for _, flags := range []string{"--filter plan=x", "--month 2026-01..2026-02", "--month 2027-01"} {
			w.run("digest " + flags).exits(2)
		}
		if len(w.server.Calls()) != calls {
			t.Error("a mistake was found only after loading")
		}
	})
}

func TestADigestTellsWhatLapses(t *testing.T) {
	on(t, 20, with(), func(w *world) {
		got := w.run("digest --alerts-only").exits(0).says("Lapses within 14 days").lacks("balance")
		var list struct {
			Rows []struct{ ID, Name, Ends, Outlook string }
		}
		if err := json.Unmarshal([]byte(w.run("report expiring --within 30 --format json").stdout), &list); err != nil {
			t.Fatal(err)
		}
		told := 0
		for _, row := range list.Rows {
			date := row.Ends[:len(time.DateOnly)]
			isDue := date <= "2027-01-03" && row.Outlook != "renews" && row.Outlook != "used-up"
			line := regexp.MustCompile("! " + date + ", .*" + regexp.QuoteMeta(cmp.Or(row.Name, row.ID)) + ":")
			if line.MatchString(got.stdout) != isDue {
				t.Errorf("%v in %s", row, got)
			} else if isDue {
				told++
			}
		}
		lapsed, ahead, _ := strings.Cut(got.stdout, "Lapses within 14 days")
		if !strings.Contains(lapsed, "Lapsed already\n  ! 2026-12-10") || strings.Contains(ahead, ": lapsed") {
			t.Errorf("past and future are not apart in %s", got)
		}
		if told == 0 || told == len(list.Rows) {
			t.Errorf("%d of %d rows lapse", told, len(list.Rows))
		}
		for _, term := range []string{"type=Refund", "amount>100"} {
			w.run("digest --filter "+term).exits(0).says("What lapses cannot be filtered by "+term, "runs out")
		}
		// The balance covers about four weeks.
		time.Sleep(20 * day)
		w.run("digest --offline --alerts-only").exits(0).says("! The balance of")
	})
	on(t, 20, demo.Options{Deny: []string{"QueryResourcePackageInstances"}}, func(w *world) {
		w.run(quietDigest).exits(0).says("! Missing: resource packages that lapse.", "None in the lists that could be read")
	})
}

func TestADigestOfSeveralAccounts(t *testing.T) {
	spiked := demo.Options{Sister: 1, Doublings: []demo.Doubling{{Product: "oss", Month: december, Day: 18}}}
	onGroup(t, 20, map[string]demo.Options{"north": spiked, "south": {Sister: 3}}, func(w *world) {
		const digest = "digest --filter product=oss --profiles "
		figures := regexp.MustCompile(`¥([\d,.]+), .* on the usual ¥([\d,.]+)\n[^¥]*¥([\d,.]+)`)
		var sums [3]data.Money
		for _, profile := range []string{"north", "south"} {
			for i, figure := range figures.FindStringSubmatch(w.run(digest + profile).exits(0).stdout)[1:] {
				sums[i] = sums[i].Add(data.MustMoney(strings.ReplaceAll(figure, ",", "")))
			}
		}
		both := w.run(digest + "north,south").exits(0).says("! 2026-12-18, 对象存储 OSS (north)")
		both.says("  ¥"+sums[0].Grouped(2), "on the usual ¥"+sums[1].Grouped(2), "so far: ¥"+sums[2].Grouped(2))

		w.serve("south", demo.Options{Sister: 3, Deny: []string{"QueryAccountBill"}})
		w.run(digest+"north,south --cache-dir "+t.TempDir()).exits(0).says("! Missing: ", "profile south", "OSS (north)")
		w.serve("south", demo.Options{Sister: 3, Deny: []string{"QueryBillOverview"}})
		w.run(digest + "north,south --cache-dir " + t.TempDir()).exits(1).says("profile south").lacks("alicost digest")
	})
}

func TestADigestMissesNoLapseInSilence(t *testing.T) {
	on(t, 20, with(), func(w *world) {
		w.run("digest --alerts-only --filter product=oss").exits(0).says("OSS 回源流量包: runs out")
		// What expires in the next days is renewed already. The first listed date is in January.
		time.Sleep(16 * day)
		failing := []string{"QueryAvailableInstances"}
		w.server.SetFaults(demo.Faults{Rate: 1, Kinds: []demo.Fault{demo.ServerError}, Persistent: true, Operations: failing})
		got := w.run("digest").exits(0).lacks("These figures are")
		got.says("! Up to 16 days old, from 2026-12-20 10:00, UTC+8: what lapses.", "may have been renewed")
	})
	on(t, 20, demo.Options{Deny: expiryLists}, func(w *world) {
		w.run("digest").exits(0).says("! Missing: what lapses").lacks("The balance")
		time.Sleep(60 * day)
		w.run("digest --offline --alerts-only").exits(0).says("! The balance")
		failing := []string{"QueryAccountBalance"}
		w.server.SetFaults(demo.Faults{Rate: 1, Kinds: []demo.Fault{demo.ServerError}, Persistent: true, Operations: failing})
		w.run("digest --alerts-only").exits(0).says("! Not refreshed: the balance", "Up to 60 days old")
	})
}

func TestARefusedListNamesEveryActionThatMayAllowIt(t *testing.T) {
	for _, service := range []demo.Options{{Deny: []string{"QueryAvailableInstances"}}, with(demo.NotApplicable)} {
		on(t, 20, service, func(w *world) {
			w.run(quietDigest).exits(0).says("bss:DescribeInstances, bssapi:QueryAvailableInstances")
		})
	}
}
