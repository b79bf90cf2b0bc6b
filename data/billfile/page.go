package billfile

import (
	"slices"

	"github.com/alicost/alicost/data"
)

// page joins the chosen bundles, and says what their figures are.
func (r *reading) page(chosen []*bundle) data.Page {
	var all joiner
	var parts []*part
	for _, b := range chosen {
		all.add(selection{table: b.table})
		parts = append(parts, b.parts...)
	}
	table := r.joined(&all, filesOf(parts))
	page := data.Page{Rows: table, Total: table.Len(), Account: accountOf(table, parts)}
	set := chosen[0].shape.Set
	month := chosen[0].shape.Month
	if !set.HasMonth() {
		return page
	}
	page.TaxIncluded = slices.ContainsFunc(parts, func(p *part) bool { return p.taxIncluded })
	// An export's tax rows may all stand in one of its pieces.
	lacksTax := func(p *part) bool {
		return !slices.ContainsFunc(parts, func(q *part) bool { return q.taxIncluded && (p == q || p.focus && arePieces(p, q)) })
	}
	if page.TaxIncluded && slices.ContainsFunc(parts, lacksTax) {
		r.notify(data.Say("For %s, the payable amount includes tax in some files and not in others.", month.String()))
	}
	streams := r.streamsOf(parts)
	page.Provisional = !streams.AreFinal()
	page.Extent = streams.Extent()
	return page
}

// accountOf returns the payer, if there is just one.
func accountOf(table *data.Table, parts []*part) data.Account {
	first := parts[0].account
	if first.ID != "" && !slices.ContainsFunc(parts, func(p *part) bool { return p.account.ID != first.ID }) {
		return first
	}
	if ids := values(table.Texts(data.BillAccountID)); len(ids) == 1 {
		return data.Account{ID: ids[0], Name: table.Text(data.BillAccountName, 0)}
	}
	return data.Account{}
}
