package query

import (
	"fmt"
	"strconv"
	"time"

	"github.com/alicost/alicost/data"
)

// A week is a coarser reading of the day's column, and a quarter of the month's.

// NeedsDays reports whether only daily rows have the dimension.
func (d Dimension) NeedsDays() bool { return d == Day || d == Week }

// KeyOn returns the day, week, month or quarter that holds a date. It is "" for other dimensions.
func (d Dimension) KeyOn(date data.Date) string {
	switch d {
	case Day:
		return date.String()
	case Week:
		return date.Monday().String()
	case Month:
		return date.Month().String()
	case Quarter:
		return quarterOf(date.Month())
	}
	return ""
}

// IsCalendar reports whether each day has one value of the dimension.
func (d Dimension) IsCalendar() bool { return d == Day || d == Week || d == Month || d == Quarter }

func quarterOf(month data.Month) string {
	return fmt.Sprintf("%04d-Q%d", month.Year(), (month.OfYear()+2)/3)
}

func weekOfText(day string) string {
	if date, err := data.ParseDate(day); err == nil {
		return Week.KeyOn(date)
	}
	return ""
}

func quarterOfText(text string) string {
	if month, err := data.ParseMonth(text); err == nil {
		return quarterOf(month)
	}
	return ""
}

// parseQuarter respells one as the rows hold it.
func parseQuarter(text string) (string, *data.Error) {
	span, err := data.ParseSpan(text, time.Time{})
	if err != nil || span.Len() != 3 || quarterOf(span.First) != quarterOf(span.Last) {
		return text, mistake(data.Say("%s is not a quarter.", strconv.Quote(text)), writeAs("2026-Q3"))
	}
	return quarterOf(span.First), nil
}
