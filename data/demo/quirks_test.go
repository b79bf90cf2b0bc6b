package demo_test

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

const (
	overviewBill = "QueryBillOverview"
	linesBill    = "QueryBill"
	accountBill  = "QueryAccountBill"
	instanceBill = "DescribeInstanceBill"
	splitBill    = "DescribeSplitItemBill"
	planUsage    = "DescribeResourceUsageDetail"

	payable          = "PretaxAmount"
	invalidParameter = "400 InvalidParameter"
)

// quirkChecks holds, for each quirk, what a service with only that quirk must do.
var quirkChecks = map[demo.Quirk]func(*client){
	demo.PipCodes:              func(c *client) { checkPipCodes(c, "polardb") },
	demo.SharedPipCode:         func(c *client) { checkPipCodes(c, "rds") },
	demo.BalanceError:          checkBalanceError,
	demo.NotApplicable:         checkNotApplicable,
	demo.SplitDates:            checkSplitDates,
	demo.SlowReplies:           checkSlowReplies,
	demo.NoPaymentFields:       checkNoPaymentFields,
	demo.BlankProductType:      checkBlankProductType,
	demo.LinesEndEmpty:         checkLinesEndEmpty,
	demo.LinesCountCapped:      checkLinesCountCapped,
	demo.LinesRefused:          checkLinesRefused,
	demo.UnroundedLines:        checkUnroundedLines,
	demo.RoundingRows:          checkRoundingRows,
	demo.SomeRoundingRows:      checkSomeRoundingRows,
	demo.TrailingToken:         func(c *client) { checkTrailingTokens(c, false) },
	demo.TrailingTokens:        func(c *client) { checkTrailingTokens(c, true) },
	demo.ValuelessTags:         checkValuelessTags,
	demo.NoFutureEnd:           checkNoFutureEnd,
	demo.UTCTimes:              checkUTCTimes,
	demo.ShortHourlySpans:      checkShortHourlySpans,
	demo.ShortHistory:          func(c *client) { checkHistory(c, -1) },
	demo.LongHistory:           func(c *client) { checkHistory(c, 1) },
	demo.LateFinality:          checkLateFinality,
	demo.LowQuota:              checkLowQuota,
	demo.CountOnFirstPageOnly:  checkCountOnFirstPageOnly,
	demo.UnstableOrder:         checkUnstableOrder,
	demo.FiltersIgnored:        func(c *client) { checkSplitFilters(c, 1) },
	demo.FiltersFindNothing:    func(c *client) { checkSplitFilters(c, 0) },
	demo.PlainInstanceIDsOnly:  checkPlainInstanceIDsOnly,
	demo.SparseAmounts:         checkSparseAmounts,
	demo.OtherErrorCodes:       checkOtherErrorCodes,
	demo.OtherAmortizedTags:    checkOtherAmortizedTags,
	demo.FutureAmortization:    checkFutureAmortization,
	demo.NoPlanTotals:          checkNoPlanTotals,
	demo.CouponsError:          checkCouponsError,
	demo.DisabledTagKey:        checkDisabledTagKey,
	demo.AveragedUsage:         checkAveragedUsage,
	demo.SpentPackagesUnlisted: checkSpentPackagesUnlisted,
}

// rowLimit is far below the 3,000 or so lines of a month.
const rowLimit = 50

func TestEachQuirkDoesWhatItSays(t *testing.T) {
	t.Parallel()
	equal(t, "quirks with a check", len(quirkChecks), len(demo.AllQuirks()))
	for _, quirk := range demo.AllQuirks() {
		t.Run(quirk.String(), func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				quirkChecks[quirk](connect(t, demo.Options{Quirks: []demo.Quirk{quirk}, RowLimit: rowLimit}))
			})
		})
	}
}

func TestQuirksHaveDistinctNames(t *testing.T) {
	names := map[string]bool{"": true, demo.Quirk(200).String(): true}
	for _, quirk := range demo.AllQuirks() {
		equal(t, "name taken: "+quirk.String(), names[quirk.String()], false)
		names[quirk.String()] = true
	}
}

