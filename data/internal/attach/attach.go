// Package attach lets data.Extent carry something of a package that itself imports
// data, and adds no name to what data exports.
package attach

// Value is a pointer, so that its carrier stays comparable.
type Value interface{ IsAttachment() }

// Slot is embedded in the carrier.
type Slot struct{ value Value }

func (s *Slot) slot() *Slot { return s }

type carrier interface{ slot() *Slot }

// Set gives a carrier its value.
func Set(to carrier, value Value) { to.slot().value = value }

// Get returns a carrier's value, or nil.
func Get(from carrier) Value { return from.slot().value }
