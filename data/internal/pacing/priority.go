package pacing

import (
	"context"
	"sync/atomic"
	"time"
)

// neverSent is added to the order of a load that has sent nothing, which puts it
// before all that have.
const neverSent = -1 << 50

// Priority is the standing of one load, which all its pages share. Foreground
// loads go first, and loads of one kind take turns.
type Priority struct {
	background atomic.Bool
	lastTurn   atomic.Int64
}

// NewPriority returns a foreground priority. New loads start in the given order.
func NewPriority(order int64) *Priority {
	p := &Priority{}
	p.lastTurn.Store(neverSent + order)
	return p
}

// SetBackground also affects the pages that are already waiting.
func (p *Priority) SetBackground(background bool) { p.background.Store(background) }

// IsBackground reports whether the load gives way to others.
func (p *Priority) IsBackground() bool { return p.background.Load() }

func (p *Priority) hasSent() bool { return p.lastTurn.Load() >= 0 }

// Ticket goes with one Fetch.
type Ticket struct {
	Rank    int           // among the pages of one load, the highest goes first
	Latency time.Duration // set by Fetch: how long the answer took, without queueing or retries
}

type (
	priorityKey struct{}
	ticketKey   struct{}
)

// WithPriority returns a context for the pages of one load.
func WithPriority(ctx context.Context, p *Priority) context.Context {
	return context.WithValue(ctx, priorityKey{}, p)
}

// WithTicket returns a context for one page.
func WithTicket(ctx context.Context, t *Ticket) context.Context {
	return context.WithValue(ctx, ticketKey{}, t)
}

func priorityOf(ctx context.Context) *Priority {
	if p, ok := ctx.Value(priorityKey{}).(*Priority); ok {
		return p
	}
	return NewPriority(0)
}

func ticketOf(ctx context.Context) *Ticket {
	if t, ok := ctx.Value(ticketKey{}).(*Ticket); ok {
		return t
	}
	return &Ticket{}
}