func TestAllQuirksAtOnceStillGiveTheOverview(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := connect(t, demo.Options{Quirks: demo.AllQuirks(), Instances: 500, LinePerInstance: true})
		for _, e := range examples() {
			equal(t, e.operation+" answers in JSON", c.call(e.operation, e.params).record != nil, true)
		}
		var total data.Money
		for _, row := range c.all(overviewBill, cycle(lastMonth)) {
			if row[payable] != nil {
				total = total.Add(row.money(payable))
			}
		}
		equal(t, "overview", total, c.server.Ledger().Bill(lastMonth).Payable)
	})
}

func TestLinesOfSingleInstancesAddUpToTheOverview(t *testing.T) {
	t.Parallel()
	c := connect(t, demo.Options{Instances: 301, LinePerInstance: true})
	overview := c.all(overviewBill, cycle(thisMonth))
	lines := c.all(linesBill, cycle(thisMonth))
	for _, amount := range []string{payable, "PretaxGrossAmount", "RoundDownDiscount", "CashAmount", "OutstandingAmount"} {
		same(t, amount, sumBy(lines, amount, "ProductCode", "OwnerID"), sumBy(overview, amount, "ProductCode", "OwnerID"))
	}

	large := connect(t, demo.Options{Instances: 3001, LinePerInstance: true})
	var total demo.Amounts
	count := 0
	for line := range large.server.Ledger().ServedSettlements(lastMonth) {
		equal(t, "in cents", line.Payable, line.Payable.Trunc(2))
		total.Add(&line.Amounts)
		count++
	}
	within(t, "lines", float64(count), 50_001, 70_000)
	equal(t, "count", large.count(linesBill, cycle(lastMonth)), count)
	equal(t, "total", total, large.server.Ledger().Bill(lastMonth))
}

func TestRoundingRowsDoNotGrowWithTheCompany(t *testing.T) {
	t.Parallel()
	quirks := []demo.Quirk{demo.RoundingRows}
	added := len(connect(t, demo.Options{Quirks: quirks}).server.Ledger().RoundingRows(lastMonth))
	tidy := connect(t, demo.Options{Instances: 1_000_000})
	large := connect(t, demo.Options{Instances: 1_000_000, Quirks: quirks})
	equal(t, "rows", large.count(instanceBill, cycle(lastMonth)), tidy.count(instanceBill, cycle(lastMonth))+added)
	checkRoundingRows(connect(t, demo.Options{Instances: 401, Quirks: quirks}))
}

func (c *client) count(operation string, p params) int {
	c.Helper()
	return int(c.data(operation, p).money("TotalCount").Approximate())
}

func (c *client) expect(outcome, operation string, p params) {
	c.Helper()
	equal(c, fmt.Sprint(operation, p), c.call(operation, p).outcome(), outcome)
}

func (c *client) firstRow(operation string, p params) record {
	c.Helper()
	return c.data(operation, p).rows()[0]
}

func checkPipCodes(c *client, polarDB string) {
	differing := map[string]string{"kvstore": "redisa", "sfm": "bailian", "polardb": polarDB}
	want := sums{}
	for row := range c.server.Ledger().Instances(lastMonth) {
		code, differs := differing[row.Product]
		if !differs {
			code = row.Product
		}
		equal(c, "the ledger's PipCode", c.server.Ledger().PipCode(row.Product), code)
		want.add(code, row.Payable)
	}
	for _, operation := range []string{overviewBill, linesBill, instanceBill, "QueryInstanceBill", splitBill} {
		for product, code := range differing {
			equal(c, operation, c.firstRow(operation, cycle(lastMonth, "ProductCode", product)).text("PipCode"), code)
		}
	}
	rows := c.all(accountBill, cycle(lastMonth, "IsGroupByProduct", "true"))
	same(c, "by code", sumBy(rows, payable, "ProductCode"), want)
	equal(c, "name", rows[0].text("ProductName"), "")
	equal(c, "OwnerID", rows[0].text("OwnerID"), "")
	equal(c, "OwnerId", rows[0].text("OwnerId"), c.server.Ledger().Accounts[0].ID)
	equal(c, "filtered by PipCode", sum(c.all(accountBill, cycle(lastMonth, "ProductCode", "redisa")), payable), want["redisa"])
	equal(c, "filtered by the bill's code", c.count(accountBill, cycle(lastMonth, "ProductCode", "kvstore")), 0)
}

