package billfile_test

import (
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
)

const (
	focusHeader = "BillingAccountId,SubAccountId,BillingCurrency,BillingPeriodStart,ChargePeriodStart,ChargePeriodEnd," +
		"ChargeCategory,ProviderName,ServiceName,ServiceCategory,ResourceId,SkuId,ListCost,BilledCost,EffectiveCost,Tags"
	focusPayer = "acct-a,sub-1,EUR,2026-05-01T00:00:00Z,"
	focusUsage = focusPayer + `2026-05-31T23:00:00Z,2026-06-01T00:00:00Z,Usage,Nimbus,Queues,Integration,q-1,s1,9,8,8,` +
		`"{""team"":""ops"",""backup"":true,""public"":""true"",""owner"":null}"`
	focusPurchase = focusPayer + "2026-05-02T00:00:00Z,2027-05-02T00:00:00Z,Purchase,Nimbus,Plans,Compute,p-1,s2,120,120,0,NULL"
	focusShare    = focusPayer + "2026-05-03T00:00:00Z,2026-05-04T00:00:00Z,Usage,Nimbus,Plans,Compute,p-1,s3,0,0,10,"
	focusCredit   = focusPayer + "2026-05-04T00:00:00Z,2026-05-05T00:00:00Z,Credit,Nimbus,Queues,Integration,null,,-1,-1,-1,"
	focusBill     = focusHeader + "\n" + focusUsage + "\n" + focusPurchase + "\n" + focusShare + "\n" + focusCredit + "\n"
)

func TestFocus(t *testing.T) {
	for name, content := range map[string]string{
		"CSV":             focusBill,
		"version 1.4":     strings.Replace(focusBill, "ProviderName", "ServiceProviderName", 1),
		"times without Z": strings.NewReplacer("T00:", " 00:", "T23:", " 23:", "Z,", ",").Replace(focusBill),
		"lower case":      strings.Replace(focusBill, focusHeader, strings.ToLower(focusHeader), 1),
		"Parquet":         asParquet(t, focusBill),
		"Parquet in gzip": gzipped(t, asParquet(t, focusBill)),
	} {
		t.Run(name, func(t *testing.T) {
			source := files{"bill": content}.open(t)
			table := wantTotal(t, source, daily(ofMay(data.Instances)), 3, "127")
			wantRow(t, table, 0, map[data.Field]string{
				data.BillingDate: "2026-05-31", data.ProviderName: "Nimbus", data.ServiceCategory: "Integration",
				data.ProductCode: "Queues", data.InstanceID: "q-1", data.OwnerID: "sub-1", data.Currency: "EUR",
				data.Item: data.PayAsYouGoBill, data.SubscriptionType: data.PayAsYouGo, data.PretaxGrossAmount: "9",
				data.Tag: "key:team value:ops; key:backup value:; key:public value:true; key:owner value:",
			})
			wantRow(t, table, 1, map[data.Field]string{data.Item: data.SubscriptionOrder, data.Tag: ""})
			wantRow(t, table, 2, map[data.Field]string{data.Item: "Credit", data.InstanceID: ""})
			wantTotal(t, source, ofMay(data.Amortized), 4, "17")
			if page := fetch(t, source, ofMay(data.Overview)); page.Provisional || !page.Extent.Covers(may) || page.TaxIncluded {
				t.Errorf("page is %+v", page)
			}
		})
	}
}

