package billfile_test

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/billfile"
)

// flat returns a file in which each of some accounts costs the amount on each of May's days up to the last.
func flat(last, amount int, accounts ...string) string {
	rows := []string{byDay}
	for day := 1; day <= last; day++ {
		for _, account := range accounts {
			rows = append(rows, fmt.Sprintf("2026-05,%s,i-%[1]s,%s,%d", account, may.Date(day), amount))
		}
	}
	return lines(rows...)
}

func (f files) openFolder(t testing.TB) *billfile.Source {
	t.Helper()
	source, err := billfile.Open(t.Context(), []string{f.write(t)}, billfile.Options{Now: today()})
	must(t, err)
	return source
}

type folderCase struct {
	files   files
	total   string
	isFinal bool
	notice  []string
}

func (c folderCase) check(t *testing.T, source *billfile.Source) {
	t.Helper()
	page := fetch(t, source, ofMay(data.Overview))
	if got := page.Rows.Sum(data.PretaxAmount).String(); got != c.total || page.Provisional == c.isFinal {
		t.Errorf("total is %s (provisional: %t), want %s; notices: %v", got, page.Provisional, c.total, source.Notices())
	}
	if c.notice != nil {
		wantNotice(t, source, c.notice...)
	} else if len(source.Notices()) > 0 {
		t.Errorf("notices: %v", source.Notices())
	}
}

func TestTheNewestWholePushCounts(t *testing.T) {
	const (
		items  = "/7_26888_BillingItemDetail_202605"
		first  = "bills/202605/20260601170000" + items
		second = "bills/202605/20260602170000" + items
		third  = "bills/202605/20260603170000" + items
	)
	whole := flat(31, 10, "7", "8")
	broken := lines(byDay, "2026-05,7,i,20260501,much")
	unnamed := lines("账期,实例ID,应付金额", "2026-05,cn;standard,1")
	ofType := func(report string) string { return strings.Replace(third, "BillingItemDetail", report, 1) }
	zipped := files{"bill.csv": whole}.zipped(t)
	halves := files{second + "_1": flat(31, 10, "7")}
	halves[second+"_2"] = strings.ReplaceAll(flat(31, 1, "7"), "i-7", "i-9")
	halves[third+"_1"] = halves[second+"_1"]
	for name, test := range map[string]folderCase{
		"older are unread": {files{first: broken, second: whole, third: zipped}, "620", true, nil},
		"corrected down":   {files{second: whole, third: flat(31, 9, "7", "8")}, "558", true, []string{"558.00", "620.00"}},
		"corrected up":     {files{second: whole, third: flat(31, 11, "7", "8")}, "682", true, nil},
		"fewer days": {files{second: whole, third: flat(20, 10, "7", "8")}, "620", false,
			[]string{"Passed over", "0603", "400.00", "2026-05-21..31", "620.00"}},
		"fewer accounts": {files{second: whole, third: flat(31, 10, "7")}, "620", false, []string{"Passed over", "account 8"}},
		"fewer pieces":   {halves, "341", false, []string{"Passed over", "a piece is missing"}},
		"a piece is skipped": {files{
			second + "_1": halves[second+"_1"], second + "_2": halves[second+"_2"],
			third + "_1": halves[second+"_1"], third + "_3": strings.ReplaceAll(flat(31, 2, "7"), "i-7", "i-5"),
		}, "341", false, []string{"Passed over", "a piece is missing"}},
		"the only push skips a piece": {files{third + "_1": halves[second+"_1"], third + "_3": halves[second+"_2"]},
			"341", false, nil},
		"lines are lost": {files{second: whole + "2026-05,7,i-9,20260504,8\n", third: whole}, "620", false, nil},
		"an empty piece": {files{second: whole, third + "_1": whole, third + "_2": ""},
			"620", false, []string{"still being copied"}},
		"an earlier one is larger": {
			files{first: flat(20, 10, "7"), second: zipped, third: files{"bill.csv": flat(31, 10, "7")}.zipped(t)}, "620", false,
			[]string{"Passed over", "account 8"},
		},
		"an extract beside it": {files{third: whole, third + " - 7 only.csv": flat(31, 10, "7")},
			"620", true, []string{"also in"}},
		"two are short": {files{first: whole, second: flat(9, 10, "7", "8"), third: flat(12, 10, "7", "8")}, "620", false,
			[]string{"Passed over", "0602"}},
		"half a zip":     {files{second: whole, third: zipped[:len(zipped)/2]}, "620", false, []string{"cannot be read"}},
		"no rows yet":    {files{second: whole, third: lines(byDay)}, "620", false, []string{"Passed over"}},
		"being copied":   {files{second: whole, third + ".temp": whole}, "620", false, []string{"still being copied"}},
		"unpacked":       {files{third + ".zip": zipped, third + ".csv": whole}, "620", true, []string{"its lines are also in"}},
		"pieces overlap": {files{third + "-a": flat(31, 1, "7"), third + "-b": flat(31, 2, "7")}, "93", true, nil},
		"a dated name":   {files{"202605/20260603170000/7_26888_consumeDetailBillV2_20260603": whole}, "620", true, nil},
		"several types": {files{
			third: whole, ofType("MonthBill"): "%PDF", ofType("costDetailBillV2"): flat(31, 99, "7", "8"),
			ofType("splitDetailBillV2"): lines(apiHeader+",SplitItemID", "2026-05,oss,a,620,x"),
		}, "620", true, []string{"Left out the costDetailBillV2"}},
		"a split bill with the bill's columns": {files{
			third: lines(withIDs, "x,202605,,i,5"), ofType("splitDetailBillV2"): lines(withIDs, "y,202605,,a,2", "z,202605,,b,2"),
		}, "5", true, []string{"Left out", "splitDetailBillV2", "overlaps"}},
		"no column for the account": {files{third: unnamed, strings.Replace(third, "/7_", "/8_", 1): unnamed}, "2", true, nil},
	} {
		t.Run(name, func(t *testing.T) { test.check(t, test.files.openFolder(t)) })
	}
}

