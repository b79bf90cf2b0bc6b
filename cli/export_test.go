package cli

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

const amortizedCall = "DescribeInstanceAmortizedCostByAmortizationPeriod"

// books is a month by the ledger.
type books struct{ billed, list, rounding, unsettled, amortized sums }

func (w *world) books(month data.Month) books {
	ledger := w.server.Ledger()
	b := books{sums{}, sums{}, sums{}, sums{}, sums{}}
	for _, line := range ledger.Settlements(month) {
		currency := ledger.CurrencyOf(line.Owner)
		b.billed.add(currency, line.Product, line.Payable)
		b.list.add(currency, line.Product, line.List)
		b.rounding.add(currency, line.Product, line.Rounding.Neg())
	}
	for line := range ledger.Lines(month) {
		if line.Unsettled {
			b.unsettled.add(ledger.CurrencyOf(line.Owner), line.Product, line.Payable)
		}
	}
	for share := range ledger.Amortized(month) {
		b.amortized.add(ledger.CurrencyOf(share.Owner), share.Product, share.Current.Payable)
	}
	return b
}

func (e exported) adds(want sums, column string, kinds ...string) {
	e.t.Helper()
	if got := e.sum(column, kinds...); !maps.Equal(got, want) {
		e.t.Errorf("%s: %s of %v is\n%v, want\n%v", e.line, column, kinds, got, want)
	}
}

func (e exported) matches(b books) {
	e.t.Helper()
	e.adds(b.billed, "BilledCost")
	e.adds(b.list, "ListCost")
	e.adds(b.amortized, "EffectiveCost")
	e.adds(b.rounding, "BilledCost", "rounding")
	e.adds(b.unsettled, "BilledCost", "unsettled")
	if e.stderr != "" || first(e.rows, "x_RowKind", "unexplained") != nil {
		e.t.Errorf("want no warning and nothing unexplained of %s", e.outcome)
	}
}

func quirks(all ...demo.Quirk) demo.Options { return demo.Options{Quirks: all} }

func TestAnExportAddsUpToTheLedger(t *testing.T) {
	services := map[string]demo.Options{
		"tidy": {}, "two currencies": {TwoCurrencies: true}, "international": {International: true},
		"hostile text": {HostileText: true}, "known quirks": {TwoCurrencies: true, Quirks: demo.KnownQuirks()},
		"rounding rows": quirks(demo.RoundingRows), "some rounding rows": quirks(demo.SomeRoundingRows),
		"other spellings": quirks(demo.SharedPipCode, demo.OtherAmortizedTags, demo.FutureAmortization, demo.NoPaymentFields),
	}
	for name, service := range sampleOf(1, services) {
		for _, day := range sample(1, []int{20, 2}) {
			t.Run(fmt.Sprint(name, " on day ", day), func(t *testing.T) {
				on(t, day, service, func(w *world) {
					for _, month := range []data.Month{november, december} {
						want := w.books(month)
						w.export("--month "+month.String(), "out.csv").matches(want)
						w.export("--month "+month.String(), "out.parquet").matches(want)
					}
				})
			})
		}
	}
}

func TestBothFormatsHoldTheSameRows(t *testing.T) {
	on(t, 20, demo.Options{Instances: 600}, func(w *world) {
		text := w.export("--month last", "out.csv")
		binary := w.export("--month last", "out.parquet")
		binary.says(fmt.Sprintf("2026-11: %d,%03d rows written, final", len(text.rows)/1000, len(text.rows)%1000))
		if !slices.Equal(text.header, binary.header) || !slices.EqualFunc(text.rows, binary.rows, maps.Equal) {
			t.Error("the files differ")
		}
	})
}

