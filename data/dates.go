package data

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/width"
)

// Date is a calendar day in BillingZone, counted so that d+1 is the next.
// The zero value means "no day".
type Date int

const (
	daysInWeek   = 7
	secondsInDay = 24 * 60 * 60
	maxDates     = 3653 // ten years
)

// DateOf returns the billing day that holds the instant.
func DateOf(t time.Time) Date {
	_, offset := t.In(BillingZone).Zone()
	return Date((t.Unix() + int64(offset)) / secondsInDay)
}

// Start returns the day's first instant.
func (d Date) Start() time.Time { return NewMonth(1970, time.January).Day(int(d) + 1) }

// Month returns the month that the day is in.
func (d Date) Month() Month { return MonthOf(d.Start()) }

// Day returns the day of the month, counted from 1.
func (d Date) Day() int { return d.Start().Day() }

// Monday returns the first day of the day's week.
func (d Date) Monday() Date {
	return d - Date(d.Start().Weekday()+daysInWeek-time.Monday)%daysInWeek
}

// String returns YYYY-MM-DD.
func (d Date) String() string { return d.Start().Format(time.DateOnly) }

// ParseDate reads 2026-03-09, 2026-3-9, 20260309, 2026/03/09 and 2026年3月9日.
func ParseDate(text string) (Date, error) {
	for _, layout := range []string{"2006-1-2", "2006/1/2", "20060102", "2006年1月2日"} {
		day, err := time.ParseInLocation(layout, strings.TrimSpace(width.Fold.String(text)), BillingZone)
		if err == nil {
			return DateOf(day), nil
		}
	}
	return 0, errNoDates(text)
}

func errNoDates(text string) error {
	return Fail(BadInput, Say("%s is not a day.", strconv.Quote(text)),
		Say("Write it as 2026-03-09, 2026-03-09..2026-04-05, 7d or last-week."))
}

// Dates is a run of days, both ends included. The zero value means "whole months".
type Dates struct{ First, Last Date }

var (
	countOfDays = regexp.MustCompile(`^(\d{1,9})\s*(?:d|天)$`)
	likeDates   = regexp.MustCompile(`\d[-/月]\d{1,2}[-/]\d|\d{8}|\d\s*[d天日]|week`)
	dayOfMonth  = regexp.MustCompile(`^\d{1,2}$`)
)

// ParseDates reads a day, FIRST..LAST, "last-week", or a count of complete days such as 7d.
// LAST may be just a day of FIRST's month.
func ParseDates(text string, now time.Time) (Dates, error) {
	dates, err := readDates(strings.ToLower(strings.TrimSpace(width.Narrow.String(text))), now)
	switch {
	case err != nil:
		return Dates{}, err
	case dates.First > dates.Last:
		return Dates{}, errBackwards(text, Dates{dates.Last, dates.First}.String())
	case dates.Len() > maxDates:
		return Dates{}, errTooLong(text)
	case dates.First.Month().Year() < firstYear:
		return Dates{}, errNoDates(text)
	}
	return dates, nil
}

func readDates(text string, now time.Time) (Dates, error) {
	if text == "last-week" || text == "上周" {
		monday := DateOf(now).Monday()
		return Dates{monday - daysInWeek, monday - 1}, nil
	}
	if parts := countOfDays.FindStringSubmatch(text); parts != nil {
		count, _ := strconv.Atoi(parts[1])
		if count == 0 {
			return Dates{}, errNoDates(text)
		}
		last := DateOf(Instances.ExtentAt(now).CompleteUntil) - 1
		return Dates{last - Date(count) + 1, last}, nil
	}
	from, to, isRange := strings.Cut(text, "..")
	first, err := ParseDate(from)
	if err != nil || !isRange {
		return Dates{first, first}, err
	}
	if to = strings.TrimSpace(to); dayOfMonth.MatchString(to) {
		to = first.Month().String() + "-" + to
	}
	last, err := ParseDate(to)
	return Dates{first, last}, err
}

// IsZero reports that there are no days.
func (d Dates) IsZero() bool { return d == Dates{} }

// Len returns the number of days.
func (d Dates) Len() int {
	if d.IsZero() {
		return 0
	}
	return int(d.Last-d.First) + 1
}

// Span returns the months that the days are in.
func (d Dates) Span() Span { return Span{d.First.Month(), d.Last.Month()} }

// Within returns the days that the other run has too, which may be none.
func (d Dates) Within(other Dates) Dates {
	both := Dates{max(d.First, other.First), min(d.Last, other.Last)}
	if both.First > both.Last {
		return Dates{}
	}
	return both
}

// Shifted returns the run so many days later.
func (d Dates) Shifted(days int) Dates { return Dates{d.First + Date(days), d.Last + Date(days)} }

// String returns what ParseDates reads, or "" for no days.
func (d Dates) String() string {
	switch {
	case d.IsZero():
		return ""
	case d.First == d.Last:
		return d.Last.String()
	}
	return d.First.String() + ".." + d.Last.String()
}

// Dates returns every day of the span.
func (s Span) Dates() Dates { return Dates{DateOf(s.First.Day(1)), DateOf((s.Last + 1).Day(0))} }

// ParsePeriod reads what ParseSpan or ParseDates does. Days come with the span that they are in.
func ParsePeriod(text string, now time.Time) (Span, Dates, error) {
	span, err := ParseSpan(text, now)
	if err == nil {
		return span, Dates{}, nil
	}
	dates, ofDates := ParseDates(text, now)
	switch {
	case ofDates == nil:
		return dates.Span(), dates, nil
	case likeDates.MatchString(text):
		err = ofDates
	}
	return Span{}, Dates{}, err
}
