package cli

import (
	"cmp"
	"fmt"
	"maps"
	"math/big"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

// earlySplitBill is the warning that even a sound service brings, until the 4th of the next month.
var earlySplitBill = regexp.MustCompile(`alicost: The split bill of \S+ is not final.*\n`)

// ownTeams has the buckets, domains and addresses that the simulator tags.
var ownTeams = map[string]string{
	"mall-product-images": "storefront", "mall-user-uploads": "storefront",
	"img.example.com": "storefront", "video.example.com": "storefront",
	"lakehouse-raw": "data platform", "lakehouse-curated": "data platform",
	"ml-checkpoints": "ml", "eip-j6c2m8v4b7xk1q5z9d3hr": "payments",
}

func ownTeam(i *demo.Instance) string      { return cmp.Or(ownTeams[i.SplitID], i.Tag("team")) }
func instanceTeam(i *demo.Instance) string { return i.Tag("team") }

// shares is amounts by "currency value".
type shares map[string]data.Money

func (s shares) add(key string, amount data.Money) {
	if s[key] = s[key].Add(amount); s[key].IsZero() {
		delete(s, key)
	}
}

func sharesOf(d document, by, figure string) shares {
	all := shares{}
	for _, row := range d.Rows {
		all.add(row["currency"]+" "+row[by], row.money(figure))
	}
	return all
}

func (w *world) sameShares(what string, got, want shares) {
	w.Helper()
	if !maps.Equal(got, want) || len(want) == 0 {
		w.Errorf("%s:\n%v, want\n%v", what, got, want)
	}
}

// addPlainShares divides each row of the ledger's bill in proportion to its charges, by largest remainder.
func addPlainShares(all shares, ledger demo.Ledger, month data.Month, valueOf func(*demo.Instance) string) shares {
	type billRow struct{ currency, owner, commodity, kind string }
	rowOf := func(i *demo.Instance, kind string) billRow {
		return billRow{ledger.CurrencyOf(i.Owner), i.Owner.ID, i.Commodity, kind}
	}
	billed, charges := map[billRow]data.Money{}, map[billRow]shares{}
	for _, line := range ledger.Settlements(month) {
		if row := rowOf(line.Instance, line.Type); line.Unsettled {
			all.add(row.currency+" (unsettled)", line.Payable)
		} else {
			billed[row], charges[row] = billed[row].Add(line.Payable), shares{}
		}
	}
	for _, line := range slices.AppendSeq(ledger.RoundingRows(month), ledger.Lines(month)) {
		if !line.Unsettled {
			charges[rowOf(line.Instance, line.Type)].add(valueOf(line.Instance), line.Payable)
		}
	}
	for row, total := range billed {
		for value, amount := range largestRemainder(total, charges[row]) {
			all.add(row.currency+" "+value, amount)
		}
	}
	return all
}

// largestRemainder takes weights of one sign.
func largestRemainder(total data.Money, weights shares) shares {
	units := func(m data.Money) *big.Int {
		n, _ := new(big.Int).SetString(strings.Replace(m.Abs().Fixed(10), ".", "", 1), 10)
		return n
	}
	sum := new(big.Int)
	for _, weight := range weights {
		sum.Add(sum, units(weight))
	}
	left := new(big.Int).Quo(units(total), big.NewInt(1e8)).Int64()
	cents, remainders := map[string]int64{}, map[string]*big.Int{}
	whole := big.NewInt(left)
	for value, weight := range weights {
		quotient, remainder := new(big.Int).QuoRem(new(big.Int).Mul(whole, units(weight)), sum, new(big.Int))
		cents[value], remainders[value] = quotient.Int64(), remainder
		left -= cents[value]
	}
	given := shares{}
	for place, value := range slices.SortedFunc(maps.Keys(weights), func(a, b string) int {
		return cmp.Or(remainders[b].Cmp(remainders[a]), cmp.Compare(a, b))
	}) {
		if int64(place) < left {
			cents[value]++
		}
		given[value] = data.FromUnits(1e8).Times(cents[value] * int64(total.Sign()))
	}
	return given
}

func TestChargebackIsAPlainAllocationOfTheLedger(t *testing.T) {
	valuesOf := map[string]func(*demo.Instance) string{
		"tag:team":       ownTeam,
		"account":        func(i *demo.Instance) string { return i.Owner.ID },
		"cost-unit":      func(i *demo.Instance) string { return i.CostUnit },
		"resource-group": func(i *demo.Instance) string { return i.ResourceGroup },
	}
	services := []demo.Options{
		{TwoCurrencies: true}, with(demo.KnownQuirks()...), with(demo.RoundingRows), {Seed: 5, Instances: 900},
	}
	for _, service := range sample(1, services) {
		on(t, 20, service, func(w *world) {
			ledger := w.server.Ledger()
			if !slices.ContainsFunc(ledger.Settlements(november), func(s demo.Settlement) bool { return s.Type == data.Refund }) {
				t.Fatal("the month has no refund")
			}
			for _, by := range sample(2, []string{"tag:team", "cost-unit", "account", "resource-group"}) {
				got := w.run("report chargeback --month 2026-11 --format json --by " + by).exits(0).lacks("split bill").json()
				w.sameShares(by, sharesOf(got, by, "amount"), addPlainShares(shares{}, ledger, november, valuesOf[by]))
				before := addPlainShares(shares{}, ledger, november-1, valuesOf[by])
				w.sameShares(by+" before", sharesOf(got, by, "before"), before)
			}
			for _, call := range w.server.Calls() {
				product := call.Params.Get("ProductCode")
				if call.Operation == "DescribeSplitItemBill" && !slices.Contains([]string{"oss", "cdn", "cbwp"}, product) {
					t.Errorf("the split bill was fetched for %q", product)
				}
			}
			// The open month has unsettled usage, and no final split bill.
			got := w.run("report chargeback --month 2026-11..2026-12 --format json --by tag:team").exits(0)
			got.says("The split bill of 2026-12 is not final", "is not settled yet")
			want := addPlainShares(addPlainShares(shares{}, ledger, november, ownTeam), ledger, december, instanceTeam)
			w.sameShares("a range", sharesOf(got.json(), "tag:team", "amount"), want)
		})
	}
}

func TestChargebackCountsAMemberOnceAndEachPayerApart(t *testing.T) {
	skipUnlessAll(t)
	onGroup(t, 20, withOverlaps(threeAccounts()), func(w *world) {
		want := shares{}
		for _, profile := range []string{"main", "retail", "intl"} {
			ledger := w.services[profile].Ledger()
			addPlainShares(want, ledger, november, ownTeam)
			got := w.report("chargeback --all-profiles --month last --by payer --among tag:team")
			w.same(profile, got.row("payer", ledger.Accounts[0].ID).money("amount"), w.novemberOf(profile))
		}
		got := w.report("chargeback --all-profiles --month last --by tag:team")
		w.sameShares("all", sharesOf(got, "tag:team", "amount"), want)
	})
}

func TestARefusedSplitBillIsWarnedOfWithTheAmountAtStake(t *testing.T) {
	for _, service := range sample(1, []demo.Options{{SplitOff: true}, {Deny: []string{"DescribeSplitItemBill"}}}) {
		on(t, 20, service, func(w *world) {
			ledger := w.server.Ledger()
			var atStake data.Money
			for _, line := range ledger.Settlements(november) {
				if slices.Contains([]string{"oss", "cdn", "cbwp"}, line.Product) {
					atStake = atStake.Add(line.Payable)
				}
			}
			got := w.run("report chargeback --month last --by tag:team --format json").exits(0)
			got.says("The split bill of 2026-11 cannot be had, so " + atStake.Grouped(2) + " CNY")
			want := addPlainShares(shares{}, ledger, november, instanceTeam)
			w.sameShares("teams", sharesOf(got.json(), "tag:team", "amount"), want)
			for _, flags := range []string{"--by account", "--by tag:team --filter product=ecs"} {
				w.run("report chargeback --month last " + flags).exits(0).lacks("split bill")
			}
		})
	}
}

func TestAChargebackIsProvisionalUntilTheSplitBillIsFinal(t *testing.T) {
	on(t, 4, demo.Options{}, func(w *world) {
		got := w.run("report chargeback --month last --by tag:team --format json").exits(0)
		if got.json().State != "provisional" || !earlySplitBill.MatchString(got.stderr) {
			t.Error(got)
		}
		time.Sleep(3 * time.Hour)
		w.run("report chargeback --month last --by tag:team").exits(0).says("· final").lacks("split bill")
	})
}

const sharingRules = `
[[category]]
name = "owner"
[[category.rule]]
filter = "tag:team=ml product=oss"
value = "Models"
[[category.rule]]
filter = "tag:team=storefront"
value = "Shop"
[[category.rule]]
filter = "product=nat,cdn"
split = "proportional"
`

func TestNoFilterOrGroupingMovesACentOfAChargeback(t *testing.T) {
	on(t, 20, demo.Options{TwoCurrencies: true}, func(w *world) {
		w.configure(sharingRules)
		for _, flags := range sample(1, []string{
			"--month 2026-11..2026-12", "--month last --basis amortized",
			"--month last --basis list", "--month this --basis cash",
		}) {
			line := "chargeback " + flags
			whole := w.report(line)
			for _, halves := range sample(2, [][2]string{
				{"product=oss,nat", "product!=oss,nat"}, {"region=cn-hangzhou", "region!=cn-hangzhou"},
				{"tag:env=prod", "tag:env!=prod"}, {"split-item~mall", "split-item!~mall"}, {"instance~订单", "instance!~订单"},
			}) {
				var both document
				for _, filter := range halves {
					both.Rows = append(both.Rows, w.report(line+" --by instance,category:owner --filter '"+filter+"'").Rows...)
				}
				for _, figure := range []string{"amount", "shared"} {
					want := sharesOf(whole, "category:owner", figure)
					w.sameShares(line+" "+halves[0], sharesOf(both, "category:owner", figure), want)
				}
				hasFraction := func(r record) bool { return r.money("amount") != r.money("amount").Round(2) }
				if at := slices.IndexFunc(both.Rows, hasFraction); at >= 0 {
					t.Errorf("%v is not in whole cents", both.Rows[at])
				}
			}
		}
	})
}

func TestABucketsOwnTagDecidesItsRuleAndItsPartOfSharedCost(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		w.configure(sharingRules)
		got := w.run("report chargeback --month last --format json").exits(0).lacks("matches nothing").json()
		models := w.sum("2026-11", func(c charge) bool { return c.SplitID == "ml-checkpoints" })
		shop := w.sum("2026-11", func(c charge) bool { return ownTeam(c.Instance) == "storefront" })
		shared := w.sum("2026-11", func(c charge) bool {
			return (c.Product == "nat" || c.Product == "cdn") && ownTeam(c.Instance) != "storefront"
		})
		row := got.row("category:owner", "Models")
		for figure, want := range map[string]data.Money{"direct": models, "shared": shared.Scale(models, models.Add(shop))} {
			// The bill takes under a cent a day off each of a few resources.
			if row.money(figure).Sub(want).Abs().Cmp(data.MustMoney("0.31")) > 0 {
				t.Errorf("%s is %v, want %v less its rounding", figure, row.money(figure), want)
			}
		}
		w.same("the total", got.totalIn("CNY").money("amount"), w.server.Ledger().Bill(november).Payable)
	})
}

