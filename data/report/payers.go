package report

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/payers"
	"github.com/alicost/alicost/data/query"
)

// eachPayer visits each root account that the filter admits, with a reader of its
// rows alone, and returns the status of a figure that needs them all. What the
// service says is checked account by account, so rows are joined only after this.
func (q Query) eachPayer(r data.Reader, visit func(r data.Reader) Status) Status {
	group, isGroup := r.(*payers.Group)
	if !isGroup || !group.IsOfSeveral() && (q.Files || !slices.Contains(q.needed(), query.Payer)) {
		return visit(r)
	}
	var all Status
	accounts, notes := group.Payers(q.Span.Last, q.namesProfile)
	all.note(notes...)
	for _, payer := range q.admitted(accounts) {
		status := visit(payer)
		status.warn(payer.Warnings...)
		status.note(payer.Notes...)
		if group.IsOfSeveral() {
			status = ofPayer(status, payer)
		}
		all.include(status)
	}
	return all
}

// admitted spares the rows of the accounts that the filter leaves out.
func (q Query) admitted(all []*payers.Payer) []*payers.Payer {
	terms := payerTerms(q.Filter)
	if len(terms) == 0 || len(all) == 1 {
		return all
	}
	matches := func(p *payers.Payer) bool { return admitsPayer(terms, valueOf(p)) }
	// An account whose ID is not known may be the one that is meant, unless another is.
	_, _, namesOne := terms.Only(query.Payer)
	isFound := namesOne && slices.ContainsFunc(all, matches)
	kept := slices.DeleteFunc(slices.Clone(all), func(p *payers.Payer) bool {
		return !matches(p) && (p.IsIdentified() || isFound)
	})
	if len(kept) == 0 {
		// Its rows will not match either, but they say how old that answer is.
		return all[:1]
	}
	return kept
}

func payerTerms(filter query.Filter) query.Filter {
	return filter.Without(func(t query.Term) bool { return t.Dimension != query.Payer })
}

func admitsPayer(terms query.Filter, payer query.Value) bool {
	var b data.Builder
	b.SetText(data.PayerID, payer.Key)
	b.SetText(data.PayerProfile, payer.Name)
	b.EndRow()
	return len(query.All(b.Table()).Match(terms).Rows) > 0
}

// namesProfile reports whether a term goes by the profile's name, which the rows must then have.
func (q Query) namesProfile(p *payers.Profile) bool {
	return slices.ContainsFunc(payerTerms(q.terms()), func(t query.Term) bool {
		named := admitsPayer(query.Filter{t}, query.Value{Key: p.AccountID, Name: p.Name})
		return named != admitsPayer(query.Filter{t}, query.Value{Key: p.AccountID})
	})
}

// valueOf returns the account as its rows name it.
func valueOf(p *payers.Payer) query.Value {
	if p.AccountID == "" {
		return query.Value{Key: p.Name, Name: p.Name}
	}
	return query.Value{Key: p.AccountID, Name: p.Name}
}

// payerOf returns the account that a reader of eachPayer stands for. It is empty
// unless there are several.
func payerOf(r data.Reader) query.Value {
	if p, isPayer := r.(*payers.Payer); isPayer && p.IsOneOfSeveral() {
		return valueOf(p)
	}
	return query.Value{}
}

// hasSeveralProfiles reports whether a list should say whose each row is.
func hasSeveralProfiles(r data.Reader) bool {
	group, isGroup := r.(*payers.Group)
	return isGroup && group.IsOfSeveral()
}

// addPayerColumn says whose each row is, in a list that is not grouped.
func (r *Result) addPayerColumn(reader data.Reader, payer func(row int) query.Value) {
	if hasSeveralProfiles(reader) {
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

// blame makes an error name the account that a reader of eachPayer stands for.
func blame(r data.Reader, err error) error {
	if p, isPayer := r.(*payers.Payer); isPayer {
		return p.Blame(err)
	}
	return err
}

// about makes sentences name that account.
func about(r data.Reader, phrases ...data.Phrase) []data.Phrase {
	return aboutProfile(payerOf(r).Name, phrases)
}

func aboutProfile(name string, phrases []data.Phrase) []data.Phrase {
	phrases = slices.Clone(phrases)
	for i := range phrases {
		phrases[i].Profile = name
	}
	return phrases
}

// ofPayer makes one account's status say whose it is.
func ofPayer(status Status, payer *payers.Payer) Status {
	status.Err = payer.Blame(status.Err)
	if warnings := status.Warnings(); len(warnings) > 0 {
		status.warnings = new(aboutProfile(payer.Name, warnings))
	}
	if status.hasFailed() {
		status.absences = &[]absence{{valueOf(payer), status.Err}}
	}
	return status
}

// mostRows returns the rows of the largest account's answer to a request.
func (q Query) mostRows(r data.Reader, request data.Request) int {
	most := 0
	q.eachPayer(r, func(r data.Reader) Status {
		most = max(most, q.read(r, request).Rows.Len())
		return Status{}
	})
	return most
}
