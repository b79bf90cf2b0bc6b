package changes

import (
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/viewtest"
)

var november = viewtest.November()

// rises returns by how much November's charges exceed another month's, by a key.
func rises(d *viewtest.Driver, against data.Month, key func(demo.Line) string) viewtest.Sums {
	sums := d.Charged(november, key)
	for k, before := range d.Charged(against, key) {
		sums.Add(k, before.Neg())
	}
	return sums
}

func byInstance(l demo.Line) string { return l.ID }

// headline words the rise of the ledger's bill on an earlier month.
func headline(d *viewtest.Driver, against data.Month) []string {
	after := d.Ledger.Bill(november).Payable
	rise := after.Sub(d.Ledger.Bill(against).Payable)
	return []string{viewtest.Yuan(after), "▲ " + rise.Grouped(2), "on " + against.String()}
}

func TestTheHeadlineIsTheChangeOfTheLedgersBill(t *testing.T) {
	viewtest.Run(t, demo.Options{}, New, func(d *viewtest.Driver) {
		d.Load().Fits(headline(d, november-1)...)
		d.Select("cdn").Sees("▸ CDN", d.Billed(november - 1)["cdn"].Grouped(2), d.Billed(november)["cdn"].Grouped(2))
	})
}

func TestAgainstPicksTheOtherMonth(t *testing.T) {
	viewtest.Run(t, demo.Options{}, New, func(d *viewtest.Driver) {
		d.Load().Do(keymap.Against).ChooseMonth(november - 3)
		d.Load().Sees(headline(d, november-3)...)
		d.Opens(keymap.LargestRise).Sees("on 2026-08")
		// A month is not compared with itself.
		d.Do(keymap.Against).ChooseMonth(november)
		d.Load().Sees(headline(d, november-1)...)
	})
}

func TestLargestRiseOpensTheInstanceThatRoseMost(t *testing.T) {
	viewtest.Run(t, demo.Options{}, New, func(d *viewtest.Driver) {
		const reason = "No instance is known to have risen."
		want := rises(d, november-1, byInstance)
		rise := "▲ " + want[want.Largest()].Grouped(2)
		d.Refuses(keymap.LargestRise, reason).Load().Sees("Largest rise "+rise, "(! opens it)")
		items := d.Opens(keymap.LargestRise).Fits(rise, "on 2026-10").Sees("BILLING ITEM")
		items.Opens(keymap.Open).Sees(want.Largest())
		d.Filter(d.Ledger.Gone).Sees("▼").Refuses(keymap.LargestRise, reason)
	})
}

func TestAProductOpensIntoTheChangesOfItsInstances(t *testing.T) {
	viewtest.Run(t, demo.Options{}, New, func(d *viewtest.Driver) {
		rise := rises(d, november-1, func(l demo.Line) string { return l.Product })["cdn"]
		instances := d.Load().Select("cdn").Opens(keymap.Open).IsAt("CDN", report.Changes).Sees("INSTANCE")
		instances.Fits("▲ "+rise.Grouped(2), "on 2026-10")
	})
}

func TestNoComparisonWithoutBothSides(t *testing.T) {
	for call, state := range map[int]report.State{1: report.Failed, 2: report.Partial} {
		viewtest.Run(t, demo.Options{Latency: time.Second}, New, func(d *viewtest.Driver) {
			d.FailsFrom("QueryBillOverview", call).FailsWithout(state, "¥", "on 2026-10", "Largest rise")
		})
	}
}

func TestLookingChangesNothing(t *testing.T) {
	viewtest.Run(t, demo.Options{}, New, func(d *viewtest.Driver) {
		d.IsUnchangedByLooking(func() views.Page { return New(d.Host, nil) }, keymap.PageDown, keymap.PageDown, keymap.HalfUp)
	})
}
