package report

import (
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// Missing lists those of several accounts that have failed, and are left out.
// Each is its ID, or else its profile, with the profile as its name.
func (r *Result) Missing() []query.Value {
	var all []query.Value
	for _, absence := range r.Status.inner().Notices.Only(notice.Absence) {
		all = append(all, absence.Payer)
	}
	return all
}

// WhyMissing has the error of each account of Missing.
func (r *Result) WhyMissing() []error { return r.Status.inner().Notices.Errors(notice.Absence) }

// LacksOnlyMissing reports that all rows are in but those of the missing accounts.
// Such figures may be shown, as long as each total is marked as partial.
func (r *Result) LacksOnlyMissing() bool {
	return r.Status.state.IsPartial && r.Status.state.IsSettled()
}

// addPayerColumn says whose each row is, in a list of several accounts that is not grouped.
func (r *Result) addPayerColumn(s scope.Scope, payer func(row int) query.Value) {
	if s.HasSeveralAccounts() {
		r.add(dimensionColumn(query.Payer, payer))
	}
}

func (r *Result) sampledPayer(row int) query.Value {
	table, at := r.rows.Sample(row)
	return query.Cell(table, query.Payer)(at)
}

// withPayer adds the term that selects one of several accounts.
func withPayer(terms query.Filter, payer query.Value) query.Filter {
	if payer.Key == "" {
		return terms
	}
	return terms.With(query.Exactly(query.Payer, payer.Key))
}
