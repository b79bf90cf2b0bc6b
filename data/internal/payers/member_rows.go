package payers

import (
	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// billedMonths is how far back an amortized row's own bill is looked at.
const billedMonths = 12

// readOwnRows reads amortized rows, plans and the like. They outlast the month of
// their order, so the same rows of the other accounts say whose they are.
func (p *Payer) readOwnRows(request data.Request, want data.Want) data.Snapshot {
	s := p.read(request, want)
	hasFailed := !s.Complete && !s.Loading && s.Err != nil
	if s.Rows.Len() == 0 && !hasFailed {
		return s
	}
	own := ownersOf(s.Rows)
	for _, other := range p.others {
		theirs := other.read(request, want)
		listsMember := theirs.Complete && p.yieldsTo(other, own, ownersOf(theirs.Rows))
		switch {
		case isAwaited(theirs):
			s = awaiting(s)
		case listsMember && hasFailed:
			p.noteHost(other)
			return noRows(request, theirs.Fetched)
		case listsMember:
			p.noteHost(other)
			s.Rows = copyOf(absentFrom(theirs.Rows, s.Rows))
			s = p.withoutBilledBy(other, s, want)
		case !theirs.Complete:
			s = p.withoutBilledBy(other, s, want)
		}
	}
	return s
}

// withoutBilledBy leaves out the amortized rows of what was on the host's bill. The
// host's own rows may lack some, if they are older or could not be read.
func (p *Payer) withoutBilledBy(host *Payer, s data.Snapshot, want data.Want) data.Snapshot {
	periods := s.Rows.Texts(data.ConsumePeriod)
	isOwn := make([]func(row int) bool, periods.Distinct())
	for code := range isOwn {
		billed, err := data.ParseMonth(periods.Value(uint32(code)))
		if err != nil {
			continue
		}
		m := p.membership(max(billed, s.Request.Month-billedMonths+1), want)
		if m.isUndecided {
			s = awaiting(s)
		} else if m.host == host {
			p.noteHost(host)
			isOwn[code] = m.isOwnIn(s.Rows, p.AccountID)
		}
	}
	kept := query.All(s.Rows).Where(func(row int) bool {
		test := isOwn[periods.Code(row)]
		return test == nil || test(row)
	})
	if len(kept.Rows) < s.Rows.Len() {
		s.Rows = copyOf(kept)
	}
	return s
}

// subject is what a row is about, whatever its amounts.
type subject struct{ owner, product, instance, plan, billedIn string }

func subjectsOf(t *data.Table) func(row int) subject {
	owner := query.Cell(t, query.Account)
	return func(row int) subject {
		return subject{
			owner: owner(row).Key, product: t.Text(data.ProductCode, row), instance: t.Text(data.InstanceID, row),
			plan: t.Text(data.ResourceInstanceID, row), billedIn: t.Text(data.ConsumePeriod, row),
		}
	}
}

func absentFrom(other, t *data.Table) query.Selection {
	listed := map[subject]bool{}
	otherSubject := subjectsOf(other)
	for row := range other.Len() {
		listed[otherSubject(row)] = true
	}
	ownSubject := subjectsOf(t)
	return query.All(t).Where(func(row int) bool { return !listed[ownSubject(row)] })
}
