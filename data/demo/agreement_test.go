package demo_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

func TestBillsAgreeWithTheLedgerAndEachOther(t *testing.T) {
	t.Parallel()
	for _, options := range []demo.Options{{}, {Seed: 7, Instances: 700}} {
		c := connect(t, options)
		checkBillsAgree(c, lastMonth)
		checkBillsAgree(c, thisMonth)
	}
}

func checkBillsAgree(c *client, m data.Month) {
	settled, unsettled, items, splits := sums{}, sums{}, sums{}, sums{}
	for line := range c.server.Ledger().Lines(m) {
		equal(c, "a line's payable", line.Payable, line.List.Sub(line.Discount).Sub(line.Coupons).Sub(line.SavingsPlan))
		if line.Unsettled {
			unsettled.add(line.Product, line.Payable)
			continue
		}
		settled.add(line.Product, line.Payable)
		items.add(line.Product+"|"+line.ID+"|"+line.ItemCode, line.Payable)
		if line.Product == "oss" {
			splits.add(line.SplitID, line.Payable)
		}
	}
	equal(c, "has unsettled usage", len(unsettled) > 0, m == thisMonth)
	for _, operation := range []string{"DescribeInstanceBill", "QueryInstanceBill", "QueryAccountBill"} {
		rows := c.all(operation, cycle(m, "IsGroupByProduct", "true"))
		same(c, operation, sumBy(rows, "PretaxAmount", "ProductCode"), settled)
	}
	itemRows := c.all("DescribeInstanceBill", cycle(m, "IsBillingItem", "true"))
	same(c, "items", sumBy(itemRows, "PretaxAmount", "ProductCode", "InstanceID", "BillingItemCode"), items)
	buckets := c.all("DescribeSplitItemBill", cycle(m, "ProductCode", "oss"))
	same(c, "buckets", sumBy(buckets, "PretaxAmount", "SplitItemID"), splits)

	overview := c.all("QueryBillOverview", cycle(m))
	unrounded := sumBy(overview, "PretaxAmount", "ProductCode")
	for product, rounding := range sumBy(overview, "RoundDownDiscount", "ProductCode") {
		unrounded.add(product, rounding)
	}
	for product, amount := range unsettled {
		unrounded.add(product, amount.Neg())
	}
	same(c, "overview + rounding - unsettled", unrounded, settled)
	equal(c, "Bill", c.server.Ledger().Bill(m).Payable, sum(overview, "PretaxAmount"))
}

func TestSettlementLinesAreTheOverview(t *testing.T) {
	t.Parallel()
	c := connect(t, demo.Options{})
	overview := c.all("QueryBillOverview", cycle(thisMonth))
	lines := c.all("QueryBill", cycle(thisMonth))
	for _, amount := range []string{"PretaxAmount", "PretaxGrossAmount", "RoundDownDiscount", "DeductedByCoupons",
		"CashAmount", "DeductedByCashCoupons", "DeductedByPrepaidCard", "OutstandingAmount"} {
		keys := []string{"ProductCode", "OwnerID", "Item"}
		same(t, amount, sumBy(lines, amount, keys...), sumBy(overview, amount, keys...))
	}
	want := sums{}
	for line := range c.server.Ledger().Lines(thisMonth) {
		if line.Unsettled {
			want.add("PayUnsettle", line.Payable)
		}
	}
	for _, line := range lines {
		equal(t, "payable in cents", line.money("PretaxAmount"), line.money("PretaxAmount").Trunc(2))
	}
	want.add("PayUnclear", sum(overview, "OutstandingAmount"))
	for _, paid := range []string{"CashAmount", "DeductedByCashCoupons", "DeductedByPrepaidCard"} {
		want.add("PayFinish", sum(overview, paid))
	}
	same(t, "by status", sumBy(lines, "PretaxAmount", "Status"), want)
}

func TestDaysAddUpToTheMonth(t *testing.T) {
	t.Parallel()
	c := connect(t, demo.Options{})
	want := sums{}
	for line := range c.server.Ledger().Lines(thisMonth) {
		if !line.Unsettled && line.Product == "sls" {
			want.add(thisMonth.Date(line.Day), line.Payable)
		}
	}
	for _, operation := range []string{"QueryAccountBill", "DescribeInstanceBill", "DescribeSplitItemBill"} {
		var rows []record
		for day := 1; day <= thisMonth.Days(); day++ {
			// The cycle wins over the date's own month.
			p := cycle(thisMonth, "ProductCode", "sls", "Granularity", "DAILY", "BillingDate", (thisMonth - 2).Date(day))
			rows = append(rows, c.all(operation, p)...)
		}
		same(t, operation, sumBy(rows, "PretaxAmount", "BillingDate"), want)
	}
}

