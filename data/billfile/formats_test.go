package billfile_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
)

func TestNewConsoleExport(t *testing.T) {
	source := files{"export": "\ufeff" + lines(
		"标识信息/账单明细ID,标识信息/订单号,身份信息/资源购买账号ID,身份信息/资源购买账号,"+
			"身份信息/资源归属账号ID,身份信息/资源归属账号,账单信息/账单月份,账单信息/账单日期,账单信息/费用类型,账单信息/交易类型,"+
			"产品信息/产品Code,产品信息/产品名称,产品信息/商品名称,产品信息/计费项名称,资源信息/资源ID,"+
			"资源信息/实例ID（出账粒度）,资源信息/地域Code,资源信息/地域,用量信息/抵扣前用量,用量信息/用量,用量信息/用量详情,"+
			"定价信息/官网目录价,定价信息/定价币种,费用信息/目录总价,订阅抵扣信息/订阅抵扣金额,"+
			"优惠信息/优惠金额,优惠信息/优惠后金额,优惠券抵扣信息/优惠券抵扣金额,应付信息/应付金额（含税）",
		`a,,11,payer,12,dev,202605,20260531,云资源按量费用,后付费,oss,对象存储,标准存储,存储容量,,cn-shanghai;standard,cn-shanghai,华东2（上海）,`+
			`60,50,"{""详情"":""[{\""a\"":1}]""}",2,CNY,100,,20,80,30,50`,
		`b,77,11,payer,12,dev,202605,20260502,订阅退订费用,退订,ecs,云服务器,包月,配置,r-1,i-1,,,1,1,,9,CNY,-9,,0,-9,0,-9`,
		`c,,11,payer,12,dev,202605,20260531,抹零费用,后付费,oss,对象存储,,,,,,,,,,,CNY,0,,0,0,0,-0.0000001`,
	)}.open(t)
	for _, request := range []data.Request{
		ofMay(data.Overview), ofMay(data.Settlements), ofMay(data.Items),
		daily(ofMay(data.AccountBill)), daily(ofMay(data.Items)),
	} {
		if wantTotal(t, source, request, 3, "40.9999999") != fetch(t, source, ofMay(data.Instances)).Rows {
			t.Errorf("%v has a table of its own", request)
		}
	}
	page := fetch(t, source, data.Request{Set: data.Instances, Month: may, Narrow: data.Narrow{Product: "oss"}})
	wantRow(t, page.Rows, 0, map[data.Field]string{
		data.BillingCycle: "2026-05", data.BillingDate: "2026-05-31", data.ProductCode: "oss", data.ProductDetail: "标准存储",
		data.InstanceID: "cn-shanghai;standard", data.OwnerID: "12", data.OwnerName: "dev",
		data.Region: "华东2（上海）", data.RegionNo: "cn-shanghai",
		data.SubscriptionType: data.PayAsYouGo, data.Item: data.PayAsYouGoBill, data.Usage: "50", data.ListPrice: "2",
		data.PretaxGrossAmount: "100", data.InvoiceDiscount: "20", data.AfterDiscountAmount: "80",
		data.DeductedByCoupons: "30", data.PretaxAmount: "50",
	})
	wantRow(t, page.Rows, 1, map[data.Field]string{
		data.Item: data.Refund, data.SubscriptionType: data.Subscription, data.RecordID: "77", data.InstanceID: "i-1",
	})
	wantRow(t, page.Rows, 2, map[data.Field]string{data.Item: "抹零费用"})
	payer := data.Account{ID: "11", Name: "payer"}
	hasAbsentField := page.Rows.Has(data.Tag) || page.Rows.Has(data.PaymentAmount)
	if !page.TaxIncluded || page.Provisional || page.Account != payer || hasAbsentField {
		t.Errorf("page is %+v with %v", page, page.Rows.Fields())
	}
	wantUnavailable(t, source, ofMay(data.Amortized), "no amortized cost", "ByAmortizationPeriod")
	wantUnavailable(t, source, data.Request{Set: data.Overview, Month: may + 1}, "nothing for 2026-06", "2026-05")
	wantUnavailable(t, source, data.Request{Set: data.Balance}, "QueryAccountBalance")
}

