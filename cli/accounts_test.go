package cli

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/report"
)

// threeAccounts is a company, and a sister on each site.
func threeAccounts() map[string]demo.Options {
	known := demo.KnownQuirks()
	return map[string]demo.Options{
		"main": {Quirks: known}, "retail": {Sister: 1}, "intl": {Sister: 2, International: true, Quirks: known},
	}
}

// withOverlaps adds a second key of the company, and the key of one of its members.
func withOverlaps(group map[string]demo.Options) map[string]demo.Options {
	group["spare"] = group["main"]
	group["member"] = demo.Options{MemberAlone: true, Quirks: group["main"].Quirks}
	return group
}

func (w *world) novemberOf(profile string) data.Money {
	return w.services[profile].Ledger().Bill(november).Payable
}

var (
	rowKeys = []string{
		"currency", "product", "instance", "account", "subscription", "type", "month", "day", "region", "item", "split-item",
		"plan", "tag:team", "spec", "bar", "comparison", "budget", "cause_name", "id",
	}
	additive = []string{
		"amount", "list", "discount", "coupons", "before", "change", "previous", "remaining", "billed", "waste", "saved",
		"usual", "forecast", "expected", "found", "rounding", "unsettled", "unexplained", "monthly",
	}
)

// addFigures sums each figure of a document by what its row is of.
func addFigures(sums map[string]data.Money, d document) {
	for part, records := range map[string][]record{"total": d.Totals, "row": d.Rows, "cause": d.Causes} {
		for _, r := range records {
			key := part
			if part == "cause" {
				key += " " + r["cause"]
			}
			for _, name := range rowKeys {
				// An instance's spec and region are remarks, and a budget without charges has no currency of its own.
				isRemark := r["instance"] != "" && (name == "spec" || name == "region")
				if r[name] != "" && !isRemark {
					key += " " + r[name]
				}
			}
			for _, name := range additive {
				sums[key+": "+name] = sums[key+": "+name].Add(r.money(name))
			}
		}
	}
	maps.DeleteFunc(sums, func(_ string, sum data.Money) bool { return sum.IsZero() })
}

func (w *world) hasSums(what string, got document, want map[string]data.Money) {
	w.Helper()
	sums := map[string]data.Money{}
	addFigures(sums, got)
	all := maps.Clone(want)
	maps.Copy(all, sums)
	for _, key := range slices.Sorted(maps.Keys(all)) {
		if sums[key] != want[key] {
			w.Fatalf("%s: %s is %v, want %v", what, key, sums[key], want[key])
		}
	}
}

func TestEachFigureOfSeveralAccountsIsTheSumOfEachAlone(t *testing.T) {
	seeded(t, cases{1, len(daysOfMonth)}, demo.Options{}, func(w *world, d dice, _ int) {
		w.addProfiles(withOverlaps(threeAccounts()))
		w.configure("[[budget]]\nname = 'All'\namount = 1000000\ncurrency = 'CNY'\n")
		for _, q := range sample(3, d.everyReport()) {
			// In the bill an amount tests a product's cost in all the accounts.
			if q.kind == report.Bill && strings.Contains(q.filter, "amount") {
				continue
			}
			profiles := []string{"main", "retail", "intl"}
			if q.kind == report.Budgets {
				profiles = profiles[:2] // alone, the third would refuse a budget in CNY
			}
			w.isSumOfEach(q, profiles, d)
		}
	})
}

func (w *world) isSumOfEach(q question, profiles []string, d dice) {
	w.Helper()
	want := map[string]data.Money{}
	isRefused := false
	for _, profile := range profiles {
		alone := w.run(q.String() + " --profile " + profile)
		isRefused = isRefused || alone.code != 0
		if alone.code == 0 {
			addFigures(want, alone.json())
		}
	}
	overlapping := append(slices.Clone(profiles), "member", "spare")
	d.Shuffle(len(overlapping), func(i, j int) { overlapping[i], overlapping[j] = overlapping[j], overlapping[i] })
	for _, list := range [][]string{profiles, overlapping} {
		together := w.run(q.String() + " --profiles " + strings.Join(list, ","))
		if isRefused != (together.code != 0) {
			w.Fatalf("an account alone was refused: %v, but %s", isRefused, together)
		}
		if !isRefused {
			w.hasSums(together.line, together.json(), want)
		}
	}
}