func TestAnAmortizedChargebackAddsUpToTheAmortizedCost(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		var total, rounding data.Money
		want := shares{}
		for share := range w.server.Ledger().Amortized(november) {
			total = total.Add(share.Current.Payable)
			want.add("CNY "+ownTeam(share.Instance), share.Current.Payable)
			if share.SplitID != "" { // the split bill comes before it, so it is shared out anew
				rounding = rounding.Add(share.Current.Rounding)
			}
		}
		got := w.run("report chargeback --month last --by tag:team --basis amortized --format json").lacks("split bill").json()
		w.same("the total", got.totalIn("CNY").money("amount"), total.Round(2))
		for team, amount := range sharesOf(got, "tag:team", "amount") {
			if amount.Sub(want[team]).Abs().Cmp(rounding) > 0 {
				t.Errorf("%s has %v, want %v", team, amount, want[team])
			}
		}
	})
}

func TestAChargebackOfAnExportChargesItsGapsToNobody(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		for _, month := range sample(1, []data.Month{december, november}) {
			ledger := w.server.Ledger()
			want := addPlainShares(shares{}, ledger, month, func(i *demo.Instance) string { return i.Owner.ID })
			path := w.export("--month "+month.String(), "out.csv").path
			got := w.run("report chargeback --by account --format json --file " + path).exits(0).lacks("unexplained").json()
			w.same("the total", got.totalIn("CNY").money("amount"), ledger.Bill(month).Payable)
			if unsettled := got.row("account", "(unsettled)").money("amount"); unsettled != want["CNY (unsettled)"] {
				t.Errorf("%v is unsettled, want %v", unsettled, want["CNY (unsettled)"])
			}
			for account, amount := range sharesOf(got, "account", "amount") {
				// The export has the rounding by product, and not by account.
				if amount.Sub(want[account]).Abs().Cmp(ledger.Bill(month).Rounding) > 0 {
					t.Errorf("%s has %v, want %v", account, amount, want[account])
				}
			}
		}
	})
}

