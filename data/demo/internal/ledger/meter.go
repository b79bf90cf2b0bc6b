package ledger

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/alicost/alicost/data"
)

// Usage is counted in ten-thousandths, so a price of up to six decimals gives
// an exact charge of up to ten.
const usageUnit = 10_000

// rhythm is the usage of each weekday from Sunday, in thousandths.
type rhythm [7]int64

var (
	level    = rhythm{1000, 1000, 1000, 1000, 1000, 1000, 1000}
	shopping = rhythm{1210, 900, 890, 910, 930, 1010, 1250}
	working  = rhythm{560, 1190, 1170, 1160, 1180, 1120, 620}
)

// item describes a billing item. It is charged either by the hour, for as long
// as its resource runs, or by a daily amount that varies.
type item struct {
	code, name, unit string
	price            int64
	exact            bool // charged to ten decimals rather than four

	size     int64         // by the hour: how many units
	power    int64         // by the hour: capacity that a plan spends on each unit
	eligible data.Resource // the kind of plan that could cover it
	plan     string        // the name of the plan that does

	daily     int64 // usage on an average day of the current month
	rhythm    rhythm
	deviation int64 // of the noise, in thousandths
	step      step
	spike     spike
}

// step is a lasting change of usage or price, in percent of what went before.
type step struct {
	on           when
	usage, price int64
}

// spike multiplies one day's usage, on a day within a week of the given one.
type spike struct {
	after when
	times int64
	story *Spike
}

func hourly(code, name string, price int64) item {
	return item{code: code, name: name, unit: "小时", price: price, size: 1}
}

func metered(code, name, unit string, price, daily int64, r rhythm) item {
	return item{code: code, name: name, unit: unit, price: price, daily: daily, rhythm: r, deviation: 60}
}

// stored is for volumes, which grow but hardly vary from day to day.
func stored(code, name string, price, gigabytes int64) item {
	return item{code: code, name: name, unit: "GB", price: price, daily: gigabytes, rhythm: level, deviation: 3, exact: true}
}

func (it item) coveredBy(plan string) item {
	it.plan = plan
	return it
}

func (it item) changing(s step) item {
	it.step = s
	return it
}

func (it item) spiking(s spike) item {
	it.spike = s
	return it
}

func (it item) toTenPlaces() item {
	it.exact = true
	return it
}

// meter is an item as one resource consumes it.
type meter struct {
	item
	seed            randomSeed
	base            int64
	stepOn, spikeOn day
	cover           *Plan
}

func (c *Company) install(r *resource, it item, seed randomSeed, share int64) meter {
	m := meter{item: it, seed: seed, stepOn: c.date(it.step.on), spikeOn: never}
	m.base = it.daily * usageUnit * share / 100 * seed.between(850, 1150) / 1000
	if it.spike.times > 0 {
		on := it.spike.after
		on.day += int(seed.with(-1).between(0, 6))
		m.spikeOn = c.date(on)
		*it.spike.story = Spike{c.anchor + data.Month(on.month), on.day, r.Product, r.ID, r.SplitID}
	}
	return m
}

// reading is what a meter shows for part of a day.
type reading struct {
	usage, covered int64 // covered is what a reservation took off the usage
	price          int64
	charge
}

// running returns the hours of the day in which the resource runs.
func (r *resource) running(d day) hours {
	if d < max(r.from, r.joined) || d >= r.until {
		return 0
	}
	return r.runs(r.seed.with(int(d)), d)
}

func (h hours) count() int64 { return int64(bits.OnesCount32(uint32(h))) }

// read measures the given hours of a day, in which the resource runs.
func (c *Company) read(r *resource, m *meter, d day, during hours) reading {
	got := reading{price: m.price, usage: m.size * during.count() * usageUnit}
	if m.size == 0 {
		got.usage = c.demand(r, m, d) * during.count() / 24
	}
	if d >= m.stepOn {
		got.usage = got.usage * cmp.Or(m.step.usage, 100) / 100
		got.price = got.price * cmp.Or(m.step.price, 100) / 100
	}
	if d == m.spikeOn {
		got.usage *= m.spike.times
	}
	if slices.Contains(r.doubled, d) {
		got.usage *= 2
	}
	list := got.usage * (got.price / usageUnit)
	switch {
	case !m.cover.active(d):
		grain := r.grain / 100
		if m.exact || m.size > 0 {
			grain = 1
		}
		got.charge = discounted(list, r.discount, r.coupons, grain)
	case m.cover.Kind == data.SavingsPlans:
		got.savingsPlan = list
	default:
		got.covered = got.usage
		got.usage = 0
	}
	return got
}

// demand is a whole day's usage: growth of 2% a month and the company's own, the weekday,
// a good or bad day for the whole product, and the meter's own noise.
func (c *Company) demand(r *resource, m *meter, d day) int64 {
	usage := m.base * (1500 + int64(d-c.present)) / 1500
	usage = usage * (1000 + c.growth*int64(min(max(d-c.present+30, 0), 200))) / 1000
	usage = usage * m.rhythm[d.weekday()] / 1000
	usage = usage * r.demand.with(int(d)).noise(m.deviation*2/3) / 1000
	return usage * m.seed.with(int(d)).noise(m.deviation) / 1000
}
