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

var monthSpelling = regexp.MustCompile(`^(\d{4})(?:(\d{2})|\s*[-/.年]\s*(\d{1,2})\s*月?)$`)

// ParseMonth reads 2026-03, 2026-3, 202603, 2026/03, 2026.3 and 2026年3月.
func ParseMonth(text string) (Month, error) {
	if parts := monthSpelling.FindStringSubmatch(strings.TrimSpace(width.Narrow.String(text))); parts != nil {
		year, _ := strconv.Atoi(parts[1])
		month, _ := strconv.Atoi(parts[2] + parts[3])
		if year >= 2000 && month >= 1 && month <= 12 {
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

// ParseSpan reads a month or FIRST..LAST. Besides what ParseMonth reads, each
// end may be "this" or "last".
func ParseSpan(text string, now time.Time) (Span, error) {
	from, to, isRange := strings.Cut(text, "..")
	if !isRange {
		to = from
	}
	first, err := parseRelativeMonth(from, now)
	if err != nil {
		return Span{}, err
	}
	last, err := parseRelativeMonth(to, now)
	if err != nil {
		return Span{}, err
	}
	if first > last {
		forwards := Span{last, first}
		return Span{}, Fail(BadInput, Say("The range %s runs backwards.", text), Say("Write it as %s.", forwards.String()))
	}
	if last-first >= maxSpan {
		return Span{}, Fail(BadInput, Say("The range %s is longer than ten years.", text), Say("Choose a shorter one."))
	}
	return Span{first, last}, nil
}

func parseRelativeMonth(text string, now time.Time) (Month, error) {
	switch strings.ToLower(strings.TrimSpace(text)) {
	case "this", "current", "本月":
		return MonthOf(now), nil
	case "last", "上月", "上个月":
		return MonthOf(now) - 1, nil
	}
	return ParseMonth(text)
}

// Months lists the span, earliest first.
func (s Span) Months() []Month {
	months := make([]Month, 0, s.Last-s.First+1)
	for m := s.First; m <= s.Last; m++ {
		months = append(months, m)
	}
	return months
}

// IsRange reports whether the span holds more than one month.
func (s Span) IsRange() bool { return s.First != s.Last }

// String returns what ParseSpan reads.
func (s Span) String() string {
	if s.IsRange() {
		return s.First.String() + ".." + s.Last.String()
	}
	return s.Last.String()
}
