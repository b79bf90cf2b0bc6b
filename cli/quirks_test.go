package cli

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/bss"
	"github.com/alicost/alicost/data/demo"
)

func with(quirks ...demo.Quirk) demo.Options { return demo.Options{Quirks: quirks} }

func (o outcome) isSilent() outcome {
	o.t.Helper()
	if o.stderr != "" {
		o.t.Errorf("want no warning of %s", o)
	}
	return o
}

// ofTheFilter is what an empty answer says of a term that finds nothing, which is no fault of the service.
var ofTheFilter = regexp.MustCompile(
	`(?m)^alicost: (No row here has|No ID, name, IP or tag|These rows have no instance names).*\n`)

func TestASoundServiceBringsNoWarning(t *testing.T) {
	services := []demo.Options{
		with(),
		with(demo.KnownQuirks()...),
		with(demo.RoundingRows, demo.UnroundedLines, demo.SharedPipCode),
	}
	seeded(t, cases{1, len(daysOfMonth)}, demo.Options{}, func(w *world, d dice, seed int) {
		w = w.beside(services[seed%len(services)])
		for _, q := range d.everyReport() {
			if got := w.run(q.String()); got.code == 0 && !strings.Contains(got.stderr, "is not settled") {
				if len(got.json().Rows) == 0 {
					got.stderr = ofTheFilter.ReplaceAllString(got.stderr, "")
				}
				got.stderr = earlySplitBill.ReplaceAllString(got.stderr, "")
				got.isSilent()
			}
		}
	})
}

func TestAProductKeepsItsDaysUnderItsPipCode(t *testing.T) {
	quirks := map[string]demo.Quirk{"sfm": demo.PipCodes, "polardb": demo.SharedPipCode, "rds": demo.SharedPipCode}
	for product, quirk := range sampleOf(1, quirks) {
		on(t, 20, with(quirk), func(w *world) {
			isOfProduct := func(c charge) bool { return c.Product == product }
			days := w.run("report bill --month 2026-11 --by day --format json --filter product=" + product).isSilent().json()
			w.same(product, days.totalIn("CNY").money("amount"), w.sum("2026-11", isOfProduct))

			limit := w.billed("2026-12", product).Add(data.Whole(100)).Trunc(0)
			w.configure(fmt.Sprintf("[[budget]]\nname = 'One'\nfilter = 'product=%s'\namount = %s\n", product, limit))
			if verdict := w.report("budgets").Rows[0]["verdict"]; verdict != "at-risk" {
				t.Errorf("a budget that %s has nearly spent is %s", product, verdict)
			}
			if cause := w.report("changes").row("product", product)["cause"]; cause == "" {
				t.Errorf("the change of %s has no cause", product)
			}
		})
	}
}

func TestRoundingIsExplainedWhereverTheServicePutsIt(t *testing.T) {
	for _, quirk := range sample(1, []demo.Quirk{demo.UnroundedLines, demo.RoundingRows, demo.SomeRoundingRows}) {
		on(t, 20, demo.Options{Instances: 1000, Quirks: []demo.Quirk{quirk}}, func(w *world) {
			total := w.run("check --month 2026-11 --format json").exits(0).isSilent().json().Totals[0]
			if total["unexplained"] != "0" {
				t.Errorf("with %s: %v", quirk, total)
			}
		})
	}
}

func TestRoundingRowsAreNamedAndChangeNoPrice(t *testing.T) {
	on(t, 20, with(demo.RoundingRows), func(w *world) {
		regions := w.run("report bill --month 2026-11 --by region --format json").says("which include the bill's rounding").json()
		w.same("the total", regions.totalIn("CNY").money("amount"), w.server.Ledger().Bill(november).Payable)

		isRefund := func(c charge) bool { return c.Type == data.Refund || c.Type == data.Adjustment }
		refunds := first(w.report("changes --month 2026-11").Causes, "cause", "refunds")
		w.same("the refunds", refunds.money("amount"), w.sum("2026-11", isRefund).Sub(w.sum("2026-10", isRefund)))

		for _, row := range w.report("instances --month 2026-11 --by instance,item --filter product=nat").Rows {
			if row["unit_price"] == "" {
				t.Errorf("no price in %v", row)
			}
		}
	})
	on(t, 20, with(demo.SomeRoundingRows), func(w *world) {
		w.run("report bill --month 2026-11 --by region").says("only part of the bill's rounding")
		w.run("report bill --month 2026-11 --by region --filter product=nat").says("which include the bill's rounding")
		w.run("report bill --month 2026-11 --by region --filter product=cdn").says("come before the bill's rounding")
	})
}

