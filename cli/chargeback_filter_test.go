package cli

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

// categoryOf takes each rule as its filter and then what it does with those rows.
func categoryOf(name string, rules ...[2]string) string {
	text := fmt.Sprintf("[[category]]\nname = %q\n", name)
	for _, rule := range rules {
		text += fmt.Sprintf("[[category.rule]]\nfilter = %q\n%s\n", rule[0], rule[1])
	}
	return text
}

const (
	givesA, givesB = `value = "A"`, `value = "B"`
	inThirds       = `split = {A = 1, B = 2}`
	inProportion   = `split = "proportional"`
)

func splits(i *demo.Instance) bool { return slices.Contains([]string{"oss", "cdn", "cbwp"}, i.Product) }

func (d dice) chargebackCategory(name string) string {
	first := pick(d, "split-item~mall", "split-item~mall", "tag:env=prod", "instance~订单", "day>=2026-11-15", "item~流量")
	last := [2]string{pick(d, "product=nat,cdn,slb", "region=cn-hangzhou"), pick(d, inThirds, inProportion, givesA)}
	return categoryOf(name, [2]string{first, givesA}, [2]string{"product=ecs", givesB}, last)
}

func TestComplementaryFiltersAddUpToAChargebackOrAreRefused(t *testing.T) {
	for seed := range 2 + 60*rounds() {
		d := diceOf(seed)
		service := pick(d, []demo.Options{{}, with(demo.RoundingRows), {SplitOff: true}, {TwoCurrencies: true}}...)
		on(t, 20, service, func(w *world) {
			rules := d.chargebackCategory("j") + d.chargebackCategory("k")
			w.configure(rules)
			by := pick(d, "tag:team", "tag:team", "category:j", "account", "instance", "region", "split-item", "category:k")
			line := fmt.Sprint("report chargeback --format json --by ", by,
				pick(d, "", " --among tag:team", " --among category:j", " --among account"),
				pick(d, " --month last", " --month last", " --month this", " --month last --basis amortized"))
			terms := []string{"category:k=A", "split-item~mall", "category:j=B", "tag:env=prod", "region~zhou"}
			for _, term := range sample(2, terms) {
				if !w.halvesAddUp(line, by, term) {
					t.Fatalf("seed %d, with\n%s", seed, rules)
				}
			}
		})
	}
}

// halvesAddUp lets a question be refused only for a rule that its rows cannot answer.
func (w *world) halvesAddUp(line, by, term string) bool {
	w.Helper()
	at := strings.IndexAny(term, "=~")
	var all []document
	for _, filter := range []string{"", " --filter " + term, " --filter " + term[:at] + "!" + term[at:]} {
		got := w.run(line + filter)
		isGivenReason := func(reason string) bool { return strings.Contains(got.stderr, reason) }
		if got.code != 0 && slices.ContainsFunc([]string{"--among category:", "amortized rows lack"}, isGivenReason) {
			return true
		}
		all = append(all, got.exits(0).json())
	}
	both := document{Rows: slices.Concat(all[1].Rows, all[2].Rows)}
	w.sameShares(line+" "+term, sharesOf(both, by, "amount"), sharesOf(all[0], by, "amount"))
	return !w.Failed()
}

func TestAChargebacksRuleOnSplitItemsTakesBucketsAndInstances(t *testing.T) {
	type situation struct {
		service demo.Options
		month   data.Month
		warning string
	}
	for _, c := range sample(1, []situation{
		{demo.Options{SplitOff: true}, november, "cannot be had"},
		{demo.Options{}, november, ""},
		{demo.Options{}, december, "is not final"},
	}) {
		on(t, 20, c.service, func(w *world) {
			w.configure(categoryOf("k", [2]string{"split-item~mall", givesA}, [2]string{"product=ecs", givesB}))
			got := w.run("report chargeback --format json --month " + c.month.String()).exits(0)
			want := addPlainShares(shares{}, w.server.Ledger(), c.month, func(i *demo.Instance) string {
				return valueBySplitItem(i, c.warning == "")
			})
			w.sameShares(c.warning, sharesOf(got.json(), "category:k", "amount"), want)
			if c.warning == "" {
				got.lacks("split bill")
			} else {
				got.says("The split bill of " + c.month.String() + " " + c.warning + ", so ")
			}
		})
	}
}

