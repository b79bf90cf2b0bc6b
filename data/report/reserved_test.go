package report

import (
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/query"
)

func TestUtilisationIsNoMeanOfPercentages(t *testing.T) {
	usage := func(plan, unit, used, capacity, cost string) row {
		return row{
			data.ResourceInstanceID: plan, data.CapacityUnit: unit,
			data.DeductQuantity: used, data.TotalQuantity: capacity,
			data.ReservationCost: cost, data.SavedCost: "-1",
		}
	}
	rows := []row{usage("a", "core", "1", "1", "10"), usage("a", "core", "0", "3", "6"), usage("b", "GB", "1", "2", "2")}
	q := Query{Kind: Reserved, Span: data.Only(november), Resource: data.ReservedInstances}
	result := Run(rowsOf(data.PlanUsage, rows...), q)
	same(t, "utilisation", result.Get(0, "utilisation").Number, data.MustMoney("0.25"))
	same(t, "waste, row by row", result.Get(0, "waste").Number, data.Whole(6))
	same(t, "saved", total(result, "saved"), data.Whole(-3))
	if result.Sum(result.Totals[0], "utilisation").Known {
		t.Error("cores and gigabytes were added")
	}
	if want := "a wastes 6.00 a month, and costs 2.00 more than it saves."; result.Findings[0].String() != want {
		t.Errorf("got %q", result.Findings[0])
	}
}

func TestPlansAgreeWithTheLedger(t *testing.T) {
	c := newCompany(t, demo.Options{})
	ledger := c.Ledger()
	for kind, idle := range map[data.Resource]string{
		data.ReservedInstances: ledger.IdlePlan,
		data.StorageUnits:      ledger.IdleStorage,
		data.SavingsPlans:      ledger.PoorSavingsPlan,
	} {
		q := Query{Kind: Reserved, Span: data.Only(november), Resource: kind}
		result := c.run(t, q)
		isFirst := result.Cell(0, 0).Key == idle
		if !isFirst || result.Get(0, "verdict").Key != "losing" || !strings.Contains(result.Findings[0].String(), idle) {
			t.Errorf("%s: first is %v, %v", kind, result.Cell(0, 0), result.Get(0, "verdict"))
		}
		for _, u := range ledger.PlanUsage(november, kind, data.Monthly) {
			same(t, "utilisation", byKey(result, "utilisation")[u.ID], u.Used.Div(u.Capacity))
			same(t, "waste", byKey(result, "waste")[u.ID], u.Cost.Scale(u.Capacity.Sub(u.Used), u.Capacity))
			same(t, "saved", byKey(result, "saved")[u.ID], u.Postpaid.Sub(u.Cost))
		}
		for period, rows := range map[data.Period]int{data.Daily: 30, data.Hourly: 720} {
			q.Period = period
			q.Filter = query.Filter{query.Exactly(query.Plan, idle)}
			if got := c.run(t, q).Len(); got != rows {
				t.Errorf("%s by %v has %d rows", kind, period, got)
			}
		}
	}
}

func TestCoverage(t *testing.T) {
	c := newCompany(t, demo.Options{})
	var uncovered, covered, all data.Money
	for _, line := range c.Ledger().Coverage(november, data.ReservedInstances) {
		uncovered = uncovered.Add(line.Payable)
		covered = covered.Add(line.Covered)
		all = all.Add(line.Quantity)
	}
	q := Query{Kind: Coverage, Span: data.Only(november), Resource: data.ReservedInstances}
	same(t, "uncovered spend", total(c.run(t, q), "amount"), uncovered)
	var kinds []Commitment
	c.settle(func(r data.Reader) { kinds = Commitments(r, q) })
	same(t, "coverage", kinds[0].Coverage.Number.Round(3), covered.Div(all).Round(3))
}

func TestADeniedKindLosesOnlyItself(t *testing.T) {
	c := newCompany(t, demo.Options{Deny: []string{"DescribeSavingsPlansUsageDetail"}})
	result := c.run(t, Query{Kind: Reserved, Span: data.Only(november), Resource: AllResources})
	if result.Len() == 0 || len(result.Losses) != 1 || !strings.Contains(result.Losses[0].Error(), "bss:SavingsPlansAnalysis") {
		t.Errorf("%d rows, losses %v", result.Len(), result.Losses)
	}
}
