package cli

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

// stretch is a period as it is typed, and its days by the standard library's calendar.
type stretch struct {
	text        string
	first, last time.Time
	months      int // 0 for days
}

func dateOf(year int, month time.Month, date int) time.Time {
	return time.Date(year, month, date, 0, 0, 0, 0, time.UTC)
}

func daysFrom(first time.Time, count int) stretch {
	last := first.AddDate(0, 0, count-1)
	return stretch{text: first.Format(time.DateOnly) + ".." + last.Format(time.DateOnly), first: first, last: last}
}

func monthsFrom(first time.Time, count int) stretch {
	last := first.AddDate(0, count, -1)
	return stretch{first.Format("2006-01") + ".." + last.Format("2006-01"), first, last, count}
}

func (s stretch) typed(text string) stretch {
	s.text = text
	return s
}

func (s stretch) flag() string {
	if s.months > 0 {
		return "--month " + s.text
	}
	return "--dates " + s.text
}

func (s stretch) days() int { return int(s.last.Sub(s.first)/day) + 1 }

func (s stretch) previous() stretch {
	if s.months > 0 {
		return monthsFrom(s.first.AddDate(0, -s.months, 0), s.months)
	}
	return daysFrom(s.first.AddDate(0, 0, -s.days()), s.days())
}

// stretch draws around a year's end, a month's end or today.
func (d dice) stretch(today time.Time) stretch {
	monday := today.AddDate(0, 0, -(int(today.Weekday())+6)%7)
	count := 1 + d.IntN(12)
	return pick(d,
		daysFrom(dateOf(2025, 12, 20+d.IntN(12)), 1+d.IntN(20)),
		daysFrom(dateOf(2026, 2, 1+d.IntN(28)), 1+d.IntN(40)),
		daysFrom(dateOf(2026, 11, 15+d.IntN(15)), 1+d.IntN(30)),
		daysFrom(today.AddDate(0, 0, -1-count), count).typed(fmt.Sprint(count, "d")),
		daysFrom(monday.AddDate(0, 0, -7), 7).typed("last-week"),
		monthsFrom(dateOf(2026, 1, 1), 3).typed("2026-Q1"),
		monthsFrom(dateOf(2026, 10, 1), 3).typed("2026-q4"),
		monthsFrom(dateOf(2025, 12, 1), 2),
		monthsFrom(dateOf(2026, 12, 1), 1).typed("this"),
	)
}

func keyIn(dimension string, c charge) string {
	date, _ := time.Parse(time.DateOnly, c.date)
	return map[string]string{
		"product": c.Product, "instance": c.ID, "tag:team": c.Tag("team"), "account": c.Owner.ID,
		"day": c.date, "month": c.date[:7],
		"week":    date.AddDate(0, 0, -(int(date.Weekday())+6)%7).Format(time.DateOnly),
		"quarter": fmt.Sprintf("%d-Q%d", date.Year(), (date.Month()-1)/3+1),
	}[dimension]
}

// sumsOver adds up the ledger's settled charges from one day to another.
func (w *world) sumsOver(first, last time.Time, by, term string) map[string]data.Money {
	ledger := w.server.Ledger()
	sums := map[string]data.Money{}
	from, to := first.Format(time.DateOnly), last.Format(time.DateOnly)
	for _, c := range chargesIn(ledger, monthsOf(from[:7]+".."+to[:7])) {
		if from <= c.date && c.date <= to && (term == "" || drawnTerms[term](c)) {
			key := keyIn(by, c) + " " + ledger.CurrencyOf(c.Owner)
			sums[key] = sums[key].Add(c.Payable)
		}
	}
	return sums
}

func (w *world) holdsSums(line string, got document, by, column string, want map[string]data.Money) {
	w.Helper()
	sums := map[string]data.Money{}
	for _, row := range got.Rows {
		key := row[by] + " " + row["currency"]
		sums[key] = sums[key].Add(row.money(column))
	}
	for _, key := range slices.Concat(slices.Collect(maps.Keys(want)), slices.Collect(maps.Keys(sums))) {
		if sums[key] != want[key] {
			w.Fatalf("%s: the %s of %s is %v, want %v", line, column, key, sums[key], want[key])
		}
	}
}

