package loader

import (
	"errors"

	"github.com/alicost/alicost/data"
)

// A month past the service's history may be asked for again, but the rows in
// hand may be the only ones left, so a lesser answer never replaces them.

// onlyCopy returns the rows in hand, if their month has aged out.
func (j *job) onlyCopy() *result {
	if !j.hasAgedOut(j.request) {
		return nil
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.entry.result
}

// refusesMonth reports an error that may be the service's answer to a month past
// its history, as opposed to a fault or trouble with the key.
func refusesMonth(err error) bool {
	refusal, ok := errors.AsType[*data.Error](err)
	if !ok {
		return false
	}
	return refusal.Kind == data.Failed && refusal.Code != "" || refusal.Kind == data.NotEnabled || refusal.Kind == data.OutOfRange
}

// isLessThan reports whether fetched rows fall short of the only copy.
func (j *job) isLessThan(fetched *data.Table, kept *result) bool {
	if fetched.Len() == 0 {
		return true
	}
	return kept.final && fetched.Len() < countMatching(j.request, kept.Rows)
}

// countMatching counts the rows that a request, which may be narrowed, asks for.
func countMatching(request data.Request, rows *data.Table) int {
	if request == request.Whole() {
		return rows.Len()
	}
	count := 0
	date := request.Month.Date(request.Day)
	for row := range rows.Len() {
		isOfDay := request.Day == 0 || agrees(date, rows.Text(data.BillingDate, row))
		isOfInstance := request.Instance == "" || request.Instance == rows.Text(data.InstanceID, row)
		if isOfDay && isOfInstance && holds(request.Narrow, rows, row) {
			count++
		}
	}
	return count
}

// keepOnlyCopy ends a refresh with the rows that it began with.
func (j *job) keepOnlyCopy() {
	j.load = nil
	j.update(func(s *state) {
		*s = state{result: s.result}
		j.entry.forced = false
		j.fetched[j.request] = true
		j.notices.keptCachedRows(j.request.Month)
	})
}
