package demo

import (
	"fmt"
	"slices"
	"sync"
)

// Faults is a schedule of things that go wrong. Whether a page is struck depends
// on the seed and on what is asked for, not on the order of calls, so a case
// repeats even when its calls are concurrent.
type Faults struct {
	Seed       uint64
	Rate       float64  // the share of pages that are struck, 0 to 1
	Kinds      []Fault  // to choose from; none means all
	Operations []string // to strike; none means all
	// Persistent makes a struck page fail at every attempt. Otherwise it fails at
	// the first one or two, and is then served.
	Persistent bool
	Script     []ScriptedFault
}

// ScriptedFault strikes one call, if the fault can happen to that call.
type ScriptedFault struct {
	Operation  string // "" counts the calls of all operations
	Call       int    // from 1, among calls that would otherwise succeed
	Fault      Fault
	Persistent bool // and every call after it
}

type faultPlan struct {
	mu sync.Mutex
	Faults
	calls    map[string]int  // by operation, and under "" in all
	attempts map[string]int  // of pages that were struck
	expired  map[string]bool // security tokens
}

// SetFaults replaces the schedule, and counts calls from 1 again. The zero value
// heals the service.
func (s *Server) SetFaults(faults Faults) {
	f := &s.faults
	f.mu.Lock()
	defer f.mu.Unlock()
	if len(faults.Kinds) == 0 {
		faults.Kinds = AllFaults()
	}
	f.Faults = faults
	f.calls = map[string]int{}
	f.attempts = map[string]int{}
	f.expired = map[string]bool{}
}

func (p *page) identity() string { return fmt.Sprint(p.subject, "@", p.offset) }

func (f *faultPlan) choose(operation, securityToken string, p *page) Fault {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.calls[""]++
	f.calls[operation]++
	if f.expired[securityToken] {
		return KeyExpired
	}
	fault, persistent := f.scripted(operation, p)
	if fault == NoFault {
		fault = f.drawn(operation, p)
		persistent = f.Persistent
	}
	if fault == KeyExpired && persistent {
		if len(f.expired) > 0 {
			return NoFault // the key has been renewed
		}
		f.expired[securityToken] = true
	}
	return fault
}

func (f *faultPlan) scripted(operation string, p *page) (fault Fault, persistent bool) {
	for _, s := range f.Script {
		n := f.calls[s.Operation]
		if (s.Operation == "" || s.Operation == operation) && (n == s.Call || s.Persistent && n > s.Call) && s.Fault.fits(p) {
			return s.Fault, s.Persistent
		}
	}
	return NoFault, false
}

func (f *faultPlan) drawn(operation string, p *page) Fault {
	if f.Rate <= 0 || !allows(f.Operations, operation) {
		return NoFault
	}
	identity := p.identity()
	draw := digest(fmt.Sprint(f.Seed, " ", identity))
	kinds := slices.DeleteFunc(slices.Clone(f.Kinds), func(kind Fault) bool { return !kind.fits(p) })
	if float64(draw&0xffff) >= f.Rate*0x10000 || len(kinds) == 0 {
		return NoFault
	}
	f.attempts[identity]++
	if !f.Persistent && f.attempts[identity] > 1+int(draw>>16&1) {
		return NoFault
	}
	return kinds[draw>>17%uint64(len(kinds))]
}
