package loader

import (
	"sync"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/pacing"
)

const (
	rowsPerPage = 300
	// longLoad is worth announcing.
	longLoad = time.Minute
	// Until pages have come for steadyAfter, the pace is taken to be the quota's.
	steadyAfter = 10 * time.Second
)

// paces measures how fast each operation's pages arrive.
type paces struct {
	mu       sync.Mutex
	arrivals map[data.Dataset][]time.Time // the latest, oldest first
}

func (p *paces) record(set data.Dataset) {
	const kept = 300
	p.mu.Lock()
	defer p.mu.Unlock()
	quota := pacing.QuotaOf(set)
	times := p.arrivals[quota]
	times = append(times, time.Now())
	p.arrivals[quota] = times[max(len(times)-kept, 0):]
}

// forget is for an operation that has nothing to do, as a pause is no slowness.
func (p *paces) forget(set data.Dataset) {
	p.mu.Lock()
	defer p.mu.Unlock()
	delete(p.arrivals, pacing.QuotaOf(set))
}

func (p *paces) pagesPerSecond(quota data.Dataset, qps float64) float64 {
	p.mu.Lock()
	defer p.mu.Unlock()
	times := p.arrivals[quota]
	if len(times) == 0 || time.Since(times[0]) < steadyAfter {
		return qps
	}
	return min(qps, float64(len(times))/time.Since(times[0]).Seconds())
}

// likeness is shared by requests of about one size: a day has nearly the rows of
// its month. It sizes a load that is still waiting for its first page.
type likeness struct {
	quota  data.Dataset
	narrow data.Narrow
}

func likenessOf(request data.Request) likeness {
	request.Day = 0
	return likeness{pacing.QuotaOf(request.Set), request.Narrow}
}

// remaining estimates the time until all that the watch reads has loaded.
// Operations have quotas of their own, so the slowest decides.
func (w *Watch) remaining() time.Duration {
	pages := map[data.Dataset]int{}
	sizes := map[likeness]int{}
	for e := range w.entries {
		if e.progress.Days == 0 {
			sizes[likenessOf(e.request)] = max(sizes[likenessOf(e.request)], e.progress.Expected)
		}
	}
	for e := range w.entries {
		want := e.wants[w]
		if e.isLoading(want) && want.Rows == 0 {
			expected := e.progress.Expected
			if expected == 0 && e.result == nil {
				expected = sizes[likenessOf(e.request)]
			}
			rows := max(expected-e.progress.Rows.Len(), 0)
			pages[pacing.QuotaOf(e.request.Set)] += (rows + rowsPerPage - 1) / rowsPerPage
		}
	}
	var longest time.Duration
	for quota, count := range pages {
		seconds := float64(count) / w.loader.paces.pagesPerSecond(quota, w.loader.options.QPS)
		longest = max(longest, time.Duration(seconds*float64(time.Second)))
	}
	return longest
}

// loadsOf counts the jobs that share a data set's quota. The mutex is held.
func (l *Loader) loadsOf(set data.Dataset) int {
	count := 0
	quota := pacing.QuotaOf(set)
	for _, e := range l.entries {
		if e.cancel != nil && pacing.QuotaOf(e.request.Set) == quota {
			count++
		}
	}
	return count
}
