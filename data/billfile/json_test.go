package billfile_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
	"golang.org/x/text/encoding/unicode"
)

func instance(id, amount string) string {
	return `{"InstanceID":"` + id + `","BillingItem":"","BillingDate":"","ProductCode":"ecs","PretaxAmount":` + amount + `}`
}

// saved wraps rows as the CLI prints them, with the paging fields after the rows.
func saved(paging string, rows ...string) string {
	members := `"AccountID":"11","BillingCycle":"2026-05","Items":[` + strings.Join(rows, ",\n") + `]` + paging
	return `{"Code":"Success","Data":{` + members + `},"RequestId":"r","Success":true}` + "\n"
}

func savedWrapped(paging string, rows ...string) string {
	return strings.NewReplacer(`"Items":[`, `"Items":{"Item":[`, `]`, `]}`).Replace(saved(paging, rows...))
}

func TestEveryShapeOfReplyGivesTheSameTotal(t *testing.T) {
	a, b, c := instance("a", "1234567.89"), instance("a", `"0.11"`), instance("c", "1e-7")
	rows := a + "," + b + "," + c
	first, last := saved(`,"NextToken":"t","TotalCount":3`, a, b), saved(`,"NextToken":"","TotalCount":3`, c)
	one := savedWrapped(`,"PageNum":1,"PageSize":2,"TotalCount":3`, a, b)
	two := savedWrapped(`,"PageNum":2,"PageSize":2,"TotalCount":3`, c)
	for name, bill := range map[string]files{
		"Data.Items":             {"a": saved(`,"TotalCount":3`, a, b, c)},
		"Data.Items.Item":        {"a": savedWrapped(`,"TotalCount":3.0`, a, b, c)},
		"pager":                  {"a": `{"Data":{"Items":[` + rows + `]}}`},
		"pager with Item":        {"a": `{"Items":{"Item":[` + rows + `]}}`},
		"array of rows":          {"a": "[" + rows + "]"},
		"a row a line":           {"a": lines(a, b, c)},
		"pages end to end":       {"a": first + last},
		"pages in an array":      {"a": "[" + one + "," + two + "]"},
		"pages with marks":       {"a": "\ufeff" + first + "\ufeff" + last},
		"PowerShell":             {"a": encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), first+last)},
		"a file a page":          {"a": two, "b": one},
		"a page saved twice":     {"a": one, "b": one, "c": two, "d": two},
		"saved twice":            {"a": first + last + first + last},
		"an empty last page":     {"a": first + saved(`,"NextToken":"u","TotalCount":3`, c) + saved(`,"TotalCount":3`)},
		"a query for each":       {"a": saved(`,"TotalCount":2`, a, b) + saved(`,"TotalCount":0`) + saved(`,"TotalCount":1`, c)},
		"beside the same in CSV": {"a": first + last, "b": lines(apiHeader, "2026-05,ecs,a,1234567", "2026-05,ecs,a,0.5")},
	} {
		t.Run(name, func(t *testing.T) {
			source, err := bill.try(t, may)
			must(t, err)
			table := wantTotal(t, source, ofMay(data.Instances), 3, "1234568.0000001")
			wantRow(t, table, 2, map[data.Field]string{data.BillingCycle: "2026-05"})
			if table.Has(data.PretaxGrossAmount) {
				t.Error("a list price is made up")
			}
			wantUnavailable(t, source, daily(ofMay(data.Instances)), "no daily figures")
			wantUnavailable(t, source, ofMay(data.Items), "no billing items")
		})
	}
}