func checkBalanceError(c *client) { c.expect("400 InternalError", "QueryAccountBalance", nil) }

func checkNotApplicable(c *client) {
	served := []string{overviewBill, linesBill, accountBill, instanceBill, "QueryInstanceBill"}
	for _, e := range examples() {
		if slices.Contains(served, e.operation) {
			c.expect("200 Success", e.operation, e.params)
		} else {
			c.expect("400 NotApplicable", e.operation, e.params)
		}
	}
}

func checkSplitDates(c *client) {
	day := cycle(lastMonth, "Granularity", "DAILY", "BillingDate", "2026-11-05")
	equal(c, "BillingDate", c.firstRow(splitBill, day).text("BillingDate"), "")
	equal(c, "SplitBillingDate", c.firstRow(splitBill, day).text("SplitBillingDate"), "2026-11-05")
	equal(c, "of an instance", c.firstRow(instanceBill, day).text("BillingDate"), "2026-11-05")
}

func checkSlowReplies(c *client) {
	began := time.Now()
	c.data(overviewBill, cycle(lastMonth))
	equal(c, "time on the fake clock", time.Since(began), 13*time.Second)
}

func checkNoPaymentFields(c *client) {
	fields := []string{"PaymentAmount", "CashAmount", "OutstandingAmount", "DeductedByCashCoupons", "DeductedByPrepaidCard"}
	for operation, sent := range map[string]bool{
		overviewBill: true, linesBill: true, instanceBill: false, "QueryInstanceBill": false, splitBill: false,
	} {
		row := c.firstRow(operation, cycle(lastMonth))
		for _, field := range fields {
			equal(c, operation+" sends "+field, row[field] != nil, sent)
		}
	}
}

func checkBlankProductType(c *client) {
	want := sums{}
	for _, line := range c.server.Ledger().Settlements(lastMonth) {
		if line.Product == "ecs" {
			want.add(c.server.Ledger().ServedProductType(line.Instance), line.Payable)
		}
	}
	ecs := cycle(lastMonth, "ProductCode", "ecs")
	same(c, "by type", sumBy(c.all(overviewBill, ecs), payable, "ProductType"), want)
	equal(c, "blank beside named", want[""].Sign()+want["ecs"].Sign(), 2)
	equal(c, "the named type alone", sum(c.all(overviewBill, with(ecs, "ProductType", "ecs")), payable), want["ecs"])
}

func linesPage(number int) params { return cycle(lastMonth, "PageNum", strconv.Itoa(number)) }

func checkLinesStop(c *client, count int) {
	for number, rows := range map[int]int{2: 20, 3: 10, 4: 0} {
		equal(c, "rows", len(c.data(linesBill, linesPage(number)).rows()), rows)
		equal(c, "count", c.count(linesBill, linesPage(number)), count)
	}
}

func checkLinesEndEmpty(c *client) { checkLinesStop(c, len(c.server.Ledger().Settlements(lastMonth))) }

func checkLinesCountCapped(c *client) { checkLinesStop(c, rowLimit) }

func checkLinesRefused(c *client) {
	equal(c, "count", c.count(linesBill, linesPage(2)), len(c.server.Ledger().Settlements(lastMonth)))
	c.expect(invalidParameter, linesBill, linesPage(3))
	c.expect("200 Success", linesBill, cycle(lastMonth, "Type", data.Refund, "PageSize", "300"))
}

func checkUnroundedLines(c *client) {
	bill := c.server.Ledger().Bill(lastMonth)
	lines := c.all(linesBill, cycle(lastMonth))
	equal(c, "the bill has rounding", bill.Rounding.Sign(), 1)
	equal(c, "overview", sum(c.all(overviewBill, cycle(lastMonth)), payable), bill.Payable)
	equal(c, "lines", sum(lines, payable), bill.Payable.Add(bill.Rounding))
	equal(c, "their rounding", sum(lines, "RoundDownDiscount"), data.Money{})
}

func isRoundingRow(r record) bool {
	return r.money(payable).Sign() < 0 && r.money("PretaxGrossAmount").IsZero()
}