func TestTheBillByPayerIsEachAccountsOwn(t *testing.T) {
	onGroup(t, 20, threeAccounts(), func(w *world) {
		bill := w.report("bill --all-profiles --month last --by payer")
		for profile, server := range w.services {
			row := bill.row("payer_name", profile)
			w.same(profile, row.money("amount"), w.novemberOf(profile))
			if ledger := server.Ledger(); row["payer"] != ledger.Accounts[0].ID || row["currency"] != ledger.Currency {
				t.Errorf("%s is %v", profile, row)
			}
		}
		if plain := w.report("bill --all-profiles --month last"); plain.row("product", "ecs") == nil {
			t.Errorf("the default grouping gave %v", plain.Rows[0])
		}
		one := w.report("bill --all-profiles --month last --filter payer=retail")
		w.same("one payer", one.totalIn("CNY").money("amount"), w.novemberOf("retail"))
		alone := w.report("reserved --profile retail --month last --by payer")
		if alone.row("payer_name", "retail") == nil {
			t.Errorf("a single profile's payer is %v", alone.Rows)
		}
	})
}

func TestAnAmountTestsAProductInAllTheAccounts(t *testing.T) {
	onGroup(t, 20, threeAccounts(), func(w *world) {
		var sum data.Money
		for _, profile := range []string{"main", "retail"} {
			w.server = w.services[profile]
			sum = sum.Add(w.billed("2026-11", "ecs"))
		}
		got := w.report(fmt.Sprintf("bill --all-profiles --month last --filter 'amount>=%s'", sum))
		w.same("ecs", got.totalIn("CNY").money("amount"), sum)
	})
}

func TestWhatTwoProfilesShareCountsOnceWithANote(t *testing.T) {
	onGroup(t, 20, withOverlaps(threeAccounts()), func(w *world) {
		for list, note := range map[string]string{
			"main,spare":  "main and spare are one account",
			"main,member": "charges of member are on the bill of main",
			"member,main": "charges of member are on the bill of main",
		} {
			got := w.run("report bill --month last --format json --profiles " + list).exits(0).says(note).isSilent()
			w.same(list, got.json().totalIn("CNY").money("amount"), w.novemberOf("main"))
		}
		apart := w.run("report bill --month last --format json --profiles member,retail").exits(0).lacks("once")
		want := w.novemberOf("member").Add(w.novemberOf("retail"))
		w.same("a member without its payer", apart.json().totalIn("CNY").money("amount"), want)
	})
}

func TestAMemberWhoseOwnBillDiffersBringsAWarning(t *testing.T) {
	onGroup(t, 20, map[string]demo.Options{"main": {}, "member": {MemberAlone: true, Seed: 7}}, func(w *world) {
		own := w.novemberOf("member").Grouped(2)
		w.run("report bill --month last --all-profiles").exits(0).says("profile member: Its own bill of 2026-11 is " + own)
	})
}

func TestAFailedAccountFailsEveryCommandByName(t *testing.T) {
	services := map[string]demo.Options{
		"refused": {Sister: 1, Deny: operationNames()},
		"down":    {Sister: 1, Faults: always(demo.ServerError).Faults},
	}
	for name, broken := range sampleOf(1, services) {
		t.Run(name, func(t *testing.T) {
			onGroup(t, 20, map[string]demo.Options{"main": {}, "retail": broken}, func(w *world) {
				lines := []string{"check", "export --output " + w.home + "/focus.csv", "digest", "report bill"}
				for _, q := range sample(2, plainQuestions()) {
					lines = append(lines, q.String())
				}
				w.configure("[[budget]]\nname = 'All'\namount = 1\n")
				for _, line := range lines {
					if got := w.run(line + " --all-profiles").exits(1).says("profile retail: "); got.stdout != "" {
						t.Error(got)
					}
				}
				w.run("doctor --all-profiles").exits(1).says("profile main", "profile retail", "FAILED")
				w.run("sync --all-profiles --months 1").exits(1).says("profile main: 2026-12", "alicost: profile retail: ")
			})
		})
	}
}