func TestPartialRepliesAreRefused(t *testing.T) {
	twenty := slices.Repeat([]string{instance("a", "1")}, 20)
	firstOfTwo := saved(`,"NextToken":"t","TotalCount":40`, twenty...)
	for name, test := range map[string]struct {
		content string
		words   []string
	}{
		"one page of many": {saved(`,"NextToken":"t","TotalCount":208`, twenty...),
			[]string{"20 rows", "208", "DescribeInstanceBill --BillingCycle 2026-05", "--pager", "NextToken=Data.NextToken"}},
		"one numbered page": {savedWrapped(`,"PageNum":1,"PageSize":20,"TotalCount":208`, twenty...),
			[]string{"208", "QueryInstanceBill", "PageNumber=Data.PageNum"}},
		"a token alone":        {saved(`,"NextToken":"t"`, twenty...), []string{"NextToken shows"}},
		"the same page twice":  {firstOfTwo + firstOfTwo, []string{"20 rows", "40"}},
		"twice, by two tokens": {firstOfTwo + strings.Replace(firstOfTwo, `"t"`, `"u"`, 1), []string{"NextToken shows"}},
		"a page past the end":  {saved(`,"TotalCount":5`), []string{"0 rows", "5"}},
		"a failed page": {saved(`,"TotalCount":20`, twenty...) + `{"Code":"Throttling","Message":"m","RequestId":"r"}`,
			[]string{"a.json:21", "Throttling"}},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := files{"a.json": test.content}.try(t, 0)
			wantError(t, err, data.Incomplete, test.words...)
		})
	}
	pager := files{"a.json": `{"Data":{"Items":[` + strings.Join(twenty, ",") + `]}}`}
	_, err := pager.try(t, 0)
	wantError(t, err, data.BadInput, "a.json", "--month")
	source, err := pager.try(t, may)
	must(t, err)
	wantNotice(t, source, "exactly 20 rows", "first page")
}

func TestAFaultInJSONNamesItsLine(t *testing.T) {
	good := instance("a", "1")
	whole := saved("", good, good, good)
	for content, place := range map[string]string{
		saved("", good, good, instance("b", "null")):               "a.json:3",
		saved("", good, instance("b", `"n/a"`), good):              "a.json:2",
		saved("", instance("b", `""`), good):                       "a.json:1",
		saved("", `{"InstanceID":"b"}`, good):                      "a.json:1",
		saved("", `{"BillingCycle":"2026-05"}`, good):              "a.json:1",
		saved("", "7", good):                                       "a.json:1",
		lines(`{"InstanceID":"b","BillingCycle":"2026-05"}`, good): "a.json:1",
		lines(good, `{"unknown":1}`):                               "a.json:2",
		whole[:len(whole)-60]:                                      "a.json:3",
		whole + "ERROR: SDK.ServerError":                           "a.json:4",
	} {
		_, err := files{"a.json": content}.try(t, may)
		wantError(t, err, data.Failed, place)
	}
}

func TestAnAmountThatOneJSONRowLacksIsNotZero(t *testing.T) {
	source := files{"a.json": saved("", instance("a", `1,"PretaxGrossAmount":2`), instance("b", "1"))}.open(t)
	if wantTotal(t, source, ofMay(data.Instances), 2, "2").Has(data.PretaxGrossAmount) {
		t.Error("the list price is short")
	}
	wantNotice(t, source, "a.json:2", "PretaxGrossAmount")
}

func TestRepliesOfTwoPayersAreAdded(t *testing.T) {
	reply := saved(`,"TotalCount":1`, instance("cn-hangzhou", "1"))
	wantTotal(t, files{"a": reply, "b": strings.Replace(reply, `"11"`, `"12"`, 1)}.open(t), ofMay(data.Instances), 2, "2")
}

func TestAMonthWithoutCharges(t *testing.T) {
	wantTotal(t, files{"a.json": savedWrapped(`,"TotalCount":0`)}.open(t), ofMay(data.Overview), 0, "0")
}

func TestADataSetThatNoFileCanHoldIsUnavailable(t *testing.T) {
	const later data.Dataset = 200
	wantUnavailable(t, files{"bill": clean}.open(t), ofMay(later), "hold nothing", "Leave out", "--file")
}

