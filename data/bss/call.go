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
	"github.com/alicost/alicost/data/internal/loadtime"
)

// call is one request to one host with one key.
type call struct {
	op     *operation
	key    data.Key
	to     endpoint
	site   Site
	cursor string
}

// fetch sends one request, and logs it.
func (s *Source) fetch(ctx context.Context, c call, request data.Request) (data.Page, *data.Error) {
	c.to = s.endpointFor(c.site)
	x := &exchange{transport: s.config.Transport, body: s.buffers.Get().(*bytes.Buffer)}
	defer s.buffers.Put(x.body)
	defer x.body.Reset()

	began := time.Now()
	page, failure := s.send(ctx, c, x, request)
	log := []slog.Attr{
		slog.String("operation", c.op.name), slog.String("host", c.to.host), slog.String("month", request.Month.String()),
		slog.Int("status", x.status), slog.Int("rows", page.Rows.Len()), slog.Duration("took", time.Since(began)),
	}
	if failure != nil {
		failure.Operation = c.op.name
		failure.RetryAfter = retryAfter(x.header)
		log = append(log, slog.String("error", failure.Error()))
	}
	s.config.Log.LogAttrs(ctx, slog.LevelInfo, "call", log...)
	return page, failure
}

func (s *Source) send(ctx context.Context, c call, x *exchange, request data.Request) (data.Page, *data.Error) {
	at, ok := parseCursor(c.cursor, c.op.paging)
	if !ok {
		cause := data.Say("The key's permissions changed while the rows were loading.")
		return data.Page{}, data.Fail(data.Incomplete, cause, adviceLater())
	}
	p := parametersOf(request, at)
	if _, end := periodOf(request); end.After(loadtime.Of(ctx)) {
		p.end = nil // the service then takes the present
	}
	id := pageID{c.op, request, c.cursor}
	x.wait = s.waits.next(id)
	err := x.run(ctx, c.to, c.key, c.op, p)
	if date, err := http.ParseTime(x.header.Get("Date")); err == nil {
		s.clockOffset.Store(new(time.Until(date).Round(time.Second)))
	}
	switch {
	case errors.Is(err, errTimedOut):
		s.waits.timedOut(id, x.wait)
		return data.Page{}, tooSlow(c.to.host, x.wait)
	case errors.Is(err, errTooLong):
		return data.Page{}, tooSlow(c.to.host, x.timeLimit())
	case err != nil:
		return data.Page{}, c.connectionError(err)
	}
	s.waits.answered(id, x.longestSilence)

	r, err := decodeReply(x.body, c.op, request)
	page, failure := c.interpret(x.status, r, err, request, at)
	if failure != nil {
		failure.RequestID = c.quote(cmp.Or(r.requestID, x.header.Get("X-Acs-Request-Id")))
	}
	return page, failure
}

// interpret turns a reply, as far as it could be decoded, into a page or an error.
func (c call) interpret(status int, r *reply, decodeErr error, request data.Request, at position) (data.Page, *data.Error) {
	if badRow, ok := errors.AsType[*data.Error](decodeErr); ok {
		badRow.Kind = data.Transient // the next reply may be whole
		return data.Page{}, badRow
	}
	switch {
	case decodeErr == nil && r.success && status == http.StatusOK:
		return r.page(c.op, request, at)
	case decodeErr != nil, r.code == "" && r.message == "":
		return data.Page{}, c.notAReply(status)
	}
	failure := c.refusal(status, r)
	failure.Code = c.quote(r.code)
	return data.Page{}, failure
}