func TestFocusMonthsAndDaysAreTheProviders(t *testing.T) {
	for name, test := range map[string]struct{ stated, period, start, end, day string }{
		"UTC":          {"", "2026-05-01T00:00:00Z", "2026-05-31T20:00:00Z", "2026-05-31T21:00:00Z", "2026-05-31"},
		"UTC+8":        {"", "2026-05-01T00:00:00+08:00", "2026-05-02T00:00:00+08:00", "2026-05-02 01:00+08:00", "2026-05-02"},
		"UTC+8 as UTC": {"", "2026-04-30T16:00:00Z", "2026-05-09T16:00:00Z", "2026-05-10T16:00:00Z", "2026-05-10"},
		"Pacific":      {"", "2026-05-01T07:00:00Z", "2026-05-11T06:00:00Z", "2026-05-11T07:00:00Z", "2026-05-10"},
		"mid-month":    {"", "2026-05-15T00:00:00Z", "2026-05-20T00:00:00Z", "2026-05-21T00:00:00Z", "2026-05-20"},
		"stated":       {"2026-05", "2026-04-01T00:00:00Z", "2026-05-03T00:00:00Z", "2026-05-04T00:00:00Z", "2026-05-03"},
		"no period":    {"", "", "2026-05-01T00:00:00+08:00", "2026-05-01T01:00:00+08:00", "2026-05-01"},
		"billed late":  {"", "2026-05-01", "2026-04-30T22:00:00.000Z", "2026-04-30T23:00:00.000Z", "2026-05-01"},
	} {
		t.Run(name, func(t *testing.T) {
			const header = "x_BillingMonth,BillingPeriodStart,ChargePeriodStart,ChargePeriodEnd,ResourceId,BilledCost"
			row := strings.Join([]string{test.stated, test.period, test.start, test.end, "r", "3"}, ",")
			source := files{"a": lines(header, row)}.open(t)
			wantRow(t, wantTotal(t, source, ofMay(data.Instances), 1, "3"), 0, map[data.Field]string{data.BillingDate: test.day})
			wantUnavailable(t, source, ofMay(data.Amortized), "no amortized cost")
		})
	}
}

func TestFocusWithAlibabasColumns(t *testing.T) {
	source := files{"a": lines(
		"ChargePeriodStart,ServiceName,ResourceId,ChargeDescription,BilledCost,"+
			"X_InstanceID,X_CommodityCode,X_CommodityName,X_BillingItemCode,X_BillingItemName",
		"2026-05-01T00:00:00+08:00,OSS,,words,1,cn-beijing;standard,oss_std,标准存储,storage,存储容量",
		"2026-05-01T00:00:00+08:00,ECS,i-9,words,2,,ecs,云服务器,,")}.open(t)
	table := wantTotal(t, source, ofMay(data.Items), 2, "3")
	wantRow(t, table, 0, map[data.Field]string{
		data.InstanceID: "cn-beijing;standard", data.ProductCode: "OSS", data.CommodityCode: "oss_std",
		data.ProductDetail: "标准存储", data.BillingItemCode: "storage", data.BillingItem: "存储容量",
	})
	wantRow(t, table, 1, map[data.Field]string{data.InstanceID: "i-9", data.BillingItem: ""})
}

func TestFocusRowsForPartOfAMonthReachNoFurther(t *testing.T) {
	const header = "BillingPeriodStart,ChargePeriodStart,ChargePeriodEnd,ChargeCategory,ResourceId,BilledCost,EffectiveCost"
	const first = "2026-04-30T16:00:00Z,2026-04-30T16:00:00Z,"
	for end, days := range map[string]int{"2026-05-12T16:00:00Z": 11, "2026-05-31T16:00:00Z": 31} {
		source := files{"a": lines(header, first+end+",Usage,r,5,5", first+"2027-04-30T16:00:00Z,Purchase,p,12,0")}.open(t)
		for _, set := range []data.Dataset{data.Instances, data.Amortized} {
			page := fetch(t, source, ofMay(set))
			if got := page.Extent.CompleteDays(may); got != days || page.Provisional != (days < 31) {
				t.Errorf("%s until %s: %d days, provisional %t", set, end, got, page.Provisional)
			}
		}
		wantUnavailable(t, source, daily(ofMay(data.Instances)), "no daily figures")
	}
}

func TestFocusDigitsPastTheTenth(t *testing.T) {
	for amount, want := range map[string]string{
		"0.00000000015": "0.0000000004", "1.5E-10": "0.0000000004", "0.50000000000000": "1", "50000000000E-11": "1", "0E-18": "0",
	} {
		const header = "ChargePeriodStart,BillingCurrency,ResourceId,BilledCost"
		source := files{"a": lines(header, "2026-05-01,EUR,a,"+amount), "b": lines(header, "2026-05-01,EUR,b,"+amount)}.open(t)
		wantTotal(t, source, ofMay(data.Instances), 2, want)
		if notices := source.Notices(); len(notices) != strings.Count(want, "4") {
			t.Errorf("%s: notices are %v", amount, notices)
		}
	}
}

