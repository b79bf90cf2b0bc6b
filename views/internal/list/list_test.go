package list

import (
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/viewtest"
)

var november = viewtest.November()

func openList(host views.Host, crumb string, opening report.Opening) views.Page {
	return NewPage(host, crumb, opening.Query, openList)
}

func listOf(kind report.Kind, by ...query.Dimension) viewtest.NewPage {
	return func(host views.Host, _ []query.Dimension) views.Page {
		return NewPage(host, "", report.Query{Kind: kind, By: by}, openList)
	}
}

var products = listOf(report.Bill, query.Product)

func wantSelected(d *viewtest.Driver, id string) {
	d.T.Helper()
	if got := d.Page.Place().SelectedID; got != id {
		d.T.Errorf("the cursor is on %s, want %s", got, id)
	}
}

func TestTheTotalAndEveryRowAreTheLedgers(t *testing.T) {
	viewtest.Run(t, demo.Options{}, products, func(d *viewtest.Driver) {
		want := d.Billed(november)
		d.Load().Fits("Payable " + viewtest.Yuan(want.Total()))
		for product, amount := range want {
			d.Do(keymap.Top).Select(product).Sees("▸", " "+amount.Grouped(2)+" ")
		}
	})
}

func TestEachCurrencyHasItsOwnTotal(t *testing.T) {
	viewtest.Run(t, demo.Options{TwoCurrencies: true}, products, func(d *viewtest.Driver) {
		want := viewtest.Sums{}
		for _, line := range d.Ledger.Settlements(november) {
			want.Add(d.Ledger.CurrencyOf(line.Owner), line.Payable)
		}
		d.Load().Fits("Payable ¥" + want["CNY"].Grouped(2)).Fits("Payable $" + want["USD"].Grouped(2))
	})
}

func TestMovesKeepTheCursorOnScreen(t *testing.T) {
	viewtest.Run(t, demo.Options{}, products, func(d *viewtest.Driver) {
		// The shell's four lines, the total and the titles leave six rows.
		d.Resize(120, 12)
		last := len(d.Billed(november))
		for _, step := range []struct {
			move keymap.Action
			row  int
		}{
			{keymap.Up, 1}, {keymap.Down, 2}, {keymap.PageDown, 8}, {keymap.HalfDown, 11}, {keymap.Bottom, last},
			{keymap.Down, last}, {keymap.PageUp, last - 6}, {keymap.HalfUp, last - 9}, {keymap.Top, 1},
		} {
			if got := d.Do(step.move).Sees("▸").Page.Place().Row; got != step.row {
				d.T.Fatalf("%s led to row %d, want %d", step.move, got, step.row)
			}
		}
	})
}

func TestTheCursorFollowsItsRowIntoAnotherAnswer(t *testing.T) {
	viewtest.Run(t, demo.Options{}, products, func(d *viewtest.Driver) {
		d.Load().Select("cdn").Filter("product!=rds")
		wantSelected(d, "cdn")
	})
}

func TestSortReverseAndGroup(t *testing.T) {
	viewtest.Run(t, demo.Options{}, products, func(d *viewtest.Driver) {
		billed := d.Billed(november)
		wantSelected(d.Load().Do(keymap.Reverse, keymap.Bottom).Sees("PAYABLE ▲"), billed.Largest())

		ids := slices.Sorted(maps.Keys(billed))
		wantSelected(d.Do(keymap.Sort).Choose("product"), ids[0])
		wantSelected(d.Do(keymap.Reverse), ids[len(ids)-1])

		regions := d.Charged(november, func(l demo.Line) string { return l.RegionID })
		d.Do(keymap.Group).ChooseDimension(query.Region)
		d.Load().Sees("REGION", "PAYABLE ▼").Sees("▸", regions[regions.Largest()].Grouped(2))
	})
}

func TestARowOpensThroughTheOpener(t *testing.T) {
	viewtest.Run(t, demo.Options{}, listOf(report.Instances, query.Product), func(d *viewtest.Driver) {
		want := d.Charged(november, func(l demo.Line) string { return l.Product })["cdn"]
		d.Load().Select("cdn").Opens(keymap.Open).IsAt("CDN", report.Instances).Sees("Payable " + viewtest.Yuan(want))
	})
}

func TestADayIsTiedToItsMonth(t *testing.T) {
	viewtest.Run(t, demo.Options{}, listOf(report.Bill, query.Day), func(d *viewtest.Driver) {
		days, day := d.Load().Page.Place(), d.Opens(keymap.Open).Page.Place()
		if days.TiedToMonth || !day.TiedToMonth {
			d.T.Errorf("the days are at %+v, and one day at %+v", days, day)
		}
	})
}

func TestInspectGivesTheUnroundedFigure(t *testing.T) {
	viewtest.Run(t, demo.Options{}, listOf(report.Instances, query.Product), func(d *viewtest.Driver) {
		charged := d.Charged(november, func(l demo.Line) string { return l.Product })["cdn"]
		d.Load().Select("cdn").Do(keymap.Inspect)
		for _, want := range []report.Field{{Name: "Payable", Value: charged.String()}, {Name: "ProductCode", Value: "cdn"}} {
			if d.Title != "CDN" || !slices.Contains(d.Fields, want) {
				d.T.Errorf("the fields of %q lack %v: %v", d.Title, want, d.Fields)
			}
		}
	})
}

func TestARowWithNothingBehindItOpensIntoItsFields(t *testing.T) {
	viewtest.Run(t, demo.Options{}, listOf(report.Settlements), func(d *viewtest.Driver) {
		d.Filter("product=cdn").Do(keymap.Open)
		if len(d.Opened) > 0 || !slices.Contains(d.Fields, report.Field{Value: "The source row"}) {
			d.T.Errorf("%d pages were opened, and the fields are %v", len(d.Opened), d.Fields)
		}
	})
}

func TestWithoutRowsTheirActionsGiveTheReason(t *testing.T) {
	viewtest.Run(t, demo.Options{}, products, func(d *viewtest.Driver) {
		refusesAll := func() {
			for _, name := range []keymap.Action{keymap.Open, keymap.Sort, keymap.Reverse, keymap.Inspect} {
				d.Refuses(name, "There are no rows here.")
			}
		}
		d.Sees("Loading…")
		refusesAll()
		d.Filter("product=none-such").Lacks("Loading…", "¥")
		refusesAll()
	})
}

func TestSomeRowsAreCalledNoTotalUntilAllAreIn(t *testing.T) {
	options := demo.Options{Instances: 700, Latency: time.Second}
	viewtest.Run(t, options, listOf(report.Instances, query.Product), func(d *viewtest.Driver) {
		d.FailsFrom("DescribeInstanceBill", 2).FailsWithout(report.Partial, "Payable ¥", "%").Fits("Not a total yet")
	})
}

func TestLookingChangesNothing(t *testing.T) {
	viewtest.Run(t, demo.Options{}, products, func(d *viewtest.Driver) {
		d.IsUnchangedByLooking(func() views.Page { return products(d.Host, nil) },
			keymap.PageDown, keymap.HalfUp, keymap.Reverse, keymap.Bottom, keymap.PageUp)
	})
}
