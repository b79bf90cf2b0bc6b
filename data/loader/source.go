package loader

import (
	"cmp"
	"context"
	"time"

	"github.com/alicost/alicost/data"
)

// What a source may say about itself; see bss.Source.
type (
	limitedSource interface {
		Served(request data.Request) data.Request
		RowLimit(set data.Dataset) int
	}
	cappedSource interface {
		RowCap(set data.Dataset) (rows int, advice data.Phrase)
	}
	slowSource interface {
		SlowestReply() time.Duration
	}
	// See billfile.Source, whose list grows as it reads further months.
	tellingSource interface {
		Notices() []data.Phrase
	}
)

func noticesOf(source data.Source) []data.Phrase {
	if source, ok := source.(tellingSource); ok {
		return source.Notices()
	}
	return nil
}

// served returns the request without the filters that the source lacks.
func (l *Loader) served(request data.Request) data.Request {
	if source, ok := l.source.(limitedSource); ok {
		return source.Served(request)
	}
	return request
}

// rowCap returns the row at which the source stops, or else that at which it may.
func (l *Loader) rowCap(set data.Dataset) (rows int, advice data.Phrase) {
	if source, ok := l.source.(cappedSource); ok {
		rows, advice = source.RowCap(set)
	}
	if source, ok := l.source.(limitedSource); ok {
		rows = cmp.Or(source.RowLimit(set), rows)
	}
	if advice.Format == "" {
		advice = data.Say("Export the month's bill from the console, and open it with --file.")
	}
	return rows, advice
}

// observedSource shows each page to a function, which may reject it.
type observedSource struct {
	inner   data.Source
	observe func(data.Request, data.Page) error
}

func (s observedSource) Fetch(ctx context.Context, request data.Request, cursor string) (data.Page, error) {
	page, err := s.inner.Fetch(ctx, request, cursor)
	if err != nil {
		return page, err
	}
	return page, s.observe(request, page)
}

// observe notes what a page shows of the service and the account.
func (l *Loader) observe(request data.Request, page data.Page) error {
	l.paces.record(request.Set)
	if source, ok := l.source.(slowSource); ok && source.SlowestReply() > 0 {
		l.notices.slowService(source.SlowestReply())
	}
	return l.setAccount(page.Account)
}
