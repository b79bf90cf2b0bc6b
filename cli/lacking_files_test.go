package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
)

const accountHeader = "账期,账单日期,账号ID,产品Code,实例ID,消费类型,应付金额,币种\n"

// flat returns the lines of an account whose one instance costs the same on each of some days.
func flat(account string, amount int, month data.Month, first, last int) (lines string) {
	for date := first; date <= last; date++ {
		lines += fmt.Sprintf("%s,%s,%s,p%[3]s,i-%[3]s,PayAsYouGo,%d,CNY\n", month, month.Date(date), account, amount)
	}
	return lines
}

func (w *world) accountFile(name string, lines ...string) string {
	return " --file " + w.write(name, accountHeader+strings.Join(lines, ""))
}

func TestAnAccountWhoseFilesStopEarly(t *testing.T) {
	on(t, 20, with(), func(w *world) {
		october := november - 1
		spike := flat("11", 100, november, 1, 19) + flat("11", 900, november, 20, 20) + flat("11", 100, november, 21, 30)
		files := w.accountFile("a.csv", flat("11", 100, october, 1, 31), spike)
		files += w.accountFile("b.csv", flat("22", 300, october, 1, 31), flat("22", 300, november, 1, 10))
		w.run("report changes"+files).exits(0).says("provisional", "2026-11-01..09").
			says("22 (", "lacks 2026-11-11..30", "300.00 CNY each")
		w.run("report unusual"+files).exits(0).says("2026-11-20", "900.00").lacks("p22")
		w.run("report bill --filter account=11" + files).exits(0).isSilent().says("final")
		w.run("report bill --filter day=2026-11-03" + files).exits(0).isSilent().says("400.00")
		other := w.report("changes --filter account=11" + files)
		w.same("the change of the other", other.Totals[0].money("change"), data.Whole(700))

		// One file holds its days for all of its accounts.
		together := w.accountFile("c.csv", flat("11", 100, november, 1, 30), flat("22", 300, november, 1, 10))
		w.run("report bill" + together).exits(0).isSilent().says("final")
	})
}

func TestAGapInTheOpenMonthIsNoFall(t *testing.T) {
	on(t, 20, with(), func(w *world) {
		w.configure(budgetOf(3200))
		before := flat("11", 100, november, 1, 30)
		files := w.accountFile("a.csv", before, flat("11", 100, december, 1, 5), flat("11", 100, december, 11, 19))
		changes := w.report("changes" + files)
		if changes.Compared != "2026-12-11..18" || changes.Totals[0]["change"] != "0" {
			t.Errorf("%s: %v", changes.Compared, changes.Totals)
		}
		w.same("the forecast", w.report("budgets" + files).Rows[0].money("forecast"), data.Whole(31*100))
		w.run("digest"+files).exits(0).says("lacks 2026-12-06..10", "cannot tell", "Last complete day, 2026-12-18")

		gaps := w.accountFile("c.csv", before, flat("11", 100, december, 1, 3), flat("11", 100, december, 6, 9),
			flat("11", 100, december, 12, 15), flat("11", 100, december, 18, 19))
		w.same("the forecast over three gaps", w.report("budgets" + gaps).Rows[0].money("forecast"), data.Whole(31*100))

		apart := w.accountFile("b.csv", flat("11", 100, november, 20, 30), flat("11", 100, december, 1, 9))
		w.run("report changes"+apart).exits(0).says("no day that is complete in both", "lacks 2026-11-01..19")
	})
}

func TestAMemberThatComesAndGoesInDailyFilesLacksNothing(t *testing.T) {
	on(t, 20, with(), func(w *world) {
		files := ""
		for date := 1; date <= 30; date++ {
			lines := flat("11", 100, november, date, date)
			if date%7 == 2 {
				lines += flat("22", 1, november, date, date)
			}
			files += w.accountFile(fmt.Sprint("day", date, ".csv"), lines)
		}
		w.run("report bill"+files).exits(0).isSilent().says("final", "3,005.00")
	})
}

func TestMoneyFromAFileWithoutAColumnIsUnknown(t *testing.T) {
	on(t, 20, with(), func(w *world) {
		files := " --file " + w.write("a.csv", "账期,账号ID,产品Code,实例ID,实例昵称,地域,消费类型,应付金额,币种\n"+
			"2026-11,11,ecs,i-1,web,华东1（杭州）,后付费,5,CNY\n")
		files += " --file " + w.write("b.csv", "账期,账号ID,产品Code,实例ID,消费类型,应付金额,币种\n"+
			"2026-11,22,ecs,i-2,后付费,30,CNY\n2026-11,22,rds,rm-1,后付费,400,CNY\n")
		w.run("report bill --by region"+files).exits(0).says("430.00 CNY of 2026-11", "b.csv, with no column for region")
		w.run("report bill --filter 'region=cn-hangzhou product=ecs'" + files).exits(0).says("30.00 CNY of").lacks("430")
		w.run("report bill --filter instance~web"+files).exits(0).says("430.00 CNY of", "NickName")
		w.run("report bill --by region --filter account=11" + files).exits(0).isSilent()
		w.configure(budgetOf(10) + "filter = 'region=cn-hangzhou'\n")
		w.run("report budgets" + files).says("cannot tell")
	})
}

