package billfile_test

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/billfile"
	"github.com/parquet-go/parquet-go"
)

const million = 1_000_000

// export writes rows first to last of one simulated month. Row n costs n/10,000.
type export func(w io.Writer, first, last int)

// consoleExport has the width of a real one: 61 columns, unique line IDs, and
// about 1,500 bytes a row, most of them quoted JSON.
func consoleExport(w io.Writer, first, last int) {
	const unused = 32
	fmt.Fprint(w, "\ufeff标识信息/账单明细ID,标识信息/订单号,身份信息/资源购买账号ID,"+
		"身份信息/资源归属账号ID,身份信息/资源归属账号,"+
		"账单信息/账单月份,账单信息/账单日期,账单信息/费用类型,账单信息/交易类型,",
		"账单信息/消费时间,账单信息/服务开始时间,账单信息/服务结束时间,产品信息/产品Code,产品信息/产品名称,"+
			"产品信息/商品Code,产品信息/计费项Code,产品信息/计费项名称,资源信息/实例ID（出账粒度）,资源信息/资源名称,",
		"资源信息/地域Code,资源信息/地域,用量信息/用量,用量信息/用量详情,定价信息/定价币种,费用信息/目录总价,"+
			"优惠信息/优惠金额,优惠信息/优惠后金额,优惠券抵扣信息/优惠券抵扣金额,应付信息/应付金额（含税）",
		strings.Repeat(",其他信息/其他", unused), "\n")
	details := `"{` + strings.Repeat(`""用量计算公式"":""用量=原始用量/1"",`, 22) + `}"`
	for n := first; n <= last; n++ {
		day, instance := 1+(n-1)*31/million, n%50_000
		at := fmt.Sprintf("2026-05-%02d %02d:%02d:00", day, n%24, n%59)
		owner := instance % 20
		fmt.Fprintf(w, "202605_0g00v1_031_%032x_01_%020d,%d,", n*7919, n, 2026050000000001+n)
		fmt.Fprintf(w, "1234567890123456,12345678901234%02d,team-%d,", owner, owner)
		fmt.Fprintf(w, "202605,202605%02d,云资源按量费用,后付费,%s,%s,%s,", day, at, at, at)
		fmt.Fprintf(w, "p%[1]d,产品%[1]d,c%[1]d,item%[2]d,计费项%[2]d,", instance%40, n%200)
		fmt.Fprintf(w, "i-bp1%017[1]d,web-%[1]d,cn-r%[2]d,地域%[2]d,", instance, instance%12)
		fmt.Fprintf(w, "%[1]s,%[2]s,CNY,%[3]s,%[1]s,%[1]s,0,%[1]s", cost(n), details, cost(2*n))
		fmt.Fprintln(w, strings.Repeat(",", unused))
	}
}

func cost(n int) string { return fmt.Sprintf("%d.%04d", n/10_000, n%10_000) }

func savedPages(w io.Writer, first, last int) {
	const pageSize = 300
	const row = `{"BillingItem":"计费项%[1]d","BillingItemCode":"item%[1]d","CostUnit":"未分配","Currency":"CNY",` +
		`"DeductedByCoupons":0,"InstanceID":"i-bp1%017[2]d","InvoiceDiscount":0,"Item":"PayAsYouGoBill",` +
		`"NickName":"web-%[2]d","OwnerID":"1234567890123456","PretaxAmount":%[3]s,"PretaxGrossAmount":%[3]s,` +
		`"ProductCode":"ecs","ProductName":"云服务器 ECS","Region":"华东1（杭州）","SubscriptionType":"PayAsYouGo",` +
		`"Tag":"key:team value:t%[1]d","Usage":"%[3]s"}`
	for start := first; start <= last; start += pageSize {
		var rows []string
		for n := start; n <= min(last, start+pageSize-1); n++ {
			rows = append(rows, fmt.Sprintf(row, n%20, n/20, cost(n)))
		}
		token := ""
		if start+pageSize <= last {
			token = strconv.Itoa(start)
		}
		fmt.Fprint(w, saved(fmt.Sprintf(`,"NextToken":%q,"TotalCount":%d`, token, last-first+1), rows...))
	}
}

