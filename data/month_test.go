package data

import (
	"testing"
	"time"
)

func TestMonthsAsPeopleTypeThem(t *testing.T) {
	now := time.Date(2026, 4, 10, 0, 0, 0, 0, BillingZone)
	for _, text := range []string{"2026-03", "2026-3", "202603", "2026/03", "2026年3月", "２０２６年０３月", " last", "上月"} {
		if got, err := ParseSpan(text, now); err != nil || got.String() != "2026-03" {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	if got, err := ParseSpan("2025-11..last", now); err != nil || len(got.Months()) != 5 {
		t.Errorf("range: got %v, %v", got, err)
	}
	for _, text := range []string{"", "2026-Q5", "7d", "2026-13", "20263", "March", "2026-06..2026-01", "2001-01..2026-01"} {
		if got, err := ParseSpan(text, now); KindOf(err) != BadInput {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func TestMonthsAreCutInUTCPlus8(t *testing.T) {
	losAngeles := time.FixedZone("PST", -8*60*60)
	for hour, want := range map[int]string{7: "2026-11", 8: "2026-12"} {
		if got := MonthOf(time.Date(2026, 11, 30, hour, 0, 0, 0, losAngeles)); got.String() != want {
			t.Errorf("%d:00: got %v, want %s", hour, got, want)
		}
	}
}

func TestFinality(t *testing.T) {
	november := NewMonth(2026, time.November)
	for set, day := range map[Dataset]int{Instances: 3, SplitItems: 4, Amortized: 6} {
		noon := time.Date(2026, 12, day, 4, 0, 0, 0, time.UTC)
		if set.IsFinal(november, noon.Add(-time.Second)) || !set.IsFinal(november, noon) {
			t.Errorf("%v is not final from noon on day %d", set, day)
		}
	}
}

func TestPeriodsAsPeopleTypeThem(t *testing.T) {
	// Monday has begun in UTC+8 only.
	now := time.Date(2027, 1, 3, 17, 0, 0, 0, time.UTC)
	for text, want := range map[string]string{
		"2026-Q3": "2026-07..2026-09 ", "2026q1..2026-Q2": "2026-01..2026-06 ", "2026年": "2026-01..2026-12 ",
		"ytd": "2027-01..2027-12 ", "2026..this": "2026-01..2027-01 ",
		"7d": "2026-12..2027-01 2026-12-27..2027-01-02", "１D": "2027-01 2027-01-02",
		"last-week": "2026-12..2027-01 2026-12-28..2027-01-03", "2024/2/29": "2024-02 2024-02-29",
		"20261125..2026年12月5日": "2026-11..2026-12 2026-11-25..2026-12-05", "2026-11-03..09": "2026-11 2026-11-03..2026-11-09",
	} {
		if span, dates, err := ParsePeriod(text, now); err != nil || span.String()+" "+dates.String() != want {
			t.Errorf("%q: got %v %v, %v", text, span, dates, err)
		}
	}
	for _, text := range []string{
		"", "0d", "-7d", "99999d", "2026-02-29", "2026-11-09..03", "2026-11-03..", "1970-01-01", "2026-11",
	} {
		if got, err := ParseDates(text, now); KindOf(err) != BadInput {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}
