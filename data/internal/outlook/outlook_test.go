package outlook_test

import (
	"slices"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/outlook"
)

// days makes a series that starts on a Monday, given as a time in UTC at which
// it is still Sunday there.
func days(n int, cost func(i int) int64) outlook.Series {
	s := outlook.Series{Start: time.Date(2026, time.June, 1, 0, 0, 0, 0, data.BillingZone).UTC()}
	for i := range n {
		s.Days = append(s.Days, data.Whole(cost(i)))
	}
	return s
}

func office(i int) int64 {
	if i%7 >= 5 {
		return 400
	}
	return 1000
}

// scaled is office, at a percentage of itself from one day up to another.
func scaled(from, to int, percent int64) func(int) int64 {
	return func(i int) int64 {
		if i >= from && i < to {
			return office(i) * percent / 100
		}
		return office(i)
	}
}

func onMondays(i int) int64 {
	if i%7 == 0 {
		return 900
	}
	return 0
}

func TestUnusual(t *testing.T) {
	for _, c := range []struct {
		name   string
		series outlook.Series
		from   int
		floor  int64
		want   []int
	}{
		{"weekends are usual", days(60, office), 30, 10, nil},
		{"also with no earlier month", days(30, office), 0, 10, nil},
		{"a doubled weekday", days(60, scaled(37, 38, 200)), 30, 10, []int{37}},
		{"a doubled Saturday, still below a weekday", days(60, scaled(40, 41, 200)), 30, 10, []int{40}},
		{"the last day", days(45, scaled(44, 45, 200)), 30, 10, []int{44}},
		{"with no earlier month", days(20, scaled(9, 10, 200)), 0, 10, []int{9}},
		{"both days of a spike", days(60, scaled(36, 38, 300)), 30, 10, []int{36, 37}},
		{"an outage", days(60, scaled(36, 37, 0)), 30, 10, []int{36}},
		{"a step up, once", days(60, scaled(36, 60, 300)), 30, 10, []int{36}},
		{"a step down, once", days(60, scaled(39, 60, 20)), 30, 10, []int{39}},
		{"a new product, once", days(60, scaled(0, 37, 0)), 30, 10, []int{37}},
		{"a retired product, once", days(60, scaled(37, 60, 0)), 30, 10, []int{37}},
		{"under the floor", days(60, scaled(37, 38, 200)), 30, 1000, nil},
		{"before the days asked for", days(60, scaled(22, 23, 900)), 30, 10, nil},
		{"a weekly job alone", days(60, onMondays), 30, 10, nil},
		{"a weekly job on top", days(60, func(i int) int64 { return office(i) + 3*onMondays(i) }), 30, 10, nil},
		{"idle weekends", days(60, func(i int) int64 { return office(i) - 400 }), 30, 10, nil},
		{"a steady credit", days(60, func(int) int64 { return -50 }), 30, 1, nil},
		{"nothing", outlook.Series{}, -1, 0, nil},
	} {
		var got []int
		for _, finding := range outlook.Unusual(c.series, c.from, data.Whole(c.floor)) {
			got = append(got, finding.Index)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: days %v, want %v", c.name, got, c.want)
		}
	}
}

func TestFindingGivesTheWeekdaysBand(t *testing.T) {
	got := outlook.Unusual(days(60, scaled(40, 41, 200)), 30, data.Whole(10))
	want := []outlook.Finding{{Index: 40, Usual: data.Whole(400), Low: data.Whole(240), High: data.Whole(560)}}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestFloor(t *testing.T) {
	for day, want := range map[int64]int64{30_000: 150, 20: 1, 0: 1, -500: 1} {
		if got := outlook.Floor(data.Whole(day)); got != data.Whole(want) {
			t.Errorf("Floor(%d) = %s, want %d", day, got, want)
		}
	}
}

func TestForecast(t *testing.T) {
	for _, c := range []struct {
		name   string
		series outlook.Series
		left   int
		want   int64
	}{
		{"a weekend ahead", days(40, office), 2, 800},
		{"nine days from a Saturday", days(40, office), 9, 5*1000 + 4*400},
		{"a spike is not carried on", days(40, scaled(38, 39, 900)), 7, 5800},
		{"a step is", days(40, scaled(35, 40, 200)), 7, 11_600},
		{"a step of two days", days(39, scaled(37, 39, 200)), 7, 11_600},
		{"a fall of two days", days(39, scaled(37, 39, 50)), 7, 2900},
		{"a stop of two days", days(39, scaled(37, 39, 0)), 7, 0},
		{"a stop of five days", days(40, scaled(35, 40, 0)), 7, 0},
		{"a retired product", days(40, scaled(33, 40, 0)), 14, 0},
		{"a weekly job", days(40, onMondays), 14, 1800},
		{"three days to go on", days(3, office), 2, 2000},
		{"the month is over", days(61, office), 0, 0},
	} {
		got, ok := outlook.Forecast(c.series, outlook.OpenDays{}, c.left)
		if !ok || got.Mid != data.Whole(c.want) || got.Low.Cmp(got.Mid) > 0 || got.High.Cmp(got.Mid) < 0 || got.Low.Sign() < 0 {
			t.Errorf("%s: %v, %v; want a range around %d", c.name, got, ok, c.want)
		}
	}
	if got, ok := outlook.Forecast(days(2, office), outlook.OpenDays{}, 28); ok {
		t.Errorf("two days gave %v", got)
	}
}
