package cli

import (
	"runtime/debug"
	"runtime/metrics"
)

// keepLargeHeapSmall collects often once the heap is large. It is then mostly tables
// without pointers, so that costs little, and keeps it from doubling.
func keepLargeHeapSmall() {
	const large, usualPercent, percent = 100 << 20, 100, 15
	samples := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/gogc:percent"}}
	metrics.Read(samples)
	// Another percentage was set by the user, by a command, or here.
	if samples[0].Value.Uint64() > large && samples[1].Value.Uint64() == usualPercent {
		debug.SetGCPercent(percent)
	}
}
