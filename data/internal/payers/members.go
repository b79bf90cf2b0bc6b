package payers

import (
	"maps"
	"slices"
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

// readOwnCharges reads rows that hold the bill's money.
func (p *Payer) readOwnCharges(request data.Request, want data.Want) data.Snapshot {
	urgency := data.Want{Background: want.Background}
	own := p.bill(request.Month, urgency)
	isUndecided := isAwaited(own.Snapshot)
	var host *Payer
	for _, other := range p.others {
		theirs := other.bill(request.Month, urgency)
		isUndecided = isUndecided || isAwaited(theirs.Snapshot)
		if p.yieldsTo(other, own.owners, theirs.owners) && (host == nil || other.AccountID < host.AccountID) {
			host = other
		}
	}
	switch {
	case isUndecided:
		return awaiting(p.read(request, want))
	case host != nil && !own.Complete:
		return data.Snapshot{Request: request, Err: own.Err}
	case host != nil:
		return p.readBeside(host, request, want)
	}
	s := p.read(request, want)
	if s.Complete && !own.Complete {
		month := request.Month.String()
		p.warn(data.Say("The overview of %s could not be read, so a member that is listed too may count twice.", month))
	}
	return s
}

// readBeside leaves out the charges that are on the host's bill.
func (p *Payer) readBeside(host *Payer, request data.Request, want data.Want) data.Snapshot {
	urgency := data.Want{Background: true}
	own := p.bill(request.Month, urgency)
	theirs := host.bill(request.Month, urgency)
	p.noteHost(host)
	// In the month in which it joined, a member's rows may say who paid for each.
	namesHost := slices.ContainsFunc(query.All(own.Rows).Rows, func(row int32) bool {
		return own.Rows.Text(data.BillAccountID, int(row)) == host.AccountID
	})
	isOwnIn := func(t *data.Table) func(row int) bool {
		owner := query.Cell(t, query.Account)
		return func(row int) bool {
			return !theirs.owners[owner(row).Key] || namesHost && t.Text(data.BillAccountID, row) == p.AccountID
		}
	}
	isOwn := isOwnIn(own.Rows)
	p.compareCopies(host, own, theirs, query.All(own.Rows).Where(func(row int) bool { return !isOwn(row) }))
	if len(query.All(own.Rows).Where(isOwn).Rows) == 0 {
		// No rows are fetched, and their absence is as old as the bill that shows it.
		fetched := theirs.Fetched
		return data.Snapshot{
			Request: request, Complete: true, Account: own.Account,
			Fetched: fetched, Extent: request.Set.ExtentAt(fetched), Final: request.Set.IsFinal(request.Month, fetched),
		}
	}
	s := p.read(request, want)
	s.Rows = copyOf(query.All(s.Rows).Where(isOwnIn(s.Rows)))
	return s
}

func (p *Payer) noteHost(host *Payer) {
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

// readOwnRows reads amortized rows, plans and the like. The bill cannot say whose
// they are, since they outlast the month of their order, so the same rows of the
// other accounts do.
func (p *Payer) readOwnRows(request data.Request, want data.Want) data.Snapshot {
	s := p.read(request, want)
	if s.Rows.Len() == 0 {
		return s
	}
	own := ownersOf(s.Rows)
	for _, other := range p.others {
		theirs := other.read(request, want)
		switch {
		case isAwaited(theirs):
			s = awaiting(s)
		case theirs.Complete && p.yieldsTo(other, own, ownersOf(theirs.Rows)):
			s.Rows = copyOf(absentFrom(theirs.Rows, s.Rows))
			p.noteHost(other)
		}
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