func TestFilters(t *testing.T) {
	t.Parallel()
	c := connect(t, demo.Options{Instances: 500})
	ledger := c.server.Ledger()
	lines := slices.Collect(ledger.Lines(lastMonth))
	pooled := lines[len(lines)-1].ID
	owner := ledger.Accounts[2].ID
	for _, f := range []struct {
		operation string
		filter    []string
		keep      func(demo.Line) bool
	}{
		{"DescribeInstanceBill", []string{"InstanceID", pooled}, func(l demo.Line) bool { return l.ID == pooled }},
		{"DescribeInstanceBill", []string{"InstanceID", "cn-hangzhou"}, func(l demo.Line) bool { return l.ID == "cn-hangzhou" }},
		{"DescribeInstanceBill", []string{"SubscriptionType", "Subscription"},
			func(l demo.Line) bool { return l.Subscription == data.Subscription }},
		{"DescribeInstanceBill", []string{"PipCode", "nat"}, func(l demo.Line) bool { return l.Product == "nat" }},
		{"QueryInstanceBill", []string{"ProductCode", "cmapi00046218", "ProductType", "marketplace_api"},
			func(l demo.Line) bool { return l.Marketplace }},
		{"QueryAccountBill", []string{"BillOwnerId", owner}, func(l demo.Line) bool { return l.Owner.ID == owner }},
		{"QueryBillOverview", []string{"BillOwnerId", owner, "ProductType", "ecs"},
			func(l demo.Line) bool { return l.Owner.ID == owner && l.ProductType == "ecs" }},
		{"QueryBill", []string{"Type", "Refund"}, func(l demo.Line) bool { return l.Type == data.Refund }},
		{"DescribeSplitItemBill", []string{"SplitItemID", "db-backups"},
			func(l demo.Line) bool { return l.SplitID == "db-backups" }},
		{"DescribeSplitItemBill", []string{"TagFilter.1.TagKey", "team", "TagFilter.1.TagValues.1", "data platform",
			"TagFilter.2.TagKey", "app", "TagFilter.2.TagValues.1", "svc-101"},
			func(l demo.Line) bool {
				return l.Tag("team") == "data platform" || l.Tag("app") == "svc-101" || strings.HasPrefix(l.SplitID, "lakehouse")
			}},
		{byConsumption, []string{"InstanceIdList.1", pooled, "InstanceIdList.2", ledger.New,
			"AmortizationPeriodFilter.1", lastMonth.String()},
			func(l demo.Line) bool { return l.ID == pooled || l.ID == ledger.New }},
		{byAmortization, []string{"BillOwnerIdList.1", owner, "ProductCode", "ecs", "ConsumePeriodFilter.1", lastMonth.String()},
			func(l demo.Line) bool { return l.Owner.ID == owner && l.Product == "ecs" }},
	} {
		want := sums{}
		for _, line := range lines {
			if f.keep(line) {
				want.add("", line.List)
			}
		}
		rows := c.all(f.operation, cycle(lastMonth, f.filter...))
		same(t, f.operation+" "+strings.Join(f.filter, " "), sumBy(rows, "PretaxGrossAmount"), want)
	}
	for _, operation := range []string{"DescribeInstanceBill", "QueryBill"} {
		sandbox := cycle(lastMonth, "ProductCode", "sls", "BillOwnerId", ledger.Accounts[3].ID)
		isFree := func(r record) bool { return r.money("PretaxGrossAmount").IsZero() }
		equal(t, "shows a free row", slices.ContainsFunc(c.all(operation, sandbox), isFree), true)
		equal(t, "hides it", slices.ContainsFunc(c.all(operation, with(sandbox, "IsHideZeroCharge", "true")), isFree), false)
	}
}

func TestAmortizationPerspectivesAgree(t *testing.T) {
	t.Parallel()
	c := connect(t, demo.Options{Instances: 200})
	for _, m := range []data.Month{lastMonth, thisMonth} {
		rows := c.all(byAmortization, cycle(m))
		for _, row := range rows {
			for name := range row {
				if measure, ok := strings.CutPrefix(name, "CurrentAmortization"); ok {
					soFar := row.money("PreviouslyAmortized" + measure).Add(row.money(name))
					equal(t, measure, row.money(measure), soFar.Add(row.money("RemainingAmortization"+measure)))
				}
			}
		}
		want := sums{}
		for row := range c.server.Ledger().Amortized(m) {
			want.add(row.Billed.Day(1).Format("200601"), row.Current.Payable)
		}
		same(t, "by billing month", sumBy(rows, "CurrentAmortizationPretaxAmount", "ConsumePeriod"), want)
		for _, billed := range []data.Month{m - 9, m - 1, m} {
			from := c.all(byConsumption, cycle(billed, "AmortizationPeriodFilter.1", m.String()))
			share := sum(from, "CurrentAmortizationPretaxAmount")
			equal(t, "seen from "+billed.String(), share, want[billed.Day(1).Format("200601")])
		}
	}
	for _, billed := range []data.Month{thisMonth - 6, lastMonth} {
		rows := c.all(byConsumption, cycle(billed))
		remaining := sumBy(rows, "RemainingAmortizationPretaxAmount", "AmortizationPeriod")["202612"]
		bill := sum(c.all("QueryBillOverview", cycle(billed)), "PretaxAmount")
		equal(t, "amortized + remaining", sum(rows, "CurrentAmortizationPretaxAmount").Add(remaining), bill)
		isFuture := func(r record) bool { return r.text("AmortizationPeriod") > "202612" }
		equal(t, "future rows", slices.ContainsFunc(rows, isFuture), false)
	}
}

