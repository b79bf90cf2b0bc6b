package billfile_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/billfile"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

func (f files) tryWith(t *testing.T, options billfile.Options) (*billfile.Source, error) {
	options.Now = today()
	return billfile.Open(t.Context(), []string{f.write(t)}, options)
}

func TestHeadersDrift(t *testing.T) {
	for _, header := range []string{
		"账期,资产/资源实例ID,应付金额", "账单信息/账期,资源信息/资产/资源实例ID,应付信息/应付金额（元）",
		"账期（月）,实例ID(出账粒度),应付金额【CNY】", "账单信息-账期,资源/实例ID（新）,应付金额 (含税价)",
		"Bill/Billing Cycle [UTC+8],Instance ID (billed),Pretax Cost",
	} {
		source := files{"a": lines(header, "2026-05,i-7,3")}.open(t)
		wantRow(t, wantTotal(t, source, ofMay(data.Instances), 1, "3"), 0, map[data.Field]string{data.InstanceID: "i-7"})
		page := fetch(t, source, ofMay(data.Instances))
		isInYuan := page.Rows.Text(data.Currency, 0) == "CNY"
		if page.TaxIncluded != strings.Contains(header, "含税") || isInYuan != strings.Contains(header, "CNY") {
			t.Errorf("%s: tax %t, yuan %t", header, page.TaxIncluded, isInYuan)
		}
		if notices := source.Notices(); len(notices) > 0 {
			t.Errorf("%s: %v", header, notices)
		}
	}
}

func TestASuffixOrGroupThatChangesTheMeaning(t *testing.T) {
	source := files{"a": lines("应付金额(调整前),Discount(%),Tags/Region,"+apiHeader, "9,50,x,2026-05,ecs,i,4")}.open(t)
	if table := wantTotal(t, source, ofMay(data.Instances), 1, "4"); table.Has(data.InvoiceDiscount) || table.Has(data.Region) {
		t.Errorf("fields are %v", table.Fields())
	}
	wantNotice(t, files{"a": lines("账期,实例ID,应付金额(调整前)", "2026-05,i,9")}.open(t), "调整前", "is read as PretaxAmount")
	for header, word := range map[string]string{
		"应付金额（万元）,备注": `columns."应付金额（万元）" = "PretaxAmount"`, "应付金额(USD),应付金额(CNY)": "two columns",
	} {
		_, err := files{"a": lines("账期,实例ID,"+header, "2026-05,i,1,7")}.try(t, 0)
		wantError(t, err, data.Failed, word)
	}
}

func TestTheConsolesNewerNames(t *testing.T) {
	source := files{"a": lines(
		"账单月份,资产/资源实例ID,资产/资源实例名称,资源实例规格,资源实例配置,目录价,资源包抵扣量,"+
			"目录总价,节省计划抵扣目录总价,优惠金额,代金券抵扣金额,应付金额",
		"2026-05,i-1,api,ecs.c6,4核,0.25,2,30,12,,5,18")}.open(t)
	wantRow(t, wantTotal(t, source, ofMay(data.Instances), 1, "18"), 0, map[data.Field]string{
		data.NickName: "api", data.InstanceSpec: "ecs.c6", data.InstanceConfig: "4核", data.ListPrice: "0.25",
		data.DeductedByResourcePackage: "2", data.DeductedBySavingsPlan: "12", data.DeductedByCashCoupons: "5",
		data.InvoiceDiscount: "0",
	})
}

