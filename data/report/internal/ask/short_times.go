package ask

import (
	"slices"
	"strconv"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// ShortTime is a week, a month or a quarter of which a question has only some days.
type ShortTime struct {
	Key      string
	Days, Of int

	dimension query.Dimension
	first     data.Date
}

// ShortTimes lists those that the period or the filter cuts short, in order.
func (q Question) ShortTimes(d query.Dimension) (all []ShortTime) {
	for _, date := range q.Days() {
		if key := d.KeyOn(date); len(all) == 0 || all[len(all)-1].Key != key {
			all = append(all, ShortTime{Key: key, Of: lengthAround(d, date), dimension: d, first: date})
		}
		all[len(all)-1].Days++
	}
	return slices.DeleteFunc(all, func(t ShortTime) bool { return t.Days == t.Of })
}

// lengthAround counts the days that share a date's key.
func lengthAround(d query.Dimension, date data.Date) int {
	first, last := date, date
	for d.KeyOn(first-1) == d.KeyOn(date) {
		first--
	}
	for d.KeyOn(last+1) == d.KeyOn(date) {
		last++
	}
	return int(last-first) + 1
}

// HasBegun reports whether any of its days has.
func (t ShortTime) HasBegun(now time.Time) bool { return t.first <= data.DateOf(now) }

// Note says so where a label is not shown.
func (t ShortTime) Note() data.Phrase {
	days, of := strconv.Itoa(t.Days), strconv.Itoa(t.Of)
	if t.dimension == query.Week {
		return data.Say("The week of %s has only %s of its %s days here.", t.Key, days, of)
	}
	return data.Say("%s has only %s of its %s days here.", t.Key, days, of)
}
