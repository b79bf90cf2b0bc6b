package demo

import (
	"net/url"
	"slices"
	"sync"
	"time"
)

// Call is a request that the server received.
type Call struct {
	Operation string
	Params    url.Values // from where the operation takes them: the query or the form
	Host      string
	At        time.Time
	Code      string // the error code, where the call was refused
	Throttled bool
	Fault     Fault
}

const callsKept = 20_000

type callLog struct {
	mu    sync.Mutex
	calls []Call
}

// Calls returns the latest 20,000 calls, oldest first.
func (s *Server) Calls() []Call {
	s.log.mu.Lock()
	defer s.log.mu.Unlock()
	return slices.Clone(s.log.calls)
}

func (l *callLog) add(call Call) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.calls) == callsKept {
		l.calls = l.calls[1:]
	}
	l.calls = append(l.calls, call)
}