func TestAmortizationRules(t *testing.T) {
	t.Parallel()
	c := connect(t, demo.Options{})
	stories := c.server.Ledger().Stories
	current := func(id string, m data.Month) sums {
		return sumBy(c.all(byAmortization, cycle(m, "InstanceIdList.1", id)), "CurrentAmortizationPretaxAmount", "ConsumePeriod")
	}
	// 134,400 for 365 days is 368.21 a day. The old term ends on the 18th, and its
	// last day takes the 3.35 left over.
	same(t, "renewal", current(stories.Renewed, lastMonth),
		sums{"202511": data.MustMoney("6631.13"), "202611": data.MustMoney("4418.52")})
	equal(t, "early renewal", current(stories.RenewedEarly, thisMonth)["202611"], data.Money{})
	// 63,240 is 173.26 a day, from 12 June. By 1 November 142 days are booked, and by
	// the 19th 160; nine tenths of the rest come back.
	same(t, "refund", current(stories.Refunded, lastMonth),
		sums{"202606": data.MustMoney("38637.08"), "202611": data.MustMoney("-31966.56")})
	equal(t, "rows after the refund", len(current(stories.Refunded, thisMonth)), 0)
}

func TestPlansAgree(t *testing.T) {
	t.Parallel()
	c := connect(t, demo.Options{})
	ledger := c.server.Ledger()
	amortized := sumBy(c.all(byAmortization, cycle(lastMonth)), "CurrentAmortizationPretaxAmount", "InstanceID")
	for name, kind := range map[string]data.Resource{"RI": data.ReservedInstances, "SCU": data.StorageUnits} {
		used := sums{}
		cost := sums{}
		for _, row := range ledger.PlanUsage(lastMonth, kind, data.Daily) {
			used.add(row.ID, row.Used)
			cost[row.ID] = amortized[row.ID]
		}
		var rows []record
		for _, length := range []string{"HOUR", "DAY", "MONTH"} {
			rows = c.all("DescribeResourceUsageDetail", period(lastMonth, length, "ResourceType", name))
			same(t, "use by "+length, sumBy(rows, "DeductQuantity", "ResourceInstanceId"), used)
			same(t, "cost by "+length, sumBy(rows, "ReservationCost", "ResourceInstanceId"), cost)
		}
		detail := c.all("DescribeResourceCoverageDetail", period(lastMonth, "MONTH", "ResourceType", name))
		total := c.data("DescribeResourceCoverageTotal", period(lastMonth, "DAY", "ResourceType", name))
		equal(t, "covered", sum(detail, "DeductQuantity"), sum(rows, "DeductQuantity"))
		equal(t, "total covered", total.child("TotalCoverage").money("DeductQuantity"), sum(rows, "DeductQuantity"))
		equal(t, "total quantity", total.child("TotalCoverage").money("TotalQuantity"), sum(detail, "TotalQuantity"))
		equal(t, "periods", len(total.list("PeriodCoverage")), 30)
		equal(t, "instances", len(detail), len(ledger.Coverage(lastMonth, kind)))
	}

	var bySavingsPlans, leftToPay data.Money
	for line := range ledger.Lines(lastMonth) {
		bySavingsPlans = bySavingsPlans.Add(line.SavingsPlan)
		if line.Type == data.PayAsYouGoBill && line.ItemCode == "instance_type" {
			leftToPay = leftToPay.Add(line.Payable)
		}
	}
	coverage := c.all("DescribeResourceCoverageDetail", period(lastMonth, "MONTH", "ResourceType", "RI"))
	equal(t, "uncovered", sum(coverage, "PaymentAmount"), leftToPay)
	hours := c.all("DescribeSavingsPlansUsageDetail", period(lastMonth, "HOUR"))
	total := c.data("DescribeSavingsPlansUsageTotal", period(lastMonth, "DAY")).child("TotalUsage")
	equal(t, "postpaid", sum(hours, "PostpaidCost"), bySavingsPlans)
	equal(t, "pool", total.money("PoolValue"), data.Whole((17+8)*24*30))
	equal(t, "saved", total.money("SavedCost"), sum(hours, "SavedCost"))
	covered := c.data("DescribeSavingsPlansCoverageTotal", period(lastMonth, "MONTH")).child("TotalCoverage")
	equal(t, "deducted", covered.money("DeductAmount"), bySavingsPlans)
}
