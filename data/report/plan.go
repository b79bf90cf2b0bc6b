package report

import (
	"cmp"
	"slices"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// plan is the figures of one commitment.
type plan struct {
	id, currency string
	resource     data.Resource
	utilisation  Cell
	waste, saved data.Money
	// months is the time that its rows cover, which is not the span for a plan
	// that began or ended within it.
	months data.Money
}

var poorUtilisation = data.MustMoney("0.8")

func (p plan) isLosing() bool { return p.saved.Sign() < 0 }

func (p plan) isUnderused() bool {
	used, known := p.utilisation.Value()
	return known && used.Cmp(poorUtilisation) < 0
}

func (p plan) verdict() Cell {
	switch {
	case p.isLosing():
		return Cell{Key: "losing", Label: data.Say("loses"), Severity: Alarming}
	case p.isUnderused():
		return Cell{Key: "underused", Label: data.Say("underused")}
	}
	return Cell{}
}

// plansOf takes the parts grouped by plan.
func plansOf(g *query.Groups, parts []query.Part) []plan {
	resources := g.Uniform(data.BizType)
	utilisation := usedShares(g)
	months := monthsCovered(parts)
	plans := make([]plan, g.Len())
	for i := range plans {
		plans[i] = plan{
			id: g.Key(i, 0), currency: g.Currency(i), resource: data.Resource(resources[i]),
			utilisation: utilisation(i), waste: g.Sum(i, wasteMeasure), saved: g.Sum(i, savedMeasure),
			months: months[g.Key(i, 0)],
		}
	}
	return plans
}

// monthsCovered adds up, for each plan, the share of its month that each row
// covers. Rows of the same time count once.
func monthsCovered(parts []query.Part) map[string]data.Money {
	type stretch struct{ plan, start, end string }
	type planMonth struct {
		plan  string
		month data.Month
	}
	seen := map[stretch]bool{}
	hours := map[planMonth]int64{}
	for _, part := range parts {
		t := part.Table
		for _, r := range part.Rows {
			row := int(r)
			s := stretch{t.Text(data.ResourceInstanceID, row), t.Text(data.UsageStartTime, row), t.Text(data.UsageEndTime, row)}
			start, hasStart := parseTime(s.start)
			end, hasEnd := parseTime(s.end)
			if !seen[s] && hasStart && hasEnd && end.After(start) {
				seen[s] = true
				hours[planMonth{s.plan, data.MonthOf(start)}] += int64(end.Sub(start).Round(time.Hour) / time.Hour)
			}
		}
	}
	months := map[string]data.Money{}
	for key, count := range hours {
		length := int64(key.month.Days() * 24)
		months[key.plan] = months[key.plan].Add(data.Whole(min(count, length)).Div(data.Whole(length)))
	}
	return months
}

// describePlans adds each plan's kind and verdict, and words the poor ones.
func (r *Result) describePlans(plans []plan) {
	r.plans = plans
	kind := cellColumn("resource", data.Say("Kind"), Text, func(row int) Cell {
		return Cell{Key: string(plans[row].resource), Label: ResourceTitle(plans[row].resource)}
	})
	verdict := cellColumn(verdictColumn, data.Say("Verdict"), Text, func(row int) Cell { return plans[row].verdict() })
	r.add(verdict.remark(), sampled(query.Spec, r.rows), sampled(query.Region, r.rows), kind.detail())
	if !r.Status.Complete() {
		return
	}
	if r.Status.CompleteThrough() != "" {
		r.Notes = append(r.Notes, data.Say("Waste \"a month\" is at the rate so far."))
	}
	byWaste := func(a, b plan) int {
		return cmp.Or(cmp.Compare(a.currency, b.currency), b.waste.Cmp(a.waste), cmp.Compare(a.id, b.id))
	}
	for _, p := range slices.SortedFunc(slices.Values(plans), byWaste) {
		waste := inWords(p.waste.Div(p.months), p.currency)
		switch {
		case p.months.IsZero():
		case p.isLosing():
			loss := p.saved.Neg().Div(p.months).Grouped(2)
			r.Findings = append(r.Findings, data.Say("%s wastes %s a month, and costs %s more than it saves.", p.id, waste, loss))
		case p.isUnderused():
			r.Findings = append(r.Findings, data.Say("%s wastes %s a month.", p.id, waste))
		}
	}
}

// HourlyUse returns the utilisation of each hour of each day, by YYYY-MM-DD, of
// the plans that a reserved report selects.
func HourlyUse(r data.Reader, q Query) (map[string]*[24]Cell, Status) {
	q.By = []query.Dimension{query.Hour}
	q, _ = q.honoured()
	rows := q.planRows(r)
	if rows.parts == nil {
		return nil, rows.status
	}
	hours := query.Group(rows.parts, query.Hour)
	utilisation := usedShares(hours)
	days := map[string]*[24]Cell{}
	for g := range hours.Len() {
		start, ok := parseTime(hours.Key(g, 0))
		if !ok {
			continue
		}
		date := start.Format(time.DateOnly)
		if days[date] == nil {
			days[date] = new([24]Cell)
		}
		days[date][start.Hour()] = utilisation(g)
	}
	return days, rows.status
}
