package data

import (
	"time"

	"github.com/alicost/alicost/data/internal/attach"
)

// Extent says how far rows reach. Figures go by it rather than by the clock,
// since rows may be read long after they were fetched.
type Extent struct {
	AsOf          time.Time // the rows hold nothing that happened later
	CompleteUntil time.Time // they hold every charge from before this

	attachment //nolint:unused // package attach reaches it through an interface
}

type attachment = attach.Slot //nolint:unused // it keeps the embedded field unexported

// CompleteDays returns how many of the month's days the rows hold in full.
func (e Extent) CompleteDays(m Month) int { return m.DaysBegun(e.CompleteUntil.Add(-oneDay)) }

// BegunDays returns how many of the month's days the rows can hold anything of.
func (e Extent) BegunDays(m Month) int { return m.DaysBegun(e.AsOf) }

// Covers reports whether the rows hold every day of the month in full.
func (e Extent) Covers(m Month) bool { return e.CompleteDays(m) == m.Days() }
