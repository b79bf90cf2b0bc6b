package report

import (
	"cmp"
	"slices"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/commitment"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

func reservedReport() definition {
	return definition{
		kind: Reserved, summary: "commitments, by waste", build: reserved,
		dimensions: []query.Dimension{
			query.Plan, query.Spec, query.Region, query.Zone, query.Account, query.Payer, query.Status,
			query.Day, query.Hour, query.Week, query.Month, query.Quarter, query.Currency,
		},
		groups: true, defaultBy: []query.Dimension{query.Plan},
		takesWords: true, takesAmounts: true, unit: query.Plan, takesRange: true, takesDates: true,
		options: []Option{periodOption(), resourceOption()},
		path:    []query.Dimension{query.Plan, query.Day, query.Hour},
		opensInto: func(result *Result, row int, q Query) Query {
			if row < len(result.plans) && result.plans[row].Resource != "" {
				q.Resource = result.plans[row].Resource
			}
			return q
		},
		vocabulary: planVocabulary,
		measure:    data.Say("Plan cost"), empty: noCommitments,
	}
}

func noCommitments(q Query) data.Phrase {
	return data.Say("No commitments of this kind in %s.", q.When())
}

// ResourceTitle names a kind of commitment.
func ResourceTitle(resource data.Resource) data.Phrase {
	switch resource {
	case data.ReservedInstances:
		return data.Say("Reserved instances")
	case data.StorageUnits:
		return data.Say("Storage capacity units")
	case data.SavingsPlans:
		return data.Say("Savings plans")
	}
	return data.Say("All commitments")
}

func (q Query) resources() []data.Resource {
	switch q.Resource {
	case "":
		return []data.Resource{data.ReservedInstances, data.StorageUnits}
	case AllResources:
		return []data.Resource{data.ReservedInstances, data.StorageUnits, data.SavingsPlans}
	}
	return []data.Resource{q.Resource}
}

// withPeriod makes the period and the dimensions agree.
func (q Query) withPeriod() Query {
	ofPeriod := map[data.Period]query.Dimension{data.Daily: query.Day, data.Hourly: query.Hour}[q.Period]
	if ofPeriod != "" && !slices.Contains(q.By, ofPeriod) {
		q.By = append(slices.Clone(q.By), ofPeriod)
	}
	return q
}

// reserved ranks commitments by the money that they waste.
func reserved(s scope.Scope, q Query) *Result {
	q = q.withPeriod()
	parts := commitment.Usage(s, q.question(), q.resources())
	if parts == nil {
		return &Result{Query: q}
	}
	groups := query.Group(parts, q.By...)
	hasSaved := !scan.LacksMeasure(parts, commitment.Saved)
	result := grouped(q, groups, func(g *query.Groups) []Column {
		return []Column{
			cellColumn(utilisationColumn, data.Say("Utilisation"), Ratio, usedShares(g)),
			sumColumn(amountColumn, data.Say("Cost"), g, commitment.Cost),
			sumColumn(wasteColumn, data.Say("Waste"), g, commitment.Waste),
			sumColumn("saved", data.Say("Saved"), g, commitment.Saved).knownIf(hasSaved),
		}
	})
	if !q.Dates.IsZero() {
		noteOpenDays(s)
	}
	result.HasShares = false
	result.HasChart = false
	switch {
	case q.question().Period() != data.Monthly && len(q.By) > 1:
		result.sorted = Order{Column: string(q.By[len(q.By)-1])}
	case !q.By[0].IsTime():
		result.sorted = Order{Column: wasteColumn}
	}
	if slices.Equal(q.By, []query.Dimension{query.Plan}) {
		result.describePlans(commitment.Plans(groups, parts))
		result.addPayerColumn(s, result.sampledPayer)
		findPoorPlans(s, result.plans)
	}
	return result
}

func usedShares(g *query.Groups) func(group int) Cell {
	shares := commitment.UsedShares(g)
	return func(group int) Cell { return cellOf(shares(group)) }
}

// describePlans adds each plan's kind and verdict.
func (r *Result) describePlans(plans []commitment.Plan) {
	r.plans = plans
	kind := cellColumn("resource", data.Say("Kind"), Text, func(row int) Cell {
		return Cell{Key: string(plans[row].Resource), Label: ResourceTitle(plans[row].Resource)}
	})
	verdict := cellColumn(verdictColumn, data.Say("Verdict"), Text, func(row int) Cell {
		switch {
		case plans[row].IsLosing():
			return Cell{Key: "losing", Label: data.Say("loses"), Severity: Alarming}
		case plans[row].IsUnderused():
			return Cell{Key: "underused", Label: data.Say("underused")}
		}
		return Cell{}
	})
	r.add(verdict.remark(), sampled(query.Spec, r.rows), sampled(query.Region, r.rows), kind.detail())
}

func findPoorPlans(s scope.Scope, plans []commitment.Plan) {
	if !s.Complete() {
		return
	}
	if s.CompleteThrough() != "" {
		s.Note(data.Say("Waste \"a month\" is at the rate so far."))
	}
	byWaste := func(a, b commitment.Plan) int {
		return cmp.Or(cmp.Compare(a.Currency, b.Currency), b.Waste.Cmp(a.Waste), cmp.Compare(a.ID, b.ID))
	}
	for _, p := range slices.SortedFunc(slices.Values(plans), byWaste) {
		waste := notice.Amount(p.Waste.Div(p.Months), p.Currency)
		switch {
		case p.Months.IsZero():
		case p.IsLosing():
			loss := p.Saved.Neg().Div(p.Months).Grouped(2)
			s.Find(data.Say("%s wastes %s a month, and costs %s more than it saves.", p.ID, waste, loss))
		case p.IsUnderused():
			s.Find(data.Say("%s wastes %s a month.", p.ID, waste))
		}
	}
	if slices.ContainsFunc(plans, func(p commitment.Plan) bool { return p.IsLosing() || p.IsUnderused() }) {
		s.Note(data.Say("Give an idle plan work that it covers, or do not renew it."))
	}
}

// HourlyUse returns the utilisation of each hour of each day, by YYYY-MM-DD, of
// the plans that a reserved report selects.
func HourlyUse(r data.Reader, q Query) (map[string]*[24]Cell, Status) {
	q.By = []query.Dimension{query.Hour}
	q, _ = q.honoured()
	s := q.scope(r)
	parts := commitment.Usage(s, q.question(), q.resources())
	if parts == nil {
		return nil, statusOf(s.Status)
	}
	days := map[string]*[24]Cell{}
	for _, hour := range commitment.Hours(parts) {
		date := hour.Start.Format(time.DateOnly)
		if days[date] == nil {
			days[date] = new([24]Cell)
		}
		days[date][hour.Start.Hour()] = cellOf(hour.Utilisation)
	}
	return days, statusOf(s.Status)
}

func planVocabulary(a scope.Account, q Query) []*data.Table {
	var tables []*data.Table
	for _, resource := range q.resources() {
		tables = append(tables, commitment.MonthUsage(a, ask.Question{}, resource, q.Span.Last).Table)
	}
	return tables
}
