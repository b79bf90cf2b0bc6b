package cli

import (
	"fmt"
	"maps"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

func (e exported) readsBack(w *world, month data.Month, want books) {
	w.Helper()
	for basis, amounts := range map[string]sums{"payable": want.billed, "list": want.list, "amortized": want.amortized} {
		d := w.report("bill --by product --file " + e.path + " --basis " + basis)
		got := sums{}
		for _, row := range d.Rows {
			got.add(row["currency"], row["product"], row.money("amount"))
		}
		if d.Month != month.String() || !maps.Equal(got, amounts) {
			w.Errorf("%s reads back, on the basis %s, as %s with\n%v, want\n%v", e.line, basis, d.Month, got, amounts)
		}
	}
}

func TestAnExportReadsBackAsTheSameMonthAndTotals(t *testing.T) {
	for name, service := range map[string]demo.Options{
		"tidy":   {},
		"untidy": {TwoCurrencies: true, HostileText: true, Quirks: demo.KnownQuirks()},
	} {
		for _, month := range sample(1, []data.Month{november, december}) {
			t.Run(fmt.Sprint(name, " ", month), func(t *testing.T) {
				on(t, 20, service, func(w *world) {
					for _, file := range []string{"out.csv", "out.parquet"} {
						w.export("--month "+month.String(), file).readsBack(w, month, w.books(month))
					}
				})
			})
		}
	}
}

func TestFocusIsNotExportedAgain(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		path := w.write("other.csv", "ChargePeriodStart,ProviderName,ServiceName,BilledCost\n"+
			"2026-05-01T00:00:00Z,Other,Disks,3\n")
		folder := t.TempDir()
		w.run("export --file " + path + " --output " + filepath.Join(folder, "out.csv")).exits(1).says("a FOCUS file already")
		w.folderHolds(folder)
	})
}

func TestAnExportWithoutAmortizationReadsBackWithNone(t *testing.T) {
	on(t, 20, demo.Options{AmortizationOff: true}, func(w *world) {
		path := filepath.Join(w.home, "billed.csv")
		w.run("export --month 2026-11 --output " + path).exits(0)
		w.same("the bill", w.report("bill --file "+path).totalIn("CNY").money("amount"), w.server.Ledger().Bill(november).Payable)
		w.run("report bill --basis amortized --file " + path).exits(1).says("no amortized cost")
	})
}

func TestFocusStatesNoBalances(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		path := filepath.Join(w.home, "amortized.csv")
		w.run("export --month 2026-11 --output " + path).exits(0)
		total := w.report("amortization --file " + path).totalIn("CNY")
		if total["amount"] == "" || total["previous"] != "" || total["remaining"] != "" {
			t.Errorf("the total is %v", total)
		}
		for _, line := range []string{"report ahead", "report waterfall", "check"} {
			w.run(line + " --file " + path).exits(1)
		}
	})
}

func TestAnOpenMonthsExportStaysProvisionalAndYieldsToALaterOne(t *testing.T) {
	on(t, 9, demo.Options{}, func(w *world) {
		early := w.export("--month 2026-12", "early.csv").path
		time.Sleep(8 * 24 * time.Hour)
		late := w.export("--month 2026-12", "late.parquet").path
		billed := w.server.Ledger().Bill(december).Payable
		w.same("both exports", w.report("bill --file "+early+" --file "+late).totalIn("CNY").money("amount"), billed)

		time.Sleep(time.Until((december + 1).Day(2)))
		unsettled := w.export("--month 2026-12", "unsettled.csv").path
		time.Sleep(30 * 24 * time.Hour)
		if state := w.report("bill --file " + unsettled).State; state != "provisional" {
			t.Errorf("the export reads back as %s", state)
		}
	})
}

func TestAnExportKeepsItsTax(t *testing.T) {
	on(t, 20, demo.Options{}, func(w *world) {
		taxed := w.write("taxed.csv", "账期,账号ID,产品,实例ID,币种,应付金额（含税）\n2026-04,41,oss,b,CNY,53\n")
		path := w.export("--file "+taxed, "out.csv").path
		if got := w.run("report bill --file " + path).exits(0); !strings.Contains(got.stdout, "tax") {
			t.Errorf("no word of tax in %s", got.stdout)
		}
	})
}
