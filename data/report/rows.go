package report

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// cheapest returns the smallest request whose rows have everything that the
// query groups or filters by.
func (q Query) cheapest(month data.Month, daily bool) data.Request {
	used := q.used()
	// A word, or an amount outside the bill, is about instances.
	coarse := !slices.ContainsFunc(q.Filter, func(t query.Term) bool { return t.IsWord() || t.IsAmount() && q.Kind != Bill })
	within := func(available ...query.Dimension) bool {
		return coarse && !slices.ContainsFunc(used, func(d query.Dimension) bool { return !slices.Contains(available, d) })
	}
	request := data.Request{Set: data.Instances, Month: month}
	if daily || slices.Contains(used, query.Day) {
		request.Period = data.Daily
	}
	switch {
	case q.readsAmortized():
		request = data.Request{Set: data.Amortized, Month: month}
	case slices.Contains(used, query.SplitItem):
		request.Set = data.SplitItems
	case slices.Contains(used, query.Item):
		request.Set = data.Items
	case request.Period == data.Daily && within(query.Product, query.Account, query.Subscription, query.Day, query.Month, query.Currency):
		request.Set = data.AccountBill
	case request.Period == data.Monthly && q.Kind != Instances && within(overviewDimensions()...):
		request.Set = data.Overview
	}
	return request
}

// rows reads a request and applies the query's filter, less its amounts.
func (q Query) rows(r data.Reader, request data.Request) (query.Selection, Status) {
	snapshot := q.read(r, request)
	status, table := statusOf(snapshot), snapshot.Rows
	if table.Len() == 0 {
		return query.Selection{}, status
	}
	if !table.Has(data.Currency) && (request.Set == data.Amortized || request.Set == data.AmortizedBill) {
		var found Status
		if table, found = q.withCurrency(r, table, request.Month); found.Err != nil {
			return query.Selection{}, found
		}
		status.include(found)
	}
	for _, d := range q.used() {
		// Opening an instance asks for its owner, which may be none.
		if value, exact, _ := q.Filter.Only(d); exact && value == "" && !slices.Contains(q.By, d) {
			continue
		}
		// The API leaves out what is empty, but these are never empty.
		if !d.In(table) && (q.Files || d == query.Type || d == query.Subscription || d == query.Day) {
			return query.Selection{}, failure(q.missingColumn(string(d)))
		}
	}
	rows := query.All(table)
	if request.Set == data.Amortized && table.Texts(data.AmortizationPeriod).Distinct() > 2 {
		// No document says that rows of later months are left out.
		rows = rows.WhereText(data.AmortizationPeriod, func(period string) bool { return period <= request.Month.String() })
	}
	return rows.Match(q.Filter), status
}

func (q Query) missingColumn(name string) error {
	if q.Files {
		return data.Fail(data.Unavailable, data.Say("These files have no column for %s.", name), data.Say("Open an export that has one, or use an access key."))
	}
	return data.Fail(data.Unavailable, data.Say("The service sent no %s for these rows.", name), data.Say("Leave it out, or choose another report."))
}

// amounts returns a column that the report cannot do without.
func (q Query) amounts(t *data.Table, f data.Field, status *Status) *data.NumberColumn {
	if t.Len() > 0 && !t.Has(f) {
		*status = failure(q.missingColumn(f.String()))
	}
	return t.Numbers(f)
}

// DefaultMonth returns the current month, or the last if only that has rows.
// Until its status is complete, the month is only the likelier of the two.
func DefaultMonth(r data.Reader) (data.Month, Status) {
	current := data.MonthOf(r.Now())
	for _, month := range []data.Month{current, current - 1} {
		bill := r.Read(data.Request{Set: data.Overview, Month: month}, data.Want{})
		switch status := statusOf(bill); {
		case bill.Rows.Len() > 0:
			return month, Status{}
		case status.isOutOfReach():
			return current, Status{}
		case bill.Loading || !bill.Complete:
			status.incomplete = true
			return month, status
		}
	}
	return current, Status{}
}
