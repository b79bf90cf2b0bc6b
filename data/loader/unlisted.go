package loader

import (
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/listing"
	"github.com/alicost/alicost/data/store"
)

// The service may list only packages that have something left. One that leaves the list
// early stays among the rows, marked, so that each answer hands it on to the next.

func keepsUnlisted(request data.Request) bool { return request.Set == data.Packages }

// withUnlisted adds to a new answer the packages that the last one had, until they expire.
func withUnlisted(answer store.Result, earlier *data.Table) *data.Table {
	listed := map[string]bool{}
	for row := range answer.Rows.Len() {
		listed[answer.Rows.Text(data.InstanceID, row)] = true
	}
	// Pages that overlap lose rows, so what they lack may still be there.
	isWhole := len(listed) == answer.Rows.Len()
	var b data.Builder
	b.Append(answer.Rows)
	for row := range earlier.Len() {
		isValid := listing.Time(earlier.Text(data.ExpiryTime, row)).After(answer.Fetched) &&
			!strings.EqualFold(earlier.Text(data.Status, row), "Expired")
		if id := earlier.Text(data.InstanceID, row); isValid && !listed[id] {
			listed[id] = true
			b.CopyRow(earlier, row)
			if isWhole {
				b.SetText(data.Status, listing.Unlisted)
			}
			b.EndRow()
		}
	}
	return b.Table()
}

// latestRows returns the rows in hand or, if they are newer, those in the cache. It is nil if there are none.
func (l *Loader) latestRows(request data.Request, inHand *result) *data.Table {
	latest := inHand
	saved := l.cache.read(stored{request: request})
	if saved != nil && (latest == nil || saved.Fetched.After(latest.Fetched)) {
		latest = saved
	}
	if latest == nil {
		return nil
	}
	return latest.Rows
}

// recallUnlisted completes an answer that came before the store was open to the key, as a list names no account.
func (l *Loader) recallUnlisted(request data.Request, answer store.Result) store.Result {
	answer.Rows = withUnlisted(answer, l.latestRows(request, nil))
	l.mu.Lock()
	defer l.mu.Unlock()
	if e := l.entries[request]; e != nil && e.result != nil {
		next := e.state
		next.result = newResult(request, answer, e.result.arrived)
		e.publish(next)
	}
	return answer
}