func TestAProfileThatCannotBeOpenedIsAFailedAccount(t *testing.T) {
	onGroup(t, 20, threeAccounts(), func(w *world) {
		path := w.home + "/.aliyun/config.json"
		text, _ := os.ReadFile(path)
		w.write(".aliyun/config.json", strings.Replace(string(text), `"access_key_id":"retail"`, `"access_key_id":""`, 1))
		w.run("report bill --all-profiles").exits(1).says("profile retail: ")
		w.explore("--all-profiles", func(e *explorer) { e.shows("without retail") })
	})
}

func TestAnAccountWithoutOptionalDataIsNamedWhereThatIsTheFigure(t *testing.T) {
	plans := []string{"DescribeResourceUsageDetail", "DescribeSavingsPlansUsageDetail"}
	group := map[string]demo.Options{"main": {}, "retail": {Sister: 1, AmortizationOff: true, Deny: plans}}
	onGroup(t, 20, group, func(w *world) {
		for _, line := range []string{"amortization", "waterfall", "ahead", "bill --basis amortized", "reserved"} {
			w.run("report " + line + " --all-profiles --month last").exits(1).says("profile retail: ")
		}
		w.run("check --all-profiles --month last").exits(0).says("A part is left out. profile retail: ")
		w.explore("--all-profiles --month last", func(e *explorer) {
			e.lacks("without retail")
			e.press("3").shows("Partial, without retail", "Amortized cost of 2026-11", "profile retail: ")
			e.press("4").shows("Partial, without retail", w.services["main"].Ledger().IdlePlan)
		})
	})
}

func (e *explorer) shows(texts ...string) *explorer {
	e.Helper()
	for _, text := range texts {
		if !strings.Contains(e.screen(), text) {
			e.Errorf("want %q after %s", text, e)
		}
	}
	return e
}

func (e *explorer) lacks(text string) *explorer {
	e.Helper()
	if strings.Contains(e.screen(), text) {
		e.Errorf("want no %q after %s", text, e)
	}
	return e
}

func TestTheExplorerShowsTheOthersAndOffersToLeaveAFailedAccountOut(t *testing.T) {
	group := threeAccounts()
	group["retail"] = demo.Options{Sister: 1, Deny: operationNames()}
	onGroup(t, 20, group, func(w *world) {
		w.configure("[[budget]]\nname = 'All'\namount = 9000000\ncurrency = 'CNY'\n")
		w.explore("--all-profiles --month last", func(e *explorer) {
			total := w.novemberOf("main").Grouped(2)
			e.shows("Partial, without retail", total, "· partial", "profile retail: ", "L leaves it out")
			if _, isExported := e.export(); isExported {
				t.Error("a partial bill was exported")
			}
			e.press("B").shows("cannot tell").lacks("within").press("esc")
			e.press("5").shows("Partial, without retail")
			e.press("1 L").shows(total, "· final").lacks("retail")
			if command := e.command(); !strings.Contains(command, "--profiles intl,main") {
				t.Errorf("copied %s", command)
			}
		})
	})
}

func TestBillOpensByPayerWithEachBalance(t *testing.T) {
	onGroup(t, 20, threeAccounts(), func(w *world) {
		w.explore("--all-profiles --month last", func(e *explorer) {
			for profile, server := range w.services {
				available := server.Ledger().Cash.Add(data.Whole(500_000))
				e.shows(profile, w.novemberOf(profile).Grouped(2), available.Grouped(2))
			}
			e.commandAgrees()
			opened, _ := e.press("enter").export()
			w.same("the first payer, opened", opened.totalIn("CNY").money("amount"), w.novemberOf("main"))
		})
	})
}

func TestEveryRowOfSeveralAccountsOpensIntoRowsThatAddUpToIt(t *testing.T) {
	seeded(t, cases{1, len(routes)}, demo.Options{}, func(w *world, d dice, seed int) {
		// The member and the second key leave the company's own books, which the remainders are checked against.
		w.addProfiles(withOverlaps(map[string]demo.Options{"main": {}}))
		w.server = w.services["main"]
		drawn := d.trip(seed)
		drawn.question.basis += " --profiles member,main,spare"
		w.follow(drawn, func(e *explorer) { e.descend(d, e.addsUp) })
	})
}

