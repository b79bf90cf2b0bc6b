package ledger

import (
	"time"

	"github.com/alicost/alicost/data"
)

// day counts days in the billing zone from 1 January 1970.
type day int32

const (
	never          day = 1 << 30
	secondsPerHour     = 60 * 60
	zoneHours          = 8
)

func hourOf(t time.Time) int { return int(t.Unix()/secondsPerHour) + zoneHours }

func hourStart(hour int) time.Time {
	return time.Unix(int64(hour-zoneHours)*secondsPerHour, 0).In(data.BillingZone)
}

func dayOf(t time.Time) day { return day(hourOf(t) / 24) }

func dayIn(m data.Month, n int) day { return dayOf(m.Day(n)) }

func (d day) weekday() time.Weekday { return time.Weekday((d + 4) % 7) }

// when is a day of a month counted from the current one, which is 0. The zero
// value is no date.
type when struct{ month, day int }

func (c *Company) date(w when) day {
	if w.day == 0 {
		return never
	}
	return dayIn(c.anchor+data.Month(w.month), w.day)
}

// hours is a set of the hours of one day.
type hours uint32

const allDay hours = 1<<24 - 1

func hoursBetween(from, to int) hours { return (1<<to - 1) &^ (1<<from - 1) }

// schedule says in which hours of a day a resource runs.
type schedule func(seed randomSeed, d day) hours

func always(randomSeed, day) hours { return allDay }

// nearlyAlways stops for a few hours of maintenance now and then.
func nearlyAlways(seed randomSeed, _ day) hours {
	if seed.between(0, 11) == 0 {
		return allDay &^ hoursBetween(2, 6)
	}
	return allDay
}

func officeHours(seed randomSeed, d day) hours {
	switch weekday := d.weekday(); {
	case weekday == time.Saturday && seed.between(0, 3) == 0:
		return hoursBetween(10, 17)
	case weekday == time.Saturday || weekday == time.Sunday:
		return 0
	}
	return hoursBetween(int(seed.between(7, 10)), int(seed.with(1).between(18, 23)))
}

func nightly(seed randomSeed, _ day) hours { return hoursBetween(1, int(seed.between(5, 8))) }
