package payers

import (
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// A member's charges can be on its payer's bill and in the answers to its own key.
// The payer's copy counts. Accounts join and leave, so each month is decided alone.

type billKey struct {
	profile string
	month   data.Month
}

// bill is one account's overview of a month.
type bill struct {
	data.Snapshot
	owners map[string]bool
}

func (p *Payer) bill(month data.Month, want data.Want) *bill {
	// It is read each time, so that the most urgent want is known to the loader.
	overview := p.read(data.Request{Set: data.Overview, Month: month}, want)
	key := billKey{p.Name, month}
	if p.group.bills[key] == nil {
		p.group.bills[key] = &bill{overview, ownersOf(overview.Rows)}
	}
	return p.group.bills[key]
}

func ownersOf(t *data.Table) map[string]bool {
	owners := map[string]bool{}
	for _, owner := range query.Values(t, query.Account, t.Len()) {
		owners[owner.Key] = true
	}
	return owners
}

func isAwaited(s data.Snapshot) bool { return s.Loading && !s.Complete }

// awaiting keeps rows that have arrived from being taken for the whole answer.
func awaiting(s data.Snapshot) data.Snapshot {
	s.Complete = false
	s.Loading = true
	return s
}

// yieldsTo decides which copy counts, given each account's owners. Where each
// lists the other, the order of the profiles must not decide.
func (p *Payer) yieldsTo(other *Payer, own, others map[string]bool) bool {
	return others[p.AccountID] && (!own[other.AccountID] || other.AccountID < p.AccountID)
}

// membership is what the overviews of one month say of an account.
type membership struct {
	own  *bill
	host *Payer // on whose bill its charges are, or nil
	// hosts is the host's bill.
	hosts *bill
	// isUndecided says that an overview is still loading, and unread lists the
	// other accounts whose overviews have failed.
	isUndecided bool
	unread      []string
}

func (p *Payer) membership(month data.Month, want data.Want) membership {
	urgency := data.Want{Background: want.Background}
	m := membership{own: p.bill(month, urgency)}
	m.isUndecided = isAwaited(m.own.Snapshot)
	for _, other := range p.others {
		theirs := other.bill(month, urgency)
		switch {
		case isAwaited(theirs.Snapshot):
			m.isUndecided = true
		case !theirs.Complete:
			m.unread = append(m.unread, other.Name)
		case p.yieldsTo(other, m.own.owners, theirs.owners) && (m.host == nil || other.AccountID < m.host.AccountID):
			m.host = other
			m.hosts = theirs
		}
	}
	return m
}

// isOwnIn tells the rows of a member's table that are not on its host's bill.
func (m membership) isOwnIn(t *data.Table, member string) func(row int) bool {
	// In the month in which it joined, a member's rows may say who paid for each.
	isHost := func(payer string) bool { return payer == m.host.AccountID }
	namesHost := len(query.All(m.own.Rows).WhereText(data.BillAccountID, isHost).Rows) > 0
	owner := query.Cell(t, query.Account)
	return func(row int) bool {
		return !m.hosts.owners[owner(row).Key] || namesHost && t.Text(data.BillAccountID, row) == member
	}
}

// readOwnCharges reads rows that hold the bill's money.
func (p *Payer) readOwnCharges(request data.Request, want data.Want) data.Snapshot {
	m := p.membership(request.Month, want)
	switch {
	case m.isUndecided:
		return awaiting(p.read(request, want))
	case m.host != nil && !m.own.Complete:
		return data.Snapshot{Request: request, Err: m.own.Err}
	case m.host != nil:
		return p.readBesideHost(m, request, want)
	}
	s := p.read(request, want)
	month := request.Month.String()
	if s.Complete && !m.own.Complete {
		p.warn(data.Say("The overview of %s could not be read, so a member that is listed too may count twice.", month))
	}
	if s.Rows.Len() > 0 && len(m.unread) > 0 {
		p.warn(data.Say("The bill of %s for %s could not be read. If this account is its member, these charges are on that bill.",
			strings.Join(m.unread, ", "), month))
	}
	return s
}

// readBesideHost leaves out the charges that are on the host's bill.
func (p *Payer) readBesideHost(m membership, request data.Request, want data.Want) data.Snapshot {
	p.noteHost(m.host)
	isOwn := m.isOwnIn(m.own.Rows, p.AccountID)
	leftOut := query.All(m.own.Rows).Where(func(row int) bool { return !isOwn(row) })
	p.compareCopies(m.host, m.own, m.hosts, leftOut)
	if len(leftOut.Rows) == m.own.Rows.Len() {
		return noRows(request, m.hosts.Fetched)
	}
	s := p.read(request, want)
	s.Rows = copyOf(query.All(s.Rows).Where(m.isOwnIn(s.Rows, p.AccountID)))
	return s
}

// noRows is the answer for a member whose rows are all its host's. It is as old as the rows that show it.
func noRows(request data.Request, fetched time.Time) data.Snapshot {
	return data.Snapshot{
		Request: request, Complete: true,
		Fetched: fetched, Extent: request.Set.ExtentAt(fetched), Final: request.Set.IsFinal(request.Month, fetched),
	}
}

func (p *Payer) noteHost(host *Payer) {
	p.Host = host.Name
	p.note(data.Say("The charges of %s are on the bill of %s, and count once.", p.Name, host.Name))
}

// compareCopies warns where the member's own copy of its charges is not the host's.
func (p *Payer) compareCopies(host *Payer, own, theirs *bill, leftOut query.Selection) {
	if own.Rows.Len() == 0 || own.Loading || theirs.Loading {
		return
	}
	owner := query.Cell(theirs.Rows, query.Account)
	counted := sumByCurrency(query.All(theirs.Rows).Where(func(row int) bool { return own.owners[owner(row).Key] }))
	ownCopy := sumByCurrency(leftOut)
	currencies := maps.Clone(counted)
	maps.Copy(currencies, ownCopy)
	for _, currency := range slices.Sorted(maps.Keys(currencies)) {
		gap := ownCopy[currency].Sub(counted[currency]).Abs()
		if gap.Cmp(allowedGap(own, theirs, counted[currency])) > 0 {
			p.warn(data.Say("Its own bill of %[1]s is %[2]s, but the bill of %[3]s has %[4]s for it. Only that is counted.",
				own.Request.Month.String(), ownCopy[currency].Grouped(2)+" "+currency,
				host.Name, counted[currency].Grouped(2)+" "+currency))
		}
	}
}

// allowedGap is a cent or, in an open month, what can have come between the two
// fetches and a quarter of a day besides.
func allowedGap(own, theirs *bill, amount data.Money) data.Money {
	const spareHours = 6
	cent := data.MustMoney("0.01")
	if own.Final && theirs.Final {
		return cent
	}
	hours := int64(own.Fetched.Sub(theirs.Fetched).Abs()/time.Hour) + spareHours
	hoursBegun := 24 * int64(max(theirs.Extent.BegunDays(theirs.Request.Month), 1))
	return amount.Abs().Scale(data.Whole(hours), data.Whole(hoursBegun)).Add(cent)
}

func sumByCurrency(rows query.Selection) map[string]data.Money {
	sums := map[string]data.Money{}
	for _, row := range rows.Rows {
		currency := rows.Table.Text(data.Currency, int(row))
		sums[currency] = sums[currency].Add(rows.Table.Number(data.PretaxAmount, int(row)))
	}
	return sums
}

func copyOf(rows query.Selection) *data.Table {
	var b data.Builder
	for _, row := range rows.Rows {
		b.CopyRow(rows.Table, int(row))
		b.EndRow()
	}
	return b.Table()
}
