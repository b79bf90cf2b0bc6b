// Package bss is the source that calls Alibaba Cloud's billing API. The SDK
// signs each request; replies are decoded here, as its typed ones lose cents.
package bss

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"log/slog"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/alicost/alicost/data"
)

// Config says whom to ask, and as whom.
type Config struct {
	Keys      data.Keys
	Site      Site // the first guess; "" is China
	SiteFixed bool // never try the other site
	// Endpoint is a URL or a host to use in place of the site's. It is never
	// swapped for another, and may be http only on loopback.
	Endpoint  string
	Transport http.RoundTripper // nil is NewTransport("")
	OnSite    func(Site)        // hears that the account is on the other site
	Log       *slog.Logger
}

// Source is a data.Source. Its errors are *data.Error, or the context's.
type Source struct {
	config   Config
	endpoint endpoint // zero unless one was given
	buffers  sync.Pool

	site        atomic.Pointer[Site]
	clockOffset atomic.Pointer[time.Duration]
	fallenBack  atomic.Bool
}

// New checks the configuration. It does not touch the network.
func New(config Config) (*Source, error) {
	s := &Source{config: config}
	s.buffers.New = func() any { return new(bytes.Buffer) }
	site := cmp.Or(config.Site, China)
	if site != China && site != International {
		return nil, data.Fail(data.BadInput, data.Say("%s is not a site.", strconv.Quote(string(site))), data.Say("Use china or intl."))
	}
	if config.Endpoint != "" {
		var err error
		if s.endpoint, err = parseEndpoint(config.Endpoint); err != nil {
			return nil, err
		}
		if host := s.endpoint.host; strings.HasSuffix(host, ".aliyuncs.com") {
			if site = China; strings.Contains(host, "-intl.") || strings.Contains(host, ".ap-southeast-1.") {
				site = International
			}
		}
		s.config.SiteFixed = true
	}
	if config.Transport == nil {
		s.config.Transport = newTransport()
	}
	s.config.Log = cmp.Or(config.Log, slog.New(slog.DiscardHandler))
	s.site.Store(&site)
	return s, nil
}

// Site returns the account's site, as far as it is known.
func (s *Source) Site() Site { return *s.site.Load() }

// Host returns the host that the next request goes to.
func (s *Source) Host() string { return cmp.Or(s.endpoint, s.Site().endpoint()).host }

// ClockOffset returns how far the service's clock was ahead of this machine's
// at the last reply, to about a second, and whether any reply has said.
func (s *Source) ClockOffset() (offset time.Duration, known bool) {
	if last := s.clockOffset.Load(); last != nil {
		return *last, true
	}
	return 0, false
}

// Served returns the request without the filters that its operation lacks, so
// that requests with the same answer are equal. The result changes once the
// source has had to fall back to another operation.
func (s *Source) Served(request data.Request) data.Request {
	return s.operation(request.Set).served(request)
}

// RowLimit returns the row past which the data set's operation serves no more,
// or 0. Like Served, it changes with a fallback.
func (s *Source) RowLimit(set data.Dataset) int { return s.operation(set).rowLimit }

func (s *Source) operation(set data.Dataset) *operation {
	op := operations[set]
	if op.fallback != nil && s.fallenBack.Load() {
		return op.fallback
	}
	return op
}

// Fetch makes one attempt at one page. Within it, it may renew an expired key,
// try the other site, and fall back to an operation that the key may call.
func (s *Source) Fetch(ctx context.Context, request data.Request, cursor string) (data.Page, error) {
	op := s.operation(request.Set)
	if _, ok := parseCursor(cursor, op.paging); !ok && op.fallback != nil {
		op = op.fallback // an earlier process began these rows there
	}
	page, err := s.fetchFromEitherSite(ctx, op, request, cursor)
	if data.KindOf(err) == data.Denied && op.fallback != nil {
		op = op.fallback
		// When both are denied, the better one is the one to ask for.
		if second, secondErr := s.fetchFromEitherSite(ctx, op, request, cursor); data.KindOf(secondErr) != data.Denied {
			page, err = second, secondErr
		}
	}
	if err == nil && op != operations[request.Set] {
		s.fallenBack.Store(true)
	}
	if err != nil && ctx.Err() != nil {
		err = ctx.Err()
	}
	return page, err
}