func TestOtherFormats(t *testing.T) {
	for name, test := range map[string]struct {
		text string
		want map[data.Field]string
	}{
		"new OSS": {lines(
			"BillingDetails/BillingMonth,BillingDetails/BillingDate,IdentityDetails/ResourcePurchaseAccountId,"+
				"ProductDetails/ProductCode,ResourceDetails/InstanceId,ResourceDetails/RegionCode,"+
				"ResourceDetails/ResourceTag,FeeDetails/GrossAmount,"+
				"PayableDetails/TaxInclusivePayableAmount,PayableDetails/TaxExclusivePayableAmount",
			`202605,20260506,11,ecs,i-1,cn-beijing,"{""team"":""a b""}",8,7.63,7`),
			map[data.Field]string{data.OwnerID: "11", data.Region: "cn-beijing",
				data.Tag: "key:team value:a b", data.PretaxGrossAmount: "8"}},
		"legacy of 2019": {lines(
			"账期,账号ID,账号,Owner账号,产品Code,消费类型,消费时间,账单开始时间,账单结束时间,账单类型,计费方式,实例ID,实例标签,原价,应付金额,现金支付",
			"2026-05,11,payer,payer,ecs,后付费,2026-05-07 01:00:00,2026-05-06 23:00:00,2026-05-07 00:00:00,"+
				"后付账单,其它,i-1,url:http://a;acs:ecs:payType:spot,8,7,7"),
			map[data.Field]string{data.OwnerID: "11", data.BillingDate: "2026-05-06", data.Item: data.PayAsYouGoBill,
				data.BillingType: "其它",
				data.Tag:         "key:url value:http://a; key:acs:ecs:payType value:spot", data.PaymentAmount: "7"}},
		"legacy in English": {lines(
			"Billing Cycle,Cost Center,Owner Account Name,Product Code,Subscription Type,"+
				"Instance ID,Instance Name,Pretax Gross Amount,Amount Payable",
			"2026-05,ops,dev,ecs,Pay-As-You-Go,i-1,web,8,7"),
			map[data.Field]string{data.CostUnit: "ops", data.SubscriptionType: data.PayAsYouGo,
				data.NickName: "web", data.OwnerID: "dev"}},
		"reseller": {lines(
			"Consume Time,Billing Cycle,User ID,User Account,Order Type,Product Code,Instance ID,Original Cost,"+
				"SPN Deducted Price,Discount,Discount(%),Coupon Deduct,Pretax Cost(Before Round Down Discount),Currency",
			"2026-05-03 00:00:00,202605,21,dev,NEW,ecs,i-1,20,3,8,0.4,2,7,USD"),
			map[data.Field]string{data.OwnerID: "21", data.OwnerName: "dev", data.Item: data.SubscriptionOrder,
				data.InvoiceDiscount: "8", data.DeductedByCoupons: "2", data.Currency: "USD"}},
		"API names": {lines("PretaxAmount,InstanceID,PipCode,BillingDate,Tag", "7,i-1,ecs,2026-05-06,key:a value:b:c"),
			map[data.Field]string{data.BillingCycle: "2026-05", data.Tag: "key:a value:b:c"}},
	} {
		t.Run(name, func(t *testing.T) {
			source := files{"bill": test.text}.open(t)
			table := wantTotal(t, source, ofMay(data.Instances), 1, "7")
			test.want[data.ProductCode], test.want[data.InstanceID] = "ecs", "i-1"
			wantRow(t, table, 0, test.want)
			_, stated := test.want[data.Currency]
			if table.Has(data.Currency) != stated || fetch(t, source, ofMay(data.Overview)).TaxIncluded {
				t.Error("a currency or tax is made up")
			}
			wantUnavailable(t, source, ofMay(data.Items), "no billing items", "Export")
		})
	}
}

