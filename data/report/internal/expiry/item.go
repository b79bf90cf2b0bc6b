package expiry

import (
	"cmp"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/figure"
)

// Kind is a kind of item. Each has a list of its own.
type Kind string

// The kinds.
const (
	Subscription Kind = "subscription"
	Package      Kind = "package"
	SavingsPlan  Kind = "savings-plan"
	Coupon       Kind = "coupon"
)

// Renewal says what is set to happen at the end of a term.
type Renewal string

// The ways of renewing.
const (
	AutoRenewal   Renewal = "auto"
	ManualRenewal Renewal = "manual"
	NoRenewal     Renewal = "none"
)

// Prospect is what becomes of an item. Its text is for scripts.
type Prospect string

// The prospects.
const (
	RenewsItself   Prospect = "renews"
	BalanceIsShort Prospect = "at-risk"
	ChargeFailed   Prospect = "charge-failed"
	NeedsRenewing  Prospect = "manual"
	NotRenewing    Prospect = "not-renewing"
	SimplyExpires  Prospect = "expires"
	RunsOutEarly   Prospect = "runs-out"
	UsedUp         Prospect = "used-up"
	InArrears      Prospect = "in-arrears"
	HasLapsed      Prospect = "lapsed"
	MayHaveRenewed Prospect = "unconfirmed"
)

// Lapses reports that the item ends, or has ended, unless somebody acts. A
// package that was used up already has nothing more to lose.
func (p Prospect) Lapses() bool { return p != RenewsItself && p != MayHaveRenewed && p != UsedUp }

// Item is a subscription, package, plan or coupon. report.Expiry describes the fields that they share.
type Item struct {
	Kind           Kind
	ID, Name       string
	Product, Payer query.Value
	Renewal        Renewal
	Allowance      Allowance
	Prospect       Prospect

	Expires, Ends, Released time.Time
	DaysLeft, EndsIn        int

	Estimate          figure.Figure
	Currency          string
	OrderedIn         data.Month
	AtRisk, Overflows bool

	Listed   Row   // in the service's list
	Own      Row   // in the table that a filter has selected it from
	TimesDue int64 // how often it falls due within the days

	fetched, began         time.Time
	product, owner, region string // as its list has them
	term                   int    // of a renewal, in months; 0 if unknown
	hasEnded               bool   // by its status
	isGone                 bool   // it had ended when listed, and nothing can bring it back
	isInArrears            bool
	described              Row // its latest row in the bill
	order                  lastOrder
}

// Key tells the item from any other.
func (t *Item) Key() string {
	return strings.Join([]string{string(t.Kind), t.ID, t.product, t.owner}, "\x00")
}

// Terms selects the item's rows in the bill. It is nil if that has none.
func (t *Item) Terms() query.Filter {
	if !t.isBilled() {
		return nil
	}
	return query.Filter{
		query.Exactly(query.Instance, t.ID),
		query.Exactly(query.Product, cmp.Or(t.ordered().Text(data.ProductCode), t.product)),
		query.Exactly(query.Account, t.ownerID()),
	}
}

func (t *Item) title() string  { return cmp.Or(t.Name, t.ID) }
func (t *Item) isBilled() bool { return t.described.Table != nil }

// ordered returns the row that says what the item's next order will be for. Its latest
// row may be of usage, such as a prepaid server's traffic, which is billed as something else.
func (t *Item) ordered() Row {
	if len(t.order.parts) > 0 && !t.described.is(data.SubscriptionType, data.Subscription) {
		return t.order.parts[0].row
	}
	return t.described
}

// ownerID takes the payer to own what names no owner.
func (t *Item) ownerID() string {
	return cmp.Or(t.described.Text(data.BillOwnerID), t.described.Text(data.OwnerID), t.owner, t.Payer.Key)
}

func (t *Item) describe(now time.Time) {
	t.Prospect = t.prospect(now)
	t.Name = cmp.Or(t.Name, t.described.Text(data.NickName))
	t.Product = query.Value{Key: cmp.Or(t.ordered().Text(data.ProductCode), t.product), Name: t.ordered().Text(data.ProductName)}
}

// KnownEstimate is for sums, beside which the unknown ones are counted.
func (t *Item) KnownEstimate() data.Money {
	estimate, _ := t.Estimate.Value()
	return estimate
}

func (t *Item) prospect(now time.Time) Prospect {
	isPast := !t.Expires.After(now)
	switch {
	case isPast && t.WillCharge() && !t.AtRisk && !t.hasFailedCharge():
		return MayHaveRenewed
	case isPast, t.hasEnded:
		return HasLapsed
	case t.Ends.Before(t.Expires) && t.Allowance.isEmpty():
		return UsedUp
	case t.Ends.Before(t.Expires):
		return RunsOutEarly
	case t.isInArrears:
		return InArrears
	case t.AtRisk:
		return BalanceIsShort
	case t.hasFailedCharge():
		return ChargeFailed
	case t.Renewal == AutoRenewal:
		return RenewsItself
	case t.Renewal == ManualRenewal:
		return NeedsRenewing
	case t.Kind == Subscription:
		return NotRenewing
	}
	return SimplyExpires
}