func (s *Source) fetchFromEitherSite(ctx context.Context, op *operation, request data.Request, cursor string) (data.Page, error) {
	c := call{op: op, site: s.Site(), cursor: cursor}
	page, err := s.fetchWithLiveKey(ctx, c, request)
	if data.KindOf(err) != data.WrongSite || s.config.SiteFixed {
		return page, err
	}
	c.site = c.site.other()
	page, err = s.fetchWithLiveKey(ctx, c, request)
	switch kind := data.KindOf(err); {
	case err == nil, kind == data.Denied, kind == data.NotEnabled:
		if *s.site.Swap(&c.site) != c.site && s.config.OnSite != nil {
			s.config.OnSite(c.site)
		}
	case kind == data.WrongSite:
		if failure, ok := errors.AsType[*data.Error](err); ok {
			failure.Cause = data.Say("Neither the China site nor the international one accepts this account.")
			failure.Advice = data.Say("Run alicost doctor, or give the RequestId to Alibaba Cloud support.")
		}
	}
	return page, err
}

func (s *Source) fetchWithLiveKey(ctx context.Context, c call, request data.Request) (page data.Page, err error) {
	request = c.op.served(request)
	if err := c.op.check(request); err != nil {
		return page, err
	}
	if c.key, err = s.key(ctx); err != nil {
		return page, err
	}
	page, failure := s.fetch(ctx, c, request)
	if failure != nil && failure.Code == "InvalidSecurityToken.Expired" {
		expired := c.key
		s.config.Keys.Rejected(expired)
		if c.key, err = s.key(ctx); err != nil {
			return page, err
		}
		if c.key != expired {
			page, failure = s.fetch(ctx, c, request)
		}
	}
	if failure != nil {
		return page, failure
	}
	return page, nil
}

func (s *Source) key(ctx context.Context) (key data.Key, err error) {
	if s.config.Keys != nil {
		key, err = s.config.Keys.Key(ctx)
	}
	if err == nil && (key.ID == "" || key.Secret == "") {
		err = data.Fail(data.NoCredentials, data.Say("There is no access key to sign the request with."), data.Say("Run alicost doctor."))
	}
	return key, err
}

// fetch sends one request, and logs it.
func (s *Source) fetch(ctx context.Context, c call, request data.Request) (page data.Page, failure *data.Error) {
	c.to = cmp.Or(s.endpoint, c.site.endpoint())
	x, r, began := exchange{transport: s.config.Transport, body: s.buffers.Get().(*bytes.Buffer)}, &reply{}, time.Now()
	defer func() {
		x.body.Reset()
		s.buffers.Put(x.body)
		log := []slog.Attr{
			slog.String("operation", c.op.name), slog.String("host", c.to.host), slog.String("month", request.Month.String()),
			slog.Int("status", x.status), slog.Int("rows", page.Rows.Len()), slog.Duration("took", time.Since(began)),
		}
		if failure != nil {
			failure.Operation, failure.RequestID, failure.RetryAfter = c.op.name, c.quote(r.requestID), retryAfter(x.header)
			log = append(log, slog.String("error", failure.Error()))
		}
		s.config.Log.LogAttrs(ctx, slog.LevelInfo, "call", log...)
	}()

	at, ok := parseCursor(c.cursor, c.op.paging)
	if !ok {
		return page, data.Fail(data.Incomplete, data.Say("The key's permissions changed while the rows were loading."), data.Say("Try again in a few minutes."))
	}
	err := x.run(ctx, c.to, c.key, c.op, parametersOf(request, at))
	if date, err := http.ParseTime(x.header.Get("Date")); err == nil {
		s.clockOffset.Store(new(time.Until(date).Round(time.Second)))
	}
	if err != nil {
		return page, c.unreached(err)
	}
	r, err = decodeReply(x.body, c.op, request)
	r.requestID = cmp.Or(r.requestID, x.header.Get("X-Acs-Request-Id"))
	if badRow, ok := errors.AsType[*data.Error](err); ok {
		badRow.Kind = data.Transient // the next reply may be whole
		return page, badRow
	}
	switch {
	case err == nil && r.success && x.status == http.StatusOK:
		return r.page(c.op, request, at)
	case err != nil, r.code == "" && r.message == "":
		return page, c.notAReply(x.status)
	}
	failure = c.refusal(x.status, r)
	failure.Code = c.quote(r.code)
	return page, failure
}
