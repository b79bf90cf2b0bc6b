package loader

import (
	"cmp"
	"time"

	"github.com/alicost/alicost/data"
)

const (
	// defaultLife serves a data set that states none. Without it, rows would be due
	// as they arrive.
	defaultLife = time.Hour
	// clockTolerance is how far in the future a fetch may lie before its clock is
	// taken to have been wrong.
	clockTolerance = time.Hour
)

// freshness says what to do with the rows of a request.
type freshness uint8

const (
	fresh freshness = iota // serve them
	stale                  // serve them as out of date: there is no source to ask
	due                    // fetch them again
)

// fetchTimes dates some rows.
type fetchTimes struct {
	began time.Time // decides whether they are final
	ended time.Time // their life runs from here, so a long load is not due on arrival
}

func fetchedAt(t time.Time) fetchTimes { return fetchTimes{t, t} }

// conditions is all else that freshness depends on.
type conditions struct {
	now            time.Time
	local, offline bool
	refresh        bool // the user has asked for new rows
}

// freshnessOf is the one rule for when rows are fetched again.
func freshnessOf(request data.Request, times fetchTimes, c conditions) freshness {
	timing := request.Set.Definition().Timing
	age := c.now.Sub(times.ended)
	var expired bool
	switch {
	case c.local, hasNotBegun(request, c.now):
		return fresh
	case isPastHistory(request, c.now):
		expired = false // the service is unlikely to have them any more
	case times.began.After(c.now.Add(clockTolerance)):
		expired = true
	case request.Set.IsFinal(request.Month, times.began):
		expired = timing.FinalLife > 0 && age >= timing.FinalLife
	default:
		expired = age >= cmp.Or(timing.OpenLife, defaultLife) || hasGainedADay(request, times.began, c.now)
	}
	switch {
	case c.offline && expired:
		return stale
	case !c.offline && (expired || c.refresh):
		return due
	}
	return fresh
}

// hasGainedADay reports that the service has completed a day since. Rows from
// both sides of that midnight would not hold the same days.
func hasGainedADay(request data.Request, since, now time.Time) bool {
	completeAt := func(t time.Time) int { return request.Set.ExtentAt(t).CompleteDays(request.Month) }
	return request.Month != 0 && completeAt(now) > completeAt(since)
}