func TestARowOfAnExportSaysWhatTheLedgerDoes(t *testing.T) {
	on(t, 20, quirks(demo.ValuelessTags), func(w *world) {
		e := w.export("--month last", "out.csv")
		for line := range w.server.Ledger().Instances(november) {
			want := record{
				"ResourceId": line.ID, "x_ProductCode": line.Product, "x_BillType": line.Type, "ServiceName": line.ProductName,
				"SubAccountId": line.Owner.ID, "SubAccountName": line.Owner.Name, "RegionName": line.Region,
				"BillingAccountId": w.server.Ledger().Accounts[0].ID, "x_BillingMonth": "2026-11",
				"BillingPeriodStart": "2026-10-31T16:00:00Z", "BillingPeriodEnd": "2026-11-30T16:00:00Z",
				"ChargeCategory": map[string]string{data.Subscription: "Purchase", data.PayAsYouGo: "Usage"}[line.Subscription],
			}
			if line.Type == data.Adjustment {
				want["ChargeCategory"] = "Adjustment"
			}
			if !slices.ContainsFunc(e.rows, want.isPartOf) {
				t.Errorf("no row has %v", want)
			}
		}
		if refund := first(e.rows, "x_BillType", data.Refund); refund.money("BilledCost").Sign() >= 0 {
			t.Errorf("the refund is %v", refund)
		}
		for _, tag := range []string{`"backup":true`, `"backup":"daily"`} {
			if !slices.ContainsFunc(e.rows, func(r record) bool { return strings.Contains(r["Tags"], tag) }) {
				t.Errorf("no row has the tag %s", tag)
			}
		}
	})
}

func (r record) isPartOf(whole record) bool {
	for name, value := range r {
		if whole[name] != value {
			return false
		}
	}
	return true
}

func TestAnOpenMonthsChargesEndToday(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		e := w.export("", "out.csv")
		e.says("2026-12", "provisional")
		want := record{
			"x_RowKind": "unsettled", "ChargePeriodEnd": "2026-12-20T16:00:00Z", "BillingPeriodEnd": "2026-12-31T16:00:00Z",
		}
		if !slices.ContainsFunc(e.rows, want.isPartOf) {
			t.Errorf("no row has %v", want)
		}
	})
}

