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
	for _, text := range []string{"", "2026", "2026-13", "20263", "March", "2026-06..2026-01", "2001-01..2026-01"} {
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
