package instances

import (
	"fmt"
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

func byProduct(l demo.Line) string { return l.Product }

// openInstance goes through its product to the page of an instance.
func openInstance(d *viewtest.Driver, product, id string) *viewtest.Driver {
	return d.Load().Do(keymap.Top).Select(product).Opens(keymap.Open).Select(id).Opens(keymap.Open)
}

// charged sums one instance's month by a key.
func charged(d *viewtest.Driver, month data.Month, id string, key func(demo.Line) string) viewtest.Sums {
	return d.Charged(month, func(l demo.Line) string {
		if l.ID != id {
			return ""
		}
		return key(l)
	})
}

func TestTheHeadlineIsTheLedgersChargesBeforeRounding(t *testing.T) {
	viewtest.Run(t, demo.Options{}, New, func(d *viewtest.Driver) {
		d.Load().Fits("Payable " + viewtest.Yuan(d.Charged(november, byProduct).Total()))
		says := func(reason string, gap data.Money, side string) {
			t.Helper()
			want := "[" + reason + " They add up to " + gap.Grouped(2) + " CNY " + side + " than the bill.]"
			if got := fmt.Sprint(d.Result.Notes); got != want {
				t.Errorf("the notes are %s, want %s", got, want)
			}
			// The shell shows the notes.
			d.Lacks("Instance rows")
		}
		rounding := d.Charged(november, byProduct).Total().Sub(d.Ledger.Bill(november).Payable)
		says("Instance rows come before the bill's rounding.", rounding, "more")
		overviews := 0
		for _, call := range d.Server.Calls() {
			if call.Operation == "QueryBillOverview" {
				overviews++
			}
		}
		if overviews != 1 {
			t.Errorf("the bill was asked for %d times, and the check of the rows needs it once", overviews)
		}

		d.Scope.Span = data.Only(november + 1)
		shown, _ := d.Load().Result.Totals[0].Cells[d.Result.Column("amount")].Value()
		says("Instance rows leave out usage that is not settled yet.", d.Ledger.Bill(november+1).Payable.Sub(shown), "less")
	})
}

func TestAProductOpensIntoItsInstancesAndThoseIntoTheirPage(t *testing.T) {
	viewtest.Run(t, demo.Options{}, New, func(d *viewtest.Driver) {
		id := d.Ledger.New
		rows := d.Load().Select("ecs").Opens(keymap.Open).IsAt("Elastic Compute Service", report.Instances)
		rows.Fits("Payable " + viewtest.Yuan(d.Charged(november, byProduct)["ecs"]))
		items := charged(d, november, id, func(l demo.Line) string { return l.Item })
		page := rows.Select(id).Opens(keymap.Open).Fits("Payable " + viewtest.Yuan(items.Total()))
		page.Sees("▸ "+items.Largest(), items[items.Largest()].Grouped(2))
		if got := page.Page.Place().SelectedID; got != id {
			d.T.Errorf("the ID to copy is %s, want %s", got, id)
		}
		page.Refuses(keymap.Group, "These figures cannot be grouped.")
		page.Refuses(keymap.Split, "This product's instances are not split.")
	})
}

func TestEachSectionOfAnInstanceShowsItsOwnRows(t *testing.T) {
	viewtest.Run(t, demo.Options{}, New, func(d *viewtest.Driver) {
		spike := d.Ledger.LastMonthSpike
		id, date := spike.Instance, november.Date(spike.Day)
		page := openInstance(d, spike.Product, id)

		days := charged(d, november, id, func(l demo.Line) string { return november.Date(l.Day) })
		page.Do(keymap.Days).Fits("Payable "+viewtest.Yuan(days.Total())).Sees(date, days[date].Grouped(2))

		var year data.Money
		for month := november - 11; month <= november; month++ {
			year = year.Add(charged(d, month, id, byProduct).Total())
		}
		page.Do(keymap.Months).Fits("Payable "+viewtest.Yuan(year)).Sees("2026-11", days.Total().Grouped(2))

		domains := charged(d, november, id, func(l demo.Line) string { return l.SplitID })
		page.Do(keymap.Split).Fits(domains.Largest(), domains[domains.Largest()].Grouped(2))

		items := charged(d, november, id, func(l demo.Line) string { return l.Item })
		page.Do(showItems).Fits(items.Largest(), items[items.Largest()].Grouped(2))
	})
}

func TestScheduleShowsAnOrdersShareOfTheMonth(t *testing.T) {
	viewtest.Run(t, demo.Options{}, New, func(d *viewtest.Driver) {
		id, product := d.Ledger.Renewed, ""
		var share data.Money
		for a := range d.Ledger.Amortized(november) {
			if a.ID == id {
				product = a.Product
				share = share.Add(a.Current.Payable)
			}
		}
		openInstance(d, product, id).Do(showSchedule, keymap.Bottom).Fits("▸ 2026-11", share.Grouped(2))
	})
}

func TestNoTotalWithoutAllRows(t *testing.T) {
	for call, state := range map[int]report.State{1: report.Failed, 2: report.Partial} {
		viewtest.Run(t, demo.Options{Instances: 700, Latency: time.Second}, New, func(d *viewtest.Driver) {
			d.FailsFrom("DescribeInstanceBill", call).FailsWithout(state, "Payable ¥", "%")
		})
	}
}

func TestLookingChangesNothing(t *testing.T) {
	viewtest.Run(t, demo.Options{}, New, func(d *viewtest.Driver) {
		d.IsUnchangedByLooking(func() views.Page { return New(d.Host, nil) }, keymap.PageDown, keymap.Down, keymap.HalfUp)
		instance := query.Filter{query.Exactly(query.Instance, d.Ledger.New)}
		opening := report.Opening{Into: report.IntoInstance, Query: report.Query{Kind: report.Instances, Filter: instance}}
		d.Filter("product=ecs")
		d.IsUnchangedByLooking(func() views.Page { return Open(d.Host, "", opening) },
			keymap.Days, keymap.PageDown, keymap.Months, showItems, keymap.Days, keymap.PageDown)
	})
}

func TestATallPageShowsItemsDaysAndMonthsTogether(t *testing.T) {
	viewtest.Run(t, demo.Options{}, New, func(d *viewtest.Driver) {
		id := d.Ledger.New
		items := charged(d, november, id, func(l demo.Line) string { return l.Item })
		largest := items.Largest()
		page := openInstance(d.Resize(160, 45), "ecs", id).Sees("BY DAY").Sees("BY MONTH")
		page.Sees(views.Compact(items.Total())).Sees(views.Compact(items[largest]))
		page.Do(keymap.Months).Sees(largest, items[largest].Grouped(2)).Sees("BY DAY").Lacks("BY MONTH").Fits()
		page.Resize(80, 24).Do(showItems).Lacks("BY MONTH")
	})
}