func TestTheBillSaysHowFarItsDetailIsOffAndPointsToChargeback(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		got := w.run("report bill --month last --by tag:team --format json")
		gap := got.json().totalIn("CNY").money("amount").Sub(w.server.Ledger().Bill(november).Payable)
		got.says(gap.Grouped(2)+" CNY more than the bill", "alicost report chargeback")
		w.run("report bill --month this --by region").says("CNY less than the bill").lacks("chargeback")
		w.run("report bill --month last --by product --filter tag:team=ml").exits(0).lacks("than the bill")
	})
}

func TestEachShareOpensAndTheUnassignedAreOneKeyAway(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		w.configure(sharingRules)
		w.explore("--month this", func(e *explorer) {
			top, _ := e.press("C").page()
			unassigned, _ := e.press("u").page()
			w.same("the unassigned", unassigned.totalIn("CNY").money("amount"), top.row("category:owner", "").money("amount"))
			if unassigned.flag("by") != "instance" {
				t.Errorf("u opened %s", unassigned.command)
			}
			e.press("esc")
			at := slices.IndexFunc(top.Rows, func(r record) bool { return r["category:owner"] == "(unsettled)" })
			o := e.open(top, e.selectRow(top, at))
			e.addsUp(o)
			e.printsFiguresOf(*o.child)
			e.descend(diceOf(0), e.addsUp)
		})
	})
}

