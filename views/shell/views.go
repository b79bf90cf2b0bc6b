package shell

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/amortization"
	"github.com/alicost/alicost/views/bill"
	"github.com/alicost/alicost/views/changes"
	"github.com/alicost/alicost/views/expiring"
	"github.com/alicost/alicost/views/instances"
	"github.com/alicost/alicost/views/reserved"
)

// view is all that the shell knows of one.
type view struct {
	name  keymap.Action // also that of its report
	key   string
	title data.Phrase
	// firstPage groups by the given dimensions, if there are any. It only keeps the
	// host, since the key map is built from pages that have none.
	firstPage func(views.Host, []query.Dimension) views.Page
}

// allViews lists the views in the order of their tabs.
func allViews() []view {
	return []view{
		{keymap.Bill, "1", data.Say("Bill"), bill.New},
		{keymap.Instances, "2", data.Say("Instances"), instances.New},
		{keymap.Amortization, "3", data.Say("Amortization"), amortization.New},
		{keymap.Reserved, "4", data.Say("Reserved"), reserved.New},
		{keymap.Changes, "5", data.Say("Changes"), changes.New},
		{keymap.Expiring, "6", data.Say("Expiring"), expiring.New},
	}
}