func TestTagsAsJSON(t *testing.T) {
	for cell, want := range map[string]string{
		`{"b":"2", "a":"\u4e91", "b":"x\"y"}`:     `key:b value:2; key:a value:云; key:b value:x"y`,
		`{"n": 1.50, "z": null, "l": [1, "a b"]}`: `key:n value:1.50; key:z value:; key:l value:[1,"a b"]`,
		`{"path":"C:\dir", "id":007}`:             `key:path value:C:\dir; key:id value:007`,
		"{\"a\":\"x\ty\"}":                        "key:a value:x\ty",
		`{}`:                                      "",
		`{"a":"b"} c`:                             `key:{"a" value:"b"} c`,
	} {
		quoted := `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
		source := files{"a.csv": lines(apiHeader+",Tag", "2026-05,ecs,i-1,1,"+quoted)}.open(t)
		wantRow(t, fetch(t, source, ofMay(data.Instances)).Rows, 0, map[data.Field]string{data.Tag: want})
	}
}

func TestAmortizedColumnsInChinese(t *testing.T) {
	source := files{"a.csv": lines(
		"摊销月,账期,实例ID,应付金额,期初已摊-应付金额,本期摊销-应付金额,期末待摊-应付金额",
		"202605,202601,i-1,1200,400,100,700",
		"202605,202605,i-2,5,0,5,0",
	)}.open(t)
	wantRow(t, wantTotal(t, source, ofMay(data.Amortized), 2, "105"), 0, map[data.Field]string{
		data.BillingCycle: "2026-05", data.ConsumePeriod: "2026-01", data.RemainingAmortizationPretaxAmount: "700",
	})
	wantUnavailable(t, source, ofMay(data.Overview), "no bill details")
}

const apiHeader = "BillingCycle,ProductCode,InstanceID,PretaxAmount"

func TestIdenticalRowsAndARefundWithTheirID(t *testing.T) {
	row := "2026-05,ecs,i-1,100,7"
	source := files{"a.csv": lines(apiHeader+",RecordID", row, row, row, "2026-05,ecs,i-1,-100,7")}.open(t)
	wantTotal(t, source, ofMay(data.Instances), 4, "200")
}

func TestAnExtraColumnAndTheExportDateDecideNothing(t *testing.T) {
	text := lines("amount,"+apiHeader+",PretaxAmountNote", "999,2025-12,ecs,i-1,5,888")
	source := files{"1234567890123456-20260316104506_consumedetailbillv2.csv": text}.open(t)
	wantTotal(t, source, data.Request{Set: data.Overview, Month: may - 5}, 1, "5")
	if !slices.Equal(source.Months(), []data.Month{may - 5}) {
		t.Errorf("months are %v", source.Months())
	}
}

func TestEveryDigitIsKept(t *testing.T) {
	text := lines(apiHeader, "2026-05,ecs,a,10.3955929096", "2026-06,ecs,a,1234567.89", "2026-05,ecs,,-0.3955929096")
	source := files{"a.csv": text}.open(t)
	wantTotal(t, source, ofMay(data.Instances), 2, "10")
	wantTotal(t, source, data.Request{Set: data.Instances, Month: may + 1}, 1, "1234567.89")
}

func TestInstanceIDsAreBillingKeys(t *testing.T) {
	ids := []string{"cn-hangzhou", "cn-hangzhou", "cn-shanghai;standard", ";llm-x;qwen;;0", "", "10.100.200.100"}
	text := lines(apiHeader + ",NickName")
	for i, id := range ids {
		text += lines("2026-05,p" + string(rune('a'+i)) + "," + id + ",1,-")
	}
	table := wantTotal(t, files{"a.csv": text}.open(t), ofMay(data.Instances), len(ids), "6")
	for row, id := range ids {
		wantRow(t, table, row, map[data.Field]string{data.InstanceID: id, data.NickName: ""})
	}
}

func TestMonthlyRowsHaveNoDailyFigures(t *testing.T) {
	const row = "2026-05,ecs,i-1,5,,2026-05-01 00:00:00,2026-06-01 00:00:00"
	source := files{"a.csv": lines(apiHeader+",BillingDate,UsageStartTime,UsageEndTime", row)}.open(t)
	wantUnavailable(t, source, daily(ofMay(data.AccountBill)), "no daily figures")
	wantUnavailable(t, source, daily(ofMay(data.Instances)), "no daily figures")
}

func TestTheMachinesZoneMovesNoLine(t *testing.T) {
	local := time.Local
	time.Local = time.FixedZone("America/Los_Angeles", -8*60*60)
	defer func() { time.Local = local }()
	for _, start := range []string{"2026-11-30 23:00:00", "2026-11-30T15:00:00Z", "11/30/2026 11:00 PM"} {
		text := lines("InstanceID,UsageStartTime,UsageEndTime,PretaxAmount", "i-1,"+start+",2026-12-01 00:00:00,5")
		source := files{"a.csv": text}.open(t)
		table := wantTotal(t, source, daily(data.Request{Set: data.Instances, Month: november}), 1, "5")
		wantRow(t, table, 0, map[data.Field]string{data.BillingDate: "2026-11-30", data.UsageStartTime: "2026-11-30 23:00:00"})
	}
}

func TestAFileWithoutAMonthAsksForOne(t *testing.T) {
	bill := files{"202605.csv": lines("ProductCode,PretaxAmount", "ecs,5")}
	_, err := bill.try(t, 0)
	wantError(t, err, data.BadInput, "202605.csv", "--month")
	source, err := bill.try(t, november)
	must(t, err)
	table := wantTotal(t, source, data.Request{Set: data.Overview, Month: november}, 1, "5")
	wantRow(t, table, 0, map[data.Field]string{data.BillingCycle: "2026-11"})
}

func TestProvisional(t *testing.T) {
	for _, test := range []struct {
		name, day, method string
		want              bool
	}{
		{"whole.csv", "2026-05-31", data.PayAsYouGo, false},
		{"short.csv", "2026-05-16", data.PayAsYouGo, true},
		{"order.csv", "2026-05-16", data.Subscription, false},
		{"open.csv", "2026-12-16", data.Subscription, true},
		{"1234567890123456-20260601080000_consumedetailbillv2.csv", "2026-05-31", data.PayAsYouGo, true},
		{"1234567890123456-20260604080000_consumedetailbillv2.csv", "2026-05-31", data.PayAsYouGo, false},
	} {
		row := test.day + ",i-1," + test.method + ",1"
		source := files{test.name: lines("BillingDate,InstanceID,SubscriptionType,PretaxAmount", row)}.open(t)
		if page := fetch(t, source, data.Request{Set: data.Overview, Month: source.Months()[0]}); page.Provisional != test.want {
			t.Errorf("%s: provisional is %t", test.name, page.Provisional)
		}
		if test.name == "whole.csv" {
			wantNotice(t, source, "only 1 of the days of 2026-05")
		}
	}
}
