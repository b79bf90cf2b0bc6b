package billfile_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/billfile"
	"github.com/parquet-go/parquet-go"
)

func inQuotes(cell string) string { return `"` + strings.ReplaceAll(cell, `"`, `""`) + `"` }

func wantQuiet(t *testing.T, source *billfile.Source) {
	t.Helper()
	if notices := source.Notices(); len(notices) > 0 {
		t.Errorf("the notices are %v", notices)
	}
}

// taggedWith has two rows with the tags, which cost 7 CNY and 20 USD, after one with none.
func taggedWith(tags string) files {
	cell := inQuotes(tags)
	const header = "账期,实例ID,币种,应付金额,实例标签"
	return files{"a": lines(header, "2026-05,a,CNY,100,", "2026-05,b,CNY,7,"+cell, "2026-05,c,USD,20,"+cell)}
}

func TestTagsOfKnownShapes(t *testing.T) {
	const both = "key:team value:web; key:keep value:"
	for tags, want := range map[string]string{
		`[{"key":"team","value":"web"},{"key":"keep"}]`:                           both,
		`[{"TagValue":"web","TagKey":"team"}, {"TagKey":"keep","TagValue":null}]`: both,
		`[{"key":"team","value":"web","x_type":"LABEL"}]`:                         "key:team value:web",
		`"team": "web","keep": ""`:                                                both,
		"team:web; keep":                                                          both,
		"url:https://a?b=c;l:x,y":                                                 "key:url value:https://a?b=c; key:l value:x,y",
		both:                                                                      both,
		"[]":                                                                      "",
	} {
		t.Run(tags, func(t *testing.T) {
			source := taggedWith(tags).open(t)
			wantRow(t, fetch(t, source, ofMay(data.Instances)).Rows, 1, map[data.Field]string{data.Tag: want})
			wantQuiet(t, source)
		})
	}
}

func TestTagsOfAnUnknownShapeAreNamedWithTheirCost(t *testing.T) {
	for _, tags := range []string{
		"team=web", "{team=web, env=prod}", "{'team': 'web'}", `{"team":"we`, `["team:web"]`, `[["team","web"]]`,
		`[{"name":"team","value":"web"}]`, `[{"key":"team","val":"web"}]`, `{"Tag":[{"TagKey":"team","TagValue":"web"}]}`,
		`{"user":{"team":"web"}}`, "team:web,env:prod", "team:web|env:prod", "team：web", "Key:team Value:web",
		"key:team,value:web", "key:team value:web, key:env value:prod",
	} {
		t.Run(tags, func(t *testing.T) {
			wantNotice(t, taggedWith(tags).open(t), "a:3", "unknown shape", "7.00 CNY + 20.00 USD")
		})
	}
}

func TestCellsThatOnlyLookEmpty(t *testing.T) {
	const header = "账期,实例ID,币种,应付金额,"
	const sheetRows = `<row><c><v>账期</v></c><c><v>实例ID</v></c><c><v>应付金额</v></c><c><v>地域</v></c></row>` +
		`<row><c><v>202605</v></c><c><v>a</v></c><c><v>1</v></c><c t="str"><f>""</f><v></v></c></row>` +
		`<row><c><v>202605</v></c><c><v>b</v></c><c><v>2</v></c><c><f>Z9</f><v/></c></row>`
	for words, content := range map[string]string{
		"a:3|#N/A|Region|spreadsheet's error|2.00 CNY": lines(header+"地域", "2026-05,a,CNY,1,北京", "2026-05,b,CNY,2,#N/A"),
		"a:3|line ends|地域|2.00 CNY":                    lines(header+"地域,资源组", "2026-05,a,CNY,1,北京,g", "2026-05,b,CNY,2"),
		"a:2|later|not an amount|3.00 CNY":             lines(header+"现金支付(元)", "2026-05,a,CNY,1,later", "2026-05,b,CNY,2,x"),
		"a:3|noon|UsageEndTime|not a time|2.00 CNY": lines(header+"账单开始时间,账单结束时间",
			"2026-05,a,CNY,1,2026-05-01 10:00:00,2026-05-01 11:00:00", "2026-05,b,CNY,2,2026-05-01 11:00:00,noon"),
		"3|=Z9|地域|no saved result|2.00": workbookOf(t, "", sheetRows),
		"3|D2:D3|地域|count as empty|2.00": workbookOf(t, "",
			strings.Replace(sheetRows, "<f>Z9</f>", "", 1)+`<mergeCell ref="D2:D3"/><mergeCell ref="E1:E3"/>`),
		"a:3|上海|not read for 2.00 CNY":    lines(header+"地域,地域", "2026-05,a,CNY,1,北京,北京", "2026-05,b,CNY,2,北京,上海"),
		"a:3|env:x|not read for 2.00 CNY": lines(header+"实例标签,资源标签", "2026-05,a,CNY,1,,env:x", "2026-05,b,CNY,2,team:y,env:x"),
		"a:3|Other/Region|not read for 2.00 CNY": lines(header+"地域,Other/Region",
			"2026-05,a,CNY,1,北京,上海", "2026-05,b,CNY,2,,上海"),
	} {
		t.Run(words, func(t *testing.T) {
			source := files{"a": content}.open(t)
			wantTotal(t, source, ofMay(data.Instances), 2, "3")
			wantNotice(t, source, strings.Split(words, "|")...)
		})
	}
}

