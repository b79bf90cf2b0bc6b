package cli

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/report"
)

const day = 24 * time.Hour

func TestACacheGivesLaterTheFiguresThatItGaveWhenFilled(t *testing.T) {
	seeded(t, cases{1, len(daysOfMonth)}, with(demo.KnownQuirks()...), func(w *world, d dice, _ int) {
		w.run("sync --months 3 --daily").exits(0)
		passed := pick(d, 1, 2, 10, 45, 800)
		changes := question{kind: report.Changes, span: "2026-12", basis: "payable"}
		questions := append(d.everyReport(), changes, forecasts(), plainQuestion(report.Expiring))
		var filled []outcome
		for _, q := range questions {
			if q.kind == report.Expiring {
				q = listOf(q, report.DefaultWithin+passed) // it counts from today, and so reaches the same date
			}
			filled = append(filled, w.run(q.String()+" --offline"))
		}
		time.Sleep(time.Duration(passed) * day)
		compared := 0
		for i, then := range filled {
			if then.code != 0 {
				continue
			}
			compared++
			if questions[i].kind == report.Expiring {
				w.hasCountedDown(questions[i], then.json(), passed)
				continue
			}
			difference := firstDifference(w.run(then.line).exits(0).json().figures(), then.json().figures())
			if difference != "" {
				w.Errorf("%s, %d days later: %s", then.line, passed, difference)
			}
		}
		if compared < len(filled)*2/3 {
			w.Errorf("only %d of %d reports could be had offline", compared, len(filled))
		}
	})
}

// listOf asks for the single things that expire within some days.
func listOf(q question, within int) question {
	q.by, q.options = "", fmt.Sprint("--within=", within)
	return q
}

// hasCountedDown requires the things of an earlier list, and no others, with the days taken off.
func (w *world) hasCountedDown(q question, then document, passed int) {
	later := w.run(listOf(q, report.DefaultWithin).String() + " --offline").exits(0).json()
	for _, row := range later.Rows {
		if then.row("id", row["id"]) == nil {
			w.Errorf("%s, %d days later, has gained %v", q, passed, row)
		}
	}
	for _, earlier := range then.Rows {
		got := later.row("id", earlier["id"])
		wants := asTimeLeavesIt(earlier, passed)
		// Of its automatic renewals, those that have passed are no longer due.
		if hasPassed := !earlier.expires().After(time.Now()); hasPassed && got != nil && earlier["renewal"] == "auto" {
			if got.money("due").Add(earlier.money("amount")).Cmp(earlier.money("due")) <= 0 {
				wants[0]["due"] = got["due"]
			}
		}
		if !slices.ContainsFunc(wants, func(want record) bool { return maps.Equal(got, want) }) {
			w.Errorf("%s, %d days later, has\n%v, want one of\n%v", q, passed, got, wants)
			return
		}
	}
	if q.by != "" {
		q.options = ""
		w.groupsAddUpToList(q, w.run(q.String()+" --offline").exits(0).json(), later)
	}
}

// asTimeLeavesIt returns what a row may have become. nil is no row.
func asTimeLeavesIt(earlier record, passed int) []record {
	row := maps.Clone(earlier)
	for _, name := range []string{"days_left", "ends_in"} {
		left, _ := strconv.Atoi(row[name])
		row[name] = strconv.Itoa(left - passed)
	}
	if !row.expires().After(time.Now()) {
		row["ends"], row["ends_in"] = row["expires"], row["days_left"]
		// Nobody has seen whether it renewed itself.
		row["outlook"] = cmp.Or(map[string]string{"renews": "unconfirmed"}[row["outlook"]], "lapsed")
		return []record{row}
	}
	if row["ends"] == row["expires"] || data.MonthOf(time.Now()) == december {
		return []record{row}
	}
	// A package that was running out may be of those that refill each month.
	refilled := maps.Clone(row)
	refilled["ends"], refilled["ends_in"], refilled["outlook"] = row["expires"], row["days_left"], "expires"
	if row.expires().After(time.Now().Add(report.DefaultWithin * day)) {
		refilled = nil
	}
	return []record{row, refilled}
}