// compared returns the days of both sides, as far as the days up to the last complete one allow.
func compared(after, before stretch, complete time.Time) (stretch, stretch) {
	switch {
	case !after.last.After(complete) && !before.last.After(complete):
	case after.months > 0 && after.months == before.months:
		later := after.first
		if before.first.After(later) {
			later = before.first
		}
		passed := int(complete.Month() - later.Month())
		for _, s := range []*stretch{&after, &before} {
			start := s.first.AddDate(0, passed, 0)
			s.last = start.AddDate(0, 1, -1)
			if complete.AddDate(0, 0, 1).Day() > 1 && complete.Day() < s.last.Day() {
				s.last = start.AddDate(0, 0, complete.Day()-1)
			}
			if complete.Before(later) {
				s.last = s.first.AddDate(0, 0, -1)
			}
		}
	default:
		most := 1000
		for _, s := range []stretch{after, before} {
			if s.last.After(complete) {
				most = min(most, max(0, int(complete.Sub(s.first)/day)+1))
			}
		}
		after, before = daysFrom(after.first, min(most, after.days())), daysFrom(before.first, min(most, before.days()))
	}
	return after, before
}

func TestEveryPeriodGroupingAndComparisonIsASumOfTheLedgersDays(t *testing.T) {
	seeded(t, cases{1, 70}, demo.Options{}, func(w *world, d dice, _ int) {
		today := dateOf(2026, 12, w.server.Ledger().Today)
		period := d.stretch(today)
		term := pick(d, "", "", "product=ecs", "product!=ecs", "tag:team", "订单库")
		// The bill's own months are rounded and hold unsettled usage, so those go by instances.
		kind, groupings := "instances", []string{"instance", "tag:team"}
		if period.months == 0 {
			kind, groupings = pick(d, "bill", "instances"), append(groupings, "product", "product", "account")
		}
		by := pick(d, append(groupings, "day", "week", "week", "month", "quarter")...)
		line := fmt.Sprintf("%s %s --by %s --filter '%s'", kind, period.flag(), by, term)
		got := w.report(line)
		w.holdsSums(line, got, by, "amount", w.sumsOver(period.first, period.last, by, term))
		if isPastRows := period.last.After(today.AddDate(0, 0, -2)); isPastRows != (got.CompleteThrough != "") {
			w.Errorf("%s is complete through %q", line, got.CompleteThrough)
		}

		other, against := period.previous(), ""
		if d.IntN(2) == 0 {
			other = d.stretch(today)
			against = " --against " + other.text
		}
		if other.months > 0 {
			groupings = groupings[:2]
		}
		by = pick(d, groupings...)
		line = fmt.Sprintf("changes %s%s --by %s --filter '%s'", period.flag(), against, by, term)
		got = w.report(line)
		after, before := compared(period, other, today.AddDate(0, 0, -2))
		w.holdsSums(line, got, by, "amount", w.sumsOver(after.first, after.last, by, term))
		w.holdsSums(line, got, by, "before", w.sumsOver(before.first, before.last, by, term))
		for _, total := range got.Totals {
			w.explainsAll(line, got, total)
		}
	})
}

// explainsAll leaves nothing to rounding, as both sides are sums of the same detail.
func (w *world) explainsAll(line string, got document, total record) {
	var causes, calendar data.Money
	for _, cause := range got.Causes {
		if cause["currency"] == total["currency"] && cause["cause"] != "rounding" {
			causes = causes.Add(cause.money("amount"))
		}
	}
	for _, row := range got.Rows {
		if row["currency"] == total["currency"] {
			calendar = calendar.Add(row.money("calendar"))
		}
	}
	if causes != total.money("change") || calendar != total.money("calendar") {
		w.Errorf("%s: the causes give %v and the rows' calendar %v, of %v", line, causes, calendar, total)
	}
}

