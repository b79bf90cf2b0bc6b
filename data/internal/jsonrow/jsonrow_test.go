package jsonrow_test

import (
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/jsonrow"
)

// decode reads a byte at a time, so that no value survives in the stream's buffer.
func decode(rows string) (*data.Table, error) {
	in := jsonrow.NewStream(iotest.OneByteReader(strings.NewReader(rows)))
	decoder := jsonrow.Decoder{Required: data.PretaxAmount}
	var b data.Builder
	for {
		if err := decoder.Row(in, &b); err != nil {
			return nil, err
		}
		b.EndRow()
		if in.PeekKind() == 0 {
			return b.Table(), nil
		}
	}
}

func TestAmountsKeepEveryDigit(t *testing.T) {
	for value, want := range map[string]string{
		`1234567.89`: "1234567.89", `"1234567.89"`: "1234567.89", `"-1,234,567.89"`: "-1234567.89",
		`10.3955929096`: "10.3955929096", `1.5E-7`: "0.00000015", `" 7\t"`: "7", `0`: "0",
		`999999999999999.9999999999`: "999999999999999.9999999999",
	} {
		rows, err := decode(`{"PretaxAmount":` + value + `}`)
		if got := rows.Sum(data.PretaxAmount).String(); err != nil || got != want {
			t.Errorf("%s gave %s, %v; want %s", value, got, err, want)
		}
	}
}

func TestAnAmountIsNeverGuessed(t *testing.T) {
	rows := []string{`{}`, `{"PretaxGrossAmount":1}`, `{"PretaxAmount":1,"Tax":"lots"}`, `[1]`, `null`}
	for _, value := range []string{
		`null`, `""`, `"-"`, `"NULL"`, `"abc"`, `true`, `{}`, `[1]`, `"1,23"`, `"0,123"`, `"1.234,567"`, `1e40`,
	} {
		rows = append(rows, `{"PretaxAmount":`+value+`}`)
	}
	for _, row := range rows {
		if _, err := decode(row); data.KindOf(err) != data.Incomplete {
			t.Errorf("%s gave %v", row, err)
		}
	}
}

func TestTextIsCleanedAndNormalised(t *testing.T) {
	rows, err := decode(`{"PretaxAmount":1,"New":{"PretaxAmount":[9]},"BillOwnerID":1234567890123456789,"NickName":"-",
		"Region":"\u676d州\t\n","ConsumePeriod":202210,"AmortizationPeriod":"202211","BillingDate":"2022-10","Tax":""}
		{"BillingDate":"20221003","InstanceId":"a` + "\xff" + `b","Tag":null,"PretaxAmount":2}`)
	if err != nil {
		t.Fatal(err)
	}
	for field, want := range map[data.Field][2]string{
		data.BillOwnerID: {"1234567890123456789", ""}, data.NickName: {"", ""}, data.Region: {"杭州", ""},
		data.ConsumePeriod: {"2022-10", ""}, data.AmortizationPeriod: {"2022-11", ""},
		data.BillingDate: {"", "2022-10-03"}, data.InstanceID: {"", "a\ufffdb"},
	} {
		if got := [2]string{rows.Text(field, 0), rows.Text(field, 1)}; got != want {
			t.Errorf("%s is %q, want %q", field, got, want)
		}
	}
	if sum := rows.Sum(data.PretaxAmount); sum != data.Whole(3) || rows.Has(data.Tax) {
		t.Errorf("sum %s, has tax %t", sum, rows.Has(data.Tax))
	}
}

func TestTheOwnerIsReadInEitherSpelling(t *testing.T) {
	rows, err := decode(`{"PretaxAmount":1,"BillAccountID":"1","OwnerId":"2"} {"PretaxAmount":1,"OwnerID":"3"}`)
	if err != nil || rows.Text(data.OwnerID, 0) != "2" || rows.Text(data.OwnerID, 1) != "3" {
		t.Errorf("owners %q and %q, %v", rows.Text(data.OwnerID, 0), rows.Text(data.OwnerID, 1), err)
	}
}

func TestASplitBillsDayFillsAMissingDate(t *testing.T) {
	rows, err := decode(`{"PretaxAmount":1,"SplitBillingDate":"2026-11-09"}
		{"PretaxAmount":1}
		{"PretaxAmount":1,"SplitBillingDate":"20261110","BillingDate":""}
		{"PretaxAmount":1,"BillingDate":"2026-11","SplitBillingDate":"2026-11-11"}
		{"PretaxAmount":1,"BillingDate":"2026-11-12","SplitBillingDate":"2026-11-13"}
		{"PretaxAmount":1,"SplitBillingDate":"2026-11"}`)
	if err != nil {
		t.Fatal(err)
	}
	for row, want := range []string{"2026-11-09", "", "2026-11-10", "2026-11-11", "2026-11-12", ""} {
		if got := rows.Text(data.BillingDate, row); got != want {
			t.Errorf("row %d is of %q, want %q", row, got, want)
		}
	}
}

func FuzzRow(f *testing.F) {
	f.Add(`{"PretaxAmount":"1,000.5","Region":"a\u0000","BillingDate":"20260101","ConsumePeriod":202601}`)
	f.Fuzz(func(t *testing.T, text string) {
		rows, err := decode(text)
		if err == nil && (!rows.Has(data.PretaxAmount) || !utf8.ValidString(rows.Text(data.Region, 0))) {
			t.Errorf("accepted %q", text)
		}
	})
}