func TestTheUserNamesUnknownColumns(t *testing.T) {
	bill := files{"a": lines("Monat,Ressource,Betrag,Batch ID,应付金额", "2026-05,i-1,6,7,99")}
	columns := map[string]string{"monat": "billing-cycle", "Ressource": "实例ID", "Betrag": "PretaxAmount", "Batch ID": "ignore"}
	source, err := bill.tryWith(t, billfile.Options{Columns: columns})
	must(t, err)
	wantRow(t, wantTotal(t, source, ofMay(data.Instances), 1, "6"), 0, map[data.Field]string{data.InstanceID: "i-1"})
	if notices := source.Notices(); len(notices) > 0 {
		t.Errorf("notices: %v", notices)
	}
	_, err = bill.try(t, 0)
	wantError(t, err, data.Failed, "not a bill", `columns."HEADER" = "PretaxAmount"`)
	_, err = bill.tryWith(t, billfile.Options{Columns: map[string]string{"Betrag": "Money"}})
	wantError(t, err, data.BadInput, `no field "Money"`, "PretaxAmount")
}

func TestIgnoredColumnsAreNamed(t *testing.T) {
	source := files{"a": lines(apiHeader+",Valid,Extra Cost,备注,合同编号", "2026-05,ecs,i,1,y,2,x,7")}.open(t)
	wantNotice(t, source, `: "Extra Cost". `, "[columns]")
	source = files{"a": lines("账期,地域,计费对象ID,应付金额", "2026-05,x,i,1")}.open(t)
	wantNotice(t, source, "No instance", `columns."计费对象ID" = "InstanceID"`)
	wantNotice(t, files{"a": lines(apiHeader, "2026-05,ecs,,1")}.open(t), "No instance")
}

const (
	unknownID   = "账期,产品,计费对象ID,应付金额"
	unknownTime = "账期,实例ID,计量时间,应付金额"
)

func TestRowsThatMayDifferAreNotDropped(t *testing.T) {
	of := func(header string, rows ...string) string {
		return header + "\n2026-05," + lines(strings.Join(rows, "\n2026-05,"))
	}
	for name, test := range map[string]struct{ a, b, total string }{
		"an unknown ID":       {of(unknownID, "ecs,x,4"), of(unknownID, "ecs,y,4"), "8"},
		"any unknown column":  {of("账期,产品,对象,应付金额", "ecs,x,4"), of("账期,产品,对象,应付金额", "ecs,y,3"), "7"},
		"equal lines":         {of(unknownID, "ecs,x,4"), of(unknownID, "ecs,x,4", "ecs,y,1"), "5"},
		"in another order":    {of(unknownID, "ecs,x,4"), of("账期,计费对象ID,产品,应付金额", "x,ecs,4"), "4"},
		"names alone":         {of("账期,实例昵称,应付金额", "web,4"), of("账期,实例昵称,应付金额", "db,3"), "7"},
		"no ID in the row":    {of("账期,实例ID,地域,应付金额", ",east,4"), of("账期,实例ID,地域,应付金额", ",west,3"), "7"},
		"other instances":     {of(byMonth, "1,x,4"), of(byItem, "1,y,cpu,3"), "7"},
		"a summary, restated": {of("账期,产品,应付金额", "ecs,4"), of("账期,产品,应付金额", "ecs,6"), "6"},
		"a line, restated":    {of(unknownTime, "x,01:00,4"), of(unknownTime, "x,01:00,6"), "6"},

		"amounts alone differ": {of(unknownID, "ecs,x,4"), of(unknownID, "ecs,x,6"), ""},
		"short numbers differ": {of(unknownID, "ecs,1,4"), of(unknownID, "ecs,2,4"), ""},
		"known in one file":    {of(unknownID, "ecs,x,4"), of(apiHeader, "ecs,y,6"), ""},
		"two unknown names":    {of(unknownID, "ecs,x,4"), of("账期,产品,对象,应付金额", "ecs,y,3"), ""},
		"an unknown time":      {of(unknownTime, "x,01:00,4"), of(unknownTime, "x,02:00,4", "y,02:00,1"), ""},
		"an unknown item":      {of("账期,实例ID,计费项目,应付金额", "x,cpu,4"), of("账期,实例ID,计费项目,应付金额", "x,disk,3"), ""},
		"an unknown key": {
			saved("", `{"ProductCode":"ecs","ResId":"x","PretaxAmount":4}`),
			saved("", `{"ProductCode":"ecs","ResId":"y","PretaxAmount":4}`), "",
		},
	} {
		t.Run(name, func(t *testing.T) {
			source, err := files{"a": test.a, "b": test.b}.try(t, 0)
			if test.total == "" {
				wantError(t, err, data.Failed, "the same", "configuration")
				return
			}
			must(t, err)
			if got := fetch(t, source, ofMay(data.Overview)).Rows.Sum(data.PretaxAmount).String(); got != test.total {
				t.Errorf("total is %s; notices: %v", got, source.Notices())
			}
		})
	}
}