func checkRoundingRows(c *client) {
	overview := c.all(overviewBill, cycle(lastMonth))
	equal(c, "overview in cents", sum(overview, payable), sum(overview, payable).Trunc(2))
	for _, detail := range [][2]string{{instanceBill, "false"}, {instanceBill, "true"}, {splitBill, "true"}} {
		rows := c.all(detail[0], cycle(lastMonth, "IsBillingItem", detail[1]))
		for _, amount := range []string{payable, "CashAmount", "OutstandingAmount"} {
			same(c, amount, sumBy(rows, amount, "CommodityCode", "OwnerID"), sumBy(overview, amount, "CommodityCode", "OwnerID"))
		}
		rounding := slices.DeleteFunc(rows, func(r record) bool { return !isRoundingRow(r) })
		equal(c, "rounding rows", len(rounding), len(c.server.Ledger().RoundingRows(lastMonth)))
		equal(c, "their sum", sum(rounding, payable).Neg(), c.server.Ledger().Bill(lastMonth).Rounding)
		for _, row := range rounding {
			equal(c, "under a cent", row.money(payable).Trunc(2), data.Money{})
			equal(c, "usage and price", strings.Trim(row.text("Usage")+row.text("ListPrice"), "0"), "")
		}
	}
	for _, p := range []params{cycle(thisMonth), cycle(lastMonth, "Granularity", "DAILY", "BillingDate", "2026-11-30")} {
		equal(c, fmt.Sprint("rounding rows in ", p), slices.ContainsFunc(c.all(instanceBill, p), isRoundingRow), false)
	}
}

func checkSomeRoundingRows(c *client) {
	billed := sumBy(c.all(overviewBill, cycle(lastMonth)), payable, "ProductCode")
	rows := c.all(instanceBill, cycle(lastMonth))
	found := sumBy(rows, payable, "ProductCode")
	equal(c, "nat", found["nat"], billed["nat"])
	equal(c, "cdn comes before rounding", found["cdn"].Cmp(billed["cdn"]), 1)
	for _, row := range slices.DeleteFunc(rows, func(r record) bool { return !isRoundingRow(r) }) {
		equal(c, "under a cent", row.money(payable).Trunc(2), data.Money{})
	}
}

func checkTrailingTokens(c *client, everywhere bool) {
	p := cycle(lastMonth, "ProductCode", "waf")
	equal(c, "token of an amortized page", c.data(byAmortization, p).text("NextToken") != "", everywhere)

	p = cycle(lastMonth, "ProductCode", "nat")
	equal(c, "token of an instance page", c.data(instanceBill, p).text("NextToken") != "", everywhere)
	page := c.data(splitBill, p)
	count := len(page.rows())
	seen := map[string]bool{"": true}
	for range 3 {
		token := page.text("NextToken")
		equal(c, "the token is not new", seen[token], false)
		seen[token] = true
		page = c.data(splitBill, with(p, "NextToken", token))
		equal(c, "rows", len(page.rows()), 0)
		equal(c, "count", page.text("TotalCount"), strconv.Itoa(count))
	}
}

func checkValuelessTags(c *client) {
	want := sums{}
	for row := range c.server.Ledger().Instances(lastMonth) {
		if row.HasTag("backup") {
			want.add(row.Tag("backup"), row.Payable)
		}
	}
	got := sums{}
	for _, row := range c.all(instanceBill, cycle(lastMonth)) {
		for ending, value := range map[string]string{"key:backup;": "", "key:backup value:daily": "daily"} {
			if strings.HasSuffix(row.text("Tag"), ending) {
				got.add(value, row.money(payable))
			}
		}
	}
	same(c, "by value", got, want)
	equal(c, "values", len(want), 2)
}

func reservations(m data.Month, kind string, pairs ...string) params {
	return with(period(m, kind, "ResourceType", "RI"), pairs...)
}

func checkNoFutureEnd(c *client) {
	c.expect(invalidParameter, planUsage, reservations(thisMonth, "DAY"))
	c.expect("200 Success", planUsage, reservations(thisMonth, "DAY", "EndPeriod", ""))
	c.expect("200 Success", planUsage, reservations(lastMonth, "DAY"))
}

func checkUTCTimes(c *client) {
	rows := c.all(planUsage, reservations(lastMonth, "DAY"))
	equal(c, "start", rows[0].text("StartTime"), "2026-11-01 08:00:00")
	equal(c, "end", rows[len(rows)-1].text("EndTime"), "2026-12-01 08:00:00")
}

