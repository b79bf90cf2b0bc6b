// Package views holds the contract between the shell and its pages, and the
// wording of figures that pages and printed reports share.
package views

import (
	"cmp"

	tea "charm.land/bubbletea/v2"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
)

// Scope is what all views share. Changing view keeps it.
type Scope struct {
	Span       data.Span
	Dates      data.Dates // if set, only these days of the span
	Filter     query.Filter
	Basis      report.Basis
	HideFree   bool
	Files      bool
	Budgets    []report.Budget
	Categories *report.Categories
	PaysBy     string
}

// Apply returns a page's own query within the scope. A page with a span or a
// basis of its own keeps it.
func (s Scope) Apply(q report.Query) report.Query {
	if q.Span == (data.Span{}) {
		q.Span, q.Dates = s.Span, s.Dates
	}
	q.Filter = s.Filter.With(q.Filter...)
	q.Basis = cmp.Or(q.Basis, s.Basis)
	q.HideFree = s.HideFree
	q.Files = s.Files
	q.Budgets = s.Budgets
	q.Categories = s.Categories
	q.PaysBy = s.PaysBy
	return q
}

// Page is one screen, and a Bubble Tea model: the shell runs the commands of its
// Init and Update, and keeps the model that Update returns. Update receives
// keymap.Action values, the page's own answers, its room as a tea.WindowSizeMsg,
// and the messages of any page's commands. View and Query change nothing.
type Page interface {
	tea.Model

	// Query is what the page shows. The shell asks again when it changes.
	Query(Scope) report.Query
	// Ask returns the work that answers a query. It runs off the UI loop, again
	// whenever rows that it read change, and must not touch the page.
	Ask(report.Query) func(data.Reader) Answer
	// Actions lists what the page's own keys can do now, for the footer.
	Actions() []keymap.Action
	// Place says where the page and its cursor are.
	Place() Place
}

// Answer is figures for a page, delivered to its Update.
type Answer interface {
	// Main is the result whose state, notes and command the shell shows.
	Main() *report.Result
}

// Place is what the shell needs to know of a page.
type Place struct {
	Crumb       string
	TiedToMonth bool   // it makes no sense in another month
	SelectedID  string // what to copy
	Row, Rows   int    // counted from 1; 0 for none
}

// Host is the shell as a page sees it. Its calls take effect at once, so that
// keys typed ahead reach the page or prompt that they were meant for.
type Host interface {
	Look() Look
	Keys() *keymap.Map
	// Size is the room that the page has.
	Size() (width, height int)
	Open(Page)
	Pick(title string, choices []Choice)
	// PickDimension offers what the page's query can be grouped by.
	PickDimension(choose func(query.Dimension))
	PickMonth(title string, choose func(data.Month))
	Inspect(title string, fields []report.Field)
	Tell(message string)
}

// Choice is one line of a picker.
type Choice struct {
	Name   string // what is typed to find it
	Detail string
	Choose func()
}