func TestWhatAnOverlappingFileAloneHoldsIsNamed(t *testing.T) {
	source := files{"a": lines(byMonth, "2026-05,1,x,9"), "b": lines(byItem, "2026-05,1,x,cpu,1", "2026-05,1,y,cpu,2")}.open(t)
	wantTotal(t, source, ofMay(data.Overview), 1, "9")
	wantNotice(t, source, "Left out", "Its 2 for instances")
}

func TestResellerStatements(t *testing.T) {
	const rest = ",Order Type,Instance ID,Pretax Cost(Before Round Down Discount)"
	buying := lines("Billing Cycle,User ID,Linked User ID,Linked User Account"+rest,
		"202605,90,21,ann,Pay-As-You-Go,b,6", "202605,90,22,bo,New Buy,b,3", "202605,90,22,bo,RENEW,c,2")
	table := wantTotal(t, files{"buying": buying}.open(t), ofMay(data.Instances), 3, "11")
	wantRow(t, table, 0, map[data.Field]string{data.OwnerID: "21", data.OwnerName: "ann", data.Item: data.PayAsYouGoBill})
	wantRow(t, table, 1, map[data.Field]string{data.OwnerID: "22", data.Item: data.SubscriptionOrder})
	wantRow(t, table, 2, map[data.Field]string{data.Item: data.SubscriptionOrder})

	selling := lines("Billing Cycle,User ID"+rest, "202605,21,Pay-As-You-Go,b,8", "202605,22,New Buy,b,4", "202605,22,RENEW,c,3")
	source := files{"buying": buying, "selling": selling}.open(t)
	wantTotal(t, source, ofMay(data.Overview), 3, "15")
	wantNotice(t, source, "Left out", "buying", "selling", "buying price")
}

func TestRepliesAsProgramsSaveThem(t *testing.T) {
	const rows = `{"InstanceID":"a","PretaxAmount":2},{"InstanceID":"b","PretaxAmount":3}`
	const reply = `{"RequestId":"r","Data":{"BillingCycle":"2026-05","TotalCount":2,"Items":[` + rows + `]}}`
	camel := strings.NewReplacer(`"R`, `"r`, `"D`, `"d`, `"B`, `"b`, `"T`, `"t`, `"I`, `"i`, `"P`, `"p`, "ID", "Id").Replace
	page := func(id, amount, token string) string {
		return fmt.Sprintf(`{"body":{"Data":{"BillingCycle":"2026-05","TotalCount":2,"NextToken":%q,"Items":[%s]}}}`,
			token, instance(id, amount))
	}
	const snake = `{"billing_cycle":"2026-05","instance_id":"%s","pretax_amount":%d}`
	for name, content := range map[string]string{
		"envelope":       `{"headers":{"date":"x"},"statusCode":200,"body":` + reply + `}`,
		"camel case":     `{"Body":` + camel(reply) + `}`,
		"capitals":       strings.ToUpper(reply),
		"body as text":   fmt.Sprintf(`{"body":%q,"status":200}`, reply),
		"lines of pages": lines(page("a", "2", "t"), "", page("b", "3", "")),
		"lines of rows":  lines(fmt.Sprintf(snake, "a", 2), fmt.Sprintf(snake, "b", 3)),
	} {
		t.Run(name, func(t *testing.T) { wantTotal(t, files{"a": content}.open(t), ofMay(data.Instances), 2, "5") })
	}
	for word, content := range map[string]string{
		"TotalCount is 9":  `{"body":` + camel(strings.Replace(reply, `Count":2`, `Count":9`, 1)) + `}`,
		"call that failed": `{"statusCode":400,"body":{"code":"Throttling","requestId":"r"}}`,
	} {
		_, err := files{"a": content}.try(t, 0)
		wantError(t, err, data.Incomplete, word)
	}
}

