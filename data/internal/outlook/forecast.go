package outlook

import (
	"math"
	"slices"

	"github.com/alicost/alicost/data"
)

// Range is a forecast. About nine times in ten the outcome is from Low to High.
type Range struct{ Low, Mid, High data.Money }

// Forecast returns the running usage of the daysLeft days after the series: the
// level of the last week, in the rhythm of the last five. It knows nothing of
// orders. It is false with fewer than three days to go on.
func Forecast(s Series, daysLeft int) (Range, bool) {
	end := len(s.Days)
	if end < minValues || daysLeft < 0 {
		return Range{}, false
	}
	b := newPattern(s).before(end)
	var mid data.Money
	for i := end; i < end+daysLeft; i++ {
		mid = mid.Add(b.next(s, i))
	}
	// Daily noise partly cancels, so it grows with the root of the days. An error in
	// the level, and changes yet to come, grow with the days themselves.
	root := data.Whole(int64(math.Sqrt(float64(daysLeft)) * 100)).Div(data.Whole(100))
	noise := b.level.Abs().Mul(b.spread).Mul(root).Times(3)
	margin := noise.Add(mid.Abs().Mul(b.spread))
	drift := int64(3)
	if end < 2*week {
		drift = 15 // the weekly rhythm is hardly known
	}
	margin = margin.Add(percent(mid.Abs(), drift))
	// Usage is more often added than removed, and spikes only go up.
	low, high := mid.Sub(margin), mid.Add(percent(margin, 150))
	if mid.Sign() >= 0 {
		low = larger(low, data.Money{})
	}
	return Range{low.Round(2), mid.Round(2), high.Round(2)}, true
}

// next expects a day to come. A product that is idle on most days has no level,
// and repeats what the weekday cost in both of the last two weeks.
func (b baseline) next(s Series, index int) data.Money {
	if !b.level.IsZero() {
		return b.expected(b.level, index)
	}
	last := len(s.Days) - week + (index-len(s.Days))%week
	if last < week {
		return data.Money{}
	}
	return slices.MinFunc([]data.Money{s.Days[last], s.Days[last-week]}, data.Money.Cmp)
}
