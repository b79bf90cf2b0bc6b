package report

import (
	"cmp"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// ExpiryKind is a kind of thing that expires. Each has a source of its own.
type ExpiryKind string

// The kinds of thing that expire.
const (
	SubscriptionExpiry ExpiryKind = "subscription"
	PackageExpiry      ExpiryKind = "package"
	SavingsPlanExpiry  ExpiryKind = "savings-plan"
	CouponExpiry       ExpiryKind = "coupon"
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

	profile string // of one of several accounts
}

func (m *MissingList) Error() string { return m.Kind.Missing().String() + " " + m.Err.Error() }
func (m *MissingList) Unwrap() error { return m.Err }

// Renewal says what is set to happen at the end of a term.
type Renewal string

// The ways of renewing.
const (
	AutoRenewal   Renewal = "auto"
	ManualRenewal Renewal = "manual"
	NoRenewal     Renewal = "none"
)

// Title words the way of renewing.
func (r Renewal) Title() data.Phrase {
	return map[Renewal]data.Phrase{
		AutoRenewal:   data.Say("renews itself"),
		ManualRenewal: data.Say("renew by hand"),
		NoRenewal:     data.Say("will not renew"),
	}[r]
}

// Expiry is one thing that expires. Its times are in the billing zone, and its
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

	stock   stock
	outlook prospect
}

// prospect is what becomes of a thing. Its text is for scripts.
type prospect string

const (
	renewsItself   prospect = "renews"
	balanceIsShort prospect = "at-risk"
	needsRenewing  prospect = "manual"
	isNotRenewing  prospect = "not-renewing"
	simplyExpires  prospect = "expires"
	runsOutEarly   prospect = "runs-out"
	isUsedUp       prospect = "used-up"
	isInArrears    prospect = "in-arrears"
	hasLapsed      prospect = "lapsed"
	mayHaveRenewed prospect = "unconfirmed"
)

// Title returns the thing's name, or else its ID.
func (e Expiry) Title() string { return cmp.Or(e.Name, e.ID) }

// Lapses reports that the thing ends, or has ended, unless somebody acts. A
// package that was used up already has nothing more to lose.
func (e Expiry) Lapses() bool {
	return e.outlook != renewsItself && e.outlook != mayHaveRenewed && e.outlook != isUsedUp
}

// HasLapsed reports that the thing's date has passed without a known renewal.
func (e Expiry) HasLapsed() bool { return e.outlook == hasLapsed }

// Left words what remains of a package or a coupon, and is "" for the others.
func (e Expiry) Left() string { return e.stock.String() }

// Outlook says in a few words what becomes of the thing.
func (e Expiry) Outlook() data.Phrase {
	switch e.outlook {
	case balanceIsShort:
		return data.Say("balance short")
	case simplyExpires:
		return data.Say("expires")
	case runsOutEarly:
		return data.Say("runs out")
	case isUsedUp:
		return data.Say("used up")
	case isInArrears:
		return data.Say("in arrears")
	case hasLapsed:
		return data.Say("lapsed")
	case mayHaveRenewed:
		return data.Say("unconfirmed")
	}
	return e.Renewal.Title()
}

// Expiries is the typed form of the expiring report.
type Expiries struct {
	Today  time.Time // its first instant
	Within int
	// Items holds what the filter selects, soonest first, however the rows are grouped or sorted.
	Items []Expiry
	// Lapsing counts the items that lapse, and Unestimated the renewals that have no estimate.
	Lapsing, Unestimated int
	Timelines            []Timeline // by currency
	Runways              []Runway   // of each payer whose balance could be read
	Missing              []ExpiryKind
	Gaps                 []data.Phrase // says what is missing, and of which account
}

// Timeline is the money that falls due in one currency, on each day from today.
type Timeline struct {
	Currency string
	Days     []DueDay
}

// DueDay is the estimated renewals of one day. What is overdue counts as today's.
type DueDay struct {
	Automatic, ByHand data.Money
	HasLapse          bool // in any currency
}

// expiryRows is the rowSet of the expiring report.
type expiryRows struct {
	rowSet
	list Expiries
}

// Expiries returns the figures of an expiring report, and none for any other result.
func (r *Result) Expiries() Expiries {
	rows, _ := r.rows.(expiryRows)
	return rows.list
}

// Expiry returns the thing in a row, unless the row is a group.
func (r *Result) Expiry(row int) (thing Expiry, found bool) {
	if items := r.Expiries().Items; len(items) > 0 && len(r.Query.By) == 0 {
		return items[r.order[row]], true
	}
	return Expiry{}, false
}

func startOfDay(t time.Time) time.Time { return data.MonthOf(t).Day(t.In(data.BillingZone).Day()) }

// daysBetween counts midnights.
func daysBetween(from, to time.Time) int {
	const secondsPerDay = 24 * 60 * 60
	return int((startOfDay(to).Unix() - startOfDay(from).Unix()) / secondsPerDay)
}

// monthsLater stops at the end of a shorter month.
func monthsLater(t time.Time, months int) time.Time {
	month := data.MonthOf(t) + data.Month(months)
	return month.Day(min(t.Day(), month.Days())).Add(t.Sub(startOfDay(t)))
}
