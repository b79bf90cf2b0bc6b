package demo_test

import (
	"context"
	"errors"
	"io"
	"net/http"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/alicost/alicost/data/demo"
)

func (r response) outcome() string { return strconv.Itoa(r.status) + " " + r.record.text("Code") }

func TestParametersAreChecked(t *testing.T) {
	t.Parallel()
	c := connect(t, demo.Options{})
	month := cycle(lastMonth)
	plans := period(lastMonth, "DAY", "ResourceType", "RI")
	tooMany := month
	for n := range 11 {
		tooMany = with(tooMany, "InstanceIdList."+strconv.Itoa(n+1), "i")
	}
	otherToken := c.data("DescribeInstanceBill", cycle(thisMonth)).text("NextToken")
	const missing, invalid = "400 MissingParameter", "400 InvalidParameter"
	for _, e := range []struct {
		operation string
		params    params
		want      string
	}{
		{"QueryEverything", month, "404 InvalidAction.NotFound"},
		{"QueryBillOverview", params{}, missing},
		{"QueryBillOverview", params{"BillingCycle": "202611"}, invalid},
		{"QueryBillOverview", cycle(thisMonth - 30), "200 Success"},
		{"QueryBill", with(month, "PageSize", "301"), invalid},
		{"QueryBill", with(month, "PageNum", "0"), invalid},
		{"QueryBill", with(month, "Type", "Gift"), invalid},
		{"QueryBill", with(month, "SubscriptionType", "PayAsYouGo"), missing},
		{"QueryInstanceBill", with(month, "SubscriptionType", "PayAsYouGo"), missing},
		{"DescribeSplitItemBill", with(month, "SubscriptionType", "PayAsYouGo"), missing},
		{"DescribeInstanceBill", with(month, "MaxResults", "301"), invalid},
		{"DescribeInstanceBill", with(month, "NextToken", "forged"), invalid},
		{"DescribeInstanceBill", with(month, "NextToken", otherToken), invalid},
		{"DescribeInstanceBill", with(month, "Granularity", "DAILY"), missing},
		{"DescribeInstanceBill", with(month, "ProductCode", "cmapi00046218"), missing},
		{"DescribeInstanceBill", with(month, "BillOwnerId", "1"), "400 InvalidOwner"},
		{"DescribeInstanceBill", cycle(thisMonth - 17), "200 Success"},
		{"DescribeInstanceBill", cycle(thisMonth - 18), invalid},
		{"DescribeSplitItemBill", cycle(thisMonth - 12), invalid},
		{byAmortization, cycle(thisMonth - 11), "200 200"},
		{byAmortization, cycle(thisMonth - 12), invalid},
		{byConsumption, tooMany, invalid},
		{"DescribeResourceUsageDetail", period(lastMonth, "DAY"), missing},
		{"DescribeResourceUsageDetail", with(plans, "PeriodType", "WEEK"), invalid},
		{"DescribeResourceUsageDetail", with(plans, "StartPeriod", "2026-11-01"), invalid},
		{"DescribeResourceCoverageTotal", with(plans, "EndPeriod", "2026-10-01 00:00:00"), invalid},
		{"DescribeSavingsPlansUsageTotal", period(thisMonth+1, "DAY", "BillOwnerId", "1"), "400 InvalidOwner"},
		{"DescribeSavingsPlansUsageDetail", plans, "200 success"},
	} {
		if got := c.call(e.operation, e.params).outcome(); got != e.want {
			t.Errorf("%s %v: %s, want %s", e.operation, e.params, got, e.want)
		}
	}
}

func TestAccountSettings(t *testing.T) {
	t.Parallel()
	for _, e := range []struct {
		options               demo.Options
		host, operation, want string
	}{
		{demo.Options{}, internationalHost, "QueryBill", "400 NotApplicable"},
		{demo.Options{International: true}, chinaHost, "QueryAccountBalance", "400 AuthSiteFail"},
		{demo.Options{International: true}, internationalHost, "QueryBill", "200 Success"},
		{demo.Options{Deny: []string{"QueryBill"}}, chinaHost, "QueryBill", "400 NotAuthorized"},
		{demo.Options{Deny: []string{"QueryBill"}}, chinaHost, "QueryBillOverview", "200 Success"},
		{demo.Options{AmortizationOff: true}, chinaHost, byConsumption, "400 NotActiveService"},
		{demo.Options{SplitOff: true}, chinaHost, "DescribeSplitItemBill", "400 NotActiveService"},
		{demo.Options{ClockSkew: 16 * time.Minute}, chinaHost, "QueryBill", "400 InvalidTimeStamp.Expired"},
		{demo.Options{ClockSkew: -14 * time.Minute}, chinaHost, "QueryBill", "200 Success"},
	} {
		c := connect(t, e.options)
		c.host = e.host
		equal(t, e.operation+" at "+e.host, c.call(e.operation, cycle(lastMonth)).outcome(), e.want)
	}
}