func TestASecondColumnFillsTheGapsOfTheFirst(t *testing.T) {
	for header, test := range map[string]struct {
		field       data.Field
		first, rest string
	}{
		"资源ID,资源信息/资产/资源实例ID（出账粒度）": {data.InstanceID, "r-1", "i-2"},
		"实例ID（计费）,资源ID":             {data.InstanceID, "i-1", "r-2"},
		"资源名称,实例昵称":                 {data.NickName, "one", "two"},
		"地域,地域Code":                 {data.Region, "北京", "cn-shanghai"},
		"计费项,计费项Code":               {data.BillingItem, "带宽", "disk"},
		"Owner账号ID,账号ID":            {data.OwnerID, "41", "42"},
		"账单日期,日期":                   {data.BillingDate, "2026-05-01", "2026-05-02"},
		"币种,定价币种":                   {data.Currency, "CNY", "USD"},
		"官网价,目录总价":                  {data.PretaxGrossAmount, "5", "6"},
	} {
		t.Run(header, func(t *testing.T) {
			source := files{"a": lines("账期,产品,应付金额,"+header, "2026-05,p,1,"+test.first+",", "2026-05,p,2,,"+test.rest)}.open(t)
			table := wantTotal(t, source, ofMay(data.Overview), 2, "3")
			wantRow(t, table, 0, map[data.Field]string{test.field: test.first})
			wantRow(t, table, 1, map[data.Field]string{test.field: test.rest})
		})
	}
}

func TestJSONMembersThatAreNoPlainText(t *testing.T) {
	const start = `{"BillingCycle":"2026-05","ProductCode":"oss","Currency":"CNY","InstanceID":"z","PretaxAmount":4,`
	for members, want := range map[string]map[data.Field]string{
		`"Tag":{"team":"web"}`:                       {data.Tag: "key:team value:web"},
		`"Tag":[{"TagKey":"team","TagValue":"web"}]`: {data.Tag: "key:team value:web"},
		`"Region":["a","b"],"Zone":[]`:               {data.Region: `["a","b"]`, data.Zone: ""},
		`"BillingDate":"2026/5/3"`:                   {data.BillingDate: "2026-05-03"},
		`"instance_id":""`:                           {data.InstanceID: "z"},
	} {
		for _, content := range []string{start + members + "}", saved("", start+members+"}")} {
			wantRow(t, wantTotal(t, files{"a": content}.open(t), ofMay(data.Instances), 1, "4"), 0, want)
		}
	}
	_, err := files{"a": start + `"BillingDate":"soon"}`}.try(t, 0)
	wantError(t, err, data.Failed, "soon", "not a date")

	page := func(id string) string { return saved("", strings.Replace(start, `"z"`, id, 1)+`"Tag":["x"]}`) }
	wantNotice(t, files{"a": lines(page(`"y"`), page(`"z"`))}.open(t), "a:1", "unknown shape", "8.00 CNY")
}

