package scope

import (
	"iter"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/payers"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/notice"
)

// Accounts yields each root account that the question's filter admits, and makes the
// figure depend on them all. What the service says is checked account by account, so
// rows are joined only after this. What is said in an account's scope comes to name it.
func (s Scope) Accounts(q ask.Question) iter.Seq[Account] {
	all := s.payers(q)
	terms := ask.TermsOn(q.Filter, query.Payer)
	if len(terms) > 0 {
		// An account that is left out is there all the same.
		for _, p := range all {
			s.See(rowOf(valueOf(p)), data.Request{})
		}
	}
	return s.visit(admitted(all, terms))
}

// AllAccounts is Accounts for a figure whose rows may be listed by another account than pays for them.
func (s Scope) AllAccounts(q ask.Question) iter.Seq[Account] { return s.visit(s.payers(q)) }

func (s Scope) visit(all []*payers.Payer) iter.Seq[Account] {
	return func(yield func(Account) bool) {
		if all == nil {
			only := s.Child().Only()
			yield(only)
			s.Include(only.Status)
		}
		for _, payer := range all {
			account := s.Child().Only()
			account.reader = payer
			goesOn := yield(account)
			account.sign(payer)
			s.Include(account.Status)
			if !goesOn {
				return
			}
		}
	}
}

// Only takes the scope for one account. If it has several, each read fails.
func (s Scope) Only() Account { return Account{s} }

// payers is nil where the reader is of one account, which need not be identified.
func (s Scope) payers(q ask.Question) []*payers.Payer {
	group, isGroup := s.reader.(*payers.Group)
	if !isGroup {
		return nil
	}
	if !group.IsOfSeveral() && (s.Source.NamesPayers || !slices.Contains(s.Categories.Needed(q), query.Payer)) {
		return nil
	}
	tested := ask.TermsOn(s.Categories.Terms(q), query.Payer)
	all, notes := group.Payers(q.Span.Last, func(p *payers.Profile) bool { return namesProfile(tested, p) })
	for _, note := range notes {
		s.Tell(notice.Premise, note)
	}
	return all
}

// admitted spares the rows of the accounts that the terms leave out.
func admitted(all []*payers.Payer, terms query.Filter) []*payers.Payer {
	if len(terms) == 0 || len(all) <= 1 {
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

func admitsPayer(terms query.Filter, payer query.Value) bool {
	return len(query.All(rowOf(payer)).Match(terms).Rows) > 0
}

func rowOf(payer query.Value) *data.Table {
	var b data.Builder
	b.SetText(data.PayerID, payer.Key)
	b.SetText(data.PayerProfile, payer.Name)
	b.EndRow()
	return b.Table()
}

// namesProfile reports whether a term goes by the profile's name, which the rows must then have.
func namesProfile(terms query.Filter, p *payers.Profile) bool {
	return slices.ContainsFunc(terms, func(t query.Term) bool {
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

// sign adds what was left out of the account's rows and, among several, makes its status say whose it is.
func (a Account) sign(payer *payers.Payer) {
	for _, warning := range payer.Warnings {
		a.Warn(warning)
	}
	for i := range a.Notices {
		switch n := &a.Notices[i]; {
		case n.Err != nil:
			n.Err = payer.Blame(n.Err)
		case payer.IsOneOfSeveral():
			n.Text.Profile = payer.Name
		}
	}
	for _, note := range payer.Notes {
		a.Tell(notice.Premise, note)
	}
	a.Err = payer.Blame(a.Err)
	if a.HasFailed() && payer.IsOneOfSeveral() {
		a.Notices.Add(notice.Notice{Severity: notice.Absence, Err: a.Err, Payer: valueOf(payer)})
	}
}

// Payer returns the account as its rows name it. It is empty unless there are several.
func (a Account) Payer() query.Value {
	if p, isPayer := a.reader.(*payers.Payer); isPayer && p.IsOneOfSeveral() {
		return valueOf(p)
	}
	return query.Value{}
}

// Host names the profile on whose bill some of the rows read so far were, or is "".
func (a Account) Host() string {
	if p, isPayer := a.reader.(*payers.Payer); isPayer {
		return p.Host
	}
	return ""
}

// Blame makes an error name the account, where there are several.
func (a Account) Blame(err error) error {
	if p, isPayer := a.reader.(*payers.Payer); isPayer {
		return p.Blame(err)
	}
	return err
}

// HasSeveralAccounts reports whether a list should say whose each row is.
func (s Scope) HasSeveralAccounts() bool {
	group, isGroup := s.reader.(*payers.Group)
	return isGroup && group.IsOfSeveral()
}

// WithoutFailed computes a figure again without any accounts that fail, so that it
// holds all of each account or nothing. It is then partial, and never complete.
// If they all fail, so does the figure. The last call of compute is the one that counts.
func (s Scope) WithoutFailed(compute func(Scope)) {
	attempt := s.Child()
	compute(attempt)
	var absent notice.List
	for attempt.Notices.Only(notice.Absence) != nil {
		absent.Add(attempt.Notices.Only(notice.Absence)...)
		if len(absent) == s.reader.(*payers.Group).Len() {
			compute(s)
			return
		}
		attempt = s.without(absent).Child()
		compute(attempt)
	}
	if absent != nil {
		if attempt.Complete() || attempt.Err == nil {
			attempt.Err = absent[0].Err
		}
		attempt.IsPartial = true
		attempt.Notices.Add(absent...)
	}
	s.Include(attempt.Status)
}

// WithoutAbsent returns the scope of the accounts that a partial figure is of.
func (s Scope) WithoutAbsent() Scope { return s.without(s.Notices.Only(notice.Absence)) }

func (s Scope) without(absent notice.List) Scope {
	var names []string
	for _, n := range absent {
		names = append(names, n.Payer.Name)
	}
	if group, isGroup := s.reader.(*payers.Group); isGroup && names != nil {
		s.reader = group.Without(names)
	}
	return s
}
