package scan

import (
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/held"
	"github.com/alicost/alicost/data/internal/reach"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// ReadDays is Read that asks for a question's days one by one, where they are few of their month's.
// The service sends daily rows a day at a time anyway.
func ReadDays(a scope.Account, q ask.Question, request data.Request) []Rows {
	isOfSomeDays := !q.Dates.IsZero() || len(ask.TermsOn(q.Filter, query.Week)) > 0
	if !isOfSomeDays || request.Period != data.Daily {
		return []Rows{Read(a, q, request)}
	}
	month := request.Month
	begun := reach.Through(month.DaysBegun(a.Now()))
	wanted := q.DaysIn(month) & begun
	if wanted == 0 && q.Span.IsRange() {
		return nil
	}
	// An instance's nameless rows are found through its named ones, of any day.
	mayBeSplit := a.Source.IsMetered && request.Set != data.AccountBill && !FindsByName(a.Scope, q)
	if wanted == 0 || wanted == begun || !mayBeSplit || a.Held(request) == held.Yes {
		return []Rows{Read(a, q, request)}
	}
	own := a.Child()
	var days []Rows
	for day := range wanted.All() {
		days = append(days, ReadDay(own, q, request.Set, data.DateOf(month.Day(day))))
	}
	// While the service fails, a month from earlier can still be shown as stale.
	if own.HasFailed() && a.Held(request) != held.No {
		return []Rows{Read(a, q, request)}
	}
	a.Include(own.Status)
	return days
}

// ReadDay keeps to the day, as the answer may be that of the whole month.
func ReadDay(a scope.Account, q ask.Question, set data.Dataset, date data.Date) Rows {
	q.Dates = data.Dates{First: date, Last: date}
	return Read(a, q, DayRequest(set, date))
}

// DayRequest asks for one day's rows.
func DayRequest(set data.Dataset, date data.Date) data.Request {
	return data.Request{Set: set, Month: date.Month(), Period: data.Daily, Narrow: data.Narrow{Day: date.Day()}}
}

// StatusOf is scope.StatusOf, in which only the question's own dates count as open.
func StatusOf(q ask.Question, read data.Snapshot) *scope.Status {
	status := scope.StatusOf(read)
	if q.Dates.IsZero() || status.FirstOpenDay.IsZero() {
		return status
	}
	month := read.Request.Month
	q.Filter = nil
	status.FirstOpenDay = time.Time{}
	complete := reach.CompleteDays(read.Extent, month)
	if open := q.DaysIn(month) &^ complete; open != 0 {
		status.FirstOpenDay = month.Day((complete & reach.Through(open.First())).Last() + 1)
	}
	return status
}

// warnOfUndatedRows gives the cost that may or may not be of the question's dates.
func (s scanner) warnOfUndatedRows(rows Rows) {
	if s.q.Dates.IsZero() {
		return
	}
	terms := s.q.Filter.Without(func(t query.Term) bool { return t.Dimension.CategoryName() != "" })
	undated := rows.WhereText(data.BillingDate, func(date string) bool { return date == "" }).Match(terms)
	if len(undated.Rows) > 0 {
		s.Warn(data.Say("%s of %s has no day, and is left out. To count it, ask for the whole month.",
			describeCost(undated, s.q.Basis.Field(rows.Table), 1), rows.Request.Month.String()))
	}
}
