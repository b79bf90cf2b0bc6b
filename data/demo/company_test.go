package demo_test

import (
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

func within(t testing.TB, what string, got, low, high float64) {
	t.Helper()
	if got < low || got > high {
		t.Errorf("%s = %v, want %v to %v", what, got, low, high)
	}
}

func TestSizeOfTheCompany(t *testing.T) {
	t.Parallel()
	c := connect(t, demo.Options{})
	ledger := c.server.Ledger()
	equal(t, "bill before the history", ledger.Bill(thisMonth-18), demo.Amounts{})
	equal(t, "bill of next month", ledger.Bill(thisMonth+1), demo.Amounts{})
	for m := thisMonth - 17; m < thisMonth; m++ {
		within(t, "bill of "+m.String(), ledger.Bill(m).Payable.Approximate(), 600_000, 1_300_000)
	}
	rows := c.all("DescribeInstanceBill", cycle(lastMonth))
	within(t, "instance rows", float64(len(rows)), 150, 170)
	within(t, "untagged share", sumBy(rows, "PretaxAmount", "Tag")[""].Div(sum(rows, "PretaxAmount")).Approximate(), 0.2, 0.3)
	for day := 1; day <= lastMonth.Days(); day++ {
		items := cycle(lastMonth, "IsBillingItem", "true", "Granularity", "DAILY", "BillingDate", lastMonth.Date(day))
		page := c.data("DescribeInstanceBill", with(items, "MaxResults", "1"))
		within(t, "item rows of a day", page.money("TotalCount").Approximate(), 150, 299)
	}
}

func TestALargeCompany(t *testing.T) {
	t.Parallel()
	for _, size := range []int{60_000, 1_000_000} {
		c := connect(t, demo.Options{Instances: size})
		count := func(filter ...string) float64 {
			return c.data("DescribeInstanceBill", cycle(lastMonth, filter...)).money("TotalCount").Approximate() / float64(size)
		}
		within(t, "rows", count(), 0.999, 1.001)
		within(t, "largest product", count("ProductCode", "ecs"), 0.39, 0.41)
	}
	ledger := connect(t, demo.Options{Instances: 20_001}).server.Ledger()
	var total data.Money
	rows := 0
	seen := map[string]bool{}
	for row := range ledger.Instances(lastMonth) {
		rows++
		total = total.Add(row.Payable)
		seen[row.Product+row.ID+row.Type] = true
	}
	bill := ledger.Bill(lastMonth)
	equal(t, "distinct rows", len(seen), rows)
	equal(t, "sum of rows", total, bill.Payable.Add(bill.Rounding))
	equal(t, "bill in cents", bill.Payable, bill.Payable.Trunc(2))
}

func TestSettledDaysNeverChange(t *testing.T) {
	t.Parallel()
	now := thisMonth.Day(6)
	c := connect(t, demo.Options{Seed: 3, Now: func() time.Time { return now }})
	fifth := cycle(thisMonth, "Granularity", "DAILY", "BillingDate", thisMonth.Date(5))
	early := c.all("DescribeInstanceBill", fifth)
	soFar := sum(c.all("QueryAccountBill", cycle(thisMonth)), "PretaxAmount")
	now = (thisMonth + 1).Day(9)
	equal(t, "the same later", reflect.DeepEqual(c.all("DescribeInstanceBill", fifth), early), true)
	equal(t, "the month has grown", sum(c.all("QueryAccountBill", cycle(thisMonth)), "PretaxAmount").Cmp(soFar), 1)
	again := connect(t, demo.Options{Seed: 3}).all("DescribeInstanceBill", fifth)
	equal(t, "the same from a new server", reflect.DeepEqual(again, early), true)
	other := connect(t, demo.Options{Seed: 4}).all("DescribeInstanceBill", fifth)
	equal(t, "the same with another seed", sum(other, "PretaxAmount") == sum(early, "PretaxAmount"), false)

	now = (thisMonth + 2).Day(1).Add(30 * time.Minute)
	equal(t, "rows at 00:30 on the 1st", len(c.all("QueryBillOverview", cycle(thisMonth+2))), 0)
}

func TestStoriesCanBeFoundInAnyMonth(t *testing.T) {
	t.Parallel()
	for seed := range uint64(12) {
		m := thisMonth + data.Month(seed)
		ledger := demo.New(demo.Options{Seed: seed, Now: func() time.Time { return m.Day(20) }}).Ledger()
		costs := sums{}
		for month := m - 3; month <= m; month++ {
			for line := range ledger.Lines(month) {
				costs.add(line.ID+month.String(), line.Payable)
				costs.add(line.ID+line.Type+month.String(), line.Payable)
				costs.add(line.ID+month.String()+"/"+strconv.Itoa(line.Day), line.Payable)
				costs.add(line.ID+"list", line.List)
			}
		}
		cost := func(id string, month data.Month) float64 { return costs[id+month.String()].Approximate() }
		change := func(id string) float64 { return cost(id, m-1) / cost(id, m-2) }
		for _, spike := range []struct {
			key string
			day int
		}{
			{ledger.LastMonthSpike.Instance + ledger.LastMonthSpike.Month.String(), ledger.LastMonthSpike.Day},
			{ledger.ThisMonthSpike.Instance + ledger.ThisMonthSpike.Month.String(), ledger.ThisMonthSpike.Day},
		} {
			on := func(day int) data.Money { return costs[spike.key+"/"+strconv.Itoa(day)] }
			within(t, "spike", on(spike.day).Div(on(spike.day+7)).Approximate(), 2, 10)
		}
		within(t, "grown", change(ledger.Grown), 1.2, 1.7)
		within(t, "shrunk", change(ledger.Shrunk), 0.4, 0.7)
		within(t, "repriced", change(ledger.Repriced), 1.02, 1.45)
		for story, told := range map[string]bool{
			"new":        cost(ledger.New, m-2) == 0 && cost(ledger.New, m-1) > 0,
			"gone":       cost(ledger.Gone, m-2) > 0 && cost(ledger.Gone, m-1) == 0,
			"refund":     cost(ledger.Refunded+data.Refund, m-1) < 0,
			"adjustment": cost(ledger.Adjusted+data.Adjustment, m-1) < 0,
			"renewals":   cost(ledger.Renewed, m-1) > 0 && cost(ledger.RenewedEarly, m-1) > 0,
			"coupons":    cost(ledger.CouponPaid, m-1) == 0 && costs[ledger.CouponPaid+"list"].Sign() > 0,
			"free":       ledger.Free != "" && costs[ledger.Free+"list"].IsZero(),
			"still running": slices.ContainsFunc(slices.Collect(ledger.AmortizedBill(m-11)), func(a demo.Amortization) bool {
				left := a.Remaining.Payable
				return a.ID == ledger.Expiring && a.Month == m && left.Sign() > 0 && left.Cmp(a.Current.Payable.Times(2)) < 0
			}),
		} {
			equal(t, story, told, true)
		}
	}
}

func TestPlansAreGoodAndPoor(t *testing.T) {
	t.Parallel()
	ledger := connect(t, demo.Options{}).server.Ledger()
	used := map[string]float64{}
	saves := map[string]bool{}
	for _, kind := range []data.Resource{data.ReservedInstances, data.StorageUnits, data.SavingsPlans} {
		for _, row := range ledger.PlanUsage(lastMonth, kind, data.Monthly) {
			used[row.ID] = row.Used.Div(row.Capacity).Approximate()
			saves[row.ID] = row.Postpaid.Cmp(row.Cost) > 0
		}
		for _, row := range ledger.PlanUsage(thisMonth-8, kind, data.Hourly) {
			within(t, "use of "+row.Name, row.Used.Div(row.Capacity).Approximate(), 0, 1)
			if row.ID == ledger.OfficePlan && (row.Start.Hour() < 7 || row.Start.Weekday() == time.Sunday) {
				equal(t, "use out of hours", row.Used, data.Money{})
			}
		}
	}
	for _, id := range []string{ledger.BusyPlan, ledger.BusyStorage, ledger.GoodSavingsPlan} {
		within(t, id, used[id], 0.95, 1)
		equal(t, id+" saves", saves[id], true)
	}
	for _, id := range []string{ledger.IdlePlan, ledger.IdleStorage, ledger.PoorSavingsPlan} {
		within(t, id, used[id], 0.01, 0.3)
		equal(t, id+" saves", saves[id], false)
	}
	within(t, "office hours", used[ledger.OfficePlan], 0.3, 0.45)
}

func TestHostileTextArrivesWhole(t *testing.T) {
	t.Parallel()
	var names strings.Builder
	c := connect(t, demo.Options{HostileText: true})
	for _, row := range c.all("DescribeInstanceBill", cycle(lastMonth, "ProductCode", "ecs")) {
		names.WriteString(row.text("NickName"))
	}
	for _, text := range []string{"\x1b[2J", "\r\n", "\u202e", `"quoted"`, strings.Repeat("长long", 2000)} {
		equal(t, "holds "+strconv.Quote(text[:2]), strings.Contains(names.String(), text), true)
	}
}
