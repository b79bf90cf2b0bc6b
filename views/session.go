package views

import (
	"context"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/loader"
	"github.com/alicost/alicost/data/report"
)

// Session is one source of rows, for the explorer and the commands alike.
type Session struct {
	// Loader serves a session of one source. Group takes its place, if it is set.
	Loader *loader.Loader
	Group  loader.Group
	Label  string
	Demo   bool
	Files  bool
	// Months lists months that are known to have rows. Without the service, the
	// last of them is the default.
	Months     []data.Month
	Offline    bool
	Budgets    []report.Budget
	Categories *report.Categories
	PaysBy     string // as in report.Query
	Notices    []data.Phrase
	// Flags choose the same source on the command line.
	Flags []string
}

// Sources returns the session's accounts, or its files.
func (s *Session) Sources() loader.Group {
	if s.Group != nil {
		return s.Group
	}
	return loader.Group{{Loader: s.Loader}}
}

// Settle runs pass until nothing that it reads is loading. progress may be nil.
func (s *Session) Settle(ctx context.Context, pass func(data.Reader), progress func(loader.Progress)) error {
	return s.Sources().Settle(ctx, pass, progress)
}

// DefaultSpan returns the month to show when none was asked for. It is a guess
// until the status is complete.
func (s *Session) DefaultSpan(r data.Reader) (data.Span, report.Status) {
	if (s.Files || s.Offline) && len(s.Months) > 0 {
		return data.Only(s.Months[len(s.Months)-1]), report.Status{}
	}
	month, status := report.DefaultMonth(r)
	return data.Only(month), status
}

// Load waits for the whole result of each query. It fails if Result.Refusal
// keeps any from being passed on. progress may be nil.
func (s *Session) Load(ctx context.Context, progress func(loader.Progress), queries ...report.Query) ([]*report.Result, error) {
	results := make([]*report.Result, len(queries))
	runAll := func(r data.Reader) {
		for i, q := range queries {
			results[i] = s.run(r, q)
		}
	}
	if err := s.Settle(ctx, runAll, progress); err != nil {
		return nil, err
	}
	for _, result := range results {
		if err := result.Refusal(); err != nil {
			return nil, err
		}
	}
	return results, nil
}

func (s *Session) run(r data.Reader, q report.Query) *report.Result {
	q.Files = s.Files
	q.Budgets = s.Budgets
	q.Categories = s.Categories
	q.PaysBy = s.PaysBy
	q.Lines = 0
	// What expires is of today, and must not fail with the bill.
	if q.Span.Last == 0 && q.Dates.IsZero() && q.Kind != report.Expiring {
		span, status := s.DefaultSpan(r)
		if !status.Complete() {
			return &report.Result{Status: status}
		}
		q.Span = span
	}
	return report.Run(r, q)
}
