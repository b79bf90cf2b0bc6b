package report

import (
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

func statusOf(s data.Snapshot) Status {
	status := Status{Loading: s.Loading, Err: s.Err, TaxIncluded: s.TaxIncluded, incomplete: !s.Complete,
		provisional: !s.Final, stale: s.Stale || s.Complete && s.Err != nil, hasRows: s.Rows.Len() > 0}
	if status.provisional || status.stale {
		status.Fetched = s.Fetched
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
	if s.Fetched.IsZero() || !other.Fetched.IsZero() && other.Fetched.Before(s.Fetched) {
		s.Fetched = other.Fetched
	}
	s.Loading = s.Loading || other.Loading
	s.TaxIncluded = s.TaxIncluded || other.TaxIncluded
	s.incomplete = s.incomplete || other.incomplete
	s.provisional = s.provisional || other.provisional
	s.stale = s.stale || other.stale
	s.hasRows = s.hasRows || other.hasRows
}

func (s Status) isOutOfReach() bool {
	return s.incomplete && !s.Loading && data.KindOf(s.Err).IsOutOfReach()
}
