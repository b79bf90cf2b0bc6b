package data

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/width"
)

// BillingZone is UTC+8, in which both sites cut days and months.
var BillingZone = time.FixedZone("UTC+8", 8*60*60)

// Month is a calendar month in BillingZone, counted so that m+1 is the next.
// The zero value means "no month".
type Month int

// NewMonth returns the given month of the given year.
func NewMonth(year int, month time.Month) Month { return Month(year*12 + int(month) - 1) }

// MonthOf returns the billing month that holds the instant.
func MonthOf(t time.Time) Month {
	t = t.In(BillingZone)
	return NewMonth(t.Year(), t.Month())
}

// Year returns the calendar year.
func (m Month) Year() int { return int(m) / 12 }

// OfYear returns January to December.
func (m Month) OfYear() time.Month { return time.Month(m%12 + 1) }

// Day returns the first instant of the given day, counted from 1.
func (m Month) Day(day int) time.Time {
	return time.Date(m.Year(), m.OfYear(), day, 0, 0, 0, 0, BillingZone)
}

// Date returns the given day as YYYY-MM-DD.
func (m Month) Date(day int) string { return m.Day(day).Format(time.DateOnly) }

// Days returns the length of the month.
func (m Month) Days() int { return (m + 1).Day(0).Day() }

// DaysBegun returns how many of the month's days have begun by now.
func (m Month) DaysBegun(now time.Time) int {
	switch current := MonthOf(now); {
	case m < current:
		return m.Days()
	case m == current:
		return now.In(BillingZone).Day()
	default:
		return 0
	}
}

// String returns YYYY-MM.
func (m Month) String() string { return fmt.Sprintf("%04d-%02d", m.Year(), m.OfYear()) }

const firstYear = 2000

var monthSpelling = regexp.MustCompile(`^(\d{4})(?:(\d{2})|\s*[-/.年]\s*(\d{1,2})\s*月?)$`)

// ParseMonth reads 2026-03, 2026-3, 202603, 2026/03, 2026.3 and 2026年3月.
func ParseMonth(text string) (Month, error) {
	if parts := monthSpelling.FindStringSubmatch(strings.TrimSpace(width.Narrow.String(text))); parts != nil {
		year, _ := strconv.Atoi(parts[1])
		month, _ := strconv.Atoi(parts[2] + parts[3])
		if year >= firstYear && month >= 1 && month <= 12 {
			return NewMonth(year, time.Month(month)), nil
		}
	}
	return 0, Fail(BadInput, Say("%s is not a month.", strconv.Quote(text)),
		Say("Write it as 2026-03, 202603, 2026/03 or 2026年3月."))
}

// Span is a run of months, both ends included. The zero value means "the
// default month".
type Span struct{ First, Last Month }

const maxSpan = 120

// Only returns the span of one month.
func Only(m Month) Span { return Span{m, m} }

// ParseSpan reads a month, a quarter such as 2026-Q3, a year, or FIRST..LAST of those.
// "this" and "last" are months, and "ytd" is the current year.
func ParseSpan(text string, now time.Time) (Span, error) {
	from, to, isRange := strings.Cut(text, "..")
	if !isRange {
		to = from
	}
	start, err := parseMonths(from, now)
	if err != nil {
		return Span{}, err
	}
	end, err := parseMonths(to, now)
	switch {
	case err != nil:
		return Span{}, err
	case start.First > end.Last:
		return Span{}, errBackwards(text, Span{end.First, start.Last}.String())
	case end.Last-start.First >= maxSpan:
		return Span{}, errTooLong(text)
	}
	return Span{start.First, end.Last}, nil
}

func errBackwards(text, forwards string) error {
	return Fail(BadInput, Say("The range %s runs backwards.", text), Say("Write it as %s.", forwards))
}

func errTooLong(text string) error {
	return Fail(BadInput, Say("The range %s is longer than ten years.", text), Say("Choose a shorter one."))
}

var (
	yearSpelling    = regexp.MustCompile(`^(2\d{3})\s*年?$`)
	quarterSpelling = regexp.MustCompile(`^(2\d{3})\s*[-/年]?\s*q([1-4])$`)
)

func yearSpan(year int) Span {
	return Span{NewMonth(year, time.January), NewMonth(year, time.December)}
}

func parseMonths(typed string, now time.Time) (Span, error) {
	text := strings.ToLower(strings.TrimSpace(width.Narrow.String(typed)))
	switch text {
	case "this", "current", "本月":
		return Only(MonthOf(now)), nil
	case "last", "上月", "上个月":
		return Only(MonthOf(now) - 1), nil
	case "ytd", "今年":
		return yearSpan(MonthOf(now).Year()), nil
	}
	if parts := yearSpelling.FindStringSubmatch(text); parts != nil {
		year, _ := strconv.Atoi(parts[1])
		return yearSpan(year), nil
	}
	if parts := quarterSpelling.FindStringSubmatch(text); parts != nil {
		year, _ := strconv.Atoi(parts[1])
		quarter, _ := strconv.Atoi(parts[2])
		last := NewMonth(year, time.Month(3*quarter))
		return Span{last - 2, last}, nil
	}
	month, err := ParseMonth(typed)
	if err == nil {
		return Only(month), nil
	}
	advice := Say("Write it as 2026-03, 202603, 2026年3月, 2026-Q3, 2026 or ytd.")
	if _, err := ParseDates(typed, now); err == nil {
		advice = Say("Days go with --dates.")
	}
	return Span{}, Fail(BadInput, Say("%s is not a month.", strconv.Quote(typed)), advice)
}

// Months lists the span, earliest first.
func (s Span) Months() []Month {
	months := make([]Month, 0, s.Last-s.First+1)
	for m := s.First; m <= s.Last; m++ {
		months = append(months, m)
	}
	return months
}

// Len returns the number of months.
func (s Span) Len() int { return int(s.Last-s.First) + 1 }

// Shifted returns the span so many months later.
func (s Span) Shifted(months int) Span { return Span{s.First + Month(months), s.Last + Month(months)} }

// IsRange reports whether the span holds more than one month.
func (s Span) IsRange() bool { return s.First != s.Last }

// String returns what ParseSpan reads.
func (s Span) String() string {
	if s.IsRange() {
		return s.First.String() + ".." + s.Last.String()
	}
	return s.Last.String()
}
