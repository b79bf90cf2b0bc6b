package bill

import (
	"testing"

	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/list"
	"github.com/alicost/alicost/views/internal/viewtest"
)

func TestTheSelectedRowsMonthsStandUnderTheTrend(t *testing.T) {
	onBill(t, func(d *viewtest.Driver) {
		for _, product := range []string{"oss", "nat"} {
			var amounts []string
			for month := november - report.TrendMonths + 1; month <= november; month++ {
				amounts = append(amounts, views.Compact(d.Billed(month)[product]))
			}
			d.Select(product).Fits(amounts...)
		}
	})
}

func TestEachCurrencyHasItsTotalAndTrendAtTheSmallestSize(t *testing.T) {
	viewtest.Run(t, demo.Options{TwoCurrencies: true}, New, func(d *viewtest.Driver) {
		d.Resize(80, 24).Sees("Payable ¥").Sees("Payable $")
		// Only the charts side by side name both on one line.
		d.Do(zoom).Sees("CNY", "USD").Opens(keymap.Days).Sees("CNY", "USD")
	})
}

func TestAPivotSpreadsAYearScrollsAndOpensItsCells(t *testing.T) {
	onBill(t, func(d *viewtest.Driver) {
		d.Do(list.Pivot).ChooseDimension(query.Month)
		pivot := d.Follow().IsAt("Across Month", report.Bill).Select("cdn")
		year := viewtest.Sums{}
		for month := november - 11; month <= november; month++ {
			year.Add("cdn", d.Billed(month)["cdn"])
		}
		pivot.Fits("CDN", d.Billed(november)["cdn"].Grouped(2), year["cdn"].Grouped(2))
		pivot.Resize(80, 24).Sees("Total", d.Ledger.Bill(november).Payable.Grouped(2)).Lacks("2025-12")
		for range 12 {
			pivot.Do(list.ColumnLeft)
		}
		first := november - 11
		pivot.Sees("CDN", d.Billed(first)["cdn"].Grouped(2), year["cdn"].Grouped(2)).Sees("columns 1–")
		products := d.Charged(first, func(l demo.Line) string { return l.Product })
		pivot.Opens(keymap.Open).IsAt("CDN · 2025-12", report.Bill).Sees("Payable " + viewtest.Yuan(products["cdn"]))
	})
}

func TestLinesSayWhyTheyCannotBeSpread(t *testing.T) {
	onBill(t, func(d *viewtest.Driver) {
		d.Opens(keymap.Lines).Refuses(list.Pivot, "Single lines cannot be spread until they are grouped.")
	})
}
