package report

import (
	"cmp"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report/internal/detail"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// Status says how far a figure can be trusted.
type Status struct {
	Loading     bool
	Err         error
	TaxIncluded bool
	Fetched     time.Time // of the oldest rows that may yet change

	state scope.State
	// notices is never changed. As a pointer it keeps Status comparable, and two
	// are equal unless they have warnings or lack accounts.
	notices *notice.List
}

func statusOf(live *scope.Status) Status {
	s := Status{Loading: live.Loading, Err: live.Err, TaxIncluded: live.TaxIncluded, Fetched: live.Fetched, state: live.State}
	if notices := live.Notices.Only(notice.Warning, notice.Absence); notices != nil {
		s.notices = &notices
	}
	return s
}

// inner returns the status as a part that a scope can depend on.
func (s Status) inner() *scope.Status {
	if s.notices == nil {
		return &scope.Status{State: s.state}
	}
	return &scope.Status{State: s.state, Notices: *s.notices}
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
func (s Status) Complete() bool { return s.state.Complete() }

// State sums the status up.
func (s Status) State() State {
	switch {
	case !s.Complete() && s.Loading:
		return Loading
	case !s.Complete() && s.state.HasRows:
		return Partial
	case !s.Complete():
		return Failed
	case s.state.IsStale:
		return Stale
	case s.state.IsProvisional:
		return Provisional
	}
	return Final
}

// CompleteThrough returns the last day that the rows hold in full, as
// YYYY-MM-DD. It is "" where they hold all their months.
func (s Status) CompleteThrough() string { return s.state.CompleteThrough() }

func (s Status) holdsNoDayOf(month data.Month) bool {
	return !s.state.FirstOpenDay.IsZero() && !s.state.FirstOpenDay.After(month.Day(1)) && s.state.IsProvisional
}

// Warnings says why whole figures may be wrong all the same, as when two of the
// service's answers disagree.
func (s Status) Warnings() []data.Phrase { return s.inner().Notices.Texts(notice.Warning) }

// Rounding says whether detail rows hold the bill's rounding, as rows of their own.
type Rounding uint8

// The products of one account may differ. The values combine as bits.
const (
	RoundingLeftOut  = Rounding(detail.RoundingLeftOut)
	RoundingIncluded = Rounding(detail.RoundingIncluded)
	RoundingMixed    = RoundingLeftOut | RoundingIncluded
)

// Rounding describes the detail rows behind a figure.
func (s Status) Rounding() Rounding { return cmp.Or(Rounding(s.state.Rounding), RoundingLeftOut) }

// noteOpenDays says that the last of a list of days are not whole.
func noteOpenDays(s scope.Scope) {
	if last := s.CompleteThrough(); last != "" {
		s.Note(data.Say("Days after %s are not complete in these rows.", last))
	}
}
