package waterfall

import (
	"slices"
	"testing"
	"time"

	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/list"
	"github.com/alicost/alicost/views/internal/viewtest"
)

var november = viewtest.November()

func openList(host views.Host, crumb string, opening report.Opening) views.Page {
	return list.NewPage(host, crumb, opening.Query, openList)
}

func newPrice(host views.Host, _ []query.Dimension) views.Page {
	m := New(host, "Price", report.Query{Kind: report.Price}, report.Bill, openList)
	m.Heading = "The price of " + november.String()
	return m
}

func TestTheBarsAndThePreviewAreTheLedgers(t *testing.T) {
	viewtest.Run(t, demo.Options{}, newPrice, func(d *viewtest.Driver) {
		bill := d.Ledger.Bill(november)
		d.Load().IsAt("Price", report.Price).Sees("The price of 2026-11")
		d.Sees("List price", viewtest.Yuan(bill.List), "█").Sees("Discount", "-"+bill.Discount.Grouped(2), "░")
		d.Sees("CDN", d.Billed(november)["cdn"].Grouped(2))
		d.Fits("Payable", viewtest.Yuan(bill.Payable))
	})
}

func TestEachCurrencyHasItsOwnBarsWithinReach(t *testing.T) {
	viewtest.Run(t, demo.Options{TwoCurrencies: true}, newPrice, func(d *viewtest.Driver) {
		want := viewtest.Sums{}
		for _, line := range d.Ledger.Settlements(november) {
			want.Add(d.Ledger.CurrencyOf(line.Owner), line.Payable)
		}
		d.Load().Fits("Payable", "¥"+want["CNY"].Grouped(2))
		d.Do(keymap.Bottom).Fits("Payable", "$"+want["USD"].Grouped(2))
	})
}

func TestABarOpensIntoRowsThatAddUpToIt(t *testing.T) {
	viewtest.Run(t, demo.Options{}, newPrice, func(d *viewtest.Driver) {
		rows := d.Load().Do(keymap.Up, keymap.Down).Sees("▸", "Discount").Opens(keymap.Open)
		rows.IsAt("Discount", report.Bill).Sees("Discount " + viewtest.Yuan(d.Ledger.Bill(november).Discount))
	})
}

func TestGroupOpensAllRowsByTheChosenDimension(t *testing.T) {
	viewtest.Run(t, demo.Options{}, newPrice, func(d *viewtest.Driver) {
		regions := d.Charged(november, func(l demo.Line) string { return l.RegionID })
		d.Load().Do(keymap.Down, keymap.Group).ChooseDimension(query.Region)
		d.Follow().IsAt("Region", report.Bill).Sees("▸", regions[regions.Largest()].Grouped(2))
	})
}

func TestInspectListsTheBars(t *testing.T) {
	viewtest.Run(t, demo.Options{}, newPrice, func(d *viewtest.Driver) {
		want := report.Field{Name: "Rounding", Value: d.Ledger.Bill(november).Rounding.Neg().String() + " CNY"}
		d.Load().Do(keymap.Inspect)
		if d.Title != "The price of 2026-11" || !slices.Contains(d.Fields, want) {
			d.T.Errorf("the fields of %q lack %v: %v", d.Title, want, d.Fields)
		}
	})
}

func TestNoBarsWithoutAllRows(t *testing.T) {
	for call, state := range map[int]report.State{1: report.Failed, 2: report.Partial} {
		viewtest.Run(t, demo.Options{Latency: time.Second}, newPrice, func(d *viewtest.Driver) {
			d.Scope.Span.First--
			d.FailsFrom("QueryBillOverview", call).FailsWithout(state, "¥", "█").Do(keymap.Bottom)
			d.Refuses(keymap.Open, "There are no rows here.").Refuses(keymap.Inspect, "There are no rows here.")
		})
	}
}

func TestLookingChangesNothing(t *testing.T) {
	viewtest.Run(t, demo.Options{}, newPrice, func(d *viewtest.Driver) {
		d.IsUnchangedByLooking(func() views.Page { return newPrice(d.Host, nil) }, keymap.PageDown, keymap.Bottom, keymap.PageUp)
	})
}