func valueBySplitItem(i *demo.Instance, hasSplitBill bool) string {
	item := i.ID + " " + i.Name
	if hasSplitBill && splits(i) {
		item = cmp.Or(i.SplitID, i.ID) + " " + cmp.Or(i.SplitName, i.Name)
	}
	switch {
	case strings.Contains(item, "mall"):
		return "A"
	case i.Product == "ecs":
		return "B"
	}
	return ""
}

func TestAnAmortizedChargebacksInstancesAreTheirOwnSplitItems(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		w.configure(categoryOf("k", [2]string{"split-item~mall", givesA}))
		var want data.Money
		for share := range w.server.Ledger().Amortized(november) {
			if valueBySplitItem(share.Instance, true) == "A" {
				want = want.Add(share.Current.Payable)
			}
		}
		got := w.report("chargeback --month last --basis amortized").row("category:k", "A").money("amount")
		// The buckets share their instance's rounding anew, which is under a cent a day for each.
		if got.Sub(want).Abs().Cmp(data.Whole(1)) > 0 {
			t.Errorf("A has %v, want %v", got, want)
		}
	})
}

func TestAChargebackRefusesCategoriesThatWouldMoveItsCents(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		w.configure(categoryOf("dated", [2]string{"day>=2026-11-15", givesA}) +
			categoryOf("items", [2]string{"item~流量", givesA}) +
			categoryOf("j", [2]string{"product=nat", inThirds}) + categoryOf("k", [2]string{"product=nat", inThirds}))
		for flags, reason := range map[string]string{
			"--by tag:team --filter category:dated=A":             "--among category:dated",
			"--by tag:team,category:items":                        "--among category:items",
			"--by tag:team --filter 'category:j=A category:k!=A'": "both split cost",
		} {
			w.run("report chargeback --month last " + flags).exits(2).says(reason)
		}
	})
}

func TestAChargebackGivesNoChangeBetweenInstancesAndBuckets(t *testing.T) {
	on(t, 3, demo.Options{}, func(w *world) {
		time.Sleep(7 * time.Hour) // the bill is final, and the split bill is not
		line := "report chargeback --month last --format json --by tag:team"
		got := w.run(line).exits(0).says("No change is given, as 2026-11 goes by instances where 2026-10 goes by buckets")
		if change := got.json().totalIn("CNY")["change"]; change != "" {
			t.Errorf("the change is %s", change)
		}
		ofECS := w.run(line + " --filter product=ecs").exits(0).json().totalIn("CNY")
		w.same("the change of ECS", ofECS.money("change"), w.billed("2026-11", "ecs").Sub(w.billed("2026-10", "ecs")))
	})
}

func TestASplitBillThatBreaksOffFailsOnlyTheChargebacksItCouldMove(t *testing.T) {
	faults := demo.Faults{Script: []demo.ScriptedFault{
		{Operation: "DescribeSplitItemBill", Call: 1, Fault: demo.Throttling, Persistent: true},
	}}
	on(t, 20, demo.Options{Faults: faults}, func(w *world) {
		line := "report chargeback --month last --format json "
		got := w.run(line + "--by account").exits(0).lacks("split bill").json()
		want := addPlainShares(shares{}, w.server.Ledger(), november, func(i *demo.Instance) string { return i.Owner.ID })
		w.sameShares("accounts", sharesOf(got, "account", "amount"), want)
		w.run(line + "--by tag:team --filter product=ecs").exits(0)
		w.run(line + "--by tag:team").exits(1)
	})
}

// savedReply has a row for each "product instance split-item team amount", with "-" for none, and the fields that all share.
func (w *world) savedReply(name, month, shared string, rows ...string) string {
	var items []string
	for _, row := range rows {
		words := strings.Fields(row)
		item := `{"OwnerID": "7", "Currency": "CNY", ` + shared
		for i, format := range []string{
			`"ProductCode": "%s", `, `"InstanceID": "%s", `, `"SplitItemID": "%s", `, `"Tag": "key:team value:%s", `,
		} {
			if words[i] != "-" {
				item += fmt.Sprintf(format, words[i])
			}
		}
		amount := "PretaxAmount"
		if strings.Contains(shared, "AmortizationPeriod") {
			amount = "CurrentAmortizationPretaxAmount"
		}
		items = append(items, fmt.Sprintf("%s%q: %s}", item, amount, words[4]))
	}
	reply := fmt.Sprintf(`{"Data": {"BillingCycle": %q, "Items": [%s]}}`, month, strings.Join(items, ", "))
	return " --file " + w.write(name, reply)
}

