package outlook

import (
	"github.com/alicost/alicost/data"
)

// Finding is a day whose cost is outside the band from Low to High.
type Finding struct {
	Index            int
	Usual, Low, High data.Money
}

const (
	// The band is at least this percentage of the usual cost on either side,
	// and at least this many times the typical deviation.
	narrowest         = 40
	typicalDeviations = 8
)

// Floor returns the smallest deviation worth a look: half a percent of the
// whole account's typical day, and at least one unit of currency.
func Floor(typicalDayOfAccount data.Money) data.Money {
	return larger(typicalDayOfAccount.Div(data.Whole(200)).Round(2), data.Whole(1))
}

// Unusual returns the days, from the given index on, that leave the band which
// the days before them set. The first three days of a series are never judged.
func Unusual(s Series, from int, floor data.Money) []Finding {
	var findings []Finding
	p := newPattern(s)
	for i := max(from, minValues); i < len(s.Days); i++ {
		b := p.before(i)
		band := b.band(i, b.expected(b.level, i), floor)
		if !band.holds(s.Days[i]) && !p.continuesStep(b, i, floor) && !p.recursWeekly(b, i, floor) {
			findings = append(findings, band)
		}
	}
	return findings
}

func (b baseline) band(index int, usual, floor data.Money) Finding {
	usual = usual.Round(2)
	margin := larger(percent(usual.Abs(), narrowest), usual.Abs().Mul(b.spread).Times(typicalDeviations))
	if !b.known[index%week] {
		// The first weekend, or first working day, may be half or twice the rest.
		margin = larger(margin, percent(usual.Abs(), 150))
	}
	margin = larger(margin.Round(2), floor)
	low := usual.Sub(margin)
	if usual.Sign() >= 0 {
		low = larger(low, data.Money{})
	}
	return Finding{index, usual, low, usual.Add(margin)}
}

func (f Finding) holds(cost data.Money) bool { return cost.Cmp(f.Low) >= 0 && cost.Cmp(f.High) <= 0 }

// continuesStep reports whether the day belongs to a new level that the week's
// median has not caught up with: it is in line with the day before, and with the
// one before that or the one after. So a step is reported on the day it happens,
// and a spike of two days on both.
func (p pattern) continuesStep(b baseline, index int, floor data.Money) bool {
	inLine := func(i int) bool {
		if i >= len(p.Days) {
			return false
		}
		usual := b.expected(b.levelled(p.Days[i], i), index)
		return b.band(index, usual, floor).holds(p.Days[index])
	}
	return inLine(index-1) && (inLine(index-2) || inLine(index+1))
}

// recursWeekly reports whether the day is in line with the same weekday in each
// of the last two weeks, as a weekly job is.
func (p pattern) recursWeekly(b baseline, index int, floor data.Money) bool {
	b.known[index%week] = true
	return index >= 2*week &&
		b.band(index, p.Days[index-week], floor).holds(p.Days[index]) &&
		b.band(index, p.Days[index-2*week], floor).holds(p.Days[index])
}
