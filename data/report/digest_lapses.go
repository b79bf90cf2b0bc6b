package report

import (
	"errors"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/expiry"
	"github.com/alicost/alicost/data/report/internal/notice"
)

// lapseDays is how far a digest looks ahead.
const lapseDays = 14

// DigestLapses is what ends soon unless somebody acts.
type DigestLapses struct {
	Within   int      // days; 0 if there is nothing to tell, as no list could be read
	Items    []Expiry // soonest first, with a payer only where there are several
	Balances []Runway // that do not last
	// IsWhole says that no list is missing, so that no items means that nothing lapses.
	IsWhole bool
}

// addLapses lists too much rather than nothing, under a term that the lists cannot apply.
func (d digester) addLapses() {
	q := d.asked.derived(Expiring)
	q.Span = data.Only(data.MonthOf(d.scope.Now()))
	q.Basis = Payable
	q.Within = lapseDays
	// The list would test an amount against a renewal, where the bill tests a product.
	q.Ignored = q.Filter.Without(func(t query.Term) bool { return !t.IsAmount() })
	q, _ = q.honoured()
	ignored := q.Ignored
	q.Ignored = nil
	if result := run(d.scope, q); d.admitList(data.Say("what lapses"), result) {
		d.addListedLapses(result, ignored)
	}
	d.addBalancesWithoutLists(q)
}

func (d digester) addListedLapses(result *Result, ignored query.Filter) {
	if len(ignored) > 0 {
		d.scope.Note(data.Say("What lapses cannot be filtered by %s, so that term is left out.", ignored.String()))
	}
	d.scope.Notices.Add(result.notices.Only(notice.Doubt)...)
	for _, loss := range result.Losses {
		if list, isList := errors.AsType[*MissingList](loss); isList {
			d.addGap(lapsingOf(list.Kind), list.Err)
		} else {
			d.addGap(data.Say("the check of renewals against the balance"), loss)
		}
	}
	list := result.Expiries()
	d.Lapses = DigestLapses{Within: lapseDays, IsWhole: len(list.Missing) == 0 && result.Status.Complete()}
	for _, item := range list.Items {
		if !d.scope.HasSeveralAccounts() {
			item.Payer = query.Value{}
		}
		if item.Lapses() || item.Overflows {
			d.Lapses.Items = append(d.Lapses.Items, item)
		}
	}
	for _, runway := range list.Runways {
		if runway.needsMoney(lapseDays) {
			d.Lapses.Balances = append(d.Lapses.Balances, runway)
		}
	}
}

// addBalancesWithoutLists follows by usage alone the balance of each account that has no list.
func (d digester) addBalancesWithoutLists(q Query) {
	if !d.scope.Source.HasExpiryLists {
		return
	}
	part := data.Say("the balance")
	for a := range d.scope.Child().Accounts(q.question()) {
		found := expiry.RunwayWithoutLists(a)
		for _, loss := range a.Notices.Errors(notice.Loss) {
			d.addGap(part, loss)
		}
		if found == nil || !d.admit(part, a.Status) {
			continue
		}
		if runway := runwayOf(*found); runway.needsMoney(lapseDays) {
			d.Lapses.Within = lapseDays
			d.Lapses.Balances = append(d.Lapses.Balances, runway)
		}
	}
}

func lapsingOf(kind ExpiryKind) data.Phrase {
	return map[ExpiryKind]data.Phrase{
		SubscriptionExpiry: data.Say("subscriptions that lapse"),
		PackageExpiry:      data.Say("resource packages that lapse"),
		SavingsPlanExpiry:  data.Say("savings plans that lapse"),
		CouponExpiry:       data.Say("coupons that lapse"),
	}[kind]
}
