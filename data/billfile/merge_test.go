package billfile_test

import (
	"fmt"
	"testing"

	"github.com/alicost/alicost/data"
	"pgregory.net/rapid"
)

const (
	withIDs   = "主键,账期,日期,实例ID,应付金额"
	byItem    = "账期,账号ID,实例ID,计费项,应付金额"
	byMonth   = "账期,账号ID,实例ID,应付金额"
	byDay     = "账期,账号ID,实例ID,日期,应付金额"
	byHour    = "账期,实例ID,账单开始时间,账单结束时间,应付金额"
	hourOf1st = "2026-05,i-1,2026-05-01 10:00:00,2026-05-01 11:00:00,1"
	lateHour  = "2026-05,i-1,2026-05-01 23:00:00,2026-05-02 00:00:00,2"
	hourOf2nd = "2026-05,i-1,2026-05-02 10:00:00,2026-05-02 11:00:00,4"
	hourOf3rd = "2026-05,i-1,2026-05-03 10:00:00,2026-05-03 11:00:00,8"
)

func TestNoMoneyCountsTwice(t *testing.T) {
	const piece = "1234567890123456-acme-202605-res_consume_detail_"
	pieces := files{
		piece + "1.csv": lines(byMonth, "2026-05,1,a,1", "2026-05,1,b,2"),
		piece + "2.csv": lines(byMonth, "2026-05,1,b,2"),
	}
	for name, test := range map[string]struct {
		files  files
		rows   int
		total  string
		notice []string
	}{
		"overlap by line ID": {files{
			"a": lines(withIDs, "x,202605,20260501,i,1", "y,202605,20260502,i,2"),
			"b": lines(withIDs, "y,202605,20260502,i,2", "z,202605,20260502,i,2", "z,202605,20260502,i,2"),
		}, 4, "7", []string{"1 lines of", "a are also in", "b"}},
		"the later export corrects a line": {files{
			"1234567890-20260610000000_a.csv": lines(withIDs, "x,202605,20260501,i,9"),
			"1234567890-20260611000000_a.csv": lines(withIDs, "x,202605,20260501,i,5"),
		}, 1, "5", []string{"Left out", "0610", "0611"}},
		"destroyed line IDs tell nothing apart": {files{
			"a": lines(withIDs, "1.23457E+18,202605,20260501,i,1"), "b": lines(withIDs, "1.23457E+18,202605,20260502,i,2"),
		}, 2, "3", []string{"Excel has destroyed", "1.23457E+18"}},
		"daily files with a late line": {files{
			"d1": lines(byHour, hourOf1st), "d2": lines(byHour, lateHour, hourOf2nd),
		}, 3, "7", nil},
		"daily files and the month so far": {files{
			"d1": lines(byHour, hourOf1st), "d2": lines(byHour, lateHour, hourOf2nd), "d3": lines(byHour, hourOf3rd),
			"month": lines(byHour, hourOf1st, lateHour, hourOf2nd),
		}, 4, "15", []string{"Left out", "d2", "month"}},
		"daily full copies": {files{
			"01/bill": lines(byMonth, "2026-05,1,a,1"),
			"02/bill": lines(byMonth, "2026-05,1,a,2"),
			"03/bill": lines(byMonth, "2026-05,1,a,3", "2026-05,1,b,1"),
		}, 2, "4", []string{"Left out", "01", "03"}},
		"instances and billing items": {files{
			"instances": lines(byMonth, "2026-05,1,a,3"), "items": lines(byItem, "2026-05,1,a,cpu,1", "2026-05,1,a,disk,2"),
		}, 2, "3", []string{"Left out", "instances", "same money", "items"}},
		"some days and the whole month": {files{
			"days": lines(byDay, "2026-05,1,a,20260501,1"), "month": lines(byMonth, "2026-05,1,a,31"),
		}, 1, "31", []string{"Left out", "days"}},
		"old and new console": {files{
			"old": lines(byMonth, "2026-05,1,a,3"), "new": lines("账单信息/账单月份,资源信息/资源ID,应付信息/应付金额（含税）", "202605,a,1"),
		}, 1, "3", []string{"Left out", "new", "old"}},
		"a copy that went through Excel": {files{
			"copy": lines(byMonth, "May-26,1.23457E+15,a,3"), "original": lines(byMonth, "2026-05,1234567890123456,a,3"),
		}, 1, "3", []string{"Left out", "copy", "original"}},
		"two accounts": {files{"a": lines(byMonth, "2026-05,1,a,1"), "b": lines(byMonth, "2026-05,2,a,1")}, 2, "2", nil},
		"two accounts in two formats": {files{
			"a": lines(byMonth, "2026-05,1,a,1"), "b": lines(byItem, "2026-05,2,a,cpu,2"),
		}, 2, "3", nil},
		"two halves in two formats": {files{
			"a": lines(byHour, hourOf1st), "b": lines(byDay, "2026-05,1,i-1,20260502,2"),
		}, 2, "3", nil},
		"pieces of one export": {pieces, 3, "5", nil},
		"pieces, twice": {files{
			"a.zip": pieces.zipped(t), "b.zip": pieces.zipped(t),
		}, 3, "5", []string{"Left out", "b.zip"}},
		"copies named like pieces": {files{
			"detail_1.csv": lines(byMonth, "2026-05,1,a,1", "2026-05,1,b,1", "2026-05,1,c,1", "2026-05,1,d,1"),
			"detail_2.csv": lines(byMonth, "2026-05,1,a,2", "2026-05,1,b,2", "2026-05,1,c,2", "2026-05,1,d,2"),
		}, 4, "8", []string{"Left out", "detail_1"}},
		"a split bill": {files{
			"instances": lines(apiHeader, "2026-05,oss,a,3"),
			"split":     lines(apiHeader+",SplitItemID", "2026-05,oss,a,1,x", "2026-05,oss,a,2,y"),
		}, 1, "3", nil},
	} {
		t.Run(name, func(t *testing.T) {
			source := test.files.open(t)
			wantTotal(t, source, ofMay(data.Overview), test.rows, test.total)
			wantTotal(t, source, ofMay(data.Instances), test.rows, test.total)
			if test.notice != nil {
				wantNotice(t, source, test.notice...)
			} else if len(source.Notices()) > 0 {
				t.Errorf("notices: %v", source.Notices())
			}
		})
	}
}