func TestEveryOperationFeedsItsDataSet(t *testing.T) {
	monthless := func(rows ...string) string {
		return strings.Replace(saved("", rows...), `"BillingCycle":"2026-05",`, "", 1)
	}
	amortized := func(billed, landed, amount int) string {
		months := fmt.Sprintf(`"ConsumePeriod":"20260%d","AmortizationPeriod":"20260%d"`, billed, landed)
		return fmt.Sprintf(`{"InstanceID":"a",%s,"PretaxAmount":99,"CurrentAmortizationPretaxAmount":%d}`, months, amount)
	}
	usage := func(unit, end, cost string) string {
		times := `"StartTime":"2026-05-01 00:00:00","EndTime":"` + end + `"`
		row := `{"ResourceInstanceId":"p","CapacityUnit":"` + unit + `",` + times + `,"ReservationCost":"` + cost + `"}`
		return monthless(row)
	}
	total := func(name, members string) string {
		return `{"Data":{"PeriodCoverage":[{"Period":2026050100,"Percentage":1}],"` + name + `":{` + members + `}}}`
	}
	cpu := `{"InstanceID":"a","BillingItem":"cpu","PretaxAmount":10}`
	disk := `{"InstanceID":"a","BillingItem":"disk","PretaxAmount":0.02}`
	source := files{
		"overview":    savedWrapped("", `{"ProductCode":"ecs","Item":"PayAsYouGoBill","PretaxAmount":10}`),
		"settlements": savedWrapped(`,"TotalCount":1`, `{"RecordID":"1","PretaxAmount":10.01}`),
		"account":     savedWrapped(`,"TotalCount":1`, `{"BillingDate":"2026-05-31","CostUnit":"","PretaxAmount":10.02}`),
		"instances":   saved("", instance("a", "10.02")),
		"items":       saved("", cpu, disk),
		"split":       saved("", `{"InstanceID":"a","SplitItemID":"bucket","PretaxAmount":4}`),
		"landed":      monthless(amortized(1, 5, 1), amortized(5, 5, 2)),
		"billed":      monthless(amortized(5, 5, 2), amortized(5, 6, 4)),
		"ri":          usage("算力*小时", "2026-05-01 01:00:00", "7"),
		"scu":         usage("GB", "2026-06-01 00:00:00", "8"),
		"coverage":    monthless(`{"InstanceId":"a","StartTime":"2026-05-01 00:00:00","TotalQuantity":9,"CoveragePercentage":0}`),
		"covered":     total("TotalCoverage", `"CoveragePercentage":0.5,"TotalQuantity":2`),
		"plans":       monthless(`{"InstanceId":"spn","StartPeriod":"2026-05-01 00:00:00","PoolValue":11}`),
		"plan total":  total("TotalUsage", `"PoolValue":12`),
		"plan cover":  total("TotalCoverage", `"CoveragePercentage":0.25,"DeductAmount":2`),
		"balance":     `{"Code":"200","Data":{"AvailableAmount":"1,300.00","Currency":"CNY"},"Success":true}`,
	}.open(t)
	storage := data.Request{Set: data.PlanUsage, Month: may, Resource: data.StorageUnits}
	for request, want := range map[data.Request]struct {
		rows   int
		amount string
	}{
		ofMay(data.Overview): {1, "10"}, ofMay(data.Settlements): {1, "10.01"},
		daily(ofMay(data.AccountBill)): {1, "10.02"},
		ofMay(data.Items):              {2, "10.02"}, ofMay(data.SplitItems): {1, "4"},
		ofMay(data.Amortized): {2, "3"}, ofMay(data.AmortizedBill): {2, "6"},
		{Set: data.PlanUsage, Month: may, Period: data.Hourly, Resource: data.ReservedInstances}: {1, "7"},
		daily(ofMay(data.PlanUsage)): {1, "7"}, storage: {1, "8"}, ofMay(data.Coverage): {1, "9"},
		ofMay(data.CoverageTotal): {1, "0.5"},
		ofMay(data.SavingsUsage):  {1, "11"}, ofMay(data.SavingsTotal): {1, "12"},
		ofMay(data.SavingsCoverage): {1, "0.25"}, ofMay(data.Balance): {1, "1300"},
	} {
		wantTotal(t, source, request, want.rows, want.amount)
	}
	wantUnavailable(t, source, daily(storage), "no daily figures", "PeriodType DAY")
	if !slices.Equal(source.Months(), []data.Month{may}) {
		t.Errorf("months are %v", source.Months())
	}
}
