package demo_test

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"

	bss "github.com/alibabacloud-go/bssopenapi-20171214/v6/client"

	"github.com/alicost/alicost/data/demo"
)

type example struct {
	operation string
	params    params
	model     any
}

func examples() []example {
	month := cycle(thisMonth)
	days := period(thisMonth, "DAY", "ResourceType", "RI")
	return []example{
		{"QueryBillOverview", month, bss.QueryBillOverviewResponseBody{}},
		{"QueryBill", month, bss.QueryBillResponseBody{}},
		{"QueryAccountBill", with(month, "IsGroupByProduct", "true"), bss.QueryAccountBillResponseBody{}},
		{"QueryInstanceBill", month, bss.QueryInstanceBillResponseBody{}},
		{"DescribeInstanceBill", month, bss.DescribeInstanceBillResponseBody{}},
		{"DescribeSplitItemBill", month, bss.DescribeSplitItemBillResponseBody{}},
		{byAmortization, month, bss.DescribeInstanceAmortizedCostByAmortizationPeriodResponseBody{}},
		{byConsumption, month, bss.DescribeInstanceAmortizedCostByConsumePeriodResponseBody{}},
		{"DescribeResourceUsageDetail", days, bss.DescribeResourceUsageDetailResponseBody{}},
		{"DescribeResourceCoverageDetail", days, bss.DescribeResourceCoverageDetailResponseBody{}},
		{"DescribeResourceCoverageTotal", days, bss.DescribeResourceCoverageTotalResponseBody{}},
		{"DescribeSavingsPlansUsageDetail", days, bss.DescribeSavingsPlansUsageDetailResponseBody{}},
		{"DescribeSavingsPlansUsageTotal", days, bss.DescribeSavingsPlansUsageTotalResponseBody{}},
		{"DescribeSavingsPlansCoverageTotal", days, bss.DescribeSavingsPlansCoverageTotalResponseBody{}},
		{"QueryAccountBalance", params{}, bss.QueryAccountBalanceResponseBody{}},
		{"QueryAvailableInstances", params{}, bss.QueryAvailableInstancesResponseBody{}},
		{"QueryResourcePackageInstances", params{}, bss.QueryResourcePackageInstancesResponseBody{}},
		{"QuerySavingsPlansInstance", params{}, bss.QuerySavingsPlansInstanceResponseBody{}},
		{"QueryCashCoupons", params{}, bss.QueryCashCouponsResponseBody{}},
	}
}

func TestRepliesHaveExactlyTheFieldsAndTypesOfTheSDKsModels(t *testing.T) {
	t.Parallel()
	c := connect(t, demo.Options{})
	for _, e := range examples() {
		conform(t, e.operation, map[string]any(c.call(e.operation, e.params).record), reflect.TypeOf(e.model))
	}
}

func conform(t *testing.T, path string, value any, model reflect.Type) {
	var ok bool
	switch model.Kind() {
	case reflect.Pointer:
		conform(t, path, value, model.Elem())
		return
	case reflect.Struct:
		object, _ := value.(map[string]any)
		ok = len(object) == model.NumField()
		for field := range model.Fields() {
			name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
			conform(t, path+"."+name, object[name], field.Type)
		}
	case reflect.Slice:
		if list, _ := value.([]any); len(list) > 0 {
			conform(t, path+"[]", list[0], model.Elem())
			return
		}
	case reflect.String, reflect.Bool:
		ok = reflect.TypeOf(value) == model
	default:
		_, ok = value.(json.Number)
	}
	if !ok {
		t.Errorf("%s is %v, which does not fit %s", path, value, model)
	}
}

func TestTheSDKsTypedCallsWork(t *testing.T) {
	t.Parallel()
	for _, c := range []*client{connect(t, demo.Options{}), connect(t, demo.Options{}).overSocket()} {
		c.key.Token = "temporary"
		sdk := c.sdk(c.transport.RoundTrip)
		ledger := c.server.Ledger()
		split, err := sdk.DescribeSplitItemBill(&bss.DescribeSplitItemBillRequest{
			BillingCycle: new("2026-11"), InstanceID: new("cn-shanghai;standard"),
			TagFilter: []*bss.DescribeSplitItemBillRequestTagFilter{
				{TagKey: new("team"), TagValues: []*string{new("data platform"), new("数*据~+")}},
			},
		})
		if err != nil {
			t.Fatal(err)
		}
		equal(t, "tags", *split.Body.Data.Items[0].Tag,
			"key:team value:data platform; key:env value:prod; key:project value:lakehouse")

		request := &bss.DescribeInstanceAmortizedCostByConsumePeriodRequest{
			BillingCycle: new("2026-11"), InstanceIdList: []*string{&ledger.Renewed},
		}
		amortized, err := sdk.DescribeInstanceAmortizedCostByConsumePeriod(request)
		if err != nil {
			t.Fatal(err)
		}
		equal(t, "code", *amortized.Body.Code, "200")
		equal(t, "order", *amortized.Body.Data.Items[0].PretaxAmount, 134_400)

		balance, err := sdk.QueryAccountBalance()
		if err != nil {
			t.Fatal(err)
		}
		equal(t, "cash", *balance.Body.Data.AvailableCashAmount, ledger.Cash.Grouped(2))
	}
}
