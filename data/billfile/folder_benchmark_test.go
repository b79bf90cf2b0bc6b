package billfile_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/billfile"
)

const (
	pushedLinesADay = 5000
	june            = may + 1
)

// pushOf returns the name and the content of a month's push up to a day. Each line costs 1.
func pushOf(month data.Month, last int) (name, content string) {
	var text strings.Builder
	text.WriteString("标识信息/账单明细ID,身份信息/资源归属账号ID,账单信息/账单月份,账单信息/账单日期,产品信息/产品Code," +
		"资源信息/实例ID（出账粒度）,定价信息/定价币种,应付信息/应付金额（含税）\n")
	for day := 1; day <= last; day++ {
		date := month.Day(day).Format("20060102")
		for n := range pushedLinesADay {
			fmt.Fprintf(&text, "%s_%d,12345678901234%02d,%s,%[1]s,p%[5]d,i-%017[2]d,CNY,1\n", date, n, n%20, date[:6], n%40)
		}
	}
	digits := month.Day(1).Format("200601")
	pushed := month.Day(last + 1).Format("20060102")
	return fmt.Sprintf("%s/%s170000/1234567890123400_26888_BillingItemDetail_%[1]s.csv", digits, pushed), text.String()
}

// lastPushes holds so many of each month's.
func lastPushes(count int, months data.Span) files {
	all := files{}
	for _, month := range months.Months() {
		for last := month.Days() - count + 1; last <= month.Days(); last++ {
			name, content := pushOf(month, last)
			all[name] = content
		}
	}
	return all
}

// compareFolders reads June from each folder in turn, and reports how many times as long the first takes.
func compareFolders(b *testing.B, large, small files, target float64) {
	folders := []string{large.write(b), small.write(b)}
	var took [2]time.Duration
	for b.Loop() {
		for i, folder := range folders {
			start := time.Now()
			source, err := billfile.Open(b.Context(), []string{folder}, billfile.Options{Month: june, Now: today()})
			must(b, err)
			rows := june.Days() * pushedLinesADay
			wantTotal(b, source, data.Request{Set: data.Overview, Month: june}, rows, fmt.Sprint(rows))
			took[i] += time.Since(start)
		}
	}
	b.ReportMetric(took[0].Seconds()/took[1].Seconds(), "times")
	b.ReportMetric(target, "target-times")
	b.ReportMetric(took[0].Seconds()*1000/float64(b.N), "folder-ms")
}

func BenchmarkFolderOfThirtyPushes(b *testing.B) {
	compareFolders(b, lastPushes(30, data.Only(june)), lastPushes(1, data.Only(june)), 2.5)
}

func BenchmarkFolderOfEighteenMonths(b *testing.B) {
	eighteen := lastPushes(2, data.Span{First: june - 12, Last: june + 5})
	compareFolders(b, eighteen, lastPushes(2, data.Span{First: may, Last: june}), 1.5)
}
