package bill

import (
	"testing"
	"time"

	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/viewtest"
)

var november = viewtest.November()

func onBill(t *testing.T, steps func(d *viewtest.Driver)) {
	viewtest.Run(t, demo.Options{}, New, func(d *viewtest.Driver) { steps(d.Load()) })
}

func TestTheHeadlineIsTheLedgersBill(t *testing.T) {
	onBill(t, func(d *viewtest.Driver) {
		bill := d.Ledger.Bill(november)
		rise := bill.Payable.Sub(d.Ledger.Bill(november - 1).Payable)
		d.Sees("List " + bill.List.Grouped(2) + " − deductions " + bill.List.Sub(bill.Payable).Grouped(2))
		d.Sees("outstanding " + viewtest.Yuan(bill.Outstanding))
		d.Fits("Payable "+viewtest.Yuan(bill.Payable), "▲ "+rise.Grouped(2), "on 2026-10")
	})
}

func TestAProductOpensIntoItsInstances(t *testing.T) {
	onBill(t, func(d *viewtest.Driver) {
		d.Select("cdn").Sees("▸ CDN", d.Billed(november)["cdn"].Grouped(2))
		products := d.Charged(november, func(l demo.Line) string { return l.Product })
		rows := d.Opens(keymap.Open).IsAt("CDN", report.Bill).Sees("INSTANCE").Sees("Payable " + viewtest.Yuan(products["cdn"]))
		rows.Opens(keymap.Open).Sees("Billing items", "12 months")
	})
}

func TestPriceDaysCheckAndBudgetsOpenTheirReports(t *testing.T) {
	onBill(t, func(d *viewtest.Driver) {
		price := d.Opens(keymap.Price).IsAt("Price", report.Price).Sees("From list price to payable")
		price.Fits("List price", viewtest.Yuan(d.Ledger.Bill(november).List))

		want := d.Charged(november, func(l demo.Line) string { return november.Date(l.Day) })
		days := d.Opens(keymap.Days).IsAt("Days", report.Bill).Fits("Payable " + viewtest.Yuan(want.Total()))
		days.Do(keymap.Bottom).Sees("▸ 2026-11-30", want["2026-11-30"].Grouped(2))

		check := d.Opens(keymap.Check).IsAt("Does it add up", report.Comparisons)
		check.Fits("Rounding "+viewtest.Yuan(d.Ledger.Bill(november).Rounding), "Unexplained ¥0.00")

		spent := d.Ledger.Bill(november).Payable
		d.Scope.Budgets = []report.Budget{{Name: "company", Amount: spent.Times(4)}}
		d.Load().Sees("Budgets", "company 25.0%")
		d.Opens(keymap.Budgets).IsAt("Budgets", report.Budgets).Fits("company", spent.Grouped(2))
	})
}

func TestLinesHaveATotalOnlyOnceTheCursorHasLoadedAll(t *testing.T) {
	onBill(t, func(d *viewtest.Driver) {
		lines := d.Opens(keymap.Lines).IsAt("Settlement lines", report.Settlements).Fits("The first 300 lines")
		for count := len(d.Ledger.Settlements(november)); lines.Result.Len() < count; {
			loaded := lines.Lacks("¥").Result.Len()
			if lines.Do(keymap.Bottom).Result.Len() == loaded {
				d.T.Fatalf("loading stopped at %d of %d lines", loaded, count)
			}
		}
		lines.Sees("Payable " + viewtest.Yuan(d.Ledger.Bill(november).Payable))
	})
}

func TestUnusualOpensTheSelectedUnusualDay(t *testing.T) {
	const doubled = 20
	options := demo.Options{Doublings: []demo.Doubling{{Product: "sls", Month: november, Day: doubled}}}
	viewtest.Run(t, options, New, func(d *viewtest.Driver) {
		spike := d.Ledger.LastMonthSpike
		days := d.Load().Opens(keymap.Days)
		rises := days.Select(november.Date(spike.Day)).Opens(openUnusual).IsAt(november.Date(spike.Day)+" · CDN", report.Changes)
		if got := rises.Page.Place().SelectedID; got != spike.Instance {
			d.T.Errorf("%s is on top, want %s", got, spike.Instance)
		}
		days.Select(november.Date(doubled)).Opens(openUnusual).IsAt("2026-11-20 · Simple Log Service", report.Changes)
		days.Filter("product=cbwp").Refuses(openUnusual, "No day here is known to be unusual.")
	})
}

func TestNoTotalWithoutAllRows(t *testing.T) {
	for call, state := range map[int]report.State{1: report.Failed, 2: report.Partial} {
		viewtest.Run(t, demo.Options{Latency: time.Second}, New, func(d *viewtest.Driver) {
			d.Scope.Span.First--
			d.FailsFrom("QueryBillOverview", call).FailsWithout(state, "Payable ¥", "deductions", "%")
		})
	}
}

func TestLookingChangesNothing(t *testing.T) {
	onBill(t, func(d *viewtest.Driver) {
		moves := []keymap.Action{keymap.PageDown, keymap.PageDown, keymap.Up, keymap.Bottom, keymap.HalfUp}
		d.IsUnchangedByLooking(func() views.Page { return New(d.Host, nil) }, moves...)
		d.IsUnchangedByLooking(func() views.Page { return newDays(d.Host, nil) }, moves...)
		d.IsUnchangedByLooking(func() views.Page { return newLines(d.Host) }, moves...)
	})
}
