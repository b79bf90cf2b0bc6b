package outlook

import (
	"slices"

	"github.com/alicost/alicost/data"
)

// A step distorts the rhythm that is learnt from the days around it, and with a short
// history there are too few others to outvote them. So the forecast takes the rhythm
// in which one day is most like the next, which a step costs only one jump.

// steadiest returns the baseline for the days after the series.
func (p pattern) steadiest() baseline {
	end := len(p.Days)
	var best baseline
	var least data.Money
	for i, b := range []baseline{p.before(end), p.before(max(end-minValues, 0)), flat()} {
		// A dear weekday has to come twice to be told from a step.
		sum := percent(jump(slices.MaxFunc(b.shape[:], data.Money.Cmp), data.Whole(1)), 110)
		jumps := b.jumpsIn(p.Series)
		for _, size := range jumps {
			sum = sum.Add(size)
		}
		if i == 0 || sum.Cmp(least) < 0 {
			least = sum
			best = b
			// A jump has the noise of two days, over their sum.
			best.spread = percent(median(jumps), 160)
		}
	}
	best.recent = best.weekBefore(p.Series, end)
	best.level = median(best.recent)
	return best
}

// flat has no rhythm.
func flat() (b baseline) {
	for slot := range week {
		b.shape[slot] = data.Whole(1)
	}
	return b
}

// jump returns how far two costs are apart, from 0 to 1.
func jump(a, b data.Money) data.Money { return a.Sub(b).Abs().Div(a.Abs().Add(b.Abs())) }

// jumpsIn sets each levelled day against the one before.
func (b baseline) jumpsIn(s Series) (jumps []data.Money) {
	var last data.Money
	first := max(len(s.Days)-lookback, s.firstCharged(), 0)
	for i := first; i < len(s.Days); i++ {
		if b.shape[i%week].Sign() <= 0 {
			if !s.Days[i].IsZero() {
				jumps = append(jumps, data.Whole(1))
			}
			continue
		}
		day := b.levelled(s.Days[i], i)
		if i > first {
			jumps = append(jumps, jump(day, last))
		}
		last = day
	}
	return jumps
}
