package report

import (
	"cmp"
	"slices"
	"time"

	"github.com/alicost/alicost/data"
)

// Status says how far a figure can be trusted.
type Status struct {
	Loading     bool
	Err         error
	TaxIncluded bool
	Fetched     time.Time // of the oldest rows that may yet change

	incomplete, provisional, stale, hasRows bool

	rounding Rounding
	// firstOpenDay is the earliest day that some of the rows do not hold in full.
	firstOpenDay time.Time
	// warnings is never changed in place. As a pointer it keeps Status comparable.
	warnings *[]data.Phrase
	// So are the notes on what several accounts share, and the accounts that failed.
	notes    *[]data.Phrase
	absences *[]absence
	// isPartial says that the figure is of the other accounts, and isRestIncomplete
	// that rows of those are missing too.
	isPartial, isRestIncomplete bool
}

// State is a Status in one word.
type State string

// The states. Only the last three describe a whole figure.
const (
	Loading     State = "loading"
	Partial     State = "partial"
	Failed      State = "failed"
	Stale       State = "stale"
	Provisional State = "provisional"
	Final       State = "final"
)

// Complete reports whether every row is in, so that totals are totals.
func (s Status) Complete() bool { return !s.incomplete }

// State sums the status up.
func (s Status) State() State {
	switch {
	case s.incomplete && s.Loading:
		return Loading
	case s.incomplete && s.hasRows:
		return Partial
	case s.incomplete:
		return Failed
	case s.stale:
		return Stale
	case s.provisional:
		return Provisional
	}
	return Final
}

// CompleteThrough returns the last day that the rows hold in full, as
// YYYY-MM-DD. It is "" where they hold all their months.
func (s Status) CompleteThrough() string {
	if s.firstOpenDay.IsZero() {
		return ""
	}
	return s.firstOpenDay.AddDate(0, 0, -1).Format(time.DateOnly)
}

func (s Status) holdsNoDayOf(month data.Month) bool {
	return !s.firstOpenDay.IsZero() && !s.firstOpenDay.After(month.Day(1)) && s.provisional
}

// Rounding describes the detail rows behind a figure.
func (s Status) Rounding() Rounding { return cmp.Or(s.rounding, RoundingLeftOut) }

// Warnings says why whole figures may be wrong all the same, as when two of the
// service's answers disagree.
func (s Status) Warnings() []data.Phrase {
	if s.warnings == nil {
		return nil
	}
	return slices.Clip(*s.warnings)
}

func (s *Status) warn(warnings ...data.Phrase) {
	if len(warnings) > 0 {
		s.warnings = new(withNew(s.Warnings(), warnings...))
	}
}

func (s Status) sharedNotes() []data.Phrase {
	if s.notes == nil {
		return nil
	}
	return slices.Clip(*s.notes)
}

func (s *Status) note(notes ...data.Phrase) {
	if len(notes) > 0 {
		s.notes = new(withNew(s.sharedNotes(), notes...))
	}
}

// withNew appends the phrases that the list does not have yet.
func withNew(list []data.Phrase, phrases ...data.Phrase) []data.Phrase {
	for _, phrase := range phrases {
		isSame := func(p data.Phrase) bool {
			return p.Format == phrase.Format && p.Profile == phrase.Profile && slices.Equal(p.Values, phrase.Values)
		}
		if !slices.ContainsFunc(list, isSame) {
			list = append(list, phrase)
		}
	}
	return list
}

func statusOf(s data.Snapshot) Status {
	status := Status{
		Loading: s.Loading, Err: s.Err, TaxIncluded: s.TaxIncluded,
		incomplete:  !s.Complete,
		provisional: !s.Final,
		stale:       s.Stale || s.Complete && s.Err != nil,
		hasRows:     s.Rows.Len() > 0,
	}
	if status.provisional || status.stale {
		status.Fetched = s.Fetched
	}
	if month := s.Request.Month; s.Complete && month != 0 && !s.Extent.Covers(month) {
		status.firstOpenDay = month.Day(s.Extent.CompleteDays(month) + 1)
	}
	return status
}

func failure(err error) Status { return Status{Err: err, incomplete: true} }

// include makes s the status of a figure that also depends on other.
func (s *Status) include(other Status) {
	// The error to show is one that left rows out, if there is one.
	if other.Err != nil && (s.Err == nil || other.incomplete && !s.incomplete) {
		s.Err = other.Err
	}
	if s.isPartial || other.isPartial {
		s.isRestIncomplete = s.lacksMoreThanPayers() || other.lacksMoreThanPayers()
		s.isPartial = true
	}
	s.Fetched = earliest(s.Fetched, other.Fetched)
	s.firstOpenDay = earliest(s.firstOpenDay, other.firstOpenDay)
	s.Loading = s.Loading || other.Loading
	s.TaxIncluded = s.TaxIncluded || other.TaxIncluded
	s.incomplete = s.incomplete || other.incomplete
	s.provisional = s.provisional || other.provisional
	s.stale = s.stale || other.stale
	s.hasRows = s.hasRows || other.hasRows
	s.rounding |= other.rounding
	s.warn(other.Warnings()...)
	s.note(other.sharedNotes()...)
	s.lack(other.absent())
}

// earliest takes a zero time as none.
func earliest(a, b time.Time) time.Time {
	if a.IsZero() || !b.IsZero() && b.Before(a) {
		return b
	}
	return a
}

// hasFailed reports that rows are missing, and that no more are coming.
func (s Status) hasFailed() bool { return s.incomplete && !s.Loading && s.Err != nil }

func (s Status) isOutOfReach() bool { return s.hasFailed() && data.KindOf(s.Err).IsOutOfReach() }

// noteOpenDays warns that the last of a list of days are not whole.
func (s Status) noteOpenDays() []data.Phrase {
	if s.firstOpenDay.IsZero() {
		return nil
	}
	return []data.Phrase{data.Say("Days after %s are not complete in these rows.", s.CompleteThrough())}
}
