// Package commitment measures how well reserved instances, storage capacity units
// and savings plans are used, and what they leave uncovered.
package commitment

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/detail"
	"github.com/alicost/alicost/data/report/internal/figure"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// The measures of a part. Uncovered spend has no waste and no saving.
const (
	Cost = iota
	Waste
	Saved
	usedMeasure
	capacityMeasure
)

// Usage returns that of each kind of commitment that could be read, or nil.
func Usage(s scope.Scope, q ask.Question, resources []data.Resource) (parts []query.Part) {
	for a := range s.Accounts(q) {
		parts = append(parts, usageOfOne(a, q, resources)...)
	}
	return parts
}

// usageOfOne takes a kind that is refused as a loss rather than a failure, as
// long as the account has another.
func usageOfOne(a scope.Account, q ask.Question, resources []data.Resource) (all []query.Part) {
	for _, resource := range resources {
		kind := a.Child()
		parts := scan.Span(kind.Scope, q, func(a scope.Account, asked ask.Question, month data.Month) query.Part {
			return MonthUsage(a, asked, resource, month)
		})
		if kind.IsOutOfReach() || kind.HasFailed() && isFromService(kind.Err) {
			a.Lose(kind.Err)
			a.Note(noteLeftOut(resource))
			continue
		}
		all = append(all, parts...)
		a.Include(kind.Status)
	}
	if all == nil {
		a.Abandon(a.Notices.Errors(notice.Loss)[0])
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

// UsedShares gives Σ used ÷ Σ capacity, which is unknown across capacity units.
func UsedShares(g *query.Groups) func(group int) figure.Figure {
	units := g.Uniform(data.CapacityUnit)
	return func(group int) figure.Figure {
		if units[group] == "" {
			return figure.Figure{}
		}
		return figure.Known(g.Sum(group, usedMeasure)).ShareOf(g.Sum(group, capacityMeasure))
	}
}

// MonthUsage returns one month of one kind.
func MonthUsage(a scope.Account, q ask.Question, resource data.Resource, month data.Month) query.Part {
	request := data.Request{Set: data.PlanUsage, Month: month, Period: q.Period(), Resource: resource}
	cost, used, capacity := data.ReservationCost, data.DeductQuantity, data.TotalQuantity
	if resource == data.SavingsPlans {
		request.Set = data.SavingsUsage
		request.Resource = ""
		cost, used, capacity = data.PoolValue, data.DeductValue, data.PoolValue
	}
	read := a.Peek(request)
	a.Include(scan.StatusOf(q, read))
	t := asPlanRows(read, resource)
	rows := match(a, q, t, request)
	checkTimes(a, read, t)
	if err := scan.CheckDayIsHeld(a, q, read); err != nil {
		a.Abandon(err)
	}
	if !t.Has(used) || !t.Has(capacity) {
		scan.Amounts(a, q, t, data.UsagePercentage)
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
	return query.Part{Selection: rows, Measures: measures}
}

// match filters rows of plans, which differ in what they say of themselves.
func match(a scope.Account, q ask.Question, t *data.Table, request data.Request) query.Selection {
	for _, term := range q.Filter {
		isOpenedRow := ask.IsFixed(q.Filter, term.Dimension)
		if term.Dimension != "" && !isOpenedRow && t.Len() > 0 && !term.Dimension.In(t) {
			a.Warn(data.Say("The %s rows name no %s, so %s takes them to have none.",
				request.Set.String(), string(term.Dimension), term.String()))
		}
	}
	rows := q.OnDates(query.All(t)).Match(q.Filter)
	a.SeeFiltered(t, request, q.Filter, rows)
	return rows
}

// checkTimes warns of rows that do not fit the month, as no document says in
// which zone the service reads the times that it is sent.
func checkTimes(a scope.Account, read data.Snapshot, t *data.Table) {
	month := read.Request.Month
	times := slices.Concat(timesIn(t, data.StartTime), timesIn(t, data.EndTime))
	if len(times) == 0 {
		return
	}
	first := slices.MinFunc(times, time.Time.Compare)
	last := slices.MaxFunc(times, time.Time.Compare)
	_, offset := first.Zone()
	switch {
	case first.Before(month.Day(1)) || last.After((month + 1).Day(1)):
		a.Warn(data.Say("The service sent plan usage from outside %s, so these figures may be shifted.", month.String()))
	case read.Complete && first.Equal(month.Day(1).Add(time.Duration(offset)*time.Second)):
		a.Warn(data.Say("The plan usage of %s begins at midnight UTC, so its first hours may be missing.", month.String()))
	}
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
	reach := ask.Earliest((month + 1).Day(1), read.Extent.AsOf).In(data.BillingZone).Format(time.DateTime)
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
	return detail.WithTexts(t, added.Table())
}
