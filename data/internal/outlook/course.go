package outlook

import (
	"slices"

	"github.com/alicost/alicost/data"
)

// course is one reading of where a series is going.
type course struct {
	level data.Money // an ordinary day, as of the last in the series
	slope data.Money // what each further day adds to that
}

// projection is what a series leads one to expect of the days after it.
type projection struct {
	Series
	baseline
	likely course
	// others are the readings that the series does not rule out yet.
	others []course
}

const (
	// Two days in a row that are this many typical deviations off, the same way, are a step.
	stepDeviations = 3
	// One day that is this many off may be the start of one.
	lonelyDeviations = 5
	// Two weeks in a row that move by this many are a trend.
	trendDeviations = 1
)

// project is false with fewer than three days to go on.
func project(s Series) (projection, bool) {
	end := len(s.Days)
	if end < minValues {
		return projection{}, false
	}
	p := projection{Series: s, baseline: newPattern(s).steadiest()}
	p.likely = course{level: p.level}
	if p.followBursts() {
		return p, true
	}
	// The week's median is that of its middle day.
	daysBehind := int64(week / 2)
	if p.followStep() {
		daysBehind = 1
	}
	p.followTrend(daysBehind)
	return p, true
}

// followBursts goes by the mean for a job that runs every few days, which a median would miss.
func (p *projection) followBursts() bool {
	const leastInAWeek, weeks = 2, 2
	end := len(p.Days)
	if end <= weeks*week+1 {
		return false
	}
	var bursts [weeks]int
	var sum data.Money
	for back := range weeks * week {
		day := end - 2 - back
		neighbours := larger(p.levelled(p.Days[day-1], day-1), p.levelled(p.Days[day+1], day+1))
		if p.levelled(p.Days[day], day).Cmp(larger(neighbours, data.Money{}).Times(3)) > 0 {
			bursts[back/week]++
		}
		sum = sum.Add(p.Days[day+1])
	}
	if min(bursts[0], bursts[1]) < leastInAWeek {
		return false
	}
	p.baseline = flat()
	p.spread = percent(data.Whole(1), 20)
	p.likely = course{level: sum.Div(data.Whole(weeks * week))}
	return true
}

// isOff returns 1 or −1 for a levelled cost that is further above or below the given level than noise explains.
func (b baseline) isOff(cost, level data.Money, deviations int64) int {
	noise := larger(level.Abs().Mul(b.spread).Times(deviations), percent(level.Abs(), deviations).Div(data.Whole(2)))
	if gap := cost.Sub(level); gap.Abs().Cmp(noise) > 0 {
		return gap.Sign()
	}
	return 0
}

// followStep takes a new level from the last days, before the week's median has caught up with them.
func (p *projection) followStep() bool {
	if len(p.recent) < minValues || p.repeated(len(p.Days)-1).Sign() > 0 {
		return false
	}
	days := p.recent[len(p.recent)-minValues:]
	way := p.isOff(days[2], p.level, stepDeviations)
	isStep := way != 0 && p.isOff(days[1], p.level, stepDeviations) == way
	if isStep {
		p.likely.level = median(days)
	}
	// Two days may still be a spike.
	if isStep && p.isOff(days[0], p.level, stepDeviations) != way {
		p.others = append(p.others, course{level: p.level})
	}
	p.allowFor(days[2])
	return isStep
}

// allowFor takes the latest day's levelled cost for a reading, if it does not fit the likely one.
func (p *projection) allowFor(cost data.Money) {
	if p.isOff(cost, p.likely.level, lonelyDeviations) != 0 {
		p.others = append(p.others, course{level: cost})
	}
}

// followTrend goes by the lesser of the last two weeks' moves, so that a step is no trend.
// Nor are two steps: the last week's own days must move that way too.
func (p *projection) followTrend(daysBehind int64) {
	levelBefore := func(weeks int) data.Money { return median(p.weekBefore(p.Series, max(len(p.Days)-weeks*week, 0))) }
	lastWeek, weekBefore := levelBefore(1), levelBefore(2)
	way := p.level.Cmp(lastWeek)
	if way == 0 || p.level.Sign() <= 0 || lastWeek.Sign() <= 0 || len(p.recent) <= minValues {
		return
	}
	sloped := func(move data.Money) course {
		slope := move.Div(data.Whole(week))
		return course{p.likely.level.Add(slope.Times(daysBehind)), slope}
	}
	lesser := func(moves ...data.Money) data.Money {
		return slices.MinFunc(moves, func(a, b data.Money) int { return a.Abs().Cmp(b.Abs()) })
	}
	move := p.level.Sub(lastWeek)
	// The first three days and the last three are about half a week apart.
	lately := median(p.recent[len(p.recent)-minValues:]).Sub(median(p.recent[:minValues])).Times(2)
	isClear := p.isOff(p.level, lastWeek, trendDeviations) != 0
	switch earlier := lastWeek.Sub(weekBefore); {
	case weekBefore.IsZero() && isClear: // too new to tell a step from a trend
		p.others = append(p.others, sloped(move))
	case !weekBefore.IsZero() && earlier.Sign() == way: // a slow trend hides in the noise, so the range allows for it
		p.others = append(p.others, p.likely, sloped(lesser(move, earlier)))
		if isClear && p.isOff(lastWeek, weekBefore, trendDeviations) != 0 && lately.Sign() == way {
			p.likely = sloped(lesser(move, earlier, lately))
		}
	}
}

// on expects a day after the series.
func (p projection) on(c course, index int) data.Money {
	if c.level.IsZero() {
		return p.repeated(index)
	}
	level := c.level.Add(c.slope.Times(int64(index - len(p.Days) + 1)))
	if level.Sign() != c.level.Sign() {
		return data.Money{}
	}
	return p.expected(level, index)
}

// repeated expects a product that is idle on most days, and so has no level, to cost
// what the weekday did in both of the last two weeks. One that has stopped repeats nothing.
func (p projection) repeated(index int) data.Money {
	end := len(p.Days)
	last := index - week
	for last >= end {
		last -= week
	}
	if last < week || !p.level.IsZero() || !median(p.Days[max(end-2*week, 0):end-week]).IsZero() {
		return data.Money{}
	}
	return slices.MinFunc([]data.Money{p.Days[last], p.Days[last-week]}, data.Money.Cmp)
}

// Rate returns what a day of the coming week is expected to cost, as Forecast does.
func Rate(s Series) (data.Money, bool) {
	p, isKnown := project(s)
	if !isKnown {
		return data.Money{}, false
	}
	var sum data.Money
	for day := range week {
		sum = sum.Add(p.on(p.likely, len(s.Days)+day))
	}
	return sum.Div(data.Whole(week)), true
}