func TestTickingAProfileFetchesNothingAgainForTheOthers(t *testing.T) {
	onGroup(t, 20, threeAccounts(), func(w *world) {
		w.explore("--profile main --month last", func(e *explorer) {
			calls := len(w.services["main"].Calls())
			e.press(":").answer("tick retail")
			e.shows(w.novemberOf("main").Add(w.novemberOf("retail")).Grouped(2))
			if again := w.services["main"].Calls()[calls:]; len(again) > 0 {
				t.Errorf("fetched %v", again)
			}
			e.press(":").shows("[x]").answer("tick main")
			e.shows(w.novemberOf("retail").Grouped(2))
			e.press(":").answer("tick retail")
			e.shows("One profile has to stay.")
		})
	})
}

func TestAGroupIsReadOfflineOverTheDaysThatAllOfItHolds(t *testing.T) {
	onGroup(t, 10, threeAccounts(), func(w *world) {
		w.run("sync --profile retail --months 2").exits(0)
		time.Sleep(5 * day)
		w.run("sync --profile main --months 2").exits(0)
		w.run("report bill --offline --all-profiles").exits(1).says("profile intl: ", "alicost sync")

		changes := w.report("changes --no-causes --offline --profiles main,retail")
		var want data.Money
		isEarly := func(c charge) bool { return c.Day <= 8 }
		for _, profile := range []string{"main", "retail"} {
			w.server = w.services[profile]
			want = want.Add(w.sum("2026-12", isEarly)).Sub(w.sum("2026-11", isEarly))
		}
		w.same("the change over "+changes.Compared, changes.totalIn("CNY").money("change"), want)

		if err := os.RemoveAll(w.home + "/.aliyun"); err != nil {
			t.Fatal(err)
		}
		copied := w.report("bill --month last --offline --all-profiles").totalIn("CNY")
		w.same("a copied cache", copied.money("amount"), w.novemberOf("main").Add(w.novemberOf("retail")))
	})
}

func TestAGroupsExportAddsUpToItsBills(t *testing.T) {
	onGroup(t, 20, withOverlaps(threeAccounts()), func(w *world) {
		path := w.home + "/focus.parquet"
		w.run("export --all-profiles --month last --output " + path).exits(0).says("count once")
		bill := w.report("bill --by payer --file " + path)
		for _, profile := range []string{"main", "retail", "intl"} {
			id := w.services[profile].Ledger().Accounts[0].ID
			w.same(profile, bill.row("payer", id).money("amount"), w.novemberOf(profile))
		}
		if len(bill.Rows) != 3 {
			t.Errorf("the payers are %v", bill.Rows)
		}
	})
}

func TestTheMostDirectChoiceOfProfilesWins(t *testing.T) {
	onGroup(t, 20, threeAccounts(), func(w *world) {
		w.configure("profiles = ['main', 'retail']\nsite = 'china'\n")
		for flags, want := range map[string]int{"": 2, "--profile retail": 1, "--all-profiles": 3, "--profiles intl": 1} {
			if got := w.report("bill --by payer " + flags).Rows; len(got) != want {
				t.Errorf("%q gave %v", flags, got)
			}
		}
		for flags, said := range map[string]string{
			"--profile main --profiles retail": "exclude each other",
			"--profiles main --all-profiles":   "exclude each other",
			"--profiles main,nosuch":           "no profile named nosuch",
			"--all-profiles --site intl":       "its own site",
		} {
			w.run("report bill " + flags).exits(2).says(said)
		}
	})
}

func TestClearingTheCacheOfSomeProfilesSparesTheOthers(t *testing.T) {
	onGroup(t, 20, threeAccounts(), func(w *world) {
		w.run("report bill --all-profiles --month last").exits(0)
		w.run("cache clear --profiles main,intl").exits(0)
		id := func(profile string) string { return w.services[profile].Ledger().Accounts[0].ID }
		w.run("cache list").exits(0).says(id("retail")).lacks(id("main")).lacks(id("intl"))
	})
}

