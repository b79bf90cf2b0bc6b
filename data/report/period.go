package report

import (
	"slices"
	"strconv"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// When names the query's days or, where it has none, its months.
func (q Query) When() string { return ask.PeriodName(q.Span, q.Dates) }

// Times lists the days, weeks, months or quarters of the query's period, in order.
func (q Query) Times(d query.Dimension) (keys []string) {
	for _, date := range (ask.Question{Span: q.Span, Dates: q.Dates}).Days() {
		keys = append(keys, d.KeyOn(date))
	}
	return slices.Compact(keys)
}

// inMonth returns the query for the part of its period that is in one month.
func (q Query) inMonth(month data.Month) Query {
	q.Span = data.Only(month)
	q.Dates = q.Dates.Within(q.Span.Dates())
	return q
}

func (q Query) needsDays() bool {
	return q.Day > 0 || !q.Dates.IsZero() || !q.AgainstDates.IsZero() || slices.ContainsFunc(q.By, query.Dimension.NeedsDays)
}

// honouredPeriod gives whole months to a report that has no days, and the last of them to one without ranges.
func (q Query) honouredPeriod() (Query, []data.Phrase) {
	d := q.Kind.definition()
	var notes []data.Phrase
	if !q.Dates.IsZero() {
		q.Span = q.Dates.Span()
	}
	switch {
	case q.Dates.IsZero() || d.takesDates:
	case d.basis == amortizedMeasure:
		notes = append(notes, data.Say("Amortized cost has no days, so it cannot be had for %s.", q.Dates.String()))
	case q.Kind != Expiring:
		notes = append(notes, data.Say("These figures take whole months, not the days %s.", q.Dates.String()))
	}
	if !d.takesDates {
		q.Dates = data.Dates{}
	}
	if q.Span.IsRange() && q.Dates.IsZero() && !d.takesRange {
		notes = append(notes, data.Say("These figures take one month, not the range %s.", q.Span.String()))
		q.Span = data.Only(q.Span.Last)
	}
	return q, notes
}

// begunMonth gives a report of one month the current one of a range in progress, and not its last.
func (q Query) begunMonth(asked data.Span, s scope.Scope) data.Span {
	current := data.MonthOf(s.Now())
	if q.Kind.definition().takesRange || !q.Dates.IsZero() || asked.First > current || asked.Last <= current {
		return q.Span
	}
	return data.Only(current)
}

// checkHasBegun refuses days to come, which would read as days without charges.
func (q Query) checkHasBegun(s scope.Scope) error {
	if q.Dates.First <= data.DateOf(s.Now()) {
		return nil
	}
	return data.Fail(data.BadInput, data.Say("%s has not begun.", q.Dates.String()), data.Say("Choose an earlier one."))
}

// markShortTimes says which weeks, months and quarters have only some of their days here.
func (r *Result) markShortTimes(s scope.Scope) {
	if r.Query.Perspective == ByBillingMonth {
		return
	}
	for i, column := range r.Columns {
		if !column.Dimension.IsCalendar() || column.Dimension == query.Day {
			continue
		}
		labels := map[string]data.Phrase{}
		for _, short := range r.Query.question().ShortTimes(column.Dimension) {
			if short.HasBegun(s.Now()) {
				labels[short.Key] = data.Say("%s (%s/%s days)", short.Key, strconv.Itoa(short.Days), strconv.Itoa(short.Of))
				s.Note(short.Note())
			}
		}
		r.Columns[i].text = func(row int) Cell {
			cell := column.text(row)
			if label, isShort := labels[cell.Key]; isShort {
				cell.Label = label
			}
			return cell
		}
	}
}
