package scan

import (
	"cmp"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// MonthReader reads one month of one account. The part's first measure is its cost.
type MonthReader func(a scope.Account, q ask.Question, month data.Month) query.Part

// Span reads each month of the span, and keeps the units whose cost over all of it
// passes the filter's amounts. It gives the months of one account in order, and
// then those of the next.
func Span(s scope.Scope, q ask.Question, read MonthReader) []query.Part {
	return span(s, q, func(a scope.Account, q ask.Question, month data.Month) []query.Part {
		return []query.Part{read(a, q, month)}
	})
}

// Bills is Span over the smallest rows that answer the question. A month may come in several parts.
func Bills(s scope.Scope, q ask.Question, measure func(scope.Account, ask.Question, Rows) query.Part) []query.Part {
	return span(s, q, func(a scope.Account, q ask.Question, month data.Month) (parts []query.Part) {
		for _, rows := range ReadDays(a, q, Cheapest(a.Scope, q, month, data.Monthly)) {
			parts = append(parts, measure(a, q, rows))
		}
		return parts
	})
}

type partsReader func(a scope.Account, q ask.Question, month data.Month) []query.Part

func span(s scope.Scope, q ask.Question, read partsReader) []query.Part {
	parts := eachMonth(s, q, read)
	if !q.TestsAmounts() {
		return parts
	}
	whole := q
	whole.Span = cmp.Or(q.AmountSpan, q.Span)
	whole.Filter = q.Filter.ForAmounts(q.Unit)
	whole.By = nil
	if q.Unit == "" || len(parts) == 1 && readSameRows(s, q, whole) {
		for i, part := range parts {
			parts[i].Selection = part.Having(q.Filter, q.Unit, part.Measures[0])
		}
		return parts
	}
	keep := query.HavingIn(eachMonth(s, whole, read), q.Filter, q.Unit)
	for i, part := range parts {
		parts[i].Selection = keep(part.Selection)
	}
	return parts
}

func readSameRows(s scope.Scope, a, b ask.Question) bool {
	return a.Span == b.Span && a.Period() == b.Period() && len(a.Filter) == len(b.Filter) &&
		Cheapest(s, a, a.Span.Last, data.Monthly) == Cheapest(s, b, b.Span.Last, data.Monthly)
}

func eachMonth(s scope.Scope, q ask.Question, read partsReader) []query.Part {
	var parts []query.Part
	months := q.Span
	if q.Dates.IsZero() {
		months = MonthsHeld(s, q.Span)
	}
	for a := range s.Accounts(q) {
		for _, month := range months.Months() {
			// A month that is abandoned must not take the others' status with it.
			own := a.Child()
			parts = append(parts, read(own, q, month)...)
			a.Include(own.Status)
		}
	}
	return parts
}

// MonthsHeld cuts a quarter or a year in progress after the last month that files have. Any other
// span is asked for in full, and fails on a month that is missing. A span that is cut does not pass for whole.
func MonthsHeld(s scope.Scope, span data.Span) data.Span {
	const quarter, year = 3, 12
	current := data.MonthOf(s.Now())
	isOfCalendar := (span.Len() == quarter || span.Len() == year) && int(span.First)%span.Len() == 0
	if s.Source.IsLive || span.First > current || span.Last < current || span.Last == current && !isOfCalendar {
		return span
	}
	for last := current; last >= span.First; last-- {
		for _, set := range []data.Dataset{data.Overview, data.Amortized, data.PlanUsage} {
			request := data.Request{Set: set, Month: last, Resource: data.ReservedInstances}
			if data.KindOf(s.Only().Peek(request).Err) != data.Unavailable {
				return cutAfter(s, span, last)
			}
		}
	}
	return span
}

func cutAfter(s scope.Scope, span data.Span, last data.Month) data.Span {
	if last < span.Last {
		s.IsProvisional = true
		s.FirstOpenDay = ask.Earliest(s.FirstOpenDay, (last + 1).Day(1))
	}
	if last < data.MonthOf(s.Now()) {
		s.Warn(data.Say("The files end with %s, so this is not all of %s. Add later ones with --file.",
			last.String(), span.String()))
	}
	return data.Span{First: span.First, Last: last}
}

// LacksMeasure reports whether some of the rows have no column for the measure.
func LacksMeasure(parts []query.Part, measure int) bool {
	return slices.ContainsFunc(parts, func(p query.Part) bool { return len(p.Rows) > 0 && p.Measures[measure] == nil })
}

// LatestMonth returns the current month, or the last if only that has rows. While
// the scope is incomplete, the month is only the likelier of the two.
func LatestMonth(s scope.Scope) data.Month {
	current := data.MonthOf(s.Now())
	for _, month := range []data.Month{current, current - 1} {
		bills := s.Child()
		for a := range bills.Accounts(ask.Question{}) {
			a.Read(data.Request{Set: data.Overview, Month: month})
		}
		switch {
		case bills.HasRows:
			return month
		case bills.IsOutOfReach():
			return current
		case bills.Loading || !bills.Complete():
			s.Include(bills.Status)
			s.Withhold()
			return month
		}
	}
	return current
}