// wideFocusRow has 43 columns, as FOCUS 1.0 has, and about 700 bytes as CSV.
func wideFocusRow(n int) map[string]string {
	instance := n % 50_000
	start := time.Date(2026, time.May, 1+(n-1)*31/million, n%24, 0, 0, 0, time.UTC)
	row := map[string]string{
		"BilledCost": cost(n), "EffectiveCost": cost(n), "ListCost": cost(2 * n), "BillingCurrency": "USD",
		"BillingPeriodStart": "2026-05-01T00:00:00Z", "BillingPeriodEnd": "2026-06-01T00:00:00Z",
		"ChargePeriodStart": start.Format(time.RFC3339), "ChargePeriodEnd": start.Add(time.Hour).Format(time.RFC3339),
		"BillingAccountId": "123456789012", "BillingAccountName": "payer", "ChargeCategory": "Usage",
		"SubAccountId": fmt.Sprint(223456789000 + instance%20), "SubAccountName": fmt.Sprint("team-", instance%20),
		"ProviderName": "Example Cloud", "ServiceName": fmt.Sprint("Service ", instance%40), "ServiceCategory": "Compute",
		"ResourceId":   fmt.Sprintf("res:compute:region-%d:223456789000:instance/i-%017d", instance%12, instance),
		"ResourceName": fmt.Sprint("web-", instance), "RegionId": fmt.Sprint("region-", instance%12),
		"ChargeDescription": fmt.Sprintf("%s for each hour of item %d, on demand", cost(n%200), n%200),
		"SkuId":             fmt.Sprint("SKU", n%200), "SkuPriceId": fmt.Sprint("SKU", n%200, ".PRICE"),
		"ConsumedQuantity": cost(n), "ConsumedUnit": "Hours", "ListUnitPrice": cost(n % 200),
		"Tags": fmt.Sprintf(`{"team": "t%d", "env": "prod", "name": "web-%d"}`, instance%30, instance),
	}
	for i := len(row); i < 43; i++ {
		row["Other"+strconv.Itoa(i)] = "Example, Inc."
	}
	return row
}

func focusExport(w io.Writer, first, last int) {
	names := slices.Sorted(maps.Keys(wideFocusRow(first)))
	out := csv.NewWriter(w)
	defer out.Flush()
	_ = out.Write(names) // a fault shows when the caller flushes
	cells := make([]string, len(names))
	for n := first; n <= last; n++ {
		row := wideFocusRow(n)
		for i, name := range names {
			cells[i] = row[name]
		}
		_ = out.Write(cells)
	}
}

func focusParquetExport(b *testing.B) export {
	return func(w io.Writer, first, last int) {
		rows := func(yield func(map[string]string) bool) {
			for n := first; n <= last && yield(wideFocusRow(n)); {
				n++
			}
		}
		names := slices.Sorted(maps.Keys(wideFocusRow(first)))
		writeParquet(b, w, names, rows, parquet.Compression(&parquet.Snappy), parquet.MaxRowsPerRowGroup(100_000))
	}
}

// BenchmarkMillionRows reports peak resident memory on Linux.
func BenchmarkMillionRows(b *testing.B) {
	for _, test := range []struct {
		name   string
		write  export
		ranges [][2]int
	}{
		{"csv", consoleExport, [][2]int{{1, million}}},
		{"overlapping-csv", consoleExport, [][2]int{{1, 550_000}, {450_001, million}}},
		{"json", savedPages, [][2]int{{1, million}}},
		{"focus-csv", focusExport, [][2]int{{1, million}}},
		{"focus-parquet", focusParquetExport(b), [][2]int{{1, million}}},
	} {
		b.Run(test.name, func(b *testing.B) {
			folder := b.TempDir()
			for i, rows := range test.ranges {
				file, err := os.Create(filepath.Join(folder, strconv.Itoa(i)))
				must(b, err)
				buffered := bufio.NewWriterSize(file, 1<<20)
				test.write(buffered, rows[0], rows[1])
				must(b, buffered.Flush())
				must(b, file.Close())
			}
			debug.FreeOSMemory()
			const resetPeak = "5"
			measurable := os.WriteFile("/proc/self/clear_refs", []byte(resetPeak), 0) == nil
			options := billfile.Options{Progress: func(_, total int64) { b.SetBytes(total) }}
			for b.Loop() {
				source, err := billfile.Open(b.Context(), []string{folder}, options)
				must(b, err)
				// The sum of 1 to 1,000,000, over 10,000.
				wantTotal(b, source, ofMay(data.Items), million, "50000050")
			}
			status, _ := os.ReadFile("/proc/self/status")
			if peak := regexp.MustCompile(`VmHWM:\s*(\d+) kB`).FindSubmatch(status); measurable && peak != nil {
				kilobytes, _ := strconv.ParseFloat(string(peak[1]), 64)
				b.ReportMetric(kilobytes*1024/1e6, "peak-MB")
			}
		})
	}
}