func TestHostileTextStaysInItsCell(t *testing.T) {
	const formula = `=1+1|"quoted",\`
	on(t, 20, demo.Options{HostileText: true}, func(w *world) {
		text := w.export("--month last", "out.csv")
		var tags map[string]string
		row := first(text.rows, "ResourceName", "'"+formula)
		if err := json.Unmarshal([]byte(row["Tags"]), &tags); err != nil || tags["team"] != formula {
			t.Errorf("the formula's row has the tags %v: %v", tags, err)
		}
		content, _ := os.ReadFile(text.path)
		isControl := func(r rune) bool { return r != '\n' && unicode.In(r, unicode.Cc, unicode.Bidi_Control) }
		if strings.ContainsFunc(string(content), isControl) || strings.Count(string(content), "\n") != len(text.rows)+1 {
			t.Error("the CSV holds a control character")
		}
		if !strings.Contains(string(content), `\u001b[2J`) {
			t.Error("the tags have lost a control character")
		}
		if first(w.export("--month last", "out.parquet").rows, "ResourceName", formula) == nil {
			t.Error("Parquet does not hold the name as it is")
		}
	})
}

func TestAnExportGoesOnWithoutAmortizedCost(t *testing.T) {
	for name, service := range map[string]demo.Options{
		"off": {AmortizationOff: true}, "denied": {Deny: []string{amortizedCall}}, "not applicable": quirks(demo.NotApplicable),
		"internal error": always(demo.InternalError, amortizedCall), "no data": always(demo.NoData, amortizedCall),
	} {
		t.Run(name, func(t *testing.T) {
			on(t, 20, service, func(w *world) {
				for _, month := range []data.Month{november, december} {
					w.export("--month "+month.String(), "out.csv").isUnamortized(w.books(month).billed)
				}
			})
		})
	}
	on(t, 20, demo.Options{}, func(w *world) {
		w.export("--month 2025-09", "out.csv").isUnamortized(w.books(data.NewMonth(2025, 9)).billed)
	})
}

func (e exported) isUnamortized(billed sums) {
	e.t.Helper()
	e.adds(billed, "BilledCost")
	e.says("EffectiveCost is therefore the same as BilledCost.")
	differs := func(r record) bool {
		return r["EffectiveCost"] != r["BilledCost"] || r["x_EffectiveCostBasis"] != "billed"
	}
	if e.warnings() != 1 || slices.ContainsFunc(e.rows, differs) {
		e.t.Errorf("want one warning, and each row's billed cost as its effective one, of %s", e.outcome)
	}
}

func (w *world) folderHolds(folder string, want ...string) {
	w.Helper()
	entries, err := os.ReadDir(folder)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	if err != nil || !slices.Equal(names, want) {
		w.Errorf("the folder holds %v, want %v: %v", names, want, err)
	}
}

func TestAnIncompleteLoadExportsNothing(t *testing.T) {
	breaksOff := func(operation string) demo.Options {
		script := []demo.ScriptedFault{{Operation: operation, Call: 2, Fault: demo.ServerError, Persistent: true}}
		return demo.Options{Instances: 600, Faults: demo.Faults{Script: script}}
	}
	for name, service := range map[string]demo.Options{
		"no overview": {Deny: []string{"QueryBillOverview"}}, "no details": always(demo.ServerError, "DescribeInstanceBill"),
		"half the details": breaksOff("DescribeInstanceBill"), "half the amortized rows": breaksOff(amortizedCall),
	} {
		t.Run(name, func(t *testing.T) {
			on(t, 20, service, func(w *world) {
				folder := t.TempDir()
				w.run("export --month last --output " + filepath.Join(folder, "out.csv")).exits(1).lacks("written")
				w.folderHolds(folder)
			})
		})
	}
}

func TestUsageThatAClosedMonthLacksIsUnexplained(t *testing.T) {
	on(t, 20, quirks(demo.LateFinality), func(w *world) {
		want := w.books(november)
		e := w.export("--month last", "out.csv")
		e.says("A row marked unexplained holds that.", "more products have a row marked unexplained")
		e.adds(want.billed, "BilledCost")
		e.adds(want.list, "ListCost")
		e.adds(want.amortized, "EffectiveCost")
		e.adds(want.rounding, "BilledCost", "rounding")
		e.adds(want.unsettled, "BilledCost", "unexplained")
	})
}

// savedReplies writes one product's overview, instance row and amortized row, and returns their flags.
func (w *world) savedReplies(month data.Month, billed, detail, amortized string) string {
	const subject = `"ProductCode": "ecs", "SubscriptionType": "PayAsYouGo", "BillAccountID": "7", "Currency": "CNY"`
	overview := fmt.Sprintf(`{"Data": {"BillingCycle": "%s", "Items": {"Item": [{%s, "Item": "PayAsYouGoBill",
		"PretaxGrossAmount": 200, "RoundDownDiscount": "0.25", "PretaxAmount": %s}]}}}`, month, subject, billed)
	instances := fmt.Sprintf(`{"Data": {"BillingCycle": "%s", "Items": [{%s, "InstanceID": "i-1",
		"PretaxGrossAmount": 200, "PretaxAmount": %s}]}}`, month, subject, detail)
	shares := fmt.Sprintf(`{"Data": {"Items": [{%[2]s, "InstanceID": "i-1", "AmortizationPeriod": "%[1]s",
		"ConsumePeriod": "%[1]s", "CurrentAmortizationPretaxAmount": %[3]s}]}}`, month, subject, amortized)
	return fmt.Sprintf("--file %s --file %s --file %s",
		w.write("overview.json", overview), w.write("instances.json", instances), w.write("amortized.json", shares))
}

func ecs(amount string) sums {
	all := sums{}
	all.add("CNY", "ecs", data.MustMoney(amount))
	return all
}

func TestAGapIsNeverTakenForRounding(t *testing.T) {
	for _, c := range []struct {
		month                        data.Month
		detail, amortized            string
		unsettled, billed, effective string // the last two are unexplained
		warning                      string
	}{
		{november, "100.25", "100", "0", "0", "0", ""},
		{november, "100.25", "100.25", "0", "0", "0", ""},
		{november, "90.25", "100", "0", "10", "10", "The bill of ecs differs from its rows by 10.00 CNY"},
		{november, "103.25", "100", "0", "-3", "-3", "The bill of ecs differs from its rows by -3.00 CNY"},
		{november, "100.25", "93", "0", "0", "-7", "The amortized cost of ecs differs from its rows by -7.00 CNY"},
		{december, "95.25", "95", "5", "0", "0", ""},
		{december, "95.25", "100", "5", "0", "0", ""},
		{december, "10.25", "10", "0", "90", "0", "The bill of ecs differs from its rows by 90.00 CNY"},
	} {
		on(t, 20, demo.Options{}, func(w *world) {
			e := w.export(w.savedReplies(c.month, "100", c.detail, c.amortized), "out.csv")
			e.adds(ecs("100"), "BilledCost")
			e.adds(ecs(c.amortized), "EffectiveCost")
			e.adds(ecs("-0.25"), "BilledCost", "rounding")
			e.adds(ecs(c.unsettled), "BilledCost", "unsettled")
			e.adds(ecs(c.billed), "BilledCost", "unexplained")
			e.adds(ecs(c.effective), "EffectiveCost", "unexplained")
			if !strings.Contains(e.stderr, c.warning) || (c.warning != "") != strings.Contains(e.stderr, "unexplained") {
				t.Errorf("want the warning %q of %s", c.warning, e.outcome)
			}
		})
	}
}

func TestAnExportOfABillFile(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		path := w.write("bill.csv", "BillingCycle,BillingDate,OwnerID,ProductCode,InstanceID,Currency,PretaxAmount\n"+
			"2026-05,2026-05-03,1234567890123456,ecs,i-1,CNY,2.5\n2026-05,2026-05-31,1234567890123456,ecs,i-1,CNY,4\n")
		e := w.export("--file "+path, "out.csv")
		e.says("no amortized cost for 2026-05", "the payable amount stands in")
		for _, column := range []string{"BilledCost", "EffectiveCost", "ListCost"} {
			e.adds(ecs("6.5"), column)
		}
		want := record{
			"BillingAccountId":  "1234567890123456",
			"ChargePeriodStart": "2026-05-02T16:00:00Z", "ChargePeriodEnd": "2026-05-03T16:00:00Z",
		}
		if len(e.rows) != 2 || !want.isPartOf(e.rows[0]) {
			t.Errorf("want %v in the first of %v", want, e.rows)
		}
		w.run("export --file " + path + " --month 2026-04 --output " + e.path + " --force").exits(1).says("nothing for 2026-04")
	})
}

func TestAnExportFromTheCache(t *testing.T) {
	on(t, 20, demo.Options{TwoCurrencies: true}, func(w *world) {
		w.run("report instances --month last").exits(0)
		w.export("--offline --month last", "out.csv").isUnamortized(w.books(november).billed)
		w.run("sync --month last").exits(0)
		w.export("--offline --month last", "out.csv").matches(w.books(november))
		w.run("export --offline --month 2026-01 --output " + filepath.Join(w.home, "old.csv")).exits(1)
	})
}

func TestAnExportRefusesToBeLessThanAMonth(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		folder := t.TempDir()
		command := "export --output " + filepath.Join(folder, "out.csv")
		for _, flag := range []string{"--month 2026-10..2026-11", "--filter product=ecs", "--basis list", "--hide-zero"} {
			w.run(command+" "+flag).exits(2).says(strings.Fields(flag)[0], "one whole month")
		}
		for _, line := range []string{"export", "export --output -", command + ".xlsx"} {
			w.run(line).exits(2).says(".csv or .parquet")
		}
		w.configure(`filter = "product=ecs"`)
		w.run(command).exits(2).says("config.toml:1", "--filter=")
		w.folderHolds(folder)
		w.export("--filter= --basis payable --month last", "out.csv").matches(w.books(november))
	})
}

func TestAnExportIsPrivateAndReplacesNothingUnasked(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		path := w.write("out.parquet", "mine")
		w.run("export --output " + path).exits(1).says("--force")
		if content, _ := os.ReadFile(path); string(content) != "mine" {
			t.Errorf("the file now holds %.20q", content)
		}
		for _, name := range []string{"out.parquet", "new.csv"} {
			if info, err := os.Stat(w.export("", name).path); err != nil || info.Mode().Perm() != 0o600 {
				t.Errorf("%s is %v: %v", name, info, err)
			}
		}
		w.run("export --output " + filepath.Join(w.home, "absent", "out.csv")).exits(1).says("Cannot write")
	})
}
