package report

import (
	"errors"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// lapseDays is how far a digest looks ahead.
const lapseDays = 14

// DigestLapses is what ends soon unless somebody acts.
type DigestLapses struct {
	Within   int      // days; 0 if no list could be read
	Items    []Expiry // soonest first, with a payer only where there are several
	Balances []Runway // that do not last
	// IsWhole says that no list is missing, so that no items means that nothing lapses.
	IsWhole bool
}

// addLapses lists too much rather than nothing, under a term that the lists cannot apply.
func (d digester) addLapses() {
	part := data.Say("what lapses")
	q := d.asked.derived(Expiring)
	q.Span = data.Only(data.MonthOf(d.reader.Now()))
	q.Basis = Payable
	q.Within = lapseDays
	// The list would test an amount against a renewal, where the bill tests a product.
	q.Ignored = q.Filter.Without(func(t query.Term) bool { return !t.IsAmount() })
	q, _ = q.honoured()
	ignored := q.Ignored
	q.Ignored = nil
	result := Run(d.reader, q)
	if !d.admitList(part, result) {
		return
	}
	if len(ignored) > 0 {
		d.Notes = withNew(d.Notes, data.Say("What lapses cannot be filtered by %s, so that term is left out.", ignored.String()))
	}
	// Of the list's notes, only this one says that the filter may have missed a lapse.
	unbilled := data.Say("Not found in the bill, so without tags, cost unit or estimate: %s.")
	for _, note := range result.Notes {
		if note.Format == unbilled.Format {
			d.Notes = withNew(d.Notes, note)
		}
	}
	for _, loss := range result.Losses {
		if list, isList := errors.AsType[*MissingList](loss); isList {
			d.addGap(lapsingOf(list.Kind), list.Err, false)
		} else {
			d.addGap(data.Say("the check of renewals against the balance"), loss, false)
		}
	}
	list := result.Expiries()
	d.Lapses = DigestLapses{Within: lapseDays, IsWhole: len(list.Missing) == 0 && result.Status.Complete()}
	for _, item := range list.Items {
		if !hasSeveralProfiles(d.reader) {
			item.Payer = query.Value{}
		}
		if item.Lapses() {
			d.Lapses.Items = append(d.Lapses.Items, item)
		}
	}
	for _, runway := range list.Runways {
		if runway.EndsWithin(lapseDays) {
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