func TestSignaturesAreChecked(t *testing.T) {
	t.Parallel()
	for want, alter := range map[string]func(*client){
		"404 InvalidAccessKeyId.NotFound": func(c *client) { c.key.ID = "other" },
		"400 SignatureDoesNotMatch":       func(c *client) { c.key.Secret = "other" },
		"400 IncompleteSignature": func(c *client) {
			c.tamper = func(r *http.Request) { r.Header.Set("X-Acs-Extra", "1") }
		},
	} {
		c := connect(t, demo.Options{})
		alter(c)
		equal(t, "outcome", c.call("QueryAccountBalance", nil).outcome(), want)
	}
	c := connect(t, demo.Options{})
	request := c.signed("QueryAccountBalance", nil)
	for _, want := range []string{"200 200", "400 SignatureNonceUsed"} {
		got, _ := c.send(t.Context(), request)
		equal(t, "replay", got.outcome(), want)
	}
	c.tamper = func(r *http.Request) { r.Body = io.NopCloser(strings.NewReader("BillingCycle=2026-10")) }
	equal(t, "changed form", c.call(byConsumption, cycle(lastMonth)).outcome(), "400 SignatureDoesNotMatch")
	c.tamper = func(r *http.Request) { r.URL.RawQuery = "BillingCycle=2026-10" }
	equal(t, "changed query", c.call("QueryBill", cycle(lastMonth)).outcome(), "400 SignatureDoesNotMatch")
}

func TestTheOldInstanceBillStopsAtItsLimit(t *testing.T) {
	t.Parallel()
	c := connect(t, demo.Options{RowLimit: 50})
	for number, want := range map[string]int{"1": 20, "3": 10, "4": 0} {
		page := c.data("QueryInstanceBill", cycle(lastMonth, "PageNum", number))
		equal(t, "rows of page "+number, len(page.rows()), want)
		within(t, "TotalCount", page.money("TotalCount").Approximate(), 150, 170)
	}
}

func TestThrottlingAndLatency(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := clientOf(t, demo.New(demo.Options{Latency: 50 * time.Millisecond}))
		start := time.Now()
		for n := range 21 {
			got := c.call("QueryAccountBalance", nil)
			equal(t, "call "+strconv.Itoa(n)+" is throttled", got.outcome() == "400 Throttling.User", n >= 10 && n < 20)
			if n == 10 {
				equal(t, "hint", strings.Contains(got.header.Get("x-ratelimit-user-api"), "TimeLeft:501,"), true)
			}
		}
		equal(t, "time taken", time.Since(start), 21*50*time.Millisecond)
		equal(t, "another operation", c.call("QueryBillOverview", params{"BillingCycle": "1999-12"}).outcome(), "200 Success")
		calls := c.server.Calls()
		equal(t, "calls logged", len(calls), 22)
		equal(t, "the first to be throttled", calls[10].Throttled && !calls[9].Throttled, true)
		equal(t, "parameters logged", calls[21].Params.Get("BillingCycle"), "1999-12")

		ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
		defer cancel()
		_, err := c.send(ctx, c.signed("QueryAccountBalance", nil))
		equal(t, "gives up with the context", errors.Is(err, context.DeadlineExceeded), true)
	})
}

func BenchmarkFirstOverview(b *testing.B) {
	for _, size := range []int{0, 1_000_000} {
		b.Run(strconv.Itoa(size), func(b *testing.B) {
			request := connect(b, demo.Options{}).signed("QueryBillOverview", cycle(lastMonth))
			for b.Loop() {
				serve(b, demo.New(demo.Options{Now: pinned, Instances: size}), request)
			}
		})
	}
}

func BenchmarkDeepPage(b *testing.B) {
	for _, operation := range []string{"DescribeInstanceBill", byAmortization} {
		b.Run(operation, func(b *testing.B) {
			c := connect(b, demo.Options{Instances: 60_000})
			p := cycle(lastMonth, "MaxResults", "300")
			for range 150 {
				p["NextToken"] = c.data(operation, p).text("NextToken")
			}
			for b.Loop() {
				b.StopTimer()
				request := c.signed(operation, p)
				b.StartTimer()
				serve(b, c.server, request)
			}
		})
	}
}

func serve(b *testing.B, server *demo.Server, request *http.Request) {
	reply, err := server.Transport().RoundTrip(request)
	if err != nil || reply.StatusCode != http.StatusOK {
		b.Fatal(reply, err)
	}
	reply.Body.Close()
}