func TestAChargebacksWorkbookKeepsItsUsersText(t *testing.T) {
	long := strings.Repeat("长", 40)
	teams := []string{
		"_x0041_", "_x005F_x0041_", "_x0041_x0042_", "=1+1", "a/b", "A:B", "'q'", "history", "summary", long, long + "2", "007",
	}
	sheets := []string{
		"Summary", "-x0041_", "-x005F-x0041_", "-x0041-x0042_", "=1+1", "a-b", "A-B (2)", "q", "history (2)", "summary (2)",
		strings.Repeat("长", 31), strings.Repeat("长", 27) + " (2)", "007",
	}
	bill := "账期,产品Code,实例ID,实例昵称,实例标签,应付金额,币种\n"
	for i, team := range teams {
		bill += fmt.Sprintf("2026-11,ecs,i-%d,%s,key:team value:%[2]s,%d.001,CNY\n", i, team, 20-i)
	}
	on(t, 20, demo.Options{}, func(w *world) {
		path := filepath.Join(w.home, "teams.xlsx")
		w.run("report chargeback --by tag:team --output " + path + " --file " + w.writeBill(bill)).exits(0)
		book, err := excelize.OpenFile(path)
		if err != nil {
			t.Fatal(err)
		}
		defer book.Close()
		if got := book.GetSheetList(); !slices.Equal(got, sheets) {
			t.Fatalf("the sheets are %q", got)
		}
		summary, _ := book.GetRows("Summary")
		for i, team := range teams {
			own, _ := book.GetRows(sheets[i+1])
			line, item, total := summary[3+i], own[4], own[5]
			if line[0] != team || item[2] != team || total[len(total)-1] != line[2] {
				t.Errorf("%s has %q in the summary, and %q", team, line, own)
			}
		}
		// 20 + 19 + … + 9, and twelve tenths of a cent.
		got := slices.Concat(summary[3+len(teams)], summary[6+len(teams)])
		want := []string{"Total", "CNY", "174.01", "CNY", "174.01", "174.01", "0.00", "0.00", "0.00"}
		if !slices.Equal(got, want) {
			t.Errorf("the total and the bill are %q", got)
		}
	})
}

func TestAChargebackOfTooManyValuesIsNoWorkbook(t *testing.T) {
	on(t, 20, with(), func(w *world) {
		var lines []string
		for account := range 1001 {
			lines = append(lines, flat(fmt.Sprint(account+1), 1, november, 30, 30))
		}
		path := filepath.Join(w.home, "out.xlsx")
		w.run("report chargeback --by account --output "+path+w.accountFile("a.csv", lines...)).exits(1).
			says("1,001 sheets", "CSV")
		if _, err := os.Stat(path); err == nil {
			t.Error("a file was left")
		}
	})
}
