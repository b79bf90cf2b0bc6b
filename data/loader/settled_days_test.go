package loader_test

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/store"
)

func itemsOfDay(day int) data.Request {
	return data.Request{Set: data.Items, Month: data.MonthOf(today), Period: data.Daily, Narrow: data.Narrow{Day: day}}
}

func TestASettledDayIsKeptUntilTheAccountBillDisagrees(t *testing.T) {
	corrected := demo.Options{Doublings: []demo.Doubling{{Product: "cdn", Month: data.MonthOf(today), Day: 5}}}
	for name, tc := range map[string]struct {
		day       int
		later     demo.Options
		refresh   bool
		isFetched bool
	}{
		"unchanged":           {day: 5},
		"under other codes":   {day: 5, later: demo.Options{Quirks: []demo.Quirk{demo.PipCodes}}},
		"corrected":           {day: 5, later: corrected, isFetched: true},
		"too recent":          {day: 18, isFetched: true},
		"refreshed":           {day: 5, refresh: true, isFetched: true},
		"with no second word": {day: 5, later: demo.Options{Deny: []string{"QueryAccountBill"}}, isFetched: true},
	} {
		t.Run(name, func(t *testing.T) {
			onFakeClock(t, func(t *testing.T) {
				dir := t.TempDir()
				first := connect(t, demo.New(demo.Options{Quirks: tc.later.Quirks}), cacheIn(dir))
				settle(t, first, itemsOfDay(tc.day))
				first.Close()
				pass(2 * time.Hour)

				server := demo.New(tc.later)
				options := cacheIn(dir)
				options.Refresh = tc.refresh
				got := settle(t, connect(t, server, options), itemsOfDay(tc.day))
				var sum data.Money
				for line := range server.Ledger().Lines(got.Request.Month) {
					if line.Day == tc.day {
						sum = sum.Add(line.Payable)
					}
				}
				if rows := query.All(got.Rows); rows.Sum(got.Rows.Numbers(data.PretaxAmount)) != sum {
					t.Errorf("the day's rows do not add up to %v", sum)
				}
				if isFetched := len(callsTo(server, "DescribeInstanceBill")) > 0; isFetched != tc.isFetched || got.Stale {
					t.Errorf("fetched %v, stale %v", isFetched, got.Stale)
				}
			})
		})
	}
}

func TestSingleDaysAreNoParquetFilesAndGoWithTheirMonth(t *testing.T) {
	onFakeClock(t, func(t *testing.T) {
		dir := t.TempDir()
		count := func(pattern string) int {
			files, _ := filepath.Glob(filepath.Join(dir, "*/*/dataset=items-by-day/*", pattern))
			return len(files)
		}
		load := func(request data.Request) {
			l := connect(t, demo.New(demo.Options{}), cacheIn(dir))
			settle(t, l, request)
			l.Close()
		}
		load(itemsOfDay(5))
		if count("day-05.rows") != 1 || count("*.parquet") != 0 {
			t.Fatalf("%d days and %d months", count("day-*"), count("*.parquet"))
		}
		load(itemsOfDay(0))
		if count("day-*") != 0 || count("*.parquet") != 1 {
			t.Fatalf("%d days and %d months", count("day-*"), count("*.parquet"))
		}
		pass(2 * time.Hour)
		load(itemsOfDay(19))
		entries, _ := store.List(dir)
		if err := store.Remove(dir, entries); err != nil {
			t.Fatal(err)
		}
		if left, _ := os.ReadDir(dir); len(left) > 0 {
			t.Errorf("clearing left %v", left)
		}
	})
}

func TestOpenRowsAreDueOnceTheServiceCompletesADay(t *testing.T) {
	onFakeClock(t, func(t *testing.T) {
		month := data.MonthOf(today)
		pass(time.Until(month.Day(21)) - 10*time.Minute)
		l := connect(t, demo.New(demo.Options{}), cacheIn(t.TempDir()))
		request := data.Request{Set: data.Instances, Month: month}
		before := settle(t, l, request).Extent.CompleteDays(month)
		pass(20 * time.Minute)
		if after := settle(t, l, request).Extent.CompleteDays(month); before != 18 || after != 19 {
			t.Errorf("the rows held %d days, and then %d", before, after)
		}
	})
}
