package billfile_test

import (
	"bytes"
	"encoding/csv"
	"errors"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/alicost/alicost/data"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
)

// checkAnyInput asserts what must hold whatever the bytes: a worded error, or
// rows that are valid text and lie in the month asked for.
func checkAnyInput(t *testing.T, content string) {
	source, err := openStdin(t.Context(), strings.NewReader(content))
	if err != nil {
		if _, worded := errors.AsType[*data.Error](err); !worded {
			t.Fatalf("bare error: %v", err)
		}
		return
	}
	for _, month := range source.Months() {
		for _, set := range data.Datasets() {
			page, err := source.Fetch(t.Context(), data.Request{Set: set, Month: month}, "")
			if err != nil || !set.HasMonth() {
				continue
			}
			for row := range page.Rows.Len() {
				inMonth := page.Rows.Text(data.BillingCycle, row) == month.String()
				if !inMonth || !page.Rows.Has(set.Amount()) || !utf8.ValidString(page.Rows.Text(data.InstanceID, row)) {
					t.Fatalf("row %d of %s %s is unsound", row, set, month)
				}
			}
		}
	}
}

func FuzzCSV(f *testing.F) {
	f.Add(clean + "合计,,,,,,,,,1\n" + lines(byHour, hourOf1st, lateHour))
	f.Add(edited(",", ";", ".", ",", "20260503", "3/5/26 1:00 PM", "2026-05", "May-26"))
	f.Add(lines(withIDs+",Tag", "1.2E+18,46143,,\"a\"\"\",(1),a:b", withIDs, "x,202605,20260501,i,1"))
	f.Add(lines("ConsumePeriod,AmortizationPeriod,CurrentAmortizationPretaxAmount", "202601,202605,1", "202605,202606,1"))
	f.Fuzz(checkAnyInput)
}

func FuzzJSON(f *testing.F) {
	first := saved(`,"NextToken":"t","TotalCount":2`, instance("a", "1"))
	f.Add(first + "\ufeff" + saved(`,"TotalCount":2`, instance("b", `"2"`)))
	const usage = `{"ResourceInstanceId":"p","StartTime":"2026-05-01 00:00:00","ReservationCost":1}`
	f.Add(savedWrapped(`,"PageNum":1,"PageSize":1,"TotalCount":1`, usage))
	f.Add(`[{"Data":{"PeriodCoverage":[{"Period":2026050100}],"TotalUsage":{"PoolValue":1}}},` + instance("a", "1") + `]`)
	f.Add(`{"body":{"data":{"billing_cycle":"2026-05","items":[{"instanceId":"a","pretaxAmount":1}]}}}` + "\n" +
		`{"body":"{\"Items\":[{\"PretaxAmount\":1}]}"}`)
	f.Fuzz(checkAnyInput)
}

func FuzzFocus(f *testing.F) {
	f.Add(focusBill)
	f.Add(lines("ChargePeriodStart,BilledCost,x_BillingMonth,Tags", `5/13/2026 1:00 +08:00,1.5E-11,2026-05,"{""a"":true}"`))
	f.Fuzz(checkAnyInput)
}

func FuzzParquet(f *testing.F) {
	f.Add(asParquet(f, focusBill))
	for _, codec := range []compress.Codec{&parquet.Uncompressed, &parquet.Snappy, &parquet.Zstd} {
		f.Add(typedParquet(f, parquet.Compression(codec), parquet.DataPageVersion(1)))
	}
	f.Fuzz(checkAnyInput)
}

func FuzzArchive(f *testing.F) {
	f.Add(gzipped(f, clean))
	f.Add(tarred(f, "a", clean))
	f.Add(files{"a": clean}.zipped(f))
	f.Fuzz(checkAnyInput)
}

// FuzzWorksheet changes the XML, as changed zip bytes would only fail their checksum.
func FuzzWorksheet(f *testing.F) {
	f.Add(`<row r="1"><c t="s"><v>0</v></c><c t="str"><v>PretaxAmount</v></c></row>` +
		`<row r="3"><c r="A3"><v>46143</v></c><c r="B3"><v>1.5</v></c></row>`)
	f.Add(`<x:row><x:c t="inlineStr"><x:is><x:t>账&#26399;</x:t></x:is></x:c>` +
		`<!-- a --><c t='str'><v><![CDATA[应付金额]]></v></c></x:row>`)
	f.Fuzz(func(t *testing.T, rows string) { checkAnyInput(t, workbookOf(t, "<si><t>账期</t></si>", rows)) })
}

// workbookOf packs the XML of shared strings and of one sheet's rows.
func workbookOf(t testing.TB, shared, rows string) string {
	const (
		relationships = `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">`
		office        = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
		spreadsheet   = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"

		toBook  = `<Relationship Type="` + office + `/officeDocument" Target="xl/workbook.xml"/>`
		toSheet = `<Relationship Id="a" Target="worksheets/sheet1.xml"/>`
		book    = `<workbook xmlns="` + spreadsheet + `" xmlns:r="` + office + `">`
		sheets  = `<sheets><sheet name="S" sheetId="1" r:id="a"/></sheets>`
	)
	return files{
		"_rels/.rels":                relationships + toBook + `</Relationships>`,
		"xl/_rels/workbook.xml.rels": relationships + toSheet + `</Relationships>`,
		"xl/workbook.xml":            book + sheets + `</workbook>`,
		"xl/sharedStrings.xml":       `<sst xmlns="` + spreadsheet + `">` + shared + `</sst>`,
		"xl/worksheets/sheet1.xml":   "<worksheet><sheetData>" + rows + "</sheetData></worksheet>",
	}.zipped(t)
}

// FuzzNoNameMovesAnAmount holds the scanner to what encoding/csv writes.
func FuzzNoNameMovesAnAmount(f *testing.F) {
	f.Add("a,\"b\"\n", uint8(0), int64(-12345))
	f.Add("Total", uint8(1), int64(1))
	f.Fuzz(func(t *testing.T, name string, separator uint8, units int64) {
		if !utf8.ValidString(name) || strings.Contains(name, "\x00") {
			t.Skip()
		}
		var content bytes.Buffer
		writer := csv.NewWriter(&content)
		writer.Comma = rune(",\t;"[separator%3])
		amount := data.FromUnits(units)
		row := []string{"2026-05", "ecs", name, amount.String()}
		must(t, writer.WriteAll([][]string{strings.Split(apiHeader, ","), row, row}))
		source, err := openStdin(t.Context(), &content)
		must(t, err)
		wantTotal(t, source, ofMay(data.Instances), 2, amount.Times(2).String())
	})
}