func checkShortHourlySpans(c *client) {
	c.expect(invalidParameter, planUsage, reservations(lastMonth, "HOUR"))
	c.expect("200 Success", planUsage, reservations(lastMonth, "HOUR", "EndPeriod", "2026-11-08 00:00:00"))
	c.expect("200 Success", planUsage, reservations(lastMonth, "DAY"))
}

func checkHistory(c *client, more data.Month) {
	for operation, documented := range map[string]data.Month{instanceBill: 18, splitBill: 12} {
		c.expect("200 Success", operation, cycle(thisMonth-documented-more+1))
		c.expect(invalidParameter, operation, cycle(thisMonth-documented-more))
	}
}

func checkLateFinality(c *client) {
	var unsettled data.Money
	for line := range c.server.Ledger().Lines(lastMonth) {
		equal(c, "unsettled", line.Unsettled, line.Day == 30 && line.Type == data.PayAsYouGoBill)
		if line.Unsettled {
			unsettled = unsettled.Add(line.Payable)
		}
	}
	equal(c, "lines", sumBy(c.all(linesBill, cycle(lastMonth)), payable, "Status")["PayUnsettle"], unsettled)
	overview := c.all(overviewBill, cycle(lastMonth))
	unrounded := sum(overview, payable).Add(sum(overview, "RoundDownDiscount"))
	equal(c, "instances", sum(c.all(instanceBill, cycle(lastMonth)), payable), unrounded.Sub(unsettled))
}

func checkLowQuota(c *client) {
	for range 3 {
		c.expect("200 200", "QueryAccountBalance", nil)
	}
	c.expect("400 Throttling.User", "QueryAccountBalance", nil)
}

func checkCountOnFirstPageOnly(c *client) {
	equal(c, "first page", c.count(linesBill, linesPage(1)), len(c.server.Ledger().Settlements(lastMonth)))
	equal(c, "second page", c.count(linesBill, linesPage(2)), 0)
	token := c.data(instanceBill, cycle(lastMonth)).text("NextToken")
	equal(c, "after a token", c.count(instanceBill, cycle(lastMonth, "NextToken", token)), 0)
}

func checkUnstableOrder(c *client) {
	rows := c.all(linesBill, cycle(lastMonth))
	distinct := map[string]bool{}
	for _, row := range rows {
		distinct[row.text("RecordID")] = true
	}
	equal(c, "rows", len(rows), len(c.server.Ledger().Settlements(lastMonth)))
	within(c, "share of distinct rows", float64(len(distinct))/float64(len(rows)), 0.6, 0.8)
}

// checkSplitFilters expects each filter to find all rows, or none.
func checkSplitFilters(c *client, share int) {
	owner := c.server.Ledger().Accounts[1].ID
	ecs := cycle(lastMonth, "ProductCode", "ecs")
	for _, filter := range [][3]string{
		{instanceBill, "ProductType", "ecsRi"},
		{instanceBill, "BillOwnerId", owner},
		{linesBill, "BillOwnerId", owner},
		{byAmortization, "BillOwnerIdList.1", owner},
	} {
		all := c.count(filter[0], ecs)
		within(c, "rows of the product", float64(all), 1, float64(c.count(filter[0], cycle(lastMonth))-1))
		equal(c, fmt.Sprint(filter), c.count(filter[0], with(ecs, filter[1], filter[2])), all*share)
	}
}

func checkPlainInstanceIDsOnly(c *client) {
	filters := map[string]string{instanceBill: "InstanceID", splitBill: "InstanceID", byAmortization: "InstanceIdList.1"}
	for operation, filter := range filters {
		equal(c, "odd ID", c.count(operation, cycle(lastMonth, filter, "cn-shanghai;standard")), 0)
		equal(c, "plain ID", c.count(operation, cycle(lastMonth, filter, c.server.Ledger().New)) > 0, true)
	}
}

