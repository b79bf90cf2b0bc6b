package outlook

import (
	"slices"
	"time"

	"github.com/alicost/alicost/data"
)

const (
	// lookback is how many days back a pattern looks.
	lookback = 5 * week
	// minValues is the fewest values whose median one stray value cannot move far.
	minValues = 3
)

// pattern is the weekly rhythm of a series.
type pattern struct {
	Series
	weekend [week]bool // by index modulo week
	// ratios holds each day over the median of the week that it ends, so a change
	// of level distorts only a few of them. It is 0 where that median is not positive.
	ratios []data.Money
}

func newPattern(s Series) pattern {
	p := pattern{Series: s, ratios: make([]data.Money, len(s.Days))}
	for slot := range week {
		weekday := s.Start.In(data.BillingZone).AddDate(0, 0, slot).Weekday()
		p.weekend[slot] = weekday == time.Saturday || weekday == time.Sunday
	}
	// The first days in use are set against the first week in use.
	first := max(s.firstCharged(), 0)
	for i := first; i < len(s.Days); i++ {
		end := min(max(i+1, first+week), len(s.Days))
		if level := median(s.Days[max(end-week, first):end]); level.Sign() > 0 {
			p.ratios[i] = s.Days[i].Div(level)
		}
	}
	return p
}

// baseline is what the days before some day say about those from it on.
type baseline struct {
	shape  [week]data.Money // by index modulo week; 1 is an ordinary day
	known  [week]bool
	recent []data.Money // the last week's days, levelled
	level  data.Money   // an ordinary day
	spread data.Money   // how far a day typically is from its shape, as a fraction
}

func (p pattern) before(end int) baseline {
	var b baseline
	start := max(end-lookback, 0)
	for slot := range week {
		b.shape[slot], b.known[slot] = p.shape(slot, start, end)
	}
	deviations := make([]data.Money, 0, lookback)
	var isFitted [week]bool
	for i := start; i < end; i++ {
		// A day that is its weekday's median has no deviation, which says nothing of the next.
		if p.ratios[i] == b.shape[i%week] && !isFitted[i%week] {
			isFitted[i%week] = true
		} else if p.ratios[i].Sign() > 0 {
			deviations = append(deviations, p.ratios[i].Sub(b.shape[i%week]).Div(b.shape[i%week]).Abs())
		}
	}
	b.recent = b.weekBefore(p.Series, end)
	b.level = median(b.recent)
	b.spread = median(deviations)
	return b
}

// weekBefore levels the days of a week that are not days off.
func (b baseline) weekBefore(s Series, end int) []data.Money {
	days := make([]data.Money, 0, week)
	for i := max(end-week, 0); i < end; i++ {
		if b.shape[i%week].Sign() > 0 {
			days = append(days, b.levelled(s.Days[i], i))
		}
	}
	return days
}

// shape goes by the same weekday, or while there are too few of those, by all
// weekend days or all working days.
func (p pattern) shape(slot, start, end int) (ratio data.Money, known bool) {
	same := make([]data.Money, 0, lookback/week)
	alike := make([]data.Money, 0, lookback)
	for i := start; i < end; i++ {
		if p.weekend[i%week] != p.weekend[slot] || p.ratios[i].IsZero() && !p.wasRunning(i) {
			continue
		}
		alike = append(alike, p.ratios[i])
		if i%week == slot {
			same = append(same, p.ratios[i])
		}
	}
	switch {
	case len(same) >= minValues:
		return median(same), true
	case len(alike) > 0:
		return median(alike), true
	}
	return data.Whole(1), false
}

// wasRunning tells a day off from a day before the product was in use.
func (p pattern) wasRunning(index int) bool {
	return slices.ContainsFunc(p.ratios[max(index-minValues+1, 0):index], func(m data.Money) bool { return m.Sign() > 0 })
}

// levelled returns what a day's cost would be on an ordinary day.
func (b baseline) levelled(cost data.Money, index int) data.Money {
	return cost.Div(b.shape[index%week])
}

func (b baseline) expected(level data.Money, index int) data.Money {
	return level.Mul(b.shape[index%week])
}
