package report

import (
	"slices"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// The measures of a plan's usage.
const (
	reservationMeasure = iota
	wasteMeasure
	savedMeasure
	usedMeasure
	capacityMeasure
)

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

// perResource gathers the parts of each kind of commitment. A kind that is out
// of reach is a loss rather than a failure, as long as another remains.
func (q Query) perResource(read func(data.Resource, data.Month) (query.Part, Status)) (parts []query.Part, status Status, losses []error) {
	for _, resource := range q.resources() {
		var own Status
		var ownParts []query.Part
		for _, month := range q.Span.Months() {
			part, monthStatus := read(resource, month)
			ownParts = append(ownParts, part)
			own.include(monthStatus)
		}
		// No document says how an account that cannot have savings plans is refused.
		if own.isOutOfReach() || resource == data.SavingsPlans && !own.Complete() && !own.Loading && data.IsRefusal(own.Err) {
			losses = append(losses, own.Err)
			continue
		}
		parts = append(parts, ownParts...)
		status.include(own)
	}
	if len(parts) == 0 {
		return nil, failure(losses[0]), nil
	}
	return parts, status, losses
}

// reserved ranks commitments by the money that they waste.
func reserved(r data.Reader, q Query) *Result {
	for period, d := range map[data.Period]query.Dimension{data.Daily: query.Day, data.Hourly: query.Hour} {
		if q.Period == period && !slices.Contains(q.By, d) {
			q.By = append(slices.Clone(q.By), d)
		}
	}
	if slices.Contains(q.used(), query.Hour) {
		q.Period = data.Hourly
	} else if slices.Contains(q.used(), query.Day) {
		q.Period = data.Daily
	}
	parts, status, losses := q.perResource(func(resource data.Resource, month data.Month) (query.Part, Status) {
		return q.planUsage(r, resource, month)
	})
	if parts == nil {
		return failed(q, status.Err)
	}
	groups := query.Group(parts, q.By...)
	result := grouped(q, status, groups, func(g *query.Groups) []Column {
		return []Column{
			usedShare("utilisation", data.Say("Utilisation"), g),
			sumColumn("amount", data.Say("Cost"), g, reservationMeasure),
			sumColumn("waste", data.Say("Waste"), g, wasteMeasure),
			sumColumn("saved", data.Say("Saved"), g, savedMeasure),
		}
	})
	result.Losses = losses
	if !q.By[0].IsTime() {
		result.sorted = Order{Column: "waste"}
	}
	if q.Period != data.Monthly && len(q.By) > 1 {
		result.sorted = Order{Column: string(q.By[len(q.By)-1])}
	}
	if slices.Equal(q.By, []query.Dimension{query.Plan}) {
		result.describePlans(groups, r.Now())
	}
	return result
}

// usedShare is Σ used ÷ Σ capacity. It is unknown across capacity units.
func usedShare(name string, title data.Phrase, g *query.Groups) Column {
	units := g.Uniform(data.CapacityUnit)
	return numberColumn(name, title, Ratio, func(row int) data.Money { return g.Sum(row, usedMeasure).Div(g.Sum(row, capacityMeasure)) }).
		when(func(row int) bool { return units[row] != "" && !g.Sum(row, capacityMeasure).IsZero() })
}

func (q Query) planUsage(r data.Reader, resource data.Resource, month data.Month) (query.Part, Status) {
	request := data.Request{Set: data.PlanUsage, Month: month, Period: q.Period, Resource: resource}
	cost, used, capacity := data.ReservationCost, data.DeductQuantity, data.TotalQuantity
	if resource == data.SavingsPlans {
		request.Set, request.Resource = data.SavingsUsage, ""
		cost, used, capacity = data.PoolValue, data.DeductValue, data.PoolValue
	}
	snapshot := r.Read(request, q.want())
	t := asPlanRows(snapshot.Rows, resource)
	rows := query.All(t).Match(q.Filter).Having(q.Filter, query.Plan, t.Numbers(cost))
	usedAmounts := t.Numbers(used)
	if !t.Has(used) {
		usedAmounts = rows.Derive(func(row int) data.Money { return t.Number(capacity, row).Mul(t.Number(data.UsagePercentage, row)) })
	}
	status := statusOf(snapshot)
	if !t.Has(used) || !t.Has(capacity) {
		q.amounts(t, data.UsagePercentage, &status)
	}
	waste := rows.Derive(func(row int) data.Money {
		if all := t.Number(capacity, row); !all.IsZero() {
			return t.Number(cost, row).Scale(all.Sub(usedAmounts.At(row)), all)
		}
		return t.Number(cost, row).Mul(data.Whole(1).Sub(t.Number(data.UsagePercentage, row)))
	})
	return query.Part{Selection: rows, Measures: []*data.NumberColumn{t.Numbers(cost), waste, t.Numbers(data.SavedCost), usedAmounts, t.Numbers(capacity)}}, status
}

// asPlanRows gives all kinds of commitment the same fields for plan, spec, time
// and unit.
func asPlanRows(t *data.Table, resource data.Resource) *data.Table {
	if t.Len() == 0 {
		return nil
	}
	if resource == data.SavingsPlans {
		t = t.WithText(data.ResourceInstanceID, t.Texts(data.InstanceID)).WithText(data.StartTime, t.Texts(data.StartPeriod)).
			WithText(data.InstanceSpec, t.Texts(data.PlanType))
	}
	var added data.Builder
	for row := range t.Len() {
		start := t.Text(data.StartTime, row)
		added.SetText(data.BillingDate, start[:min(len(start), len(time.DateOnly))])
		added.SetText(data.BizType, string(resource))
		// Kinds never share a unit, even where the service names none.
		if unit := t.Text(data.CapacityUnit, row); unit != "" {
			added.SetText(data.CapacityUnit, unit)
		} else {
			added.SetText(data.CapacityUnit, string(resource))
		}
		added.EndRow()
	}
	columns := added.Table()
	for _, f := range columns.Fields() {
		t = t.WithText(f, columns.Texts(f))
	}
	return t
}

// describePlans adds each plan's kind and verdict, and words the poor ones.
func (r *Result) describePlans(g *query.Groups, now time.Time) {
	utilisation := r.Columns[r.Column("utilisation")]
	verdict := func(row int) (string, data.Phrase) {
		switch used := utilisation.cell(row); {
		case g.Sum(row, savedMeasure).Sign() < 0:
			return "losing", data.Say("! loses")
		case used.Known && used.Number.Cmp(data.MustMoney("0.8")) < 0:
			return "underused", data.Say("underused")
		}
		return "", data.Phrase{}
	}
	kinds := g.Uniform(data.BizType)
	r.add(codeColumn("verdict", data.Say("Verdict"), verdict).detail(), sampled(query.Spec, g), sampled(query.Region, g),
		codeColumn("resource", data.Say("Kind"), func(row int) (string, data.Phrase) {
			return kinds[row], ResourceTitle(data.Resource(kinds[row]))
		}).detail())
	if !r.Status.Complete() {
		return
	}
	months := monthsElapsed(r.Query.Span, now)
	if r.Query.Span.Last == data.MonthOf(now) {
		r.Notes = append(r.Notes, data.Say("Waste \"a month\" is at the rate so far."))
	}
	rows := query.Sequence(g.Len())
	slices.SortFunc(rows, func(a, b int32) int { return g.Sum(int(b), wasteMeasure).Cmp(g.Sum(int(a), wasteMeasure)) })
	for _, row := range rows {
		row := int(row)
		plan, loss := g.Key(row, 0), inWords(g.Sum(row, wasteMeasure).Div(months), g.Currency(row))
		switch code, _ := verdict(row); code {
		case "losing":
			r.Findings = append(r.Findings, data.Say("%s wastes %s a month, and costs %s more than it saves.", plan, loss, g.Sum(row, savedMeasure).Neg().Div(months).Grouped(2)))
		case "underused":
			r.Findings = append(r.Findings, data.Say("%s wastes %s a month.", plan, loss))
		}
	}
}

// monthsElapsed counts an open month by the share of it that has passed.
func monthsElapsed(span data.Span, now time.Time) data.Money {
	var months data.Money
	for _, month := range span.Months() {
		length := int64(month.Days() * 24)
		passed := min(max(int64(now.Sub(month.Day(1)).Hours()), 0), length)
		months = months.Add(data.Whole(passed).Div(data.Whole(length)))
	}
	return months
}
