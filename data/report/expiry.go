package report

import (
	"cmp"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/expiry"
)

// ExpiryKind is a kind of item that expires. Each has a source of its own.
type ExpiryKind string

// The kinds of item that expire.
const (
	SubscriptionExpiry = ExpiryKind(expiry.Subscription)
	PackageExpiry      = ExpiryKind(expiry.Package)
	SavingsPlanExpiry  = ExpiryKind(expiry.SavingsPlan)
	CouponExpiry       = ExpiryKind(expiry.Coupon)
)

// Title names the kind.
func (k ExpiryKind) Title() data.Phrase {
	return map[ExpiryKind]data.Phrase{
		SubscriptionExpiry: data.Say("Subscription"),
		PackageExpiry:      data.Say("Package"),
		SavingsPlanExpiry:  data.Say("Savings plan"),
		CouponExpiry:       data.Say("Coupon"),
	}[k]
}

// Missing says that the kind's source could not be read.
func (k ExpiryKind) Missing() data.Phrase {
	return map[ExpiryKind]data.Phrase{
		SubscriptionExpiry: data.Say("Subscriptions are missing from the list."),
		PackageExpiry:      data.Say("Resource packages are missing from the list."),
		SavingsPlanExpiry:  data.Say("Savings plans are missing from the list."),
		CouponExpiry:       data.Say("Coupons are missing from the list."),
	}[k]
}

// MissingList is the loss of one source of what expires.
type MissingList struct {
	Kind ExpiryKind
	Err  error
}

func (m *MissingList) Error() string { return m.Kind.Missing().String() + " " + m.Err.Error() }
func (m *MissingList) Unwrap() error { return m.Err }

// Renewal says what is set to happen at the end of a term.
type Renewal string

// The ways of renewing.
const (
	AutoRenewal   = Renewal(expiry.AutoRenewal)
	ManualRenewal = Renewal(expiry.ManualRenewal)
	NoRenewal     = Renewal(expiry.NoRenewal)
)

// Title words the way of renewing.
func (r Renewal) Title() data.Phrase {
	return map[Renewal]data.Phrase{
		AutoRenewal:   data.Say("renews itself"),
		ManualRenewal: data.Say("renew by hand"),
		NoRenewal:     data.Say("will not renew"),
	}[r]
}

// Expiry is one item that expires. Its times are in the billing zone, and its
// days are calendar days from today, negative once they are past.
type Expiry struct {
	Kind           ExpiryKind
	ID, Name       string
	Product, Payer query.Value
	Renewal        Renewal

	Expires  time.Time
	DaysLeft int
	// Ends is Expires or, if that is sooner, when a package will be used up.
	Ends   time.Time
	EndsIn int
	// Released is when a stopped subscription's data goes, if the service says.
	Released time.Time

	Estimate  Cell // of one renewal
	Currency  string
	OrderedIn data.Month // the month of the order behind the estimate
	// AtRisk marks an automatic renewal that the balance will not cover.
	AtRisk bool
	// Overflows marks a package that is used up, with no other of its type to take over.
	Overflows bool

	allowance expiry.Allowance
	prospect  expiry.Prospect
}

func expiryOf(t *expiry.Item) Expiry {
	return Expiry{
		Kind: ExpiryKind(t.Kind), ID: t.ID, Name: t.Name, Product: t.Product, Payer: t.Payer, Renewal: Renewal(t.Renewal),
		Expires: t.Expires, DaysLeft: t.DaysLeft, Ends: t.Ends, EndsIn: t.EndsIn, Released: t.Released,
		Estimate: cellOf(t.Estimate), Currency: t.Currency, OrderedIn: t.OrderedIn, AtRisk: t.AtRisk, Overflows: t.Overflows,
		allowance: t.Allowance, prospect: t.Prospect,
	}
}

// Title returns the item's name, or else its ID.
func (e Expiry) Title() string { return cmp.Or(e.Name, e.ID) }

// Lapses reports that the item ends, or has ended, unless somebody acts. A
// package that was used up already has nothing more to lose.
func (e Expiry) Lapses() bool { return e.prospect.Lapses() }

// HasLapsed reports that the item's date has passed without a known renewal.
func (e Expiry) HasLapsed() bool { return e.prospect == expiry.HasLapsed }

// Left words what remains of a package or a coupon, and is "" for the others.
func (e Expiry) Left() string { return e.allowance.String() }

// Outlook says in a few words what becomes of the item.
func (e Expiry) Outlook() data.Phrase {
	switch e.prospect {
	case expiry.BalanceIsShort:
		return data.Say("balance short")
	case expiry.ChargeFailed:
		return data.Say("charge failed")
	case expiry.SimplyExpires:
		return data.Say("expires")
	case expiry.RunsOutEarly:
		return data.Say("runs out")
	case expiry.UsedUp:
		if e.allowance.IsUnlisted {
			return data.Say("used up or refunded")
		}
		return data.Say("used up")
	case expiry.InArrears:
		return data.Say("in arrears")
	case expiry.HasLapsed:
		return data.Say("lapsed")
	case expiry.MayHaveRenewed:
		return data.Say("unconfirmed")
	}
	return e.Renewal.Title()
}