func TestCashIsOnlyForTheBillWhereDetailLacksIt(t *testing.T) {
	on(t, 20, with(demo.NoPaymentFields), func(w *world) {
		w.run("report instances --month 2026-11 --basis cash").exits(1).says("only for the bill", "report bill --basis cash")
		bill := w.report("bill --month 2026-11 --basis cash")
		w.same("cash", bill.totalIn("CNY").money("amount"), w.server.Ledger().Bill(november).Cash)
		w.run("report price --month 2026-11 --filter tag:team").exits(0).says("do not say how they were paid")
	})
}

func TestATagWithNoValueIsATag(t *testing.T) {
	on(t, 20, with(demo.ValuelessTags), func(w *world) {
		want := w.sum("2026-11", func(c charge) bool { return strings.Contains(fmt.Sprint(c.Tags), "{backup ") })
		w.same("tagged", w.report("instances --month 2026-11 --filter tag:backup").totalIn("CNY").money("amount"), want)
	})
}

func TestAGapToTheBillIsShown(t *testing.T) {
	on(t, 20, with(demo.UnstableOrder), func(w *world) {
		w.run("report settlements --month 2026-11 --top 1").exits(0).says("but the bill has")
		w.run("check --month 2026-12").says("but the bill has")
	})
	// The Marketplace product is asked for with its type, and comes back empty.
	on(t, 20, with(demo.FiltersFindNothing), func(w *world) {
		const product = "cmapi00046218"
		found := w.report("instances --month 2026-11 --filter product=" + product)
		want := w.sum("2026-11", func(c charge) bool { return c.Product == product })
		w.same(product, found.totalIn("CNY").money("amount"), want)
	})
}

// refusals lists ways in which some operations can be refused for good.
func refusals(operations []string) map[string]demo.Options {
	all := map[string]demo.Options{"Denied": {Deny: operations}}
	for _, fault := range []demo.Fault{demo.InternalError, demo.ServerError, demo.NoData, demo.Throttling, demo.Stall} {
		all[fault.String()] = always(fault, operations...)
	}
	return all
}

func operationsByFeature() map[string][]string {
	features := map[string][]string{}
	for _, op := range bss.Operations() {
		if op.Set.IsOptional() {
			feature := op.Set.Definition().Feature
			features[feature] = append(features[feature], op.Name)
		}
	}
	return features
}

func TestRefusedOptionalDataCostsOneWarning(t *testing.T) {
	services := map[string]demo.Options{}
	for feature, operations := range operationsByFeature() {
		for how, service := range refusals(operations) {
			services[feature+" "+how] = service
		}
	}
	for name, service := range sampleOf(1, services) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			on(t, 20, service, func(w *world) {
				synced := w.run("sync --months 2").exits(0).says("2026-12:", "2026-11:")
				if strings.Count(synced.stderr, "\n") != 1 {
					t.Errorf("want one warning of %s", synced)
				}
				w.same("the cached bill", w.report("bill --month 2026-11 --offline").totalIn("CNY").money("amount"),
					w.server.Ledger().Bill(november).Payable)
				if checked := w.run("check --month 2026-11").exits(0); strings.Count(checked.stderr, "\n") > 1 {
					t.Errorf("want at most one warning of %s", checked)
				}
			})
		})
	}
}

func TestTheBillStandsWithoutAnyOptionalData(t *testing.T) {
	switchedOff := demo.Options{AmortizationOff: true, SplitOff: true}
	for _, service := range sample(1, []demo.Options{with(demo.NotApplicable), with(demo.BalanceError), switchedOff}) {
		on(t, 20, service, func(w *world) {
			w.run("sync --months 2").exits(0).says("2026-12:", "2026-11:")
			w.run("check --month 2026-11").exits(0)
			w.run("report reserved --month 2026-11 --resource all").lacks("doctor")
			w.explore("--month 2026-11", func(e *explorer) {
				e.pass(day / 100)
				shown, _ := e.export()
				w.same("the bill", shown.totalIn("CNY").money("amount"), w.server.Ledger().Bill(november).Payable)
			})
		})
	}
}

func TestASlowServiceIsWaitedFor(t *testing.T) {
	on(t, 20, with(demo.SlowReplies), func(w *world) {
		w.run("report bill --month 2026-11").exits(0).says("The service is slow")
		w.run("report bill --month 2026-10 --timeout 5s").exits(1).says("--timeout")
	})
}

func TestTwoChoicesOfCredentialsBringAWarning(t *testing.T) {
	t.Setenv("ALIBABA_CLOUD_PROFILE", "prod")
	on(t, 20, with(), func(w *world) {
		for _, line := range []string{"report bill", "sync --months 1", "doctor"} {
			if got := w.run(line); strings.Count(got.stdout+got.stderr, "ALIBABA_CLOUD_PROFILE") != 1 {
				t.Errorf("want one warning of %s", got)
			}
		}
	})
}