func TestCodePages(t *testing.T) {
	for _, test := range []struct {
		as                  encoding.Encoding
		text, named, notice string
	}{
		{charmap.Windows1252, "Société générale", "", "windows-1252"},
		{charmap.Windows1252, "Größe", "", "windows-1252"},
		{charmap.Windows1252, "São Paulo – produção €", "", "windows-1252"},
		{simplifiedchinese.GB18030, "web服务器a ¥", "", "GB18030"},
		{charmap.Windows1251, "сервер", "cp1251", ""},
		{charmap.CodePage850, "café", "CP850", ""},
		{traditionalchinese.Big5, "伺服器", "big5", ""},
		{japanese.ShiftJIS, "ソフト", "cp932", ""},
	} {
		for _, content := range []string{lines(apiHeader, "2026-05,ecs,"+test.text+",1"), saved("", instance(test.text, "1"))} {
			source, err := files{"a": encoded(t, test.as, content)}.tryWith(t, billfile.Options{Encoding: test.named})
			must(t, err)
			wantRow(t, fetch(t, source, ofMay(data.Instances)).Rows, 0, map[data.Field]string{data.InstanceID: test.text})
			if test.notice != "" {
				wantNotice(t, source, test.notice, "--encoding")
			} else if notices := source.Notices(); len(notices) > 0 {
				t.Errorf("notices: %v", notices)
			}
		}
	}
	source, err := files{"marked": "\ufeff" + clean}.tryWith(t, billfile.Options{Encoding: "big5"})
	must(t, err)
	wantTotal(t, source, ofMay(data.Instances), 2, "1234.25")
	wantError(t, billfile.CheckEncoding("morse"), data.BadInput, "morse", "big5")
}

func TestWorksheetsAsOtherWritersSpellThem(t *testing.T) {
	const shared = `<si><r><t>账</t></r><r><t>期</t></r><rPh><t>guide</t></rPh></si><si><t/></si><si><t>a&amp;b_x0009_c</t></si>`
	const header = `<x:row><x:c t='s'><x:v>0</x:v></x:c><c t="inlineStr"><is><t>实例&#73;D</t></is></c><!-- <row> -->` +
		`<c r="AA1" t="str"><f>1>0</f><v><![CDATA[应付金额]]></v></c></x:row>`
	const row = `<row r="7" note="a>b"><c><v>202605</v></c> <c r = "B7" t="s"><v>2</v></c>` +
		`<c r="C7"/><c r="AA7"><v>2.5</v></c></row>`
	table := wantTotal(t, files{"a": workbookOf(t, shared, header+row)}.open(t), ofMay(data.Instances), 1, "2.5")
	wantRow(t, table, 0, map[data.Field]string{data.InstanceID: "a&b\tc"})
	for word, change := range map[string][2]string{
		"a:7": {"2.5", "x"}, "names no text": {"<v>2<", "<v>3<"}, "out of place": {"C7", "A7"}, "not well formed": {"</row>", ""},
	} {
		_, err := files{"a": workbookOf(t, shared, header+strings.Replace(row, change[0], change[1], 1))}.try(t, 0)
		wantError(t, err, data.Failed, word)
	}
	// The sum of 1 to 3,000, over 10,000. Tags meet the edges of buffers.
	wantTotal(t, files{"a": largeWorkbook(t, 3000)}.open(t), ofMay(data.Items), 3000, "450.15")
}
