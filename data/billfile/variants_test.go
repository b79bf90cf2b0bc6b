package billfile_test

import (
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
)

const (
	cleanHeader = "账期,日期,账号ID,产品Code,实例ID,实例昵称,用量,官网价,优惠金额,应付金额\n"
	firstRow    = "2026-05,20260503,1234567890123456,ecs,i-1,网站,1500.5,1244.5,10,1234.5\n"
	secondRow   = "2026-05,20260531,1234567890123456,oss,b-2,,2,-0.25,0,-0.25\n"
	clean       = cleanHeader + firstRow + secondRow
)

func wantClean(t *testing.T, content string) {
	t.Helper()
	table := wantTotal(t, files{"bill": content}.open(t), ofMay(data.Instances), 2, "1234.25")
	wantRow(t, table, 0, map[data.Field]string{
		data.BillingDate: "2026-05-03", data.OwnerID: "1234567890123456", data.ProductCode: "ecs", data.InstanceID: "i-1",
		data.NickName: "网站", data.Usage: "1500.5", data.PretaxGrossAmount: "1244.5", data.InvoiceDiscount: "10",
	})
	wantRow(t, table, 1, map[data.Field]string{data.BillingDate: "2026-05-31", data.NickName: "", data.InvoiceDiscount: "0"})
}

func edited(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }

func encoded(t testing.TB, as encoding.Encoding, text string) string {
	text, err := as.NewEncoder().String(text)
	must(t, err)
	return text
}

func TestAsPeopleSaveThem(t *testing.T) {
	dated := func(month, third, last string) string {
		return edited("2026-05", month, "20260503", third, "20260531", last)
	}
	const titles = "\n阿里云账单\n账期,2026-05,应付金额,1234.25\n,,,\n"
	const subtotal, grandTotal = "2026-05,,,ecs 汇总,,,,,,1234.5\n", ",,,Grand Total,,,,,,1234.25\n"
	utf16 := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	thousands := edited("1244.5", `"¥1,244.50"`, "1234.5\n", "\"1,234.5\"\n", "1500.5", `"1,500.5"`, "-0.25", "(0.25)")
	exponents := edited("1244.5", "1.2445E+03", "-0.25", "-2.5e-1", "1500.5", "1.5005E3",
		"1234567890123456", "1.234567890123456E+15")
	guards := edited("1234567890123456", `="1234567890123456"`, "i-1", `"=""i-1"""`, "-0.25", "'-0.25", "2026-05", "'2026-05")
	outerZip := files{"__MACOSX/._a": "x", "a.zip": files{"b": clean}.zipped(t), "bill.pdf": "%PDF-1.4"}
	for name, content := range map[string]string{
		"mark before a quoted header": "\ufeff" + edited("账期", `"账期"`),
		"GB18030":                     encoded(t, simplifiedchinese.GB18030, clean),
		"GB18030 after much ASCII":    encoded(t, simplifiedchinese.GB18030, strings.Repeat("title\n", 20_000)+clean),
		"UTF-16":                      encoded(t, utf16, edited(",", "\t", "\n", "\r\n")),
		"UTF-16BE without a mark":     encoded(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean),
		"CR":                          edited("\n", "\r"),
		"no last line end":            strings.TrimSpace(clean),
		"semicolons, decimal commas":  "sep=;\n" + edited(",", ";", "1244.5", "1.244,5", ".", ","),
		"titles and blanks":           titles + cleanHeader + "\n" + firstRow + ",,,,,,,,,\n  \n" + secondRow + "\n\n",
		"total":                       clean + "合计,,,,,,,1244.25,10,1234.25\n导出时间 2026-06-05\n",
		"total without a label":       clean + ",,,,,,,1244.25,10,1234.25\n",
		"subtotals":                   cleanHeader + firstRow + subtotal + secondRow + grandTotal,
		"padding":                     edited(",", "\t , ", "网站", `"网站 "`),
		"wide spaces":                 edited("网站", "\u3000网站\u3000", "i-1", "i-1\u00a0"),
		"dashes":                      edited(",,", ",-,", ",0,", ",-,"),
		"separator at the end":        cleanHeader + strings.ReplaceAll(firstRow+secondRow, "\n", ",\n"),
		"thousands and currency":      thousands,
		"exponents":                   exponents,
		"text guards":                 guards,
		"Excel in China":              dated("2026年5月", "2026/5/3", "2026年5月31日"),
		"Excel in America":            dated("May-26", "5/3/2026", "5/31/26"),
		"Excel in Britain":            dated("01/05/2026", "03/05/2026", "31-May-26"),
		"day serials":                 dated("46143", "46145", "46173"),
		"day first, by the month":     dated("202605", "3/5/2026", "2026-05-31 00:00:00"),
		"joined with cat":             cleanHeader + firstRow + "\ufeff" + cleanHeader + secondRow,
		"gzip":                        gzipped(t, clean),
		"tar.gz":                      gzipped(t, tarred(t, "./bill.csv", clean)),
		"zip in a zip":                outerZip.zipped(t),
		"workbook":                    workbook(t, false),
		"workbook of 1904, gzipped":   gzipped(t, workbook(t, true)),
	} {
		t.Run(name, func(t *testing.T) { wantClean(t, content) })
	}
}

