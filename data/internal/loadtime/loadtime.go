// Package loadtime carries the start of a load to its source, so that every page
// is asked for by the same clock.
package loadtime

import (
	"context"
	"time"
)

type key struct{}

// With returns a context for the pages of a load that began at the given time.
func With(ctx context.Context, started time.Time) context.Context {
	return context.WithValue(ctx, key{}, started)
}

// Of returns when the context's load began, or the present if it belongs to none.
func Of(ctx context.Context) time.Time {
	if started, ok := ctx.Value(key{}).(time.Time); ok {
		return started
	}
	return time.Now()
}
