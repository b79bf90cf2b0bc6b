package reserved

import (
	"regexp"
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

const nextKind keymap.Action = "kind"

var (
	november = viewtest.November()
	allKinds = []data.Resource{data.ReservedInstances, data.StorageUnits, data.SavingsPlans}
)

// costs sums what each plan of the kinds cost in November.
func costs(d *viewtest.Driver, kinds ...data.Resource) viewtest.Sums {
	sums := viewtest.Sums{}
	for _, kind := range kinds {
		for _, usage := range d.Ledger.PlanUsage(november, kind, data.Monthly) {
			sums.Add(usage.ID, usage.Cost)
		}
	}
	return sums
}

func uncovered(d *viewtest.Driver, kind data.Resource) (sum data.Money) {
	for _, row := range d.Ledger.Coverage(november, kind) {
		sum = sum.Add(row.Payable)
	}
	return sum
}

func TestTheHeadlineIsTheLedgersCostAndWaste(t *testing.T) {
	viewtest.Run(t, demo.Options{}, New, func(d *viewtest.Driver) {
		var waste data.Money
		for _, kind := range allKinds {
			for _, usage := range d.Ledger.PlanUsage(november, kind, data.Monthly) {
				waste = waste.Add(usage.Cost.Scale(usage.Capacity.Sub(usage.Used), usage.Capacity))
			}
		}
		d.Load().Fits("Cost "+viewtest.Yuan(costs(d, allKinds...).Total()), "Waste "+viewtest.Yuan(waste))
		d.Sees("Reserved instances", "Uncovered "+viewtest.Yuan(uncovered(d, data.ReservedInstances)))
	})
}

func TestKindGoesThroughEachKindAndBackToAll(t *testing.T) {
	viewtest.Run(t, demo.Options{}, New, func(d *viewtest.Driver) {
		d.Load()
		for _, kind := range allKinds {
			d.Do(nextKind).Fits("Cost " + viewtest.Yuan(costs(d, kind).Total()))
		}
		d.Do(nextKind).Sees("Cost " + viewtest.Yuan(costs(d, allKinds...).Total()))
	})
}

func TestUncoveredOpensTheSpendOfTheChosenKind(t *testing.T) {
	viewtest.Run(t, demo.Options{}, New, func(d *viewtest.Driver) {
		d.Load()
		for _, kind := range []data.Resource{data.ReservedInstances, data.StorageUnits} {
			spend := d.Do(nextKind).Opens(keymap.Uncovered).IsAt("Uncovered spend", report.Coverage)
			spend.Fits("Uncovered " + viewtest.Yuan(uncovered(d, kind)))
		}
	})
}

func TestAPlanOpensIntoItsHeatMapAndADayIntoItsHours(t *testing.T) {
	viewtest.Run(t, demo.Options{}, New, func(d *viewtest.Driver) {
		id := d.Ledger.OfficePlan
		days := d.Load().Select(id).Opens(keymap.Open).IsAt(id, report.Reserved)
		days.Fits("Cost " + viewtest.Yuan(costs(d, data.ReservedInstances)[id]))

		// Idle hours are dots, and the others are shaded.
		strip := " "
		for _, hour := range d.Ledger.PlanUsage(november, data.ReservedInstances, data.Hourly) {
			switch {
			case hour.ID != id || hour.Start.In(data.BillingZone).Day() != 2:
			case hour.Used.IsZero():
				strip += "·"
			case hour.Used == hour.Capacity:
				strip += "█"
			default:
				strip += "[░▒▓█]"
			}
		}
		screen := days.Resize(80, 24).Select("2026-11-02").Screen()
		if !regexp.MustCompile("▸.*" + strip + " ").MatchString(screen) {
			d.T.Errorf("the selected day lacks the strip%s:\n%s", strip, screen)
		}
		hours := days.Opens(keymap.Open).IsAt("2026-11-02", report.Reserved).Lacks("Use by hour")
		if got := hours.Page.Place().Rows; got != 24 {
			d.T.Errorf("the day has %d hours", got)
		}
	})
}

func TestNoTotalWhenTheConnectionBreaks(t *testing.T) {
	broken := demo.ScriptedFault{
		Operation: "DescribeResourceUsageDetail", Call: 2, Fault: demo.DroppedConnection, Persistent: true,
	}
	options := demo.Options{Latency: time.Second, Faults: demo.Faults{Script: []demo.ScriptedFault{broken}}}
	viewtest.Run(t, options, New, func(d *viewtest.Driver) {
		d.FailsWithout(report.Partial, "Cost ¥", "Waste ¥", "Saved ¥")
	})
}

func TestLookingChangesNothing(t *testing.T) {
	viewtest.Run(t, demo.Options{}, New, func(d *viewtest.Driver) {
		d.IsUnchangedByLooking(func() views.Page { return New(d.Host, nil) }, keymap.PageDown, keymap.Up, nextKind)
		idlePlan := query.Filter{query.Exactly(query.Plan, d.Ledger.IdlePlan)}
		days := report.Query{Kind: report.Reserved, Filter: idlePlan, By: []query.Dimension{query.Day}}
		d.IsUnchangedByLooking(func() views.Page { return newPlan(d.Host, "", days) }, keymap.PageDown, keymap.HalfDown)
	})
}
