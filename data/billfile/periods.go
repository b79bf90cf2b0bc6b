package billfile

import (
	"cmp"
	"regexp"
	"slices"
	"time"

	"github.com/alicost/alicost/data"
)

var (
	monthFields = []data.Field{data.BillingCycle, data.ConsumePeriod, data.AmortizationPeriod, data.SplitBillingCycle}
	dayFields   = []data.Field{data.BillingDate, data.SplitBillingDate}
	timeFields  = []data.Field{
		data.UsageStartTime, data.UsageEndTime, data.PaymentTime,
		data.StartTime, data.EndTime, data.StartPeriod, data.EndPeriod,
	}

	yearLast = regexp.MustCompile(`^(\d\d?)[-/](\d\d?)[-/](\d{4}|\d\d)\b`)
)

const monthLength = len("2006-01")

// respellDates writes months, days and times as the API does.
func (d *draft) respellDates() error {
	c, err := d.calendar()
	if err != nil {
		return err
	}
	for _, f := range slices.Concat(monthFields, dayFields, timeFields) {
		// Nothing is filed under the other times, so an odd one may stay as it is.
		strict := !slices.Contains(timeFields, f) || f == data.StartTime || f == data.StartPeriod
		d.rewrite(f, func(text string) string {
			respelled, ok := c.respell(f, text)
			if ok {
				return respelled
			}
			if strict && err == nil {
				at := d.placeOf(d.find(f, text))
				cause := data.Say("%s: %s in %s is not a date.", at.String(), excerpt(text), f.String())
				err = data.Fail(data.Failed, cause, adviceDates())
			}
			return text
		})
	}
	return err
}

func adviceDates() data.Phrase {
	return data.Say("Write months like 2026-05 and days like 2026-05-13.")
}

func (c calendar) respell(f data.Field, text string) (string, bool) {
	if slices.Contains(monthFields, f) {
		month, ok := c.parseMonth(text)
		return month.String(), ok
	}
	moment, ok := c.parseTime(text)
	if slices.Contains(dayFields, f) {
		return moment.Format(time.DateOnly), ok
	}
	return moment.Format(time.DateTime), ok
}

// calendar works out whether 01/02/2026 has its day or its month first: from a
// day past the 12th, or else from the periods or the month that the rows are billed in.
func (d *draft) calendar() (calendar, error) {
	monthFirst, dayFirst := calendar{from1904: d.from1904}, calendar{true, d.from1904}
	var unclear data.Field
	var example string
	for _, f := range slices.Concat(monthFields, dayFields, timeFields) {
		for _, text := range values(d.texts[f]) {
			parts := yearLast.FindStringSubmatch(text)
			if parts == nil {
				continue
			}
			first, second := number(parts[1]), number(parts[2])
			// A month is written as its first day.
			isMonth := slices.Contains(monthFields, f)
			switch {
			case first == second:
			case first > 12 || isMonth && first == 1:
				return dayFirst, nil
			case second > 12 || isMonth && second == 1:
				return monthFirst, nil
			case unclear == 0:
				unclear = f
				example = text
			}
		}
	}
	if unclear == 0 {
		return monthFirst, nil
	}
	return d.calendarByBilling(unclear, example)
}

func (d *draft) calendarByBilling(unclear data.Field, example string) (calendar, error) {
	monthFirst, dayFirst := calendar{from1904: d.from1904}, calendar{true, d.from1904}
	if d.focus && d.makesWholeMonths(dayFirst) != d.makesWholeMonths(monthFirst) {
		return calendar{d.makesWholeMonths(dayFirst), d.from1904}, nil
	}
	row := d.find(unclear, example)
	billed, ok := monthFirst.parseMonth(d.texts[data.BillingCycle].At(row))
	if !ok {
		billed = d.month
	}
	for _, c := range []calendar{monthFirst, dayFirst} {
		if moment, ok := c.parseTime(example); ok && data.MonthOf(moment) == billed {
			return c, nil
		}
	}
	cause := data.Say("%s: it is unclear whether %s has the day or the month first.", d.placeOf(row).String(), excerpt(example))
	return monthFirst, data.Fail(data.Failed, cause, adviceDates())
}