func TestLegacyIncrementsAddUpUntilTheMonthIsClosed(t *testing.T) {
	const name = "12345678_InstanceDetail_"
	increments := func(skipped int) files {
		all := files{}
		for day := 1; day <= 31; day++ {
			if day != skipped {
				all[name+may.Day(day+1).Format("20060102")] = lines(byMonth, "2026-05,1,a,2")
			}
		}
		return all
	}
	closed := increments(0)
	closed[name+"202605"] = lines(byMonth, "2026-05,1,a,60")
	closedInPart := increments(0)
	closedInPart[name+"20260505"] = lines(byMonth, "2026-05,1,a,2", "2026-05,1,b,3")
	closedInPart[name+"202605_1"] = lines(byMonth, "2026-05,1,a,62")
	lateAfterClose := files{
		name + "202605":   flat(31, 2, "1"),
		name + "20260611": lines(byDay, "2026-05,1,b,2026-05-31,5"),
	}
	copying := increments(0)
	copying[name+"20260620.temp"] = "half"
	late := increments(0)
	late[name+"20260603"] = lines(byMonth, "2026-05,1,a,5", "2026-06,1,a,2")
	soFar := increments(0)
	soFar["12345678_InstanceDetailMonthly_202605"] = lines(byMonth, "2026-05,1,a,62")
	for name, test := range map[string]folderCase{
		"every day":             {increments(0), "62", true, nil},
		"one is missing":        {increments(9), "60", false, nil},
		"closed":                {closed, "60", true, []string{"has 60.00", "had 62.00"}},
		"a piece of the closed": {closedInPart, "65", true, []string{"Passed over"}},
		"late after the close":  {lateAfterClose, "67", true, nil},
		"one is being copied":   {copying, "62", true, []string{"still being copied"}},
		"late lines":            {late, "67", true, nil},
		"and the month so far":  {soFar, "62", true, []string{"same money"}},
	} {
		t.Run(name, func(t *testing.T) { test.check(t, test.files.openFolder(t)) })
	}
	packed := folderCase{files{"bills.zip": closed.zipped(t)}, "60", true, []string{"Left out"}}
	packed.check(t, packed.files.open(t))
}

