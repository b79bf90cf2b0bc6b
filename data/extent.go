package data

import "time"

// Extent says how far rows reach. Figures go by it rather than by the clock,
// since rows may be read long after they were fetched.
type Extent struct {
	AsOf          time.Time // the rows hold nothing that happened later
	CompleteUntil time.Time // they hold every charge from before this
}

// CompleteDays returns how many of the month's days the rows hold in full.
func (e Extent) CompleteDays(m Month) int { return m.DaysBegun(e.CompleteUntil.Add(-oneDay)) }

// BegunDays returns how many of the month's days the rows can hold anything of.
func (e Extent) BegunDays(m Month) int { return m.DaysBegun(e.AsOf) }

// Covers reports whether the rows hold every day of the month in full.
func (e Extent) Covers(m Month) bool { return e.CompleteDays(m) == m.Days() }