func TestEachViewOfTheSameMoneyAnswersWhatItCan(t *testing.T) {
	bill := files{
		"days":  lines(byDay, "2026-05,1,a,20260501,1", "2026-05,1,a,20260502,1", "2026-05,1,a,20260531,1"),
		"items": lines(byItem, "2026-05,1,a,cpu,1", "2026-05,1,a,disk,2"),
	}
	source := bill.open(t)
	wantTotal(t, source, ofMay(data.Items), 2, "3")
	wantTotal(t, source, daily(ofMay(data.AccountBill)), 3, "3")
	wantUnavailable(t, source, daily(ofMay(data.Items)), "no daily figures")

	bill["items"] = lines(byItem, "2026-05,1,a,cpu,1")
	wantUnavailable(t, bill.open(t), ofMay(data.Items), "no billing items for the whole of 2026-05")
}

func TestAnAmountThatOneFileLacksIsNotZeroThere(t *testing.T) {
	source := files{"a": lines(byMonth+",官网价,地域", "2026-05,1,a,1,5,杭州"), "b": lines(byMonth, "2026-05,2,a,2")}.open(t)
	table := wantTotal(t, source, ofMay(data.Instances), 2, "3")
	if table.Has(data.PretaxGrossAmount) || !table.Has(data.Region) {
		t.Errorf("fields are %v", table.Fields())
	}
	wantNotice(t, source, "PretaxGrossAmount is left out")
}

func TestOverlappingRangesOfDaysGiveEachDayOnce(t *testing.T) {
	rapid.Check(t, func(draw *rapid.T) {
		hasIDs := rapid.Bool().Draw(draw, "IDs")
		bill, covered := files{}, map[int]bool{}
		for file := range rapid.IntRange(1, 5).Draw(draw, "files") {
			first := rapid.IntRange(1, 31).Draw(draw, "first")
			text := lines(withIDs)
			for day, last := first, rapid.IntRange(first, 31).Draw(draw, "last"); day <= last; day++ {
				covered[day] = true
				for twin := range 2 {
					if hasIDs {
						text += fmt.Sprint("line", 2*day+twin)
					}
					text += fmt.Sprintf(",202605,%s,i,%d\n", may.Date(day), day)
				}
			}
			bill[fmt.Sprint("export", file)] = text
		}
		total := 0
		for day := range covered {
			total += 2 * day
		}
		if got := fetch(t, bill.open(t), ofMay(data.Instances)).Rows.Sum(data.PretaxAmount); got != data.Whole(int64(total)) {
			draw.Fatalf("total is %s, want %d", got, total)
		}
	})
}
