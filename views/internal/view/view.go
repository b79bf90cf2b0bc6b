// Package view is the register of the explorer's views. Each view's package adds
// itself when it is imported.
package view

import (
	"cmp"
	"slices"

	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/action"
)

// Definition is all that the shell knows of a view.
type Definition struct {
	// Tab is the key that shows the view. Its name is that of the view's report,
	// and its help the view's title.
	Tab action.Key
	// New returns the first page, grouped by the given dimensions if there are any.
	New func(views.Host, []query.Dimension) views.Page
	// Keys lists the actions of the view's own pages.
	Keys []action.Key
}

// registered is written only while packages are initialised.
var registered []Definition

// Register adds a view. Call it from init.
func Register(d Definition) {
	d.Tab.Section = action.Views
	registered = append(registered, d)
	slices.SortStableFunc(registered, func(a, b Definition) int { return cmp.Compare(a.Tab.Keys[0], b.Tab.Keys[0]) })
}

// All lists the views in the order of their default keys.
func All() []Definition { return slices.Clone(registered) }
