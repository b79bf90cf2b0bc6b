package billfile_test

import (
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
)

func TestAnUnsureColumnIsLeftOutAndNamed(t *testing.T) {
	for header, test := range map[string]struct {
		cells, word string
		field       data.Field
	}{
		"目录总价(USD)":                    {"2", "another currency", data.PretaxGrossAmount},
		"日期（打印）":                       {"2026-07-01", "打印", data.BillingDate},
		"Report/Date":                  {"2026-07-01", "Report/Date", data.BillingDate},
		"Date (UTC)":                   {"none", "Date (UTC)", data.BillingDate},
		"Discount (plan)":              {"gold", "Discount (plan)", data.InvoiceDiscount},
		"Discount(CNY),Discount(JPY)":  {"1,20", "Discount(JPY)", data.InvoiceDiscount},
		"Cash Payment (元),Payment Day": {"later,x", "", data.PaymentAmount},
	} {
		t.Run(header, func(t *testing.T) {
			source := files{"a": lines("账期,实例ID,币种,应付金额,"+header, "2026-05,i,CNY,14,"+test.cells)}.open(t)
			if wantTotal(t, source, ofMay(data.Instances), 1, "14").Has(test.field) {
				t.Errorf("%s is read", test.field)
			}
			if test.word != "" {
				wantNotice(t, source, test.word)
			}
		})
	}
}

func TestTwoCurrenciesForOneAmountAreRefused(t *testing.T) {
	_, err := files{"a": lines("账期,实例ID,币种,应付金额(JPY)", "2026-05,i,USD,14")}.try(t, 0)
	wantError(t, err, data.Failed, "币种", "different currencies", `columns."应付金额(JPY)"`)
	wantPayable(t, files{"a": lines("账期,实例ID,币种,应付金额(CNY)", "2026-05,i,人民币,14")}, "14")
}

func TestSuffixesAboutTax(t *testing.T) {
	for suffix, want := range map[string]bool{
		"incl. tax": true, "tax included": true, "after tax": true, "含税": true,
		"VAT not included": false, "not including tax": false, "incl. coupons": false, "不含税": false,
	} {
		source := files{"a": lines("账期,实例ID,Amount Payable ("+suffix+")", "2026-05,i,14")}.open(t)
		if got := fetch(t, source, ofMay(data.Overview)).TaxIncluded; got != want {
			t.Errorf("%s: tax included is %t", suffix, got)
		}
	}
}

func TestAnUnknownColumnBesideNoInstance(t *testing.T) {
	for name, content := range map[string]string{
		"an empty column": lines("账期,产品,实例ID,物件,应付金额", "2026-05,oss,,AAA,4"),
		"a bare row":      `{"BillingCycle":"2026-05","ProductCode":"oss","物件":"AAA","PretaxAmount":4}`,
		"a reply":         saved("", `{"ProductCode":"oss","InstanceID":"","物件":"AAA","PretaxAmount":4}`),
	} {
		t.Run(name, func(t *testing.T) {
			const hint = `columns."物件" = "InstanceID"`
			wantNotice(t, files{"a": content}.open(t), hint)
			_, err := files{"a": content, "b": strings.NewReplacer("AAA", "BBB", "4", "3").Replace(content)}.try(t, 0)
			wantError(t, err, data.Failed, hint)
		})
	}
}

func TestACellWithItsValueTwice(t *testing.T) {
	const start = `<row><c><v>账期</v></c><c><v>实例ID</v></c><c><v>应付金额</v></c></row><row><c><v>202605</v></c><c><v>i</v></c>`
	for _, cell := range []string{
		`<c t="inlineStr"><v>9</v><is><t>25</t></is></c>`, `<c t="inlineStr"><is><r><t>2</t></r><r><t>5</t></r></is><v>9</v></c>`,
		`<c><v>25</v><is><t>9</t></is></c>`, `<c><is><t>9</t></is><v>25</v></c>`, `<c t="inlineStr"><v>25</v><is><t/></is></c>`,
	} {
		wantPayable(t, files{"a": workbookOf(t, "", start+cell+"</row>")}, "25")
	}
}

func TestRowsInAnEnvelopesList(t *testing.T) {
	const row = `{"BillingCycle":"2026-05","ProductCode":"oss","InstanceID":"z","PretaxAmount":4}`
	reply := saved("", instance("y", "9"))
	for _, name := range []string{"result", "Data", "response"} {
		listed := `{"` + name + `":[` + row + "," + strings.Replace(row, `"z"`, `"w"`, 1) + `]}`
		wantPayable(t, files{"a": lines(listed, reply)}, "17")
	}
	wantNotice(t, files{"a": lines(`{"other":[`+row+`]}`, reply)}.open(t), "a:1", "no bill row")
}