func checkSparseAmounts(c *client) {
	free := c.firstRow(instanceBill, cycle(lastMonth, "InstanceID", c.server.Ledger().Free))
	charged := c.firstRow(instanceBill, cycle(lastMonth, "InstanceID", c.server.Ledger().New))
	equal(c, "a free row's amount", free.text(payable), "")
	equal(c, "a charged row's amount", charged.money(payable).Sign(), 1)
	equal(c, "its coupons", charged.text("DeductedByCoupons"), "")
}

func checkOtherErrorCodes(c *client) {
	options := demo.Options{Quirks: []demo.Quirk{demo.OtherErrorCodes}, QPS: 1, SplitOff: true, AmortizationOff: true}
	c = connect(c.TB, options)
	c.expect("400 NotActiveService", byAmortization, cycle(lastMonth))
	c.expect("400 SplitBillNotOpen", splitBill, cycle(lastMonth))
	c.expect("400 RequestLimitExceeded", splitBill, cycle(lastMonth))
	equal(c, "logged as throttled", c.server.Calls()[2].Throttled, true)
}

func checkOtherAmortizedTags(c *client) {
	equal(c, "amortized", c.firstRow(byAmortization, cycle(lastMonth)).text("Tag"), "team:storefront;env:prod;project:mall")
	equal(c, "billed", strings.HasPrefix(c.firstRow(instanceBill, cycle(lastMonth)).text("Tag"), "key:team value:"), true)
}

func checkFutureAmortization(c *client) {
	const share = "CurrentAmortizationPretaxAmount"
	renewal := c.all(byConsumption, cycle(lastMonth, "InstanceIdList.1", c.server.Ledger().Renewed))
	// 134,400 for 365 days is 368.21 a day, from 11 November.
	equal(c, "months", len(renewal), 13)
	equal(c, "January", renewal[2].money(share), data.MustMoney("368.21").Times(31))
	equal(c, "status", renewal[2].text("AmortizationStatus"), "unAmortized")
	equal(c, "left at the end", renewal[12].money("RemainingAmortizationPretaxAmount"), data.Money{})

	var january data.Money
	for row := range c.server.Ledger().AmortizedBillToCome(lastMonth) {
		if row.Month == thisMonth+1 {
			january = january.Add(row.Current.Payable)
		}
	}
	rows := c.all(byAmortization, cycle(thisMonth+1, "ConsumePeriodFilter.1", lastMonth.String()))
	equal(c, "seen from January", sum(rows, share), january)
}

func checkNoPlanTotals(c *client) {
	for _, e := range examples() {
		if strings.HasSuffix(e.operation, "Total") {
			reply := c.data(e.operation, e.params)
			equal(c, e.operation+" has a total", reply["TotalCoverage"] != nil || reply["TotalUsage"] != nil, false)
		}
	}
	equal(c, "plans", c.count(planUsage, reservations(lastMonth, "MONTH")), 3)
}

func checkCouponsError(c *client) { c.expect("400 InternalError", "QueryCashCoupons", nil) }

func checkDisabledTagKey(c *client) {
	for _, operation := range []string{instanceBill, splitBill, byAmortization} {
		tags := fmt.Sprint(sumBy(c.all(operation, cycle(lastMonth)), payable, "Tag"))
		equal(c, operation+" has team", strings.Contains(tags, "key:team"), true)
		equal(c, operation+" has project", strings.Contains(tags, "key:project"), false)
	}
}

func checkSpentPackagesUnlisted(c *client) {
	// The monthly package lasts 25 days.
	now := func() time.Time { return thisMonth.Day(27) }
	late := connect(c, demo.Options{Now: now, Quirks: []demo.Quirk{demo.SpentPackagesUnlisted}})
	const list = "QueryResourcePackageInstances"
	equal(c, "listed early", c.count(list, nil), len(c.server.Ledger().Packages()))
	equal(c, "listed late", late.count(list, nil), len(late.server.Ledger().Packages())-1)
}

func checkAveragedUsage(c *client) {
	filter := params{"BillingCycle": lastMonth.String(), "ProductCode": "oss", "IsBillingItem": "true"}
	tidy := connect(c, demo.Options{}).firstRow(instanceBill, filter).money("Usage")
	want := tidy.Div(data.Whole(int64(lastMonth.Days()))).Round(2)
	equal(c, "usage", c.firstRow(instanceBill, filter).money("Usage"), want)
	equal(c, "it has some", want.Sign(), 1)
}