func TestFocusLinesWithIDsOfTheirOwn(t *testing.T) {
	const charge = "2026-05-05T03:00Z,2026-05-05T04:00Z,USD,Oracle,vm,"
	exports := func(id string) files {
		header := "ChargePeriodStart,ChargePeriodEnd,BillingCurrency,Provider,ResourceId,BilledCost," + id
		return files{"a": lines(header, charge+"4,n1", charge+"4,n2"), "b": lines(header, charge+"4,n2", charge+"4,n3")}
	}
	table := wantTotal(t, exports("oci_ReferenceNumber").open(t), ofMay(data.Instances), 3, "12")
	wantRow(t, table, 0, map[data.Field]string{data.ProviderName: "Oracle"})

	_, err := exports("x_LineItemId").try(t, 0)
	wantError(t, err, data.Failed, "x_LineItemId", "LineID")
}

func TestBillingPeriodsShowWhetherTheDayIsFirst(t *testing.T) {
	const header = "BillingPeriodStart,BillingPeriodEnd,ChargePeriodStart,BilledCost"
	for row, want := range map[string]string{
		"5/1/26,6/1/26,5/2/26": "2026-05-02", "1/5/26,1/6/26,2/5/26": "2026-05-02",
		"5/1/26,,5/2/26": "2026-05-02", "1/5/26,2/5/26,1/6/26": "2026-01-06",
	} {
		month, _ := data.ParseMonth(want[:7])
		table := wantTotal(t, files{"a": lines(header, row+",3")}.open(t), data.Request{Set: data.Overview, Month: month}, 1, "3")
		wantRow(t, table, 0, map[data.Field]string{data.UsageStartTime: want + " 00:00:00"})
	}
	_, err := files{"a": lines(header, "5/2/26,7/3/26,5/2/26,3")}.try(t, 0)
	wantError(t, err, data.Failed, "day or the month first")
}

// nestedParquet has a row for each value of Tags, which costs 1, and no column for the instance.
func nestedParquet[Tags any](t *testing.T, version int, all ...Tags) string {
	type usage struct{ Amounts []float64 }
	type row struct {
		ChargePeriodStart time.Time
		BilledCost        float64
		Tags              Tags
		IsPlain           bool    `parquet:"x_IsPlain,plain"`
		IsSet             *bool   `parquet:"x_IsSet"`
		Usages            []usage `parquet:"x_Usages,list"`
	}
	var rows []row
	for i, tags := range all {
		rows = append(rows, row{may.Day(9), 1, tags, i == 1, new(i == 0), []usage{{[]float64{1, 2}}, {}}[i%2:]})
	}
	var content bytes.Buffer
	must(t, parquet.Write(&content, rows, parquet.DataPageVersion(version)))
	return content.String()
}

func TestNestedAndBooleanParquetColumns(t *testing.T) {
	type fields struct {
		Team *string `parquet:"team"`
		Env  *string `parquet:"env"`
	}
	type entry struct {
		Value     string
		Key       string
		Inherited bool
	}
	for version := 1; version <= 2; version++ {
		for name, content := range map[string]string{
			"struct": nestedParquet(t, version, &fields{new("web"), new("prod")}, nil, &fields{}, &fields{nil, new("test")}),
			"list": nestedParquet(t, version,
				[]entry{{"web", "team", true}, {"prod", "env", false}}, nil, []entry{}, []entry{{"test", "env", false}}),
		} {
			t.Run(fmt.Sprint(name, version), func(t *testing.T) {
				table := wantTotal(t, files{"a": content}.open(t), ofMay(data.Overview), 4, "4")
				for row, want := range []string{"key:team value:web; key:env value:prod", "", "", "key:env value:test"} {
					wantRow(t, table, row, map[data.Field]string{data.Tag: want})
				}
			})
		}
	}
	wantNotice(t, files{"a": nestedParquet(t, 2, []string{"a", "b"})}.open(t), "a:1", "unknown shape", "1.00")
}