func (w *world) charges(flags, by string, want map[string]string) outcome {
	w.Helper()
	got := w.run("report chargeback --format json --by " + by + " " + flags).exits(0)
	amounts := shares{}
	for value, amount := range want {
		amounts.add("CNY "+value, data.MustMoney(amount))
	}
	w.sameShares(flags, sharesOf(got.json(), by, "amount"), amounts)
	return got
}

func TestAChargebackOfSavedReplies(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		w.configure(categoryOf("k", [2]string{"split-item==b1", givesA}, [2]string{"product=ecs", givesB}))
		instances := []string{"oss std - infra 100", "ecs i-1 - web 50"}
		buckets := []string{"oss std b1 ml 60", "oss std b2 web 40"}
		october := w.savedReply("in.json", "2026-10", `"Region": "hz", `, instances...)
		whole := october + w.savedReply("ov.json", "2026-10", "", "oss - - - 100", "ecs - - - 50") +
			w.savedReply("sp.json", "2026-10", "", buckets...)
		w.charges(whole, "category:k", map[string]string{"A": "60", "B": "50", "": "40"})
		w.charges(whole, "tag:team", map[string]string{"ml": "60", "web": "90"})
		w.run("report chargeback --by tag:team --filter region=hz" + whole).exits(1).
			says("split bill of 2026-10 has no column for region")

		september := w.savedReply("in9.json", "2026-09", "", instances...)
		byInstances := map[string]string{"infra": "100", "web": "50"}
		w.charges(october+september, "tag:team", byInstances).lacks("No change is given")
		w.charges(october+september+w.savedReply("sp9.json", "2026-09", "", buckets...), "tag:team", byInstances).
			says("as 2026-10 goes by instances where 2026-09 goes by buckets")
		w.charges(whole+september, "tag:team", map[string]string{"ml": "60", "web": "90"}).
			says("as 2026-09 goes by instances where 2026-10 goes by buckets")
	})
}

func TestAnAmortizedChargebackWarnsOfOrdersThatSplit(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		const order = `"SubscriptionType": "Subscription", `
		const inOctober = `"AmortizationPeriod": "2026-10", "ConsumePeriod": "2026-10", `
		flags := "--basis amortized" + w.savedReply("sp.json", "2026-10", order, "cbwp cbwp-1 eip-1 pay 100") +
			w.savedReply("am.json", "2026-10", order+inOctober, "cbwp cbwp-1 - infra 100", "ecs i-1 - web 50")
		w.charges(flags, "tag:team", map[string]string{"infra": "100", "web": "50"}).says("amortizes no orders, so 100.00 CNY")
		w.charges(flags+" --filter product=ecs", "tag:team", map[string]string{"web": "50"}).lacks("split bill")
		w.charges(flags, "account", map[string]string{"7": "150"}).lacks("split bill")
	})
}

func TestAChargebackTakesNoChargeForAnExportsGap(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		file := "--file " + w.writeBill("账期,产品Code,实例ID,实例标签,应付金额,币种,抹零金额,商品Code\n"+
			"2026-10,ecs,i-1,key:team value:a,10,CNY,0,ecs\n2026-10,support,,key:team value:a,500,CNY,0,\n")
		w.charges(file, "tag:team", map[string]string{"a": "510"})
		exported := filepath.Join(w.home, "out.csv")
		w.run("export --output " + exported + " " + file).exits(0)
		w.charges("--file "+exported, "tag:team", map[string]string{"a": "510"})
		w.writeBill("账期,产品Code,实例ID,实例标签,应付金额,币种,抹零金额,商品Code\n" +
			"2026-10,ecs,i-1,key:team value:a,10,CNY,0,ecs\n2026-10,support,,,500,CNY,0,\n")
		w.charges(file, "tag:team", map[string]string{"a": "10", "": "500"})
	})
}

func TestAFilterDoesNotChooseWhatAChargebackCharges(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		// By cost unit, the tie for the cent goes to X. By team, it would go to a.
		file := "--file " + w.writeBill("账期,产品Code,实例ID,实例标签,财务单元,应付金额,币种\n"+
			"2026-10,ecs,i-1,key:team value:a,Y,1.005,CNY\n2026-10,ecs,i-2,key:team value:b,X,1.005,CNY\n")
		w.charges(file, "instance", map[string]string{"i-1": "1.00", "i-2": "1.01"})
		w.charges(file+" --filter tag:team=a", "instance", map[string]string{"i-1": "1.00"}).says("chargeback by cost-unit")
	})
}
