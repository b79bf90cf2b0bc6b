package outlook

import (
	"math"
	"slices"

	"github.com/alicost/alicost/data"
)

// Range is a forecast. About nine times in ten the outcome is from Low to High.
type Range struct{ Low, Mid, High data.Money }

// OpenDays is what is known of the days that have begun after a series' last.
type OpenDays struct {
	Days      []data.Money // what the daily rows hold of each so far; the last is today
	Unsettled data.Money   // what the bill holds beyond those
	Elapsed   data.Money   // the share of today that has passed
}

// Forecast returns the running usage of the daysLeft days after the series, of which
// some may be open. Mid follows the likeliest course, and the range spans every reading
// of the last days. It knows nothing of orders. It is false with fewer than three days to go on.
func Forecast(s Series, open OpenDays, daysLeft int) (Range, bool) {
	p, isKnown := project(s)
	if !isKnown || daysLeft < 0 {
		return Range{}, false
	}
	seen := p.place(open)
	p.allowForOpenDays(seen)
	var spent data.Money
	for _, cost := range seen {
		spent = spent.Add(cost)
	}
	mid, _ := p.sum(p.likely, seen, daysLeft)
	r := Range{mid, mid, mid}
	for _, c := range append(p.others, p.likely) {
		sum, margin := p.sum(c, seen, daysLeft)
		r.Low = slices.MinFunc([]data.Money{r.Low, sum.Sub(percent(margin, 125))}, data.Money.Cmp)
		// Usage is more often added than removed, and spikes only go up.
		r.High = larger(r.High, sum.Add(percent(margin, 140)))
	}
	if mid.Sign() >= 0 {
		r.Low = larger(r.Low, spent)
	}
	return Range{r.Low.Round(2), r.Mid.Round(2), r.High.Round(2)}, true
}

// place gives the unsettled usage to the open days. Each takes what is expected of it by now,
// and the last that is over takes the rest, since most usage is billed once its day has ended.
func (p projection) place(open OpenDays) []data.Money {
	seen := slices.Clone(open.Days)
	rest := larger(open.Unsettled, data.Money{})
	for day := range seen {
		expected := p.on(p.likely, len(p.Days)+day)
		if day == len(seen)-1 {
			expected = expected.Mul(open.Elapsed)
		}
		part := slices.MinFunc([]data.Money{rest, larger(expected.Sub(seen[day]), data.Money{})}, data.Money.Cmp)
		seen[day] = seen[day].Add(part)
		rest = rest.Sub(part)
	}
	if last := max(len(seen)-2, 0); len(seen) > 0 {
		seen[last] = seen[last].Add(rest)
	}
	return seen
}

// allowForOpenDays adds the readings of yesterday and today. A day that costs little may
// only be unfinished, so today never counts as a fall, and yesterday only as a steep one.
func (p *projection) allowForOpenDays(seen []data.Money) {
	for day := max(len(seen)-2, 0); day < len(seen); day++ {
		index := len(p.Days) + day
		expected := p.on(p.likely, index)
		isSteepFall := day < len(seen)-1 && seen[day].Cmp(percent(expected, 100-narrowest)) < 0
		if p.shape[index%week].Sign() > 0 && (seen[day].Cmp(expected) > 0 || isSteepFall) {
			p.allowFor(p.levelled(seen[day], index))
		}
	}
}

// sum adds up a course, in which no day ends below what it has cost already.
func (p projection) sum(c course, seen []data.Money, daysLeft int) (sum, margin data.Money) {
	var expected data.Money
	for day := range daysLeft {
		cost := p.on(c, len(p.Days)+day)
		expected = expected.Add(cost.Abs())
		if day < len(seen) && seen[day].Sign() > 0 {
			cost = larger(cost, seen[day])
		}
		sum = sum.Add(cost)
	}
	// Daily noise partly cancels, so it grows with the root of the days. An error in
	// the level, and changes yet to come, grow with the days themselves.
	root := data.Whole(int64(math.Sqrt(float64(daysLeft)) * 100)).Div(data.Whole(100))
	noise := c.level.Abs().Mul(p.spread).Mul(root).Times(2)
	drift := int64(2)
	if len(p.Days)-p.firstCharged() < 2*week {
		drift = 15 // the weekly rhythm is hardly known
	}
	return sum, noise.Add(expected.Mul(p.spread)).Add(percent(expected, drift))
}