func TestAnAccountNarrowsTheCacheWhateverProfilesAreConfigured(t *testing.T) {
	onGroup(t, 20, threeAccounts(), func(w *world) {
		w.run("report bill --all-profiles --month last").exits(0)
		w.configure("profiles = ['main', 'retail']")
		id := func(profile string) string { return w.services[profile].Ledger().Accounts[0].ID }
		w.run("cache clear --profiles ,").exits(2).says("names no profile")
		w.run("cache clear --profiles main,retail --account " + id("retail")).exits(2).says("exclude each other")
		w.run("cache clear --account " + id("retail")).exits(0)
		w.run("cache list").exits(0).says(id("main"), id("intl")).lacks(id("retail"))
	})
}

func TestRepeatedListsOfProfilesAreJoined(t *testing.T) {
	onGroup(t, 20, threeAccounts(), func(w *world) {
		got := w.report("bill --month last --profiles main --profiles retail").totalIn("CNY").money("amount")
		w.same("the bill", got, w.novemberOf("main").Add(w.novemberOf("retail")))
	})
}

func TestAMembersAmortizedRowsAreItsPayersWhicheverOfThemCanBeRead(t *testing.T) {
	onGroup(t, 20, map[string]demo.Options{"main": {AmortizationOff: true}, "member": {MemberAlone: true}}, func(w *world) {
		want := sums{}
		for _, line := range w.services["main"].Ledger().Settlements(november) {
			want.add("CNY", line.Product, line.Payable)
		}
		w.export("--all-profiles --month last", "focus.csv").adds(want, "EffectiveCost")
	})
	onGroup(t, 20, map[string]demo.Options{"main": {}, "member": {MemberAlone: true, AmortizationOff: true}}, func(w *world) {
		alone := w.report("amortization --month last --profile main").totalIn("CNY").money("amount")
		w.same("the group", w.report("amortization --month last --all-profiles").totalIn("CNY").money("amount"), alone)
	})
}

func TestAMembersNewerOrdersDoNotLeakBesideItsPayersOlderRows(t *testing.T) {
	onGroup(t, 5, map[string]demo.Options{"main": {}, "member": {MemberAlone: true}}, func(w *world) {
		w.run("sync --profile main").exits(0)
		time.Sleep(15 * day)
		w.run("sync --profile member").exits(0)
		alone := w.report("amortization --offline --profile main")
		together := w.report("amortization --offline --all-profiles")
		if difference := firstDifference(together.figures(), alone.figures()); difference != "" {
			t.Error(difference)
		}
	})
}

func TestEitherKeyOfAnAccountNamesItInAFilter(t *testing.T) {
	onGroup(t, 20, withOverlaps(threeAccounts()), func(w *world) {
		for _, list := range []string{"retail,main,spare", "retail,spare,main"} {
			for filter, payer := range map[string]string{"payer=spare": "main", "payer=main": "main", "payer!=spare": "retail"} {
				got := w.report("bill --month last --profiles " + list + " --filter " + filter).totalIn("CNY").money("amount")
				w.same(filter+" of "+list, got, w.novemberOf(payer))
			}
		}
	})
}

func TestABudgetOfAPayerThatIsNotReadIsNotWithin(t *testing.T) {
	onGroup(t, 20, withOverlaps(threeAccounts()), func(w *world) {
		budget := "[[budget]]\nname = '%s'\nfilter = 'payer=%[1]s'\namount = 1000\n"
		w.configure(fmt.Sprintf(budget, "member") + fmt.Sprintf(budget, "retail"))
		for _, row := range w.report("budgets --month last --profiles main,member").Rows {
			if row["verdict"] != "unknown" || row["amount"] != "" {
				t.Errorf("got %v", row)
			}
		}
		w.run("digest --profiles main,member").exits(0).says("retail: cannot tell")
	})
}

func TestAFilterDoesNotHideThatAPossiblePayerFailed(t *testing.T) {
	group := map[string]demo.Options{"main": {Deny: operationNames()}, "member": {MemberAlone: true}}
	onGroup(t, 20, group, func(w *world) {
		w.run("report bill --month last --all-profiles --filter payer=member").exits(0).
			says("The bill of main for 2026-11 could not be read")
	})
}
