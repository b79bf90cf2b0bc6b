package loader

import (
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/alicost/alicost/data"
)

// Notices returns the warnings since the last call. Rows are saved after they
// are served, so a command calls it once more after Close. Of a source's own
// notices, it returns those that came after New.
func (l *Loader) Notices() []data.Phrase {
	return append(l.options.Store.Notices(), l.notices.take(l.source)...)
}

// notices holds the loader's own warnings. Each is given once.
type notices struct {
	mu      sync.Mutex
	pending []data.Phrase
	topics  map[string]bool
	// ofSource counts the source's own notices that are no longer news.
	ofSource int
}

func (n *notices) slowService(took time.Duration) {
	n.add("slow", data.Say("The service is slow: a reply took %s seconds.", strconv.Itoa(int(took.Seconds()))))
}

func (n *notices) keptCachedRows(month data.Month) {
	n.add(month.String(), data.Say("The service no longer has all the rows for %s, so the cached ones are kept.", month.String()))
}

func (n *notices) add(topic string, notice data.Phrase) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if !n.topics[topic] {
		n.topics[topic] = true
		n.pending = append(n.pending, notice)
	}
}

func (n *notices) take(source data.Source) []data.Phrase {
	n.mu.Lock()
	defer n.mu.Unlock()
	all := noticesOf(source)
	pending := slices.Concat(n.pending, all[min(n.ofSource, len(all)):])
	n.ofSource = len(all)
	n.pending = nil
	return pending
}
