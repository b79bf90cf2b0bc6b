package billfile

import (
	"cmp"
	"time"

	"github.com/alicost/alicost/data"
)

// focusTime is a time, and the offset that it was written with.
type focusTime struct {
	instant time.Time
	offset  time.Duration
}

// billingPeriod is a month, and the offset of the clock by which its provider counts.
type billingPeriod struct {
	month  string
	offset time.Duration
}

// periodBeginning finds the zone in which the start is a month's first midnight:
// 2026-10-31T16:00:00Z begins November in UTC+8.
func periodBeginning(start focusTime) billingPeriod {
	const easternmost = 14 * time.Hour
	midnight := start.instant.Add(easternmost).Truncate(24 * time.Hour)
	if midnight.Day() != 1 {
		return billingPeriod{start.instant.Add(start.offset).Format("2006-01"), start.offset}
	}
	return billingPeriod{midnight.Format("2006-01"), midnight.Sub(start.instant)}
}

// makesWholeMonths reports that each billing period lasts a month or, if it has no end, begins one.
func (d *draft) makesWholeMonths(c calendar) bool {
	starts, ends := d.texts[periodStart], d.texts[periodEnd]
	seen := map[[2]uint32]bool{}
	for row := range d.rows() {
		period := [2]uint32{starts.Code(row), ends.Code(row)}
		if period[0] == 0 || seen[period] {
			continue
		}
		seen[period] = true
		start, _ := c.parseFocusTime(starts.At(row))
		end, hasEnd := c.parseFocusTime(ends.At(row))
		if hasEnd && !end.instant.Equal(start.instant.AddDate(0, 1, 0)) || !hasEnd && start.instant.Day() != 1 {
			return false
		}
	}
	return true
}

// localizeFocusTimes gives rows the month and the times of their provider's own clock.
func (d *draft) localizeFocusTimes() error {
	c, err := d.calendar()
	if err != nil {
		return err
	}
	times := map[data.Field][]focusTime{}
	for _, f := range []data.Field{periodStart, data.UsageStartTime, data.UsageEndTime} {
		times[f], err = d.focusTimes(c, f)
		if err != nil {
			return err
		}
	}
	periods := d.texts[periodStart]
	beginnings := make([]billingPeriod, periods.Distinct())
	for code := 1; code < len(beginnings); code++ {
		beginnings[code] = periodBeginning(times[periodStart][code])
	}
	for _, f := range []data.Field{data.UsageStartTime, data.UsageEndTime} {
		d.localize(f, times[f], beginnings)
	}
	stated := d.texts[data.BillingCycle]
	starts := d.texts[data.UsageStartTime]
	d.deriveFrom(data.BillingCycle, func(row int) string {
		return cmp.Or(stated.At(row), beginnings[periods.Code(row)].month, prefix(starts.At(row), monthLength))
	}, stated, periods, starts)
	delete(d.texts, periodStart)
	delete(d.texts, periodEnd)
	return nil
}

// focusTimes returns the time for each code of a column.
func (d *draft) focusTimes(c calendar, f data.Field) ([]focusTime, error) {
	times := []focusTime{{}}
	for _, text := range values(d.texts[f]) {
		moment, ok := c.parseFocusTime(text)
		if !ok {
			cause := data.Say("%s: %s in %s is not a date.", d.placeOf(d.find(f, text)).String(), excerpt(text), focusNames[f])
			return nil, data.Fail(data.Failed, cause, data.Say("Write times like 2026-05-13T08:00:00Z."))
		}
		times = append(times, moment)
	}
	return times, nil
}

// parseFocusTime takes a time without a zone for UTC, as FOCUS lays down.
func (c calendar) parseFocusTime(text string) (focusTime, bool) {
	for _, layout := range []string{time.RFC3339, time.DateTime, "2006-01-02 15:04:05Z07:00", "2006-01-02 15:04:05Z07"} {
		if moment, err := time.Parse(layout, text); err == nil {
			_, seconds := moment.Zone()
			return focusTime{moment.UTC(), time.Duration(seconds) * time.Second}, moment.Year() >= 2000
		}
	}
	moment, ok := c.parseTime(text)
	if clock := clockSpelling.FindStringSubmatch(text); clock == nil || clock[6] == "" {
		_, seconds := moment.Zone()
		moment = moment.Add(time.Duration(seconds) * time.Second)
	}
	return focusTime{instant: moment.UTC()}, ok
}

func (d *draft) localize(f data.Field, times []focusTime, beginnings []billingPeriod) {
	column := d.texts[f]
	if column == nil {
		return
	}
	periods := d.texts[periodStart]
	written := map[[2]uint32]string{}
	d.deriveFrom(f, func(row int) string {
		code := column.Code(row)
		period := periods.Code(row)
		text, seen := written[[2]uint32{code, period}]
		if seen || code == 0 {
			return text
		}
		offset := beginnings[period].offset
		if period == 0 {
			offset = times[code].offset
		}
		text = times[code].instant.Add(offset).Format(time.DateTime)
		written[[2]uint32{code, period}] = text
		return text
	}, column, periods)
}
