package assumptions

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/bss"
)

const (
	// MaxRequests is the most that Run sends.
	MaxRequests = 135

	assumedQuota = 10
	// burstSize passes the quota, so that the code for throttling shows too.
	burstSize = assumedQuota + 2
	// siteRequests is the most that a Source sends for one page: to each site, with a key and its renewal.
	siteRequests = 4

	usualGap     = 125 * time.Millisecond
	throttledGap = time.Second
	longestPause = 5 * time.Second
	// maxUnanswered is how many probes in a row may go unanswered before the rest are given up.
	maxUnanswered = 2
)

var errNotAsked = errors.New("not asked")

// prober sends probes one at a time, and each only once.
type prober struct {
	Options
	ctx context.Context
	// month is the latest that should be final, so that its rows hold still.
	month data.Month

	sent       int
	unanswered int
	gap        time.Duration
	lastSent   map[data.Dataset]time.Time
	known      map[bss.Probe]answer
	answers    []answer // of every request, in order
	burst      []answer
}

func newProber(ctx context.Context, options Options) *prober {
	p := &prober{
		Options: options, ctx: ctx, month: data.MonthOf(options.Now) - 1, gap: usualGap,
		lastSent: map[data.Dataset]time.Time{}, known: map[bss.Probe]answer{},
	}
	if !data.Overview.IsFinal(p.month, options.Now) {
		p.month--
	}
	if options.QPS > 0 {
		p.gap = max(usualGap, time.Duration(float64(time.Second)/options.QPS))
	}
	return p
}

// reach finds the account's site, or the reason why no request can succeed.
func (p *prober) reach() error {
	first := p.page(data.Overview)
	if first.hasKind(data.WrongSite, data.BadCredentials) && first.Answered {
		// Fetch moves to the other site and renews keys. The next probe shows whether that helped.
		_, _ = p.Source.Fetch(p.ctx, first.probe.Request, "")
		p.sent += siteRequests
		delete(p.known, first.probe)
		first = p.page(data.Overview)
	}
	if !first.Answered || first.hasKind(data.WrongSite, data.BadCredentials, data.ClockSkew) {
		return first.err
	}
	return nil
}

// request asks for all of a data set in the month that is examined.
func (p *prober) request(set data.Dataset) data.Request {
	request := data.Request{Set: set, Month: p.month}
	if resources := set.Definition().Resources; len(resources) > 0 {
		request.Resource = resources[0]
	}
	return request
}

// page returns the first page of a data set.
func (p *prober) page(set data.Dataset) answer { return p.pageOf(set, data.Narrow{}) }

func (p *prober) pageOf(set data.Dataset, narrow data.Narrow) answer {
	request := p.request(set)
	request.Narrow = narrow
	return p.ask(bss.Probe{Request: request})
}

// ask tries a probe once more after a fault that may pass.
func (p *prober) ask(probe bss.Probe) answer {
	if known, found := p.known[probe]; found {
		return known
	}
	got := p.sendPaced(probe)
	if got.isThrottled() {
		p.gap = max(p.gap, throttledGap)
	}
	if got.isThrottled() || got.hasKind(data.Transient) && !got.TimedOut {
		p.pause(min(got.failure().RetryAfter, longestPause))
		if again := p.sendPaced(probe); !errors.Is(again.err, errNotAsked) {
			got = again
		}
	}
	if got.Answered {
		p.unanswered = 0
	} else {
		p.unanswered++
	}
	p.known[probe] = got
	return got
}

func (p *prober) hasGivenUp() bool { return p.unanswered >= maxUnanswered || p.ctx.Err() != nil }

func (p *prober) sendPaced(probe bss.Probe) answer {
	if p.sent >= MaxRequests-burstSize || p.hasGivenUp() {
		return answer{probe: probe, err: errNotAsked}
	}
	set := probe.Request.Set
	p.pause(p.gap - time.Since(p.lastSent[set]))
	p.lastSent[set] = time.Now()
	got := p.send(probe)
	p.sent++
	p.answers = append(p.answers, got)
	return got
}

// sendBurst sends the same probe many times at once, after a quiet second.
func (p *prober) sendBurst(probe bss.Probe) {
	p.pause(time.Second)
	p.burst = make([]answer, burstSize)
	var senders sync.WaitGroup
	for i := range p.burst {
		senders.Go(func() { p.burst[i] = p.send(probe) })
	}
	senders.Wait()
	p.sent += burstSize
	p.answers = append(p.answers, p.burst...)
}

func (p *prober) send(probe bss.Probe) answer {
	waiting := probe
	waiting.Wait = p.Wait
	reply, err := p.Source.Probe(p.ctx, waiting)
	return answer{reply, probe, err}
}

func (p *prober) pause(length time.Duration) {
	select {
	case <-time.After(length):
	case <-p.ctx.Done():
	}
}