func TestTheCalendarIsNotGrowth(t *testing.T) {
	on(t, 20, with(), func(w *world) {
		february, march := november-9, november-8
		files := w.accountFile("a.csv",
			flat("flat", 1000, february, 1, 28), flat("flat", 1000, march, 1, 31),
			flat("grows", 100, february, 1, 28), flat("grows", 200, march, 1, 31),
			flat("shrinks", 100, february, 1, 28), flat("shrinks", 95, march, 1, 31),
			flat("fee", 500, february, 28, 28), flat("fee", 500, march, 31, 31),
			flat("new", 10, march, 1, 31))
		got := w.report("changes --month 2026-03" + files)
		for product, want := range map[string]string{
			"pflat": "3000 3000 grew", "pgrows": "3400 300 grew", "pshrinks": "145 300 grew", "pfee": "0 0 ", "pnew": "310 0 new",
		} {
			if row := got.row("product", product); row["change"]+" "+row["calendar"]+" "+row["cause"] != want {
				t.Errorf("want %s of %v", want, row)
			}
		}
		w.same("the calendar", got.Totals[0].money("calendar"), data.Whole(3600))
		w.same("what grew, as released", first(got.Causes, "cause", "grew").money("amount"), data.Whole(6545))
		w.run("report changes --month 2026-03"+files).
			says("More days: 3,600.00", "Grew: 3,100.00", "Shrank: -155.00", "3,000.00  More days", "3,400.00  Grew")
		w.run("report changes --month 2026-02 --against 2026-03 --filter product=pflat" + files).
			says("Fewer days: -3,000.00").lacks("Shrank")
		w.run("report changes --dates 2026-03-01..10 --against 2026-02-27..28 --filter product=pflat" + files).
			says("More days: 8,000.00")
	})
}

func TestDaysThatFilesDoNotHoldNeverPassForFree(t *testing.T) {
	on(t, 20, with(), func(w *world) {
		files := w.accountFile("a.csv", flat("11", 100, november, 1, 30), flat("11", 200, december, 1, 6))
		whole := w.report("bill --dates 2026-11-28..2026-12-02" + files)
		w.same("five days", whole.Totals[0].money("amount"), data.Whole(700))
		if whole.Month != "2026-11..2026-12" || whole.Dates != "2026-11-28..2026-12-02" || whole.CompleteThrough != "" {
			t.Errorf("got %+v", whole)
		}
		w.run("report bill --dates 2026-12-01..10"+files).exits(0).says("provisional", "Days after 2026-12-05 are not complete")
		w.run("report bill --dates 2026-12-10" + files).exits(1).says("do not hold 2026-12-10")
		w.run("report bill --dates 2026-10-30..2026-11-02" + files).exits(1).says("2026-10")
		w.run("report changes --dates 2026-12-01..10"+files).exits(0).
			says("so 2026-12-01..05 is set against 2026-11-21..25", "Grew: 500.00 CNY")
		w.run("report bill --dates 2026-11-25..2026-12-05 --by week"+files).exits(0).
			says("2026-11-23 (5/7 days)  CNY", "The week of 2026-11-30 has only 6 of its 7 days")
		w.run("report bill --month 2026-11..2027-02 --by quarter"+files).exits(0).says("2026-Q4 (61/92 days)", "4,200.00")
	})
}

func TestAGapInTheFilesCostsAComparisonOnlyItsOwnDays(t *testing.T) {
	on(t, 20, with(), func(w *world) {
		august := november - 3
		lines := []string{flat("11", 1000, august, 1, 9), flat("11", 1000, august, 15, 31)}
		for month := august - 4; month <= november; month++ {
			if month != august {
				lines = append(lines, flat("11", 1000, month, 1, month.Days()))
			}
		}
		files := w.accountFile("a.csv", lines...)
		for period, days := range map[string]string{
			"--month 2026-Q3":                          "2026-08-15..2026-09-30 is set against 2026-05-15..2026-06-30",
			"--dates 2026-08-20..30":                   "2026-08-26..30 is set against 2026-08-15..19",
			"--dates 2026-07-01..20 --against 2026-08": "2026-07-15..20 is set against 2026-08-15..31",
		} {
			w.run("report changes "+period+files).exits(0).
				says(days, "provisional", "lacks 2026-08-10..14").lacks("Grew").lacks("Shrank")
		}
		// The files end with November.
		w.run("report bill --month 2026-Q4"+files).exits(0).says("provisional", "61,000.00", "The files end with 2026-11")
		w.run("report bill --month 2026-Q4 --across month" + files).exits(0).says("61,000.00")
		w.run("report changes --month 2026-Q4 --against 2026-Q2"+files).exits(0).
			says("provisional", "2026-10..2026-11 is set against 2026-04..2026-05", "The files end with 2026-11")
		w.run("report bill --month last..this" + files).exits(1)
	})
}

func TestADayThatTheServiceLeavesShortIsWarnedOf(t *testing.T) {
	on(t, 20, with(demo.LateFinality), func(w *world) {
		w.run("report bill --dates 2026-11-28..30").exits(0).says("but the bill has")
	})
}

