package bss

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"log/slog"
	"net/http"
	"time"

	"github.com/alicost/alicost/data"
)

// Probe is a request with the choices that Fetch makes for itself.
type Probe struct {
	Request    data.Request
	PageSize   int           // 0 is the largest
	PageNumber int           // from 1, where pages have numbers; 0 is the first
	Token      string        // where they have tokens
	End        time.Time     // sent as EndPeriod, unless it is zero
	Wait       time.Duration // for a silent reply; 0 is a minute
}

// ProbeReply is a reply as it was sent. Nothing in it is checked or mended.
type ProbeReply struct {
	Operation string
	Took      time.Duration
	Answered  bool // the service itself answered, if only with a refusal
	TimedOut  bool

	Rows  []map[string]string // each row's plain values, without the null ones
	Total int                 // -1 when not given
	Token string
	// Unknown names the members that a Source neither reads nor passes over on purpose.
	Unknown []string
}

// Probe sends exactly one request, to find out how the service behaves. It
// tries no other site, key or operation.
func (s *Source) Probe(ctx context.Context, probe Probe) (ProbeReply, error) {
	op := s.operation(probe.Request.Set)
	result := ProbeReply{Operation: op.name, Total: -1}
	key, err := s.key(ctx)
	if err != nil {
		return result, err
	}
	c := call{op: op, key: key, site: s.Site(), to: s.endpointFor(s.Site())}
	x := exchange{transport: s.config.Transport, body: new(bytes.Buffer), wait: cmp.Or(probe.Wait, longestWait)}

	began := time.Now()
	err = x.run(ctx, c.to, key, op, probe.parameters(op))
	result.Took = time.Since(began)
	s.config.Log.LogAttrs(ctx, slog.LevelInfo, "probe",
		slog.String("operation", op.name), slog.Int("status", x.status), slog.Duration("took", result.Took))
	if ctx.Err() != nil {
		return result, ctx.Err()
	}
	if errors.Is(err, errTimedOut) || errors.Is(err, errTooLong) {
		result.TimedOut = true
		return result, tooSlow(c.to.host, result.Took)
	}
	if err != nil {
		return result, c.connectionError(err)
	}

	status := result.read(x.body.Bytes(), op)
	result.Answered = status.success || status.code != ""
	switch {
	case !result.Answered:
		return result, c.notAReply(x.status)
	case !status.success || x.status != http.StatusOK:
		failure := c.refusal(x.status, status)
		failure.Code = c.quote(status.code)
		failure.RetryAfter = retryAfter(x.header)
		return result, failure
	case !status.answered:
		return result, transient(data.Say("The service reported success, but sent no data."))
	}
	return result, nil
}

func (probe Probe) parameters(op *operation) parameters {
	at := position{token: probe.Token, page: max(probe.PageNumber-1, 0)}
	p := parametersOf(op.served(probe.Request), at)
	if probe.PageSize > 0 {
		p.size = new(int32(probe.PageSize))
	}
	if !probe.End.IsZero() {
		p.end = new(probe.End.In(data.BillingZone).Format(time.DateTime))
	}
	return p
}
