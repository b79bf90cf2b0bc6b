package loader

import (
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/paging"
)

// A month past the service's history may be asked for again, but the rows in
// hand may be the only ones left, so a lesser answer never replaces them.

func (j *job) hasAgedOut() bool { return isPastHistory(j.request, j.loader.options.Now()) }

// onlyCopy returns the rows in hand, if their month has aged out.
func (j *job) onlyCopy() *result {
	if !j.hasAgedOut() {
		return nil
	}
	return j.state().result
}

// fallsShort reports whether fetched rows are less than the only copy has.
func fallsShort(request data.Request, fetched *data.Table, onlyCopy *result) bool {
	return fetched.Len() == 0 || onlyCopy.final && fetched.Len() < countMatching(request, onlyCopy.Rows)
}

// countMatching counts the rows that a request, which may be narrowed, asks for.
func countMatching(request data.Request, rows *data.Table) int {
	if request == request.Whole() {
		return rows.Len()
	}
	count := 0
	date := request.Month.Date(request.Day)
	for row := range rows.Len() {
		// A row with no date may be of any day.
		isOfDay := request.Day == 0 || strings.HasPrefix(date, rows.Text(data.BillingDate, row))
		isOfInstance := request.Instance == "" || request.Instance == rows.Text(data.InstanceID, row)
		if isOfDay && isOfInstance && paging.Matches(request.Narrow, rows, row) {
			count++
		}
	}
	return count
}

// keepOnlyCopy ends a refresh with the rows that it began with.
func (j *job) keepOnlyCopy() {
	l := j.loader
	j.unfinished = nil
	l.notices.keptCachedRows(j.request.Month)
	l.mu.Lock()
	defer l.mu.Unlock()
	l.markRefreshed(j.entry)
	j.entry.publish(state{result: j.entry.result})
}