func TestWhatHasNoDaysSaysSo(t *testing.T) {
	on(t, 20, with(), func(w *world) {
		for _, line := range []string{
			"amortization --dates 7d", "waterfall --dates 7d", "bill --dates 7d --basis amortized",
			"bill --by week --basis amortized", "changes --against 7d --basis amortized",
		} {
			w.run("report " + line).exits(2).says("Amortized cost has no days")
		}
		for _, line := range []string{
			"report settlements", "report budgets", "report chargeback", "check", "digest", "export", "sync", "cache clear",
		} {
			w.run(line + " --dates 7d").exits(2).says("whole months")
		}
		w.run("report changes --month 2026-Q4 --against 2026-09 --basis amortized").exits(0).
			says("Days or growth:").lacks("Grew")
		if today := w.report("bill --dates 2026-12-20"); today.CompleteThrough != "2026-12-18" {
			t.Errorf("today is complete through %s", today.CompleteThrough)
		}
		w.run("report bill --dates 2026-12-21..24").says("has not begun").lacks("No charges")
		w.explore("--dates 7d --view amortization", func(e *explorer) {
			if e.shows("Amortized cost has no days"); !strings.HasPrefix(e.heading(), " 2026-12 ") {
				t.Error(e)
			}
		})
	})
}

func TestAFlagBeatsAViewAndThatTheFileBetweenMonthsAndDates(t *testing.T) {
	on(t, 20, with(), func(w *world) {
		w.configure("dates = '7d'\n[[view]]\nname = 'q'\nmonth = '2026-Q3'\n[[view]]\nname = 'one'\ndates = 2026-11-03\n")
		for line, want := range map[string]string{
			"report bill": "2026-12-12..2026-12-18", "report bill --month last": "2026-11", "--view q": "2026-07..2026-09",
			"--view one": "2026-11-03", "--view q --dates last-week": "2026-12-07..2026-12-13",
			"--view one --month last": "2026-11", "check": "2026-12",
		} {
			w.run(line).exits(0).says(" · " + want + " · ")
		}
		w.run("report bill --month last --dates 7d").exits(2).says("exclude each other")
		w.run("report bill --month 7d").exits(2).says("--dates")
	})
}

func TestTheExplorerStepsByThePeriodsLength(t *testing.T) {
	on(t, 20, with(), func(w *world) {
		w.explore("", func(e *explorer) {
			for _, step := range [][2]string{
				{"m =7d", "2026-12-12..2026-12-18"}, {"[ [", "2026-11-28..2026-12-04"}, {"] ] ] ]", "2026-12-19..2026-12-25"},
				{"m =2026-Q4 [", "2026-07..2026-09"}, {"] ]", "2026-10..2026-12"},
				{"m =last-week 5 A =2026-11", "2026-12-07..2026-12-13"},
			} {
				if !strings.HasPrefix(e.press(step[0]).heading(), " "+step[1]+" ") {
					t.Fatalf("want %s after %s", step[1], e)
				}
			}
			e.shows("on 2026-11", "Fewer days").commandAgrees()
			e.press("1").shows("7 ", "13 ").lacks("Nov")
			e.press("m =2026-09-01..2026-11-15").shows("09-07", "11-09")
		})
	})
}

func TestAWeeksChangesCostFewRequests(t *testing.T) {
	for _, date := range sample(1, []int{20, 5, 31}) {
		on(t, date, demo.Options{}, func(w *world) {
			// Each month's days are read whole, as only that can be set against its bill.
			requests := map[int]int{5: 5 + 30 + 2, 20: 20 + 1, 31: 31 + 1}[date]
			w.costs(requests, 4, "report changes --dates 7d --no-causes").isSilent()
			earlier := len(w.server.Calls())
			w.report("changes --month 2026-Q3 --no-causes")
			for _, call := range w.server.Calls()[earlier:] {
				if call.Operation != "QueryBillOverview" {
					t.Errorf("two quarters by product called %s", call.Operation)
				}
			}
			w.report("changes --dates 7d")
			time.Sleep(day)
			earlier = len(w.server.Calls())
			w.report("changes --dates 7d")
			// Names and tags are filled in for two days.
			settled := december.Date(date - 3)
			for _, call := range w.server.Calls()[earlier:] {
				if call.Operation == "DescribeInstanceBill" && cmp.Or(call.Params.Get("BillingDate"), settled) <= settled {
					t.Errorf("on the day after the %dth, %v was fetched again", date, call.Params)
				}
			}
		})
	}
}
