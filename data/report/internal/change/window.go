package change

import (
	"cmp"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/reach"
	"github.com/alicost/alicost/data/report/internal/ask"
)

// Period is some whole months, or only some days of them.
type Period struct {
	Span  data.Span
	Dates data.Dates
}

func periodOfDays(dates data.Dates) Period { return Period{dates.Span(), dates} }

func (p Period) String() string { return ask.PeriodName(p.Span, p.Dates) }

func (p Period) days() data.Dates { return cmp.Or(p.Dates, p.Span.Dates()) }

// previous returns the period of the same length just before.
func (p Period) previous() Period {
	if p.Dates.IsZero() {
		return Period{Span: p.Span.Shifted(-p.Span.Len())}
	}
	return periodOfDays(p.Dates.Shifted(-p.Dates.Len()))
}

func (p Period) windows() (side Side) {
	for _, month := range p.Span.Months() {
		w := Window{Month: month}
		if days := p.Dates.Within(data.Only(month).Dates()); !days.IsZero() {
			w.First, w.Last = days.First.Day(), days.Last.Day()
		}
		side = append(side, w)
	}
	return side
}

// Window is some days of a month, or all of it.
type Window struct {
	Month       data.Month
	First, Last int // 0 for the whole month
}

func (w Window) String() string { return Side{w}.String() }

func (w Window) lastDay() int { return cmp.Or(w.Last, w.Month.Days()) }

func (w Window) date(day int) data.Date { return data.DateOf(w.Month.Day(day)) }

func (w Window) dates() data.Dates {
	return data.Dates{First: w.date(max(w.First, 1)), Last: w.date(w.lastDay())}
}

// period is that of the rows which answer the window.
func (w Window) period() data.Period {
	if w.Last == 0 {
		return data.Monthly
	}
	return data.Daily
}

func (w Window) ownDays() reach.Days {
	return reach.Through(w.lastDay()) &^ reach.Through(max(w.First-1, 0))
}

// otherDays returns the month's days outside the window, up to the given one.
func (w Window) otherDays(last int) reach.Days { return reach.Through(last) &^ w.ownDays() }

// holds reports whether a YYYY-MM-DD date is one of the window's days.
func (w Window) holds(date string) bool {
	return ask.DayOf(date) >= w.First && ask.DayOf(date) <= w.Last
}

// Side is one side of a comparison: a window for each of its months, with no day between them.
type Side []Window

func (s Side) dates() data.Dates {
	return data.Dates{First: s[0].dates().First, Last: s[len(s)-1].dates().Last}
}

// HasDays reports that the side is not of whole months.
func (s Side) HasDays() bool { return s[0].Last > 0 || s[len(s)-1].Last > 0 }

func (s Side) String() string {
	switch dates := s.dates(); {
	case !s.HasDays():
		return dates.Span().String()
	case len(s) == 1 && dates.Len() > 1:
		return dates.First.String() + ".." + dates.Last.Start().Format("02")
	default:
		return dates.String()
	}
}

// part skips some of the side's days and returns so many, or all that are left. A whole month stays one.
func (s Side) part(skipped, days int) (cut Side) {
	wanted := data.Dates{First: s.dates().First, Last: s.dates().First + data.Date(days) - 1}.Shifted(skipped)
	for _, w := range s {
		switch own := w.dates().Within(wanted); {
		case own == w.dates():
			cut = append(cut, w)
		case !own.IsZero():
			cut = append(cut, Window{w.Month, own.First.Day(), own.Last.Day()})
		}
	}
	return cut
}