func TestAMonthIsReadWhenItIsNeeded(t *testing.T) {
	source := files{
		"202604/20260503170000/7_1_focus_202604":             lines(byMonth, "2026-04,7,a,much"),
		"202605/20260603170000/7_1_BillingItemDetail_202605": lines(byMonth+",Asset ID", "2026-05,7,a,5,x"),
		"202606/20260630170000/7_1_BillingItemDetail_202606": lines(byMonth, "2026-06,7,a,6"),
		"202607/20260701170000/7_1_BillingItemDetail_202607": lines(byMonth),
	}.openFolder(t)
	if months := fmt.Sprint(source.Months()); months != "[2026-04 2026-05 2026-06]" || len(source.Notices()) != 1 {
		t.Errorf("months %s, notices %v", months, source.Notices())
	}
	var readers sync.WaitGroup
	for range 4 {
		readers.Go(func() { wantTotal(t, source, ofMay(data.Overview), 1, "5") })
	}
	readers.Wait()
	wantNotice(t, source, "Ignored", "Asset ID")
	_, err := source.Fetch(t.Context(), data.Request{Set: data.Overview, Month: may - 1}, "")
	wantError(t, err, data.Failed, "is not an amount")
}

func TestTheLaterCopyWinsWhereThatIsKnown(t *testing.T) {
	old, corrected := flat(31, 10, "7"), flat(31, 9, "7")
	later := []string{"Left out 310.00", "is later, and has 279.00"}
	unknown := []string{"Left out 279.00", "has 310.00", "If the first is the later"}
	otherFormat := strings.Replace(corrected, "应付金额", "应付金额,计费项", 1)
	otherFormat = strings.ReplaceAll(otherFormat, ",9\n", ",9,cpu\n")
	for name, test := range map[string]folderCase{
		"dates in the names":   {files{"bill 2026-06-02.csv": old, "bill_20260605.csv": corrected}, "279", true, later},
		"times of the folders": {files{"202606020900/x/a": old, "2026-06-02T03-00-00.000Z-x/a": corrected}, "279", true, later},
		"other separators":     {files{"2026/06/02/a": old, "账单2026年6月5日": corrected}, "279", true, later},
		"the latest date":      {files{"2026-06-02/a_20260531": old, "2026_06_05/a_20260531": corrected}, "279", true, later},
		"a later part": {files{"all 2026-06-02": old + "2026-05,7,i-x,20260504,8\n", "some 2026-06-03": old}, "318", true,
			[]string{"Counted 8.00", "which the later"}},
		"no dates":           {files{"a": old, "b": corrected}, "310", true, unknown},
		"one date":           {files{"a": old, "b 2026-06-05": corrected}, "310", true, unknown},
		"a date of the rows": {files{"a 2026-05-01": old, "b 2026-05-02": corrected}, "310", true, unknown},
		"ranges of days":     {files{"20260501-20260531": old, "20260501-20260601": corrected}, "310", true, unknown},
		"a line taken back": {files{"2026-06-02/a": old + "2026-05,7,i-x,20260504,8\n", "2026-06-03/a": old}, "310", true,
			[]string{"Left out 8.00", "is later, and lacks those lines"}},
		"another format": {files{"2026-06-02/a": old, "2026-06-03/a": otherFormat}, "279", true, []string{"310.00", "279.00"}},
		"another format, no dates": {files{"a": old, "b": otherFormat}, "310", true,
			[]string{"Left out", "279.00", "310.00", "If the first is later"}},
	} {
		t.Run(name, func(t *testing.T) { test.check(t, test.files.openFolder(t)) })
	}
}

func TestALaterRunOfFocusReplacesTheEarlier(t *testing.T) {
	source := files{
		"20260501-20260531/202605100400/part_0_0001.csv": charges("Usage,d,08T00,09T00,6", "Usage,e,08T00,09T00,2"),
		"20260501-20260531/202605110400/part_0_0001.csv": charges("Usage,d,08T00,09T00,5", "Usage,d,09T00,10T00,1"),
		"20260501-20260531/202605110400/part_1_0001.csv": charges("Usage,e,08T00,09T00,1"),
	}.openFolder(t)
	wantTotal(t, source, ofMay(data.Overview), 3, "7")
}