// workbook holds the clean rows on its second sheet, with dates as serial numbers.
func workbook(t testing.TB, from1904 bool) string {
	book, first := excelize.NewFile(), 46143
	if from1904 {
		first -= 1462
	}
	must(t, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}))
	must(t, book.SetCellStr("Sheet1", "A1", "Notes"))
	_, err := book.NewSheet("Bill")
	must(t, err)
	must(t, book.SetSheetRow("Bill", "B3", new(strings.Split(strings.TrimSpace(cleanHeader), ","))))
	const account = "1234567890123456"
	must(t, book.SetSheetRow("Bill", "B4", &[]any{first, first + 2, account, "ecs", "i-1", "网站", 1500.5, "1,244.50", 10, 1234.5}))
	must(t, book.SetSheetRow("Bill", "B6", &[]any{first, first + 30, account, "oss", "b-2", nil, 2, -0.25, nil, -0.25}))
	content, err := book.WriteToBuffer()
	must(t, err)
	return content.String()
}

func TestAWorkbooksFloatsAndLongIDs(t *testing.T) {
	book := excelize.NewFile()
	must(t, book.SetSheetRow("Sheet1", "A1", &[]string{"BillingCycle", "OwnerID", "PretaxGrossAmount", "PretaxAmount"}))
	must(t, book.SetSheetRow("Sheet1", "A2", &[]any{202605, 1234567890123450, "12345678.1234567891"}))
	must(t, book.SetCellDefault("Sheet1", "D2", "1234567.8899999999"))
	content, err := book.WriteToBuffer()
	must(t, err)
	source := files{"a.xlsx": content.String()}.open(t)
	table := wantTotal(t, source, ofMay(data.Overview), 1, "1234567.89")
	wantRow(t, table, 0, map[data.Field]string{data.PretaxGrossAmount: "12345678.1234567891"})
	wantNotice(t, source, "a.xlsx", "Excel may have destroyed")
}

func TestWhatIsAmbiguousOrBrokenIsRefused(t *testing.T) {
	packed := gzipped(t, clean)
	brokenSheet := workbookOf(t, "", "<row>")
	for name, test := range map[string]struct {
		content string
		words   []string
	}{
		"empty amount":        {edited(",1234.5\n", ",\n"), []string{"bill:2", "应付金额", "not taken as zero"}},
		"dash for an amount":  {edited(",-0.25\n", ",-\n"), []string{"bill:3", "not taken as zero"}},
		"words for an amount": {edited(",10,", ",#REF!,"), []string{"bill:2", "#REF!", "优惠金额"}},
		"after a line break":  {edited("网站", "\"a\r\nb\"", ",-0.25\n", ",x\n"), []string{"bill:4", "not an amount"}},
		"unquoted thousands":  {edited("1244.5", "1,244.5"), []string{"bill:2", "11 cells", "10"}},
		"cut line":            {clean + "2026-05,2026", []string{"bill:4", "2 cells"}},
		"cut first cell":      {clean + "2026-0", []string{"bill:4", "1 cells"}},
		"open quote":          {edited("网站", `"网站`), []string{"bill:2", "quote"}},
		"stray quote":         {edited("网站", `"网站`, "b-2", `"b-2"`), []string{"bill:2", "quote"}},
		"comma or point":      {"账期;应付金额\n202605;1,234\n", []string{"bill:2", "1,234", "decimal comma"}},
		"comma and point":     {"账期;应付金额\n202605;1,5\n202605;1.5\n", []string{"bill:3", "decimal comma"}},
		"day or month":        {"日期,应付金额\n3/5/2026,1\n", []string{"bill:2", "day or the month first"}},
		"no such day":         {edited("20260531", "2026-02-30"), []string{"bill:3", "not a date"}},
		"no month in a row":   {lines(apiHeader, "2026-05,a,b,1", ",a,b,1"), []string{"bill:3", "no billing month"}},
		"stray amount":        {clean + ",,,,,,,,,7\n", []string{"bill:4", "belongs to no product"}},
		"stray byte":          {edited("i-1", "i-\xeb"), []string{"bill:2", "UTF-8"}},
		"no payable column":   {edited("应付金额", "金额"), []string{"bill:1", "payable"}},
		"two payable columns": {edited("优惠金额", "应付金额"), []string{"bill:1", "two columns"}},
		"cut gzip":            {packed[:len(packed)-6], []string{"bill", "cut short"}},
		"cut zip":             {workbook(t, false)[:900], []string{"bill", "cut short"}},
		"broken sheet":        {brokenSheet, []string{"bill", "damaged", "not well formed"}},
		"old workbook":        {"\xd0\xcf\x11\xe0", []string{"bill", ".xls"}},
		"not a bill":          {"name,amount\na,1\n", []string{"bill is not a bill"}},
		"no rows":             {cleanHeader, []string{"no bill rows"}},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := files{"bill": test.content}.try(t, 0)
			wantError(t, err, data.Failed, test.words...)
		})
	}
}

func TestABlankAmountIsZeroOnlyWhereItsRowProvesIt(t *testing.T) {
	source := files{"bill": edited(",10,", ",,")}.open(t)
	table := wantTotal(t, source, ofMay(data.Instances), 2, "1234.25")
	if table.Has(data.InvoiceDiscount) || !table.Has(data.PretaxGrossAmount) {
		t.Errorf("fields are %v", table.Fields())
	}
	wantNotice(t, source, "bill:2", "InvoiceDiscount", "not taken as zero")
}

func TestATotalRowThatDisagreesIsReported(t *testing.T) {
	source := files{"bill": clean + "Total,,,,,,,,,2000\n"}.open(t)
	wantTotal(t, source, ofMay(data.Instances), 2, "1234.25")
	wantNotice(t, source, "bill:4", "2000", "1234.25")
}
