// Package ledger is the bookkeeping of a simulated company. Nothing is stored:
// every charge is a pure function of the seed, the resource and the day, so any
// month of any size can be read at once.
package ledger

import (
	"slices"
	"time"

	"github.com/alicost/alicost/data"
)

// Months is the length of the company's history, the current month included.
const Months = 18

// Config chooses a company.
type Config struct {
	Seed          uint64
	Month         data.Month // the current month, around which the stories are told
	Instances     int
	HostileText   bool
	Doublings     []Doubling
	Sister        int  // from 1 on, another root account, with resources of its own
	MemberAlone   bool // only the member that BilledAbroad names
	International bool // the site, which decides how early renewals are charged

	Kind       string    // of a small company, which takes the place of the large one
	SteadyFrom time.Time // from which nothing happens to it without warning

	BackupTags         bool // a few instances have a backup tag, some of them with no value
	RoundsMonths       bool // a resource's month is rounded, rather than each of its days
	ListsDailyRounding bool // one product's rows list what rounding took off each day
	SettlesLate        bool // the usage of last month's last day is still unsettled
}

// Doubling doubles a product's pay-as-you-go usage on one day.
type Doubling struct {
	Product string
	Month   data.Month
	Day     int
}

// Company is immutable once built.
type Company struct {
	Stories Stories
	Balance data.Money // cash in the paying account, as the current month begins

	seed      randomSeed
	anchor    data.Month
	present   day // the first day of anchor
	founded   day
	arrears   day // from here on, the sandbox account's usage is unpaid, or all that a card should pay
	lead      day // by which an automatic renewal is charged before the expiry
	accounts  []Account
	resources []*resource
	plans     []*Plan

	roundsMonths, listsDailyRounding, settlesLate bool

	isSmall, byCard bool
	growth          int64 // of metered usage, in thousandths a day
	steady          day   // from here on, nothing happens without warning
	dry             day   // on which the cash runs out
	hosted          day   // from here on, another account pays
}

// backupTags holds the tags that Config.BackupTags adds, by the name of the group.
var backupTags = map[string][]Tag{
	"erp":           {{Key: "backup"}},
	"order-replica": {{Key: "backup"}},
	"会员库":           {{Key: "backup", Value: "daily"}},
}

// New builds the company's resources, but none of their charges.
func New(config Config) *Company {
	c := &Company{
		seed: randomSeed(config.Seed).with(1 + config.Sister), anchor: config.Month,
		roundsMonths: config.RoundsMonths, listsDailyRounding: config.ListsDailyRounding, settlesLate: config.SettlesLate,
		arrears: never, steady: never, dry: never, hosted: never,
	}
	c.present = dayIn(c.anchor, 1)
	c.founded = dayIn(c.anchor-Months+1, 1)
	c.lead = chinaLead
	if config.International {
		c.lead = internationalLead
	}
	if config.Kind != "" {
		c.addSmall(config)
		return c
	}
	c.arrears = c.present - 3
	c.Balance = data.FromUnits(c.seed.named("balance").between(38_000_000, 52_000_000) * cent)

	groups := append(computeGroups(&c.Stories), commitmentGroups(&c.Stories)...)
	groups = append(groups, databaseGroups(&c.Stories)...)
	groups = append(groups, serviceGroups(&c.Stories)...)
	if config.HostileText {
		groups = append(groups, hostileGroups()...)
	}
	c.accounts = []Account{production, analytics, overseas, sandbox}
	if config.Sister > 0 {
		c.accounts = []Account{sisterAccount(config.Sister)}
		groups = sisterGroups(groups, config.Sister)
	}
	for _, g := range groups {
		if config.BackupTags {
			g.tags = slices.Concat(g.tags, backupTags[g.name])
		}
		c.add(g)
	}
	c.grow(config.Instances)
	if config.MemberAlone {
		c.keepOnly(BilledAbroad())
	}
	c.attachPlans()
	for _, doubling := range config.Doublings {
		for _, r := range c.resources {
			if r.Product == doubling.Product {
				r.doubled = append(r.doubled, dayIn(doubling.Month, doubling.Day))
			}
		}
	}
	return c
}

// Books is what the company's ledger shows on one day. Days before it are
// settled and never change; part of the day itself is unsettled usage.
type Books struct {
	*Company
	Month data.Month // the open month
	Day   int        // today, counted from 1
	Blank bool       // the month has only just begun, and shows nothing yet

	today day
	late  day // an earlier day whose usage is still unsettled, or never
}

// At opens the books at an instant.
func (c *Company) At(now time.Time) Books {
	m := data.MonthOf(now)
	b := Books{Company: c, Month: m, Day: m.DaysBegun(now), Blank: now.Sub(m.Day(1)) < time.Hour, today: dayOf(now), late: never}
	if c.settlesLate {
		b.late = dayIn(m, 0)
	}
	return b
}
