package ledger

import (
	"strings"
	"time"

	"github.com/alicost/alicost/data"
)

// The values of Subscription.Renewal, as the API spells them.
const (
	AutoRenewal   = "AutoRenewal"
	ManualRenewal = "ManualRenewal"
	NotRenewal    = "NotRenewal"
)

// renewals holds, by the name of the group, those that do not renew by themselves.
var renewals = map[string]string{
	"客服系统":           ManualRenewal,
	"堡垒机":            ManualRenewal,
	"清结算库":           ManualRenewal,
	"elk-old":        NotRenewal,
	"render-farm":    NotRenewal,
	etlReservation:   NotRenewal,
	frankfurtSavings: NotRenewal,
}

// graceDays is how long a stopped subscription keeps its data.
const graceDays = 15

// Subscription is a prepaid instance, as its orders so far leave it.
type Subscription struct {
	*Instance
	Renewal                string
	Months                 int // of a term
	Created, Ends, Release time.Time
	// Ordered is the month of its last order, and Price what that was payable. Both
	// are zero for a free trial, which is on no bill.
	Ordered data.Month
	Price   data.Money
	Plan    *Plan // if it is one
}

// Member returns one of the subscriptions that s stands for.
func (s Subscription) Member(n int) Subscription {
	var weight int64
	s.Instance, weight = s.Instance.Member(n)
	s.Price = s.Price.Times(weight)
	return s
}

func (d day) start() time.Time { return hourStart(int(d) * 24) }

// Subscriptions returns those that have not been released.
func (b Books) Subscriptions() []Subscription {
	var all []Subscription
	for _, r := range b.resources {
		var last order
		for _, o := range b.orders(r) {
			if o.kind == data.SubscriptionOrder {
				last = o
			}
		}
		if last.kind == "" || r.until < b.today || r.joined > 0 || b.today > last.last+graceDays {
			continue
		}
		renewal := r.renewal
		if r.givenUp && last.last+1 == r.declined {
			renewal = NotRenewal
		}
		all = append(all, Subscription{
			Instance: &r.Instance, Renewal: renewal, Months: r.term.months, Plan: b.planOf(r),
			Created: r.from.start(), Ends: (last.last + 1).start(), Release: (last.last + 1 + graceDays).start(),
			Ordered: last.month, Price: data.FromUnits(last.payable),
		})
	}
	if trial := b.trial(); b.getsGifts() && b.today.start().Before(trial.Release) {
		all = append(all, trial)
	}
	return all
}

// getsGifts is false for a member's own key. Trials, gifts and coupons go to a large account that pays.
func (c *Company) getsGifts() bool { return !c.isSmall && c.Payer() != BilledAbroad() }

func renewalOf(name string) string {
	for group, renewal := range renewals {
		if strings.HasPrefix(name, group) {
			return renewal
		}
	}
	return AutoRenewal
}

func (c *Company) planOf(r *resource) *Plan {
	for _, p := range c.plans {
		if p.resource == r {
			return p
		}
	}
	return nil
}

// trial lapses on the 10th of the current month.
func (c *Company) trial() Subscription {
	ends := c.date(when{0, 10})
	server := product{code: "swas", name: "轻量应用服务器", prefix: "swas-"}
	g := group{product: server, name: c.Payer().ID, owner: c.Payer(), region: hangzhou, team: nobody, term: monthly(0)}
	instance := c.describe(g, 0)
	instance.Name = ""
	return Subscription{
		Instance: instance, Renewal: NotRenewal, Months: 3,
		Created: c.date(when{-3, 9}).start(), Ends: ends.start(), Release: (ends + graceDays).start(),
	}
}

// Metered returns the pay-as-you-go instances that run today.
func (b Books) Metered() []*Instance {
	var all []*Instance
	for _, r := range b.resources {
		isListed := len(all) > 0 && all[len(all)-1] == r.head
		if r.term.months == 0 && r.ID != "" && r.joined == 0 && r.from <= b.today && b.today < r.until && !isListed {
			all = append(all, r.head)
		}
	}
	return all
}
