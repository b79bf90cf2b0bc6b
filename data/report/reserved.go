package report

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

func reservedReport() definition {
	return definition{
		kind: Reserved, summary: "commitments, by waste", build: reserved,
		dimensions: []query.Dimension{
			query.Plan, query.Spec, query.Region, query.Zone, query.Account, query.Payer, query.Status,
			query.Day, query.Hour, query.Month, query.Currency,
		},
		groups: true, defaultBy: []query.Dimension{query.Plan},
		takesWords: true, takesAmounts: true, unit: query.Plan, takesRange: true,
		options: []Option{periodOption(), resourceOption()},
		path:    []query.Dimension{query.Plan, query.Day, query.Hour},
		opensInto: func(result *Result, row int, q Query) Query {
			if row < len(result.plans) && result.plans[row].resource != "" {
				q.Resource = result.plans[row].resource
			}
			return q
		},
		vocabulary: planVocabulary,
		measure:    data.Say("Plan cost"), empty: noCommitments,
	}
}

func noCommitments(q Query) data.Phrase {
	return data.Say("No commitments of this kind in %s.", q.Span.String())
}

// The measures of a plan's usage, after its cost.
const (
	wasteMeasure = costMeasure + 1 + iota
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

// planRows is the usage of each kind of commitment that could be read.
type planRows struct {
	parts  []query.Part
	status Status
	losses []error
	notes  []data.Phrase
}

func (q Query) planRows(r data.Reader) planRows {
	var all planRows
	all.status = q.eachPayer(r, func(r data.Reader) Status {
		account := q.planRowsOfOne(r)
		all.parts = append(all.parts, account.parts...)
		all.losses = append(all.losses, account.losses...)
		all.notes = append(all.notes, about(r, account.notes...)...)
		return account.status
	})
	return all
}

// planRowsOfOne takes a kind that is refused as a loss rather than a failure, as
// long as the account has another.
func (q Query) planRowsOfOne(r data.Reader) planRows {
	var all planRows
	for _, resource := range q.resources() {
		parts, status := q.spanParts(r, func(r data.Reader, asked Query, month data.Month) (query.Part, Status) {
			return asked.planUsage(r, resource, month)
		})
		if status.isOutOfReach() || status.hasFailed() && isFromService(status.Err) {
			all.losses = append(all.losses, blame(r, status.Err))
			all.notes = append(all.notes, noteLeftOut(resource))
			continue
		}
		all.parts = append(all.parts, parts...)
		all.status.include(status)
	}
	if all.parts == nil {
		all.status = failure(all.losses[0])
	}
	return all
}

// isFromService tells a refusal, however it is worded, from a broken connection.
func isFromService(err error) bool {
	failure, isOurs := errors.AsType[*data.Error](err)
	return isOurs && failure.Code != ""
}

func noteLeftOut(resource data.Resource) data.Phrase {
	switch resource {
	case data.ReservedInstances:
		return data.Say("These figures leave out reserved instances.")
	case data.StorageUnits:
		return data.Say("These figures leave out storage capacity units.")
	}
	return data.Say("These figures leave out savings plans.")
}

// withPeriod makes the period and the dimensions agree.
func (q Query) withPeriod() Query {
	ofPeriod := map[data.Period]query.Dimension{data.Daily: query.Day, data.Hourly: query.Hour}[q.Period]
	if ofPeriod != "" && !slices.Contains(q.By, ofPeriod) {
		q.By = append(slices.Clone(q.By), ofPeriod)
	}
	return q
}

// period returns the longest one whose rows have all that the query uses.
func (q Query) period() data.Period {
	switch used := q.used(); {
	case slices.Contains(used, query.Hour):
		return data.Hourly
	case slices.Contains(used, query.Day):
		return data.Daily
	}
	return data.Monthly
}

// reserved ranks commitments by the money that they waste.
func reserved(r data.Reader, q Query) *Result {
	q = q.withPeriod()
	rows := q.planRows(r)
	if rows.parts == nil {
		return &Result{Query: q, Status: rows.status}
	}
	groups := query.Group(rows.parts, q.By...)
	hasSaved := !lacks(rows.parts, savedMeasure)
	result := grouped(q, rows.status, groups, func(g *query.Groups) []Column {
		return []Column{
			cellColumn(utilisationColumn, data.Say("Utilisation"), Ratio, usedShares(g)),
			sumColumn(amountColumn, data.Say("Cost"), g, costMeasure),
			sumColumn(wasteColumn, data.Say("Waste"), g, wasteMeasure),
			sumColumn("saved", data.Say("Saved"), g, savedMeasure).knownIf(hasSaved),
		}
	})
	result.HasShares = false
	result.HasChart = false
	result.Notes = rows.notes
	result.lose(rows.losses...)
	switch {
	case q.period() != data.Monthly && len(q.By) > 1:
		result.sorted = Order{Column: string(q.By[len(q.By)-1])}
	case !q.By[0].IsTime():
		result.sorted = Order{Column: wasteColumn}
	}
	if slices.Equal(q.By, []query.Dimension{query.Plan}) {
		result.describePlans(plansOf(groups, rows.parts))
		result.addPayerColumn(r, result.sampledPayer)
	}
	return result
}

// usedShares gives Σ used ÷ Σ capacity, which is unknown across capacity units.
func usedShares(g *query.Groups) func(group int) Cell {
	units := g.Uniform(data.CapacityUnit)
	return func(group int) Cell {
		if units[group] == "" {
			return Cell{}
		}
		return known(g.Sum(group, usedMeasure)).shareOf(g.Sum(group, capacityMeasure))
	}
}

func (q Query) planUsage(r data.Reader, resource data.Resource, month data.Month) (query.Part, Status) {
	request := data.Request{Set: data.PlanUsage, Month: month, Period: q.period(), Resource: resource}
	cost, used, capacity := data.ReservationCost, data.DeductQuantity, data.TotalQuantity
	if resource == data.SavingsPlans {
		request.Set = data.SavingsUsage
		request.Resource = ""
		cost, used, capacity = data.PoolValue, data.DeductValue, data.PoolValue
	}
	read := snapshot(r, request, q.want())
	t := asPlanRows(read, resource)
	rows := query.All(t).Match(q.Filter)
	status := planStatus(read, t)
	if err := q.checkDayIsHeld(r, read); err != nil {
		status = failure(err)
	}
	if !t.Has(used) || !t.Has(capacity) {
		q.amounts(t, data.UsagePercentage, &status)
	}
	usedAmounts := t.Numbers(used)
	if !t.Has(used) {
		usedAmounts = rows.Derive(func(row int) data.Money {
			return t.Number(capacity, row).Mul(t.Number(data.UsagePercentage, row))
		})
	}
	waste := rows.Derive(func(row int) data.Money {
		if all := t.Number(capacity, row); !all.IsZero() {
			return t.Number(cost, row).Scale(all.Sub(usedAmounts.At(row)), all)
		}
		return t.Number(cost, row).Mul(data.Whole(1).Sub(t.Number(data.UsagePercentage, row)))
	})
	measures := []*data.NumberColumn{t.Numbers(cost), waste, t.Numbers(data.SavedCost), usedAmounts, t.Numbers(capacity)}
	return query.Part{Selection: rows, Measures: measures}, status
}

// planStatus also warns of rows that do not fit the month, as no document says in
// which zone the service reads the times that it is sent.
func planStatus(read data.Snapshot, t *data.Table) Status {
	status := statusOf(read)
	month := read.Request.Month
	times := slices.Concat(timesIn(t, data.StartTime), timesIn(t, data.EndTime))
	if len(times) == 0 {
		return status
	}
	first := slices.MinFunc(times, time.Time.Compare)
	last := slices.MaxFunc(times, time.Time.Compare)
	_, offset := first.Zone()
	switch {
	case first.Before(month.Day(1)) || last.After((month + 1).Day(1)):
		status.warn(data.Say("The service sent plan usage from outside %s, so these figures may be shifted.", month.String()))
	case read.Complete && first.Equal(month.Day(1).Add(time.Duration(offset)*time.Second)):
		status.warn(data.Say("The plan usage of %s begins at midnight UTC, so its first hours may be missing.", month.String()))
	}
	return status
}

// timesIn returns the distinct times of a field.
func timesIn(t *data.Table, f data.Field) []time.Time {
	var all []time.Time
	texts := t.Texts(f)
	for code := range texts.Distinct() {
		if at, ok := parseTime(texts.Value(uint32(code))); ok {
			all = append(all, at)
		}
	}
	return all
}

func parseTime(text string) (time.Time, bool) {
	at, err := time.ParseInLocation(time.DateTime, text, data.BillingZone)
	return at, err == nil
}

// asPlanRows gives all kinds of commitment the same fields for plan, spec, time
// and unit. The usage times become those that a row can have counted.
func asPlanRows(read data.Snapshot, resource data.Resource) *data.Table {
	t := read.Rows
	if t.Len() == 0 {
		return nil
	}
	if resource == data.SavingsPlans {
		for to, from := range map[data.Field]data.Field{
			data.ResourceInstanceID: data.InstanceID, data.InstanceSpec: data.PlanType,
			data.StartTime: data.StartPeriod, data.EndTime: data.EndPeriod,
		} {
			t = t.WithText(to, t.Texts(from))
		}
	}
	month := read.Request.Month
	monthStart := month.Day(1).Format(time.DateTime)
	reach := earliest((month + 1).Day(1), read.Extent.AsOf).In(data.BillingZone).Format(time.DateTime)
	var added data.Builder
	for row := range t.Len() {
		start := t.Text(data.StartTime, row)
		added.SetText(data.BillingDate, start[:min(len(start), len(time.DateOnly))])
		added.SetText(data.BizType, string(resource))
		// Kinds never share a unit, even where the service names none.
		added.SetText(data.CapacityUnit, cmp.Or(t.Text(data.CapacityUnit, row), string(resource)))
		added.SetText(data.UsageStartTime, max(start, monthStart))
		added.SetText(data.UsageEndTime, min(cmp.Or(t.Text(data.EndTime, row), reach), reach))
		added.EndRow()
	}
	return withTexts(t, added.Table())
}

func planVocabulary(r data.Reader, q Query) []*data.Table {
	q.Filter = nil
	q.By = nil
	var tables []*data.Table
	for _, resource := range q.resources() {
		part, _ := q.planUsage(r, resource, q.Span.Last)
		tables = append(tables, part.Table)
	}
	return tables
}
