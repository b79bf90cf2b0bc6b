package billfile

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"golang.org/x/text/width"
)

// calendar is how a file writes dates that can be read in two ways.
type calendar struct {
	dayFirst bool // 01/02/2026 is in February
	from1904 bool // a workbook that counts days as old Macs did
}

var (
	clockSpelling = regexp.MustCompile(`(?i)[T ,]+(上午|下午)? ?` +
		`(\d{1,2}):(\d\d)(?::(\d\d))?(?:\.\d+)? ?` + // 23:59:59.999
		`([AP]M)? ?(Z|UTC|[+-]\d\d:?\d\d)?$`)
	dateToken    = regexp.MustCompile(`\d+|[A-Za-z]+`)
	monthAndYear = regexp.MustCompile(`^(?:` +
		`([A-Za-z]{3,9}|\d\d?月)[-/ ](\d\d|\d{4})|` + // May-26
		`(\d\d|\d{4})[-/ ]([A-Za-z]{3,9})|` + // 26-May
		`(\d\d?)[-/.](\d{4}))$`) // 5/2026
)

// parseTime reads a day, with or without a time, as exports and spreadsheets spell it.
func (c calendar) parseTime(text string) (time.Time, bool) {
	if moment, err := time.ParseInLocation(time.DateTime, text, data.BillingZone); err == nil {
		return moment, true
	}
	text = width.Fold.String(text)
	clock := clockSpelling.FindStringSubmatch(text)
	if clock == nil {
		return c.parseDay(text)
	}
	day, ok := c.parseDay(strings.TrimSuffix(text, clock[0]))
	hour, minute, second := number(clock[2]), number(clock[3]), number(clock[4])
	switch strings.ToUpper(clock[1] + clock[5]) {
	case "AM", "上午":
		hour %= 12
	case "PM", "下午":
		hour = hour%12 + 12
	}
	zone := data.BillingZone
	if offset := strings.ReplaceAll(clock[6], ":", ""); offset != "" {
		hhmm := number(offset)
		zone = time.FixedZone("", hhmm/100*3600+hhmm%100*60)
	}
	moment := time.Date(day.Year(), day.Month(), day.Day(), hour, minute, second, 0, zone)
	return moment.In(data.BillingZone), ok && hour <= 24 && minute < 60 && second < 60
}

func (c calendar) parseDay(text string) (time.Time, bool) {
	if value, ok := anyNumber(text); ok {
		if moment, ok := c.fromSerial(value); ok {
			return moment, true
		}
		for _, layout := range []string{"20060102", "2006010215", "20060102150405"} {
			if moment, err := time.ParseInLocation(layout, value.String(), data.BillingZone); err == nil {
				return moment, moment.Year() >= 2000
			}
		}
		return time.Time{}, false
	}
	tokens := dateToken.FindAllString(text, 4)
	if len(tokens) != 3 {
		return time.Time{}, false
	}
	year, month, day := tokens[2], tokens[0], tokens[1]
	switch {
	case len(tokens[0]) == 4 && number(tokens[0]) > 0:
		year, month, day = tokens[0], tokens[1], tokens[2]
	case number(tokens[0]) > 0 && (c.dayFirst || number(tokens[1]) == 0 || strings.Contains(text, tokens[0]+".")):
		month, day = day, month
	}
	m, ok := namedMonth(year, month)
	return m.Day(number(day)), ok && number(day) >= 1 && number(day) <= m.Days()
}

// fromSerial reads a spreadsheet's count of days, for the years 2000 to 2099.
func (c calendar) fromSerial(days data.Money) (time.Time, bool) {
	if c.from1904 {
		days = days.Add(data.Whole(1462))
	}
	if days.Cmp(data.Whole(36526)) < 0 || days.Cmp(data.Whole(73051)) >= 0 {
		return time.Time{}, false
	}
	seconds, _ := strconv.ParseInt(days.Times(24*60*60).Round(0).String(), 10, 64)
	epoch := time.Date(1899, time.December, 30, 0, 0, 0, 0, data.BillingZone)
	return epoch.Add(time.Duration(seconds) * time.Second), true
}

// parseMonth also reads what Excel makes of 2026-05: May-26, or the month's first day.
func (c calendar) parseMonth(text string) (data.Month, bool) {
	if month, err := data.ParseMonth(text); err == nil {
		return month, true
	}
	if value, ok := anyNumber(text); ok {
		if month, err := data.ParseMonth(value.String()); err == nil {
			return month, true
		}
	}
	if parts := monthAndYear.FindStringSubmatch(text); parts != nil {
		return namedMonth(parts[2]+parts[3]+parts[6], strings.TrimSuffix(parts[1], "月")+parts[4]+parts[5])
	}
	moment, ok := c.parseTime(text)
	return data.MonthOf(moment), ok
}

func namedMonth(year, month string) (data.Month, bool) {
	y, m := number(year), number(month)
	if len(year) == 2 && y > 0 {
		y += 2000
	}
	for named := time.January; named <= time.December; named++ {
		if len(month) >= 3 && strings.HasPrefix(strings.ToLower(named.String()), strings.ToLower(month)) {
			m = int(named)
		}
	}
	if y < 2000 || y > 9999 || m < 1 || m > 12 {
		return 0, false
	}
	return data.NewMonth(y, time.Month(m)), true
}

// number returns 0 for text that is none.
func number(text string) int {
	n, _ := strconv.Atoi(text)
	return n
}
