package commitment

import (
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/figure"
)

// Plan is the figures of one commitment.
type Plan struct {
	ID, Currency string
	Resource     data.Resource
	Utilisation  figure.Figure
	Waste, Saved data.Money
	// Months is the time that its rows cover, which is not the span for a plan
	// that began or ended within it.
	Months data.Money
}

var poorUtilisation = data.MustMoney("0.8")

// IsLosing reports that the plan costs more than it saves.
func (p Plan) IsLosing() bool { return p.Saved.Sign() < 0 }

// IsUnderused reports that much of the plan is known to lie idle.
func (p Plan) IsUnderused() bool {
	used, isKnown := p.Utilisation.Value()
	return isKnown && used.Cmp(poorUtilisation) < 0
}

// Plans takes the parts grouped by plan.
func Plans(g *query.Groups, parts []query.Part) []Plan {
	resources := g.Uniform(data.BizType)
	utilisation := UsedShares(g)
	months := monthsCovered(parts)
	plans := make([]Plan, g.Len())
	for i := range plans {
		plans[i] = Plan{
			ID: g.Key(i, 0), Currency: g.Currency(i), Resource: data.Resource(resources[i]),
			Utilisation: utilisation(i), Waste: g.Sum(i, Waste), Saved: g.Sum(i, Saved),
			Months: months[g.Key(i, 0)],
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

// Hour is the utilisation of the hour from its start.
type Hour struct {
	Start       time.Time
	Utilisation figure.Figure
}

// Hours takes parts that were read by the hour.
func Hours(parts []query.Part) (all []Hour) {
	hours := query.Group(parts, query.Hour)
	utilisation := UsedShares(hours)
	for g := range hours.Len() {
		if start, isTime := parseTime(hours.Key(g, 0)); isTime {
			all = append(all, Hour{start, utilisation(g)})
		}
	}
	return all
}
