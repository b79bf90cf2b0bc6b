package billfile_test

import (
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
)

const chargeHeader = "BillingAccountId,BillingCurrency,ProviderName,ChargeCategory,ServiceName,ResourceId," +
	"ChargePeriodStart,ChargePeriodEnd,BilledCost"

// charges takes rows of a category, a resource, two times within May and an amount.
func charges(rows ...string) string {
	all := []string{chargeHeader}
	for _, row := range rows {
		f := strings.Split(row, ",")
		period := "2026-05-" + f[2] + ":00:00Z,2026-05-" + f[3] + ":00:00Z,"
		all = append(all, "77,EUR,Nimbus,"+f[0]+",Disks,"+f[1]+","+period+f[4])
	}
	return lines(all...)
}

func wantPayable(t *testing.T, bill files, total string) {
	t.Helper()
	source := bill.open(t)
	if got := fetch(t, source, ofMay(data.Overview)).Rows.Sum(data.PretaxAmount).String(); got != total {
		t.Errorf("total is %s, want %s; notices: %v", got, total, source.Notices())
	}
}

func TestFocusPeriodsThatOverlapCountOnce(t *testing.T) {
	day := charges("Usage,d,08T00,09T00,6")
	fortnight := charges("Usage,d,01T00,15T00,14", "Usage,e,01T00,15T00,2")
	for name, test := range map[string]struct{ a, b, total string }{
		"a day and its halves":   {day, charges("Usage,d,08T00,08T12,2", "Usage,d,08T12,09T00,4"), "6"},
		"a day and one hour":     {day, charges("Usage,d,08T05,08T06,1"), "6"},
		"the month so far":       {charges("Usage,d,01T00,06T00,5"), fortnight, "16"},
		"a week and a day of it": {day, charges("Usage,d,04T00,11T00,40"), "40"},
		"periods that touch":     {day, charges("Usage,d,09T00,20T00,50"), "56"},
		"other resources":        {day, charges("Usage,e,01T00,20T00,50"), "56"},
	} {
		t.Run(name, func(t *testing.T) {
			wantPayable(t, files{"a": test.a, "b": test.b}, test.total)
			wantPayable(t, files{"b": test.a, "a": test.b}, test.total)
		})
	}
	for _, other := range []string{charges("Usage,d,08T12,09T12,7"), charges("Usage,d,08T05,08T06,1", "Usage,e,08T05,08T06,2")} {
		_, err := files{"a": day, "b": other}.try(t, 0)
		wantError(t, err, data.Failed, "periods that overlap", "later export")
	}
}

func TestFocusUsageThatOutlastsItsDayIsNotAddedToOtherColumns(t *testing.T) {
	week := charges("Usage,d,04T00,11T00,40", "Usage,e,04T00,05T00,1")
	day := strings.Replace(charges("Usage,d,08T00,09T00,6"), "ProviderName", "SkuId", 1)
	wantPayable(t, files{"a": week, "b": day}, "41")
}

func TestPiecesWithOtherKindsOfRowAreAdded(t *testing.T) {
	usage := charges("Usage,d,08T00,09T00,6", "Usage,d,09T00,10T00,5")
	pieces := files{"may-00001.csv": usage, "may-00002.csv": charges("Tax,,01T00,31T00,2")}
	source := pieces.open(t)
	wantTotal(t, source, daily(ofMay(data.Instances)), 3, "13")
	for _, notice := range source.Notices() {
		if strings.Contains(notice.Format, "tax") || strings.Contains(notice.Format, "Left out") {
			t.Errorf("notice: %v", notice)
		}
	}

	const header = "账期,实例ID,计费项,应付金额"
	wantPayable(t, files{
		"bill_detail_1.csv": lines(header, "2026-05,x,cpu,4"), "bill_detail_2.csv": lines(header, "2026-05,x,,3"),
	}, "7")
}

func TestAProviderUnderTwoNames(t *testing.T) {
	bill := charges("Usage,d,08T00,09T00,6", "Tax,,08T00,09T00,1")
	renamed := strings.ReplaceAll(bill, "Nimbus", "Nimbus Cloud Ltd")
	wantPayable(t, files{"a": bill, "b": renamed}, "7")
	wantPayable(t, files{"a": bill, "b": strings.Replace(renamed, "ChargeCategory", "SkuId", 1)}, "7")
	_, err := files{"a": bill, "b": strings.Replace(renamed, "Z,6", "Z,9", 1)}.try(t, 0)
	wantError(t, err, data.Failed, "differ only in their amounts")
}

func TestFocusWithAnUnknownColumnForTheInstance(t *testing.T) {
	under := func(name string) files {
		rename := strings.NewReplacer("ResourceId", name).Replace
		return files{"a": rename(charges("Usage,d,08T00,09T00,6")), "b": rename(charges("Usage,e,08T00,09T00,5"))}
	}
	wantPayable(t, under("x_AssetRef"), "11")
	wantNotice(t, under("x_AssetRef").open(t), `columns."x_AssetRef" = "InstanceID"`)
	_, err := under("x_Thing").try(t, 0)
	wantError(t, err, data.Failed, `columns."x_Thing" = "InstanceID"`)
}

func TestFocusHeadersDrift(t *testing.T) {
	bill := charges("Usage,d,08T00,09T00,6")
	drifted := strings.NewReplacer("Currency", "Currency (ISO 4217)", "ResourceId", "Asset/ResourceId",
		"Start", "Start [UTC]", "BilledCost", "BilledCost（EUR）").Replace(bill)
	table := wantTotal(t, files{"a": drifted}.open(t), ofMay(data.Instances), 1, "6")
	wantRow(t, table, 0, map[data.Field]string{data.Currency: "EUR", data.InstanceID: "d"})
	wantNotice(t, files{"a": strings.Replace(bill, "BillingCurrency", "Money", 1)}.open(t), "names no currency", `"Currency"`)
}

func TestWhatAnExportSaysOfItself(t *testing.T) {
	export := func(state string, rows ...string) string {
		text := strings.ReplaceAll(charges(rows...), "\n", ",billed,"+state+"\n")
		return strings.Replace(text, "billed,"+state, "x_EffectiveCostBasis,x_ExportState,x_CompleteThrough,x_IncludesTax", 1)
	}
	stale := export("stale,2026-05-29,true", "Usage,d,01T00,31T23,9", "Adjustment,,01T00,31T23,1")
	page := fetch(t, files{"a": stale}.open(t), ofMay(data.Overview))
	if !page.Provisional || !page.TaxIncluded || page.Extent.CompleteDays(may) != 29 {
		t.Errorf("page is %+v", page)
	}
	both := files{"a": stale, "b": export("final,,false", "Usage,d,01T00,31T23,8")}
	wantPayable(t, both, "8")
	if page := fetch(t, both.open(t), ofMay(data.Overview)); page.Provisional || page.TaxIncluded || !page.Extent.Covers(may) {
		t.Errorf("page is %+v", page)
	}
}