// fillMonths gives every row its BillingCycle. given is the user's --month.
func (d *draft) fillMonths(set data.Dataset, given data.Month) error {
	if !set.HasMonth() {
		return nil
	}
	if set == data.Amortized {
		// In a Chinese header, 账期 is the month of the order.
		d.fillFrom(data.ConsumePeriod, data.BillingCycle)
		if d.hasValues(data.AmortizationPeriod) {
			d.texts[data.BillingCycle] = d.texts[data.AmortizationPeriod]
		}
	}
	if d.month != 0 && !d.hasValues(data.BillingCycle) {
		d.deriveFrom(data.BillingCycle, always(d.month))
	}
	for _, f := range []data.Field{data.BillingDate, data.StartTime, data.StartPeriod} {
		months := d.texts[data.BillingCycle]
		days := d.texts[f]
		if d.hasValues(f) && d.find(data.BillingCycle, "") >= 0 {
			month := func(row int) string { return cmp.Or(months.At(row), prefix(days.At(row), monthLength)) }
			d.deriveFrom(data.BillingCycle, month, months, days)
		}
	}
	if !d.hasValues(data.BillingCycle) {
		month := cmp.Or(d.onlyMonthOf(data.UsageStartTime), given, d.onlyMonthOf(data.PaymentTime))
		if month == 0 {
			cause := data.Say("%s does not say which month it is for.", d.file)
			return data.Fail(data.BadInput, cause, data.Say("Name the month with --month, as in --month 2026-05."))
		}
		d.deriveFrom(data.BillingCycle, always(month))
	}
	if row := d.find(data.BillingCycle, ""); row >= 0 {
		return data.Fail(data.Failed, data.Say("%s: the row has no billing month.", d.placeOf(row).String()), adviceOriginal())
	}
	if set == data.Amortized {
		d.fillFrom(data.AmortizationPeriod, data.BillingCycle)
	}
	return nil
}

func always(month data.Month) func(int) string {
	text := month.String()
	return func(int) string { return text }
}

func prefix(text string, length int) string { return text[:min(len(text), length)] }

// onlyMonthOf returns the month in which all times of a field lie, or 0.
func (d *draft) onlyMonthOf(f data.Field) data.Month {
	times := values(d.texts[f])
	if len(times) == 0 || prefix(slices.Min(times), monthLength) != prefix(slices.Max(times), monthLength) {
		return 0
	}
	month, _ := data.ParseMonth(prefix(times[0], monthLength))
	return month
}

// fillDays dates the lines of an hourly export, which has times but no day.
// Usage goes to the day it began, an order to the day it was paid.
func (d *draft) fillDays() {
	if d.hasValues(data.BillingDate) || !d.hasValues(data.UsageStartTime) {
		return
	}
	for _, f := range []data.Field{data.UsageStartTime, data.UsageEndTime, data.PaymentTime} {
		d.flagTexts(notATimeFormat, f, d.texts[f], isNoTime)
	}
	starts, ends := d.texts[data.UsageStartTime], d.texts[data.UsageEndTime]
	payments := d.texts[data.PaymentTime]
	months := d.texts[data.BillingCycle]
	startAt := instants(starts)
	endAt := instants(ends)
	paidAt := instants(payments)
	brief, undated := 0, 0
	original := d.texts[data.BillingDate]
	d.derive(data.BillingDate, func(row int) string {
		start, end := startAt[starts.Code(row)], endAt[ends.Code(row)]
		day := starts.At(row)
		switch {
		case start != 0 && end != 0 && end-start <= 24*60*60:
			brief++
		case paidAt[payments.Code(row)] != 0:
			day = payments.At(row)
		case start == 0:
			undated++
			return ""
		}
		return dayWithin(months.At(row), prefix(day, len(time.DateOnly)))
	})
	// Lines that mostly span weeks are a month's sums, and belong to no day.
	if undated > 0 || 2*brief < d.rows() {
		d.texts[data.BillingDate] = original
		if original == nil {
			delete(d.texts, data.BillingDate)
		}
	}
}

func isNoTime(text string) bool {
	_, err := time.Parse(time.DateTime, text)
	return err != nil
}

// instants returns the Unix time for each code of a column, or 0.
func instants(column *data.TextColumn) []int64 {
	seconds := make([]int64, column.Distinct())
	for code := range seconds {
		if moment, err := time.Parse(time.DateTime, column.Value(uint32(code))); err == nil {
			seconds[code] = moment.Unix()
		}
	}
	return seconds
}

// dayWithin moves a line that was billed late or early to its month's edge.
func dayWithin(month, day string) string {
	if day[:monthLength] == month {
		return day
	}
	billed, _ := data.ParseMonth(month)
	if day < month {
		return billed.Date(1)
	}
	return billed.Date(billed.Days())
}