func TestUnknownTagsAreNamedUnderAWordAndInAnExport(t *testing.T) {
	on(t, 20, with(), func(w *world) {
		files := " --file " + w.write("a.csv", "账期,账号ID,产品Code,实例ID,实例标签,应付金额,币种\n2026-11,11,ecs,i-1,team:web,5,CNY\n")
		files += " --file " + w.write("b.csv", "账期,账号ID,产品Code,实例ID,应付金额,币种\n2026-11,22,ecs,i-2,30,CNY\n")
		w.run("report bill --filter web"+files).exits(0).says("30.00 CNY of", "no column for Tag")
		w.run("export --output "+filepath.Join(w.home, "out.csv")+files).exits(0).says("30.00 CNY of", "no column for tag")
	})
}

func TestAnAccountIsMissedOnlyFromTheMonthBeforeItsFirstFile(t *testing.T) {
	on(t, 20, with(), func(w *world) {
		files := w.accountFile("late.csv", flat("22", 300, november, 1, 30))
		for month := november - 2; month <= november; month++ {
			files += w.accountFile(month.String()+".csv", flat("11", 100, month, 1, month.Days()))
		}
		w.run("report bill --month 2026-09" + files).exits(0).isSilent().says("final")
		w.run("report bill --month 2026-10"+files).exits(0).says("provisional", "no rows for 2026-10")
		short := w.accountFile("short.csv", flat("11", 100, november, 1, 29))
		w.run("report bill"+short).exits(0).says("provisional", "no usage after 2026-11-29")
	})
}

func TestAnAccountWithoutASplitBillIsNamed(t *testing.T) {
	on(t, 20, with(), func(w *world) {
		files := w.accountFile("a.csv", flat("11", 100, november, 1, 30))
		files += w.accountFile("b.csv", flat("22", 300, november, 1, 30))
		files += " --file " + w.write("split.csv", "账期,账号ID,产品Code,实例ID,SplitItemID,应付金额,币种\n2026-11,11,p11,i-11,x,3000,CNY\n")
		w.run("report bill"+files).exits(0).isSilent().says("final", "12,000.00")
		w.run("report bill --by split-item"+files).exits(0).says("provisional", "22 (", "no split-items rows")
	})
}

func TestWhatALaterMonthOfAFolderSaysReachesTheUser(t *testing.T) {
	on(t, 20, with(), func(w *world) {
		push := func(month, at, text string) {
			folder := filepath.Join("oss", month, at)
			if err := os.MkdirAll(filepath.Join(w.home, folder), 0o700); err != nil {
				t.Fatal(err)
			}
			w.write(filepath.Join(folder, "11_26888_BillingItemDetail_"+month), text)
		}
		push("202610", "20261103170000", accountHeader+"2026-10,2026-10-01,11,p,i,PayAsYouGo,much,CNY\n")
		push("202611", "20261202170000", accountHeader+flat("11", 100, november, 1, 30))
		push("202611", "20261203170000", accountHeader+flat("11", 100, november, 1, 12))
		push("202612", "20261219170000", accountHeader+flat("11", 100, december, 1, 18))
		folder := " --file " + filepath.Join(w.home, "oss")
		w.run("report bill" + folder).exits(0).isSilent().says("1,800.00")
		w.run("report changes"+folder).exits(0).says("Passed over", "20261203170000", "2026-11-13..30")
		w.run("report bill --month 2026-10..2026-12" + folder).exits(1).says("is not an amount")
		w.explore(folder, func(e *explorer) { e.shows("1,800.00", "Passed over") })

		// Where no earlier push can stand in, the doubt goes wherever the figure does.
		w.configure(budgetOf(10_000))
		w.write("oss/202612/20261219170000/11_26888_BillingItemDetail_202612_3", accountHeader+flat("12", 1, december, 1, 18))
		w.run("report budgets --format json"+folder).exits(0).says(`"unknown"`, "has no piece 2")
		w.run("digest --alerts-only"+folder).exits(0).says("Problems", "has no piece 2")
	})
}