func TestFocusNotices(t *testing.T) {
	covered := strings.Replace(focusBill, "s3,0,0,10", "s3,14,0,10", 1)
	wantNotice(t, files{"a": covered}.open(t), "list price counts both")

	taxed := files{"a": strings.Replace(focusBill, "Credit", "Tax", 1)}.open(t)
	if !fetch(t, taxed, ofMay(data.Overview)).TaxIncluded {
		t.Error("tax is not noted")
	}

	gap := files{"a": strings.Replace(focusBill, "9,8,8", "9,8,NULL", 1)}.open(t)
	wantUnavailable(t, gap, ofMay(data.Amortized), "no amortized cost")
	wantNotice(t, gap, "a:2", "not taken as zero")
}

func TestFaultyFocusIsRefused(t *testing.T) {
	invoices := lines("InvoiceId,BillingPeriodStart,ChargeCategory,BilledCost", "n1,2026-05-01,Usage,4")
	for words, content := range map[string]string{
		"a:2|BilledCost has no amount":     strings.Replace(focusBill, "9,8,8", "9,NULL,8", 1),
		"a:3|ChargePeriodStart|not a date": strings.Replace(focusBill, "2026-05-02T", "soon", 1),
		"no column BilledCost|columns.":    strings.Replace(focusBill, "BilledCost", "Paid", 1),
		"not a bill":                       invoices,
	} {
		_, err := files{"a": content}.try(t, 0)
		wantError(t, err, data.Failed, strings.Split(words, "|")...)
	}
}

func TestFocusFilesTogether(t *testing.T) {
	usage := lines(focusHeader, focusUsage)
	with := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(usage) }
	dearer := with("9,8,8", "9,9,9")
	zips := files{"x_part_001.zip": files{"c": usage}.zipped(t), "x_part_002.zip": files{"c": dearer}.zipped(t)}
	for name, test := range map[string]struct {
		files files
		rows  int
		total string
	}{
		"CSV and Parquet":      {files{"a": focusBill, "b": asParquet(t, focusBill)}, 3, "127"},
		"restated":             {files{"a": dearer, "b": focusBill}, 3, "127"},
		"other columns":        {files{"a": usage, "b": with("SkuId", "SkuMeter")}, 1, "8"},
		"another SKU":          {files{"a": usage, "b": with(",s1,", ",s9,")}, 2, "16"},
		"another provider":     {files{"a": usage, "b": with("Nimbus", "Cirrus", "ResourceId", "Other")}, 2, "16"},
		"another account":      {files{"a": usage, "b": with("acct-a,sub-1", "acct-b,sub-2", "ResourceId", "Other")}, 2, "16"},
		"pieces":               {files{"costs-00001.csv.gz": gzipped(t, usage), "costs-00002.csv": dearer}, 2, "17"},
		"numbered twice":       {files{"part_0_0001.csv": usage, "part_1_0001.csv": dearer}, 2, "17"},
		"pieces in zips":       {zips, 2, "17"},
		"beside Alibaba's own": {files{"a": usage, "b": lines(apiHeader, "2026-05,ecs,i-1,2")}, 2, "10"},
		"Alibaba's, twice":     {files{"a": with("Nimbus", "Alibaba Cloud"), "b": lines(apiHeader, "2026-05,ecs,i-1,2")}, 1, "8"},
	} {
		t.Run(name, func(t *testing.T) { wantTotal(t, test.files.open(t), ofMay(data.Overview), test.rows, test.total) })
	}

	mixed := files{"focus": usage, "native": lines(apiHeader, "2026-05,ecs,i-1,2")}.open(t)
	wantNotice(t, mixed, "amortized cost of 2026-05 leaves out", "native")
	wantNotice(t, mixed, "Only some", "ProviderName")

	_, err := files{"a": usage + lines(focusCredit), "b": dearer + lines(focusPurchase)}.try(t, 0)
	wantError(t, err, data.Failed, "differ only in their amounts", "_part_1")
}
