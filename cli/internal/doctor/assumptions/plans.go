package assumptions

import (
	"cmp"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/bss"
)

func (p *prober) planPage(set data.Dataset, resource data.Resource) answer {
	return p.ask(bss.Probe{Request: data.Request{Set: set, Month: p.month, Resource: resource}})
}

// planUsage returns the month's usage of a kind of plan that the account has,
// or else the answer about reserved instances.
func (p *prober) planUsage() answer {
	reserved := p.page(data.PlanUsage)
	if len(reserved.Rows) > 0 {
		return reserved
	}
	if storage := p.planPage(data.PlanUsage, data.StorageUnits); len(storage.Rows) > 0 {
		return storage
	}
	if savings := p.page(data.SavingsUsage); len(savings.Rows) > 0 {
		return savings
	}
	return reserved
}

// timeZone asks for one hour, so that any shift moves every row.
func (p *prober) timeZone() outcome {
	usage := p.planUsage()
	if len(usage.Rows) == 0 {
		return usage.inconclusive()
	}
	start := p.month.Day(p.month.Days())
	request := usage.probe.Request
	request.Period = data.Hourly
	request.Day = start.Day()
	startOf := func(r row) string { return cmp.Or(r["StartTime"], r["StartPeriod"]) }
	return p.ask(bss.Probe{Request: request, End: start.Add(time.Hour)}).every(
		func(r row) bool { return len(startOf(r)) == len(time.DateTime) },
		func(r row) bool { return startOf(r) == start.Format(time.DateTime) },
	)
}

func (p *prober) hourlySpan() outcome {
	usage := p.planUsage()
	request := usage.probe.Request
	request.Period = data.Hourly
	return accepted(usage, func() answer { return p.ask(bss.Probe{Request: request, PageSize: 1}) })
}

func (p *prober) futureEnd() outcome {
	usage := p.planUsage()
	request := usage.probe.Request
	request.Month = data.MonthOf(p.Now)
	end := (request.Month + 1).Day(1)
	return accepted(usage, func() answer { return p.ask(bss.Probe{Request: request, PageSize: 1, End: end}) })
}

func (p *prober) planTotals() outcome {
	return weightiest(
		p.totalIsSent(data.PlanUsage, data.CoverageTotal, data.ReservedInstances),
		p.totalIsSent(data.PlanUsage, data.CoverageTotal, data.StorageUnits),
		p.totalIsSent(data.SavingsUsage, data.SavingsTotal, ""),
		p.totalIsSent(data.SavingsUsage, data.SavingsCoverage, ""),
	)
}

func (p *prober) totalIsSent(plans, total data.Dataset, resource data.Resource) outcome {
	if usage := p.planPage(plans, resource); len(usage.Rows) == 0 {
		return usage.inconclusive()
	}
	switch got := p.planPage(total, resource); {
	case got.err != nil:
		return got.inconclusive()
	case len(got.Rows) == 0:
		return outcome{Failed, seenIn(got)}
	}
	return held
}
