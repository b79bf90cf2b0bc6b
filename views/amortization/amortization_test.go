package amortization

import (
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/viewtest"
)

var november = viewtest.November()

// amortized sums the costs that land in November by product.
func amortized(d *viewtest.Driver, amount func(demo.Amortization) data.Money) viewtest.Sums {
	sums := viewtest.Sums{}
	for a := range d.Ledger.Amortized(november) {
		sums.Add(a.Product, amount(a))
	}
	return sums
}

func cost(a demo.Amortization) data.Money { return a.Current.Payable }

func TestTheWaterfallLeadsFromTheLedgersBillToItsCost(t *testing.T) {
	viewtest.Run(t, demo.Options{}, New, func(d *viewtest.Driver) {
		d.Load().Sees("By amortization month").Sees("Billed in 2026-11", viewtest.Yuan(d.Ledger.Bill(november).Payable))
		d.Fits("Amortized cost of 2026-11", viewtest.Yuan(amortized(d, cost).Total()))
	})
}

func TestABarOpensIntoProductsAndAnInstanceIntoItsSchedule(t *testing.T) {
	viewtest.Run(t, demo.Options{}, New, func(d *viewtest.Driver) {
		want := amortized(d, cost)
		products := d.Load().Do(keymap.Bottom).Opens(keymap.Open).IsAt("Amortized cost of 2026-11", report.Amortization)
		products.Fits("Amortized " + viewtest.Yuan(want.Total()))
		instances := products.Select("rds").Opens(keymap.Open).Sees("Amortized " + viewtest.Yuan(want["rds"]))
		instances.Opens(keymap.Open).Sees("Billing items", "Amortization").Sees("MONTH", "AMORTIZED")
	})
}

func TestWithAGroupingTheViewStartsWithRows(t *testing.T) {
	grouped := func(host views.Host, _ []query.Dimension) views.Page {
		return New(host, []query.Dimension{query.Product})
	}
	viewtest.Run(t, demo.Options{}, grouped, func(d *viewtest.Driver) {
		d.Load().IsAt("", report.Amortization).Select("rds").Sees("▸", amortized(d, cost)["rds"].Grouped(2))
	})
}

func TestPerspectiveSwitchesThereAndBack(t *testing.T) {
	viewtest.Run(t, demo.Options{}, New, func(d *viewtest.Driver) {
		left := d.Ledger.Bill(november).Payable
		for a := range d.Ledger.AmortizedBill(november) {
			left = left.Sub(a.Current.Payable)
		}
		first := d.Load().Screen()
		d.Do(keymap.Perspective).Sees("By billing month", "2026-11").Fits("Still to amortize", viewtest.Yuan(left))
		if got := d.Do(keymap.Perspective).Screen(); got != first {
			d.T.Errorf("got:\n%s\nwant:\n%s", got, first)
		}
	})
}

func TestAheadShowsWhatIsLeftInTheChosenMeasure(t *testing.T) {
	viewtest.Run(t, demo.Options{}, New, func(d *viewtest.Driver) {
		left := amortized(d, func(a demo.Amortization) data.Money { return a.Remaining.Payable })
		d.Load().Opens(keymap.Ahead).IsAt("Ahead", report.Ahead).Fits("Still to amortize " + viewtest.Yuan(left.Total()))

		atList := amortized(d, func(a demo.Amortization) data.Money { return a.Current.List })
		d.Do(keymap.Measure).Choose("list").Sees("Amortized cost of 2026-11", viewtest.Yuan(atList.Total()))

		leftAtList := amortized(d, func(a demo.Amortization) data.Money { return a.Remaining.List })
		d.Opens(keymap.Ahead).Sees("Still to amortize " + viewtest.Yuan(leftAtList.Total()))
	})
}

func TestNoTotalWithoutAllRows(t *testing.T) {
	for call, state := range map[int]report.State{1: report.Failed, 2: report.Partial} {
		viewtest.Run(t, demo.Options{Instances: 700, Latency: time.Second}, New, func(d *viewtest.Driver) {
			d.FailsFrom("DescribeInstanceAmortizedCostByAmortizationPeriod", call).FailsWithout(state, "¥", "█")
		})
	}
}

func TestLookingChangesNothing(t *testing.T) {
	viewtest.Run(t, demo.Options{}, New, func(d *viewtest.Driver) {
		d.IsUnchangedByLooking(func() views.Page { return New(d.Host, nil) }, keymap.Down, keymap.Perspective, keymap.HalfDown)
	})
}
