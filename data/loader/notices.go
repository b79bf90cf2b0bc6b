package loader

import (
	"strconv"
	"time"

	"github.com/alicost/alicost/data"
)

// slowSource is a source that can say how slow the service has been; see bss.Source.
type slowSource interface {
	SlowestReply() time.Duration
}

// notices holds the loader's own warnings, each of which is given once.
type notices struct {
	pending    []data.Phrase
	slow       bool
	keptMonths map[data.Month]bool
}

// Notices returns the warnings since the last call. Rows are saved after they
// are served, so a command calls it once more after Close.
func (l *Loader) Notices() []data.Phrase {
	stored := l.options.Store.Notices()
	l.mu.Lock()
	defer l.mu.Unlock()
	own := l.notices.pending
	l.notices.pending = nil
	return append(stored, own...)
}

// noticeSlowness follows a page that has arrived.
func (l *Loader) noticeSlowness() {
	source, ok := l.source.(slowSource)
	if !ok {
		return
	}
	slowest := source.SlowestReply()
	l.mu.Lock()
	defer l.mu.Unlock()
	if slowest == 0 || l.notices.slow {
		return
	}
	l.notices.slow = true
	seconds := strconv.Itoa(int(slowest.Seconds()))
	l.notices.pending = append(l.notices.pending, data.Say("The service is slow: a reply took %s seconds.", seconds))
}

func (n *notices) keptCachedRows(month data.Month) {
	if n.keptMonths[month] {
		return
	}
	n.keptMonths[month] = true
	n.pending = append(n.pending,
		data.Say("The service no longer has all the rows for %s, so the cached ones are kept.", month.String()))
}
