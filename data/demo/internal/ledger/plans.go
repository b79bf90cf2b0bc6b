package ledger

import (
	"iter"
	"time"

	"github.com/alicost/alicost/data"
)

// Plan is a reserved instance, a storage capacity unit or a savings plan. It is
// large enough for all that is attached to it.
type Plan struct {
	*Instance
	Kind     data.Resource
	Quantity int64

	capacity int64 // reservations: units each hour
	rate     int64 // savings plans: percent of the list price taken from the pool
	resource *resource
	members  []consumer
}

type consumer struct {
	*resource
	meter *meter
}

func (p *Plan) active(d day) bool { return p != nil && d > p.resource.from }

func (c *Company) attachPlans() {
	for _, r := range c.resources {
		for i := range r.meters {
			for _, p := range c.plans {
				if m := &r.meters[i]; m.plan == p.Name {
					m.cover = p
					p.members = append(p.members, consumer{r, m})
				}
			}
		}
	}
}

// Window is a stretch of time, End excluded.
type Window struct{ Start, End time.Time }

// Windows cuts the settled part of w into months, days or hours.
func (b Books) Windows(w Window, period data.Period) []Window {
	var windows []Window
	end := min(hourOf(w.End), int(b.today)*24)
	for hour := max(hourOf(w.Start), int(b.founded)*24); hour < end; {
		next := hour + 1
		switch period {
		case data.Monthly:
			next = hourOf((data.MonthOf(hourStart(hour)) + 1).Day(1))
		case data.Daily:
			next = (hour/24 + 1) * 24
		}
		windows = append(windows, Window{hourStart(hour), hourStart(min(next, end))})
		hour = next
	}
	return windows
}

func (w Window) days() iter.Seq2[day, hours] {
	return func(yield func(day, hours) bool) {
		start, end := hourOf(w.Start), hourOf(w.End)
		for d := start / 24; d*24 < end; d++ {
			if !yield(day(d), hoursBetween(max(start-d*24, 0), min(end-d*24, 24))) {
				return
			}
		}
	}
}

// PlanUsage is how much of a plan was used. A savings plan's capacity is money.
type PlanUsage struct {
	*Plan
	Window
	Capacity, Used data.Money
	Cost           data.Money // what the plan cost
	Postpaid       data.Money // the list price of what it covered
	Potential      data.Money // what Postpaid would be at full use
}

// Usage returns a row for each plan of the kind that was in force in w.
func (b Books) Usage(kind data.Resource, w Window) []PlanUsage {
	var rows []PlanUsage
	for _, p := range b.plans {
		if p.Kind != kind {
			continue
		}
		var inForce, used, postpaid int64
		for d, during := range w.days() {
			if !p.active(d) {
				continue
			}
			inForce += during.count()
			for _, member := range p.members {
				units := (member.running(d) & during).count() * member.meter.size
				used += units * member.meter.power
				postpaid += units * member.meter.price
			}
		}
		sample := p.members[0].meter
		row := PlanUsage{
			Plan: p, Window: w, Capacity: data.Whole(inForce * p.capacity), Used: data.Whole(used),
			Cost: data.FromUnits(inForce * p.resource.term.hourly), Postpaid: data.FromUnits(postpaid),
			Potential: data.FromUnits(inForce * p.capacity / sample.power * sample.price),
		}
		if kind == data.SavingsPlans {
			row.Capacity = row.Cost
			row.Used = data.FromUnits(postpaid / 100 * p.rate)
			row.Potential = row.Cost.Scale(data.Whole(100), data.Whole(p.rate))
		}
		if inForce > 0 {
			rows = append(rows, row)
		}
	}
	return rows
}

// Coverage is how much of an instance's pay-as-you-go usage plans of one kind
// paid for. For savings plans, usage is counted at list price, and what a
// reservation covered does not count.
type Coverage struct {
	*Instance
	Window
	Quantity, Covered data.Money
	Payable           data.Money // what was left to pay
}

// Coverage returns a row for each instance that ran in w and is eligible.
func (b Books) Coverage(kind data.Resource, w Window) []Coverage {
	var rows []Coverage
	for _, r := range b.resources {
		for i := range r.meters {
			m := &r.meters[i]
			if m.eligible == kind || kind == data.SavingsPlans && m.eligible == data.ReservedInstances {
				if row := b.coverage(consumer{r, m}, kind, w); !row.Quantity.IsZero() {
					rows = append(rows, row)
				}
			}
		}
	}
	return rows
}

func (b Books) coverage(c consumer, kind data.Resource, w Window) Coverage {
	row := Coverage{Instance: &c.Instance, Window: w}
	for d, during := range w.days() {
		during &= c.running(d)
		got := b.read(c.resource, c.meter, d, during)
		quantity := data.Whole(during.count() * c.meter.size * c.meter.power)
		if kind == data.SavingsPlans {
			quantity = got.amounts(byCash).List
		}
		row.Quantity = row.Quantity.Add(quantity)
		row.Payable = row.Payable.Add(data.FromUnits(got.payable))
		if c.meter.cover.active(d) && c.meter.cover.Kind == kind {
			row.Covered = row.Covered.Add(quantity)
		}
	}
	return row
}
