// Package bss is the source that calls Alibaba Cloud's billing API. The SDK
// signs each request; replies are decoded here, as its typed ones lose cents.
package bss

import (
	"bytes"
	"cmp"
	"context"
	"log/slog"
	"net/http"
	"strconv"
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
	VPC       bool // use each site's VPC host, unless Endpoint is given
	// Timeout is how long a silent reply is waited for. With 0 that is 12 seconds,
	// then 30 and 60 on retry.
	Timeout time.Duration
}

// Source is a data.Source. Its errors are *data.Error, or the context's.
type Source struct {
	config   Config
	endpoint endpoint // zero unless one was given
	buffers  sync.Pool
	waits    *waits

	site          atomic.Pointer[Site]
	confirmedSite atomic.Pointer[Site] // nil until a reply has shown the site
	clockOffset   atomic.Pointer[time.Duration]
	fallenBack    atomic.Bool
}

// New checks the configuration. It does not touch the network.
func New(config Config) (*Source, error) {
	s := &Source{config: config, waits: newWaits(config.Timeout)}
	s.buffers.New = func() any { return new(bytes.Buffer) }
	site := cmp.Or(config.Site, China)
	if site != China && site != International {
		cause := data.Say("%s is not a site.", strconv.Quote(string(site)))
		return nil, data.Fail(data.BadInput, cause, data.Say("Use china or intl."))
	}
	if config.Endpoint != "" {
		given, err := parseEndpoint(config.Endpoint)
		if err != nil {
			return nil, err
		}
		s.endpoint = given
		s.config.SiteFixed = true
		site = cmp.Or(given.site(), site)
	}
	if config.Transport == nil {
		s.config.Transport = newTransport()
	}
	s.config.Log = cmp.Or(config.Log, slog.New(slog.DiscardHandler))
	s.site.Store(&site)
	return s, nil
}

// Host returns the host that the next request goes to.
func (s *Source) Host() string { return s.endpointFor(s.Site()).host }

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

// RowLimit returns the row past which the data set's operation is documented to
// serve no more, or 0. Like Served, it changes with a fallback.
func (s *Source) RowLimit(set data.Dataset) int {
	if limit := s.operation(set).rowCap; limit.documented {
		return limit.rows
	}
	return 0
}

// RowCap is like RowLimit, but also gives a row at which the operation only may
// stop. The advice is for a month that it cannot serve.
func (s *Source) RowCap(set data.Dataset) (rows int, advice data.Phrase) {
	limit := s.operation(set).rowCap
	return limit.rows, limit.advice
}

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
	c := call{op: s.operation(request.Set), cursor: cursor}
	if _, ok := parseCursor(cursor, c.op.paging); !ok && c.op.fallback != nil {
		c.op = c.op.fallback // an earlier process began these rows there
	}
	page, err := s.fetchFromEitherSite(ctx, c, request)
	if isForbidden(err) && c.op.fallback != nil {
		c.op = c.op.fallback
		// When both are forbidden, the better one is the one to ask for.
		if second, secondErr := s.fetchFromEitherSite(ctx, c, request); !isForbidden(secondErr) {
			page, err = second, secondErr
		}
	}
	if err == nil && c.op != operations[request.Set] {
		s.fallenBack.Store(true)
	}
	if err != nil && ctx.Err() != nil {
		err = ctx.Err()
	}
	return page, err
}

// isForbidden reports that the caller may not use an operation.
func isForbidden(err error) bool { return data.KindOf(err) == data.Denied || isNotApplicable(err) }

// fetchWithLiveKey renews a key that has expired, once.
func (s *Source) fetchWithLiveKey(ctx context.Context, c call, request data.Request) (data.Page, error) {
	request = c.op.served(request)
	if err := c.op.check(request); err != nil {
		return data.Page{}, err
	}
	key, err := s.key(ctx)
	if err != nil {
		return data.Page{}, err
	}
	c.key = key
	page, failure := s.fetch(ctx, c, request)
	if failure != nil && failure.Code == "InvalidSecurityToken.Expired" {
		s.config.Keys.Rejected(key)
		c.key, err = s.key(ctx)
		if err != nil {
			return data.Page{}, err
		}
		if c.key != key {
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
		cause := data.Say("There is no access key to sign the request with.")
		return key, data.Fail(data.NoCredentials, cause, data.Say("Run alicost doctor."))
	}
	return key, err
}
