// Package reach says which days a month's rows hold of each account, where they
// were joined from files that need not all hold the same.
package reach

import (
	"slices"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/attach"
)

// Stream is the charges that one series of files gives of some accounts.
type Stream struct {
	// Accounts names them, with their running cost over the held days as PretaxAmount.
	Accounts *data.Table
	Files    []string

	Held, Complete Days
	AsOf           time.Time
	CompleteUntil  time.Time // the end of the complete days that follow on the month's start
	IsFinal        bool

	// Elsewhere is set if the rows have nothing of the accounts. It is the month of the
	// other rows that Accounts and Files are of. Such a stream has no days, and limits no others.
	Elsewhere data.Month
	// Doubt says instead why the accounts' own rows may be short. Elsewhere is then their month.
	Doubt data.Phrase
}

// Streams is all that some rows were joined from.
type Streams []Stream

// IsAttachment implements attach.Value.
func (*Streams) IsAttachment() {}

// Of returns the streams behind an extent. The API's rows have none.
func Of(extent data.Extent) Streams {
	if streams, hasStreams := attach.Get(&extent).(*Streams); hasStreams {
		return *streams
	}
	return nil
}

// Extent returns how far the rows reach together: they are complete only where every stream is.
func (all Streams) Extent() (extent data.Extent) {
	for _, s := range all {
		if s.Elsewhere != 0 {
			continue
		}
		if s.AsOf.After(extent.AsOf) {
			extent.AsOf = s.AsOf
		}
		if extent.CompleteUntil.IsZero() || s.CompleteUntil.Before(extent.CompleteUntil) {
			extent.CompleteUntil = s.CompleteUntil
		}
	}
	attach.Set(&extent, &all)
	return extent
}

// Within is Extent for some of the streams behind another. If none has days, they reach as far as that.
func (all Streams) Within(whole data.Extent) data.Extent {
	extent := all.Extent()
	if extent.AsOf.IsZero() {
		extent.AsOf = whole.AsOf
		extent.CompleteUntil = whole.CompleteUntil
	}
	return extent
}

// AreFinal reports that no stream can change, or lacks anything.
func (all Streams) AreFinal() bool {
	return !slices.ContainsFunc(all, func(s Stream) bool { return !s.IsFinal })
}

// Furthest returns the last day that any stream holds in full.
func (all Streams) Furthest() (last int) {
	for _, s := range all {
		last = max(last, s.Complete.Last())
	}
	return last
}

// Lacks returns the days that one of the streams should hold, to judge by them all, and does not.
func (all Streams) Lacks(s Stream) Days {
	return Through(max(all.Furthest(), s.Held.Last())) &^ s.Held
}

// CompleteDays returns the days that rows hold in full, also those after a gap.
func CompleteDays(extent data.Extent, month data.Month) Days {
	days := Through(extent.CompleteDays(month))
	streams := slices.DeleteFunc(slices.Clone(Of(extent)), func(s Stream) bool { return s.Elsewhere != 0 })
	if len(streams) > 0 {
		days = streams[0].Complete
	}
	for _, s := range streams {
		days &= s.Complete
	}
	return days
}
