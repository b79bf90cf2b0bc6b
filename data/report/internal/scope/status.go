package scope

import (
	"slices"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/detail"
	"github.com/alicost/alicost/data/report/internal/notice"
)

// Status says how far a figure can be trusted.
type Status struct {
	State
	Notices notice.List
	Seen    []Seen
}

// Seen is rows as they were before any filter, which show whether its terms find anything.
type Seen struct {
	Table   *data.Table
	Request data.Request
	// Passed is the filter that some of the rows passed, or nil if none did.
	Passed query.Filter
}

// State sums up all the rows that a figure depends on.
type State struct {
	Loading     bool
	Err         error
	TaxIncluded bool
	Fetched     time.Time // of the oldest rows that may yet change
	// FirstOpenDay is the earliest day that some of the rows do not hold in full.
	FirstOpenDay time.Time
	Rounding     detail.Rounding

	IsProvisional, IsStale, HasRows bool
	// IsPartial says that the figure is of those accounts that have not failed.
	IsPartial bool
	// MayLackCost says that a warning names days or rows which the figure should count, and cannot.
	MayLackCost bool

	isIncomplete bool
}

// Complete reports whether every row is in, so that totals are totals.
func (s *State) Complete() bool { return !s.isIncomplete && !s.IsPartial }

// IsSettled reports that all rows are in, of the accounts that could be read.
func (s *State) IsSettled() bool { return !s.isIncomplete }

// IsAwaited reports that rows are missing, and on their way.
func (s *State) IsAwaited() bool { return !s.Complete() && s.Loading }

// HasFailed reports that rows are missing, and that no more are coming.
func (s *State) HasFailed() bool { return !s.Complete() && !s.Loading && s.Err != nil }

// IsOutOfReach reports that rows are missing because this key or source cannot have them.
func (s *State) IsOutOfReach() bool { return s.HasFailed() && data.KindOf(s.Err).IsOutOfReach() }

// CompleteThrough returns the last day that the rows hold in full, as
// YYYY-MM-DD. It is "" where they hold all their months.
func (s *State) CompleteThrough() string {
	if s.FirstOpenDay.IsZero() {
		return ""
	}
	return s.FirstOpenDay.AddDate(0, 0, -1).Format(time.DateOnly)
}

// StatusOf returns the status of a figure that depends on these rows alone.
func StatusOf(read data.Snapshot) *Status {
	s := State{
		Loading: read.Loading, Err: read.Err, TaxIncluded: read.TaxIncluded,
		isIncomplete:  !read.Complete,
		IsProvisional: !read.Final,
		IsStale:       read.Stale || read.Complete && read.Err != nil,
		HasRows:       read.Rows.Len() > 0,
	}
	if s.IsProvisional || s.IsStale {
		s.Fetched = read.Fetched
	}
	if month := read.Request.Month; read.Complete && month != 0 && !read.Extent.Covers(month) {
		s.FirstOpenDay = month.Day(read.Extent.CompleteDays(month) + 1)
	}
	return &Status{State: s}
}

// Include makes the figure depend on a part.
func (s *Status) Include(part *Status) {
	// The error to show is one that left rows out, if there is one.
	if part.Err != nil && (s.Err == nil || !part.Complete() && s.Complete()) {
		s.Err = part.Err
	}
	s.Fetched = ask.Earliest(s.Fetched, part.Fetched)
	s.FirstOpenDay = ask.Earliest(s.FirstOpenDay, part.FirstOpenDay)
	s.Loading = s.Loading || part.Loading
	s.TaxIncluded = s.TaxIncluded || part.TaxIncluded
	s.isIncomplete = s.isIncomplete || part.isIncomplete
	s.IsPartial = s.IsPartial || part.IsPartial
	s.MayLackCost = s.MayLackCost || part.MayLackCost
	s.IsProvisional = s.IsProvisional || part.IsProvisional
	s.IsStale = s.IsStale || part.IsStale
	s.HasRows = s.HasRows || part.HasRows
	s.Rounding |= part.Rounding
	s.Notices.Add(part.Notices...)
	s.Seen = append(s.Seen, part.Seen...)
}

// See records rows that were read.
func (s *Status) See(table *data.Table, request data.Request) {
	s.Seen = append(s.Seen, Seen{Table: table, Request: request})
}

// SeeFiltered records rows that were read, and whether a filter has left any of them.
func (s *Status) SeeFiltered(table *data.Table, request data.Request, filter query.Filter, left query.Selection) {
	seen := Seen{Table: table, Request: request}
	if len(left.Rows) > 0 {
		seen.Passed = filter
	}
	s.Seen = append(s.Seen, seen)
}

// IncludeOptional passes on the warnings and the failure of a part that stands beside
// the figure. Rows that the source simply does not hold are no failure.
func (s *Status) IncludeOptional(part *Status) {
	s.PassOn(part, notice.Warning)
	kind := data.KindOf(part.Err)
	if kind != data.Unavailable && kind != data.OutOfRange && kind != data.BadInput {
		s.Lose(part.Err)
	}
}

// PassOn repeats what a part has said with the given severities.
func (s *Status) PassOn(part *Status, severities ...notice.Severity) {
	s.Notices.Add(part.Notices.Only(severities...)...)
}

// Drop takes back all that was said with a severity.
func (s *Status) Drop(severity notice.Severity) {
	s.Notices = slices.DeleteFunc(s.Notices, func(n notice.Notice) bool { return n.Severity == severity })
}

// Tell adds a sentence.
func (s *Status) Tell(severity notice.Severity, text data.Phrase) {
	s.Notices.Add(notice.Notice{Severity: severity, Text: text})
}

// Find says what the figure means.
func (s *Status) Find(text data.Phrase) { s.Tell(notice.Finding, text) }

// Note says what the figure leaves out or assumes.
func (s *Status) Note(text data.Phrase) { s.Tell(notice.Note, text) }

// Warn says why the figure may be wrong, though it is whole.
func (s *Status) Warn(text data.Phrase) { s.Tell(notice.Warning, text) }

// Lose says why a part that the figure can do without is missing, unless the error is nil.
func (s *Status) Lose(err error) {
	if err != nil {
		s.Notices.Add(notice.Notice{Severity: notice.Loss, Err: err})
	}
}

func failure(err error) *Status { return &Status{State: State{Err: err, isIncomplete: true}} }

// Fail says why a part that the figure needs is missing.
func (s *Status) Fail(err error) { s.Include(failure(err)) }

// Abandon says why the figure cannot be had at all. What was read for it no longer counts.
func (s *Status) Abandon(err error) { *s = *failure(err) }

// Withhold keeps the figure from passing for whole.
func (s *Status) Withhold() { s.isIncomplete = true }

// AwaitIf withholds the figure while a part that it needs is loading.
func (s *Status) AwaitIf(isLoading bool) {
	s.isIncomplete = s.isIncomplete || isLoading
	s.AddLoading(isLoading)
}

// AddLoading says that more may come, though the figure can do without it.
func (s *Status) AddLoading(isLoading bool) { s.Loading = s.Loading || isLoading }
