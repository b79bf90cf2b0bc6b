package shell

import (
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/views"
)

// Config is what the explorer starts with.
type Config struct {
	Look views.Look
	Keys *keymap.Map
	Now  func() time.Time

	// Session is nil when there are no credentials. The explorer then says how to
	// set them, and offers the demo.
	Session *Session
	// Connect opens another profile, or the demo for "". It runs off the UI loop.
	Connect func(profile string) (*Session, error)
	// ConnectAll opens several of Profiles together, in the same way. It may be nil.
	ConnectAll func(profiles []string) (*Session, error)
	Profiles   []string

	Start    Bookmark
	HideFree bool
	Saved    []Bookmark

	// Multiplexer is "tmux" or "screen" when running inside one.
	Multiplexer string
}

// Session is one source of rows.
type Session = views.Session

// Bookmark is a place in the explorer. Its zero values are the defaults.
type Bookmark struct {
	Name   string
	View   keymap.Action
	Span   data.Span
	Dates  data.Dates // if set, Span is the months that they are in
	Filter query.Filter
	Basis  report.Basis
	By     []query.Dimension
}
