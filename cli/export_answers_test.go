package cli

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
)

// beyondAnExport marks the questions that need other months, days, balances or other operations. They must be refused.
var beyondAnExport = []string{
	"--by day", "--by week", "--by split-item", "--by status", "changes", "unusual", "waterfall", "ahead",
	"reserved", "coverage", "check", "comparisons", "expiring",
}

// everyQuestion asks each report by each of its dimensions, and the bill on each basis.
func everyQuestion() []string {
	all := []string{
		"price", "instances --by instance,item", "bill --by model", "instances --filter 10.",
		"bill --basis list", "bill --basis cash", "bill --basis amortized",
	}
	for _, kind := range report.Kinds() {
		if slices.Contains(beyondAnExport, string(kind)) {
			all = append(all, string(kind))
			continue
		}
		for _, d := range (report.Query{Kind: kind}).Dimensions() {
			if d == query.AnyTag {
				d = query.Tag("team")
			}
			all = append(all, fmt.Sprintf("%s --by %s", kind, d))
		}
	}
	return all
}

// comparable leaves out what an export is known to lack, and the names that it has for more accounts than the API's rows.
func (d document) comparable() []string {
	isChargeback := d.Report == string(report.Chargeback) // it has the month before too, and that month's rows
	d.Rows = slices.DeleteFunc(d.Rows, func(r record) bool { return isChargeback && r["amount"] == "0" })
	for _, r := range slices.Concat(d.Totals, d.Rows) {
		unknown := []string{"account_name", "payer_name", "previous", "remaining", "before", "change"}
		if d.Basis == "amortized" {
			unknown = append(unknown, "list", "discount", "coupons")
		}
		for _, name := range unknown {
			delete(r, name)
		}
	}
	return slices.Sorted(slices.Values(d.figures()))
}

// Where the details hold the bill's rounding, the export needs no rows of its own, and so every figure is the same.
func TestAnExportReadBackAnswersAsTheAPIDid(t *testing.T) {
	on(t, 20, demo.Options{Quirks: []demo.Quirk{demo.RoundingRows}, SplitOff: true}, func(w *world) {
		paths := []string{w.export("--month last", "out.csv").path, w.export("--month last", "out.parquet").path}
		compared := 0
		// The first few are of no one dimension.
		all := everyQuestion()
		questions := slices.Concat(all[:7], sample(16, all[7:]))
		for i, question := range questions {
			line := "report " + question + " --month 2026-11 --format json"
			back := w.run(line + " --file " + paths[i%2])
			if slices.ContainsFunc(beyondAnExport, func(part string) bool { return strings.Contains(question, part) }) {
				if back.code == 0 {
					t.Errorf("want a refusal of %s", back)
				}
				continue
			}
			live := w.run(line)
			if live.code != 0 {
				continue
			}
			compared++
			if difference := firstDifference(back.exits(0).json().comparable(), live.json().comparable()); difference != "" {
				t.Errorf("%s: %s", question, difference)
			}
		}
		if 2*compared < len(questions) {
			t.Errorf("only %d questions were compared", compared)
		}
	})
}

func TestRowsForGapsMakeEveryAmountAddUp(t *testing.T) {
	on(t, 20, demo.Options{AmortizationOff: true}, func(w *world) {
		for _, month := range []data.Month{november, december} {
			want := w.server.Ledger().Bill(month)
			steps := w.report("price --file " + w.export("--month "+month.String(), "out.csv").path)
			taken := map[string]data.Money{"discount": want.Discount, "coupons": want.Coupons, "rounding": want.Rounding}
			for bar, amount := range taken {
				if got := steps.row("bar", bar); got == nil || got.money("amount") != amount.Neg() {
					t.Errorf("%s has %v, want %v less", month, got, amount)
				}
			}
		}
	})
}

func TestAnExportNamesTheOrdersOfEarlierMonths(t *testing.T) {
	const byName = "report bill --basis amortized --by category:c --format json --file "
	on(t, 20, demo.Options{}, func(w *world) {
		var want data.Money
		for share := range w.server.Ledger().Amortized(november) {
			if strings.HasPrefix(share.Name, "pay-gateway") {
				want = want.Add(share.Current.Payable)
			}
		}
		w.run("sync --month last").exits(0)
		nameless := w.export("--offline --month last", "nameless.csv").path
		named := w.export("--month last", "named.csv").path
		w.configure("[[category]]\nname = 'c'\n[[category.rule]]\nfilter = 'instance~pay-gateway'\nvalue = 'Pay'\n")
		got := w.run(byName + named).exits(0).lacks("lacks the names").json()
		w.same("the rule's cost", got.row("category:c", "Pay").money("amount"), want)
		w.run(byName+nameless).exits(0).says("lacks the names of earlier orders", "instance==ID")
	})
}

func TestTokensInTheUnitsOfFocus(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		path := w.write("a.csv", "ChargePeriodStart,ServiceName,ResourceId,ConsumedQuantity,ConsumedUnit,BilledCost\n"+
			"2026-05-01,Model Studio,1;ws-a;qwen;input_token;0,500,1000 Tokens,3\n")
		qwen := w.report("bill --by model --file "+path).row("model", "qwen")
		w.same("a million tokens", qwen.money("per_million"), data.Whole(6))
	})
}
