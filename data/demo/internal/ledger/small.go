package ledger

import (
	"cmp"
	"strings"
)

// kind is what sets one small company apart from the others.
type kind struct {
	percent   int64 // of the usual size; 0 is 100
	deviation int64 // of metered usage, in thousandths; 0 is 40
	growth    int64 // of metered usage, in thousandths a day
	isNew     bool
	byCard    bool
	events    []func(*Company)
}

func kinds() map[string]kind {
	with := func(events ...func(*Company)) []func(*Company) { return append(events, (*Company).failRenewals) }
	return map[string]kind{
		"calm":        {deviation: 20},
		"noisy":       {deviation: 160},
		"plain":       {events: with()},
		"small":       {percent: 2, deviation: 90, events: with()},
		"new":         {isNew: true, events: with((*Company).launch)},
		"growing":     {growth: 8, events: with((*Company).expand)},
		"shrinking":   {growth: -4, events: with((*Company).cutBack)},
		"spike":       {events: with((*Company).surge)},
		"card":        {byCard: true},
		"unpaid card": {byCard: true, events: []func(*Company){(*Company).declineCard}},
		"short":       {events: []func(*Company){(*Company).runDry}},
		"joined":      {events: with()},
		"idle":        {},
	}
}

// PaysByCard reports whether that kind of company does, as only international accounts can.
func PaysByCard(name string) bool { return kinds()[name].byCard }

// addSmall builds a company that is cheap enough to be followed day by day.
func (c *Company) addSmall(config Config) {
	k, isKnown := kinds()[config.Kind]
	if !isKnown {
		panic("demo: no company is of the kind " + config.Kind)
	}
	c.seed = c.seed.named(config.Kind)
	c.isSmall, c.byCard, c.growth = true, k.byCard, k.growth
	c.Balance = startingCash()
	if !config.SteadyFrom.IsZero() {
		c.steady = dayOf(config.SteadyFrom)
	}
	if config.Kind == "idle" {
		c.addIdle()
		return
	}
	c.addBusiness(k, production, "shop-")
	if config.Kind == "joined" {
		k.percent = 60
		c.addBusiness(k, analytics, "lab-")
	}
	for _, event := range k.events {
		event(c)
	}
	if config.Kind == "joined" {
		c.join(analytics, config.MemberAlone)
	}
}

func (c *Company) addBusiness(k kind, owner Account, prefix string) {
	c.accounts = append(c.accounts, owner)
	seed := c.seed.named(prefix)
	sized := func(n int64) int64 { return n * cmp.Or(k.percent, 100) / 100 }
	used := func(code, name string, price, daily int64, r rhythm) []item {
		it := metered(code, name, "GB", price, sized(daily), r)
		it.deviation = cmp.Or(k.deviation, 40)
		return []item{it}
	}
	run := func(price int64) []item { return []item{hourly("instance_type", "规格", sized(price))} }
	for n, g := range []group{
		{product: ecs, name: "web", count: 6,
			items: append(run(1.5*yuan), used("network_out", "公网流出流量", 0.8*yuan, 50, shopping)...)},
		{product: ecs, name: "batch", count: 3, items: run(4 * yuan)},
		{product: rds, name: "replica", count: 2, items: run(6 * yuan)},
		{product: cdn, name: "assets", id: prefix + "CN", items: used("flow", "下行流量", 0.2*yuan, 4000, shopping)},
		{product: sls, name: "logs", count: 2, items: used("ingest", "写入数据量", 0.4*yuan, 500, working)},
		{product: ecs, name: "app", count: 4, term: monthly(sized(1_800 * yuan))},
		{product: rds, name: "orders", count: 2, term: monthly(sized(7_500 * yuan))},
		{product: rds, name: "archive", term: yearly(sized(36_000 * yuan))},
		{product: redis, name: "sessions", term: yearly(sized(12_000 * yuan))},
	} {
		g.name, g.owner, g.region, g.team = prefix+g.name, owner, hangzhou, storefront
		g.from = when{-14, int(seed.with(n).between(1, 28))}
		switch {
		case k.isNew && g.term.months == 0:
			g.from = when{0, 1}
		case k.isNew:
			g.from.month = 0
		case g.term.months == 12:
			// It comes up for renewal in the months that follow.
			g.from.month = int(seed.with(-n).between(-12, -10))
		}
		c.add(g)
	}
}

// addIdle opens an account whose only charge is 0.05.
func (c *Company) addIdle() {
	c.accounts = []Account{sisterAccount(1)}
	c.add(group{
		product: sms, name: "trial", id: "trial", owner: c.Payer(), region: hangzhou, team: nobody,
		items: []item{hourly("sms_domestic", "国内短信", 0.0021*yuan)},
	})
	r := c.resources[0]
	r.from = c.present + day(c.seed.between(0, 40))
	r.until = r.from + 1
}

// join puts a member's charges on the payer's bill from the 1st of a later month.
// What it holds stays in its own lists.
func (c *Company) join(member Account, isOwnKey bool) {
	joined := c.date(when{int(c.seed.named("join").between(1, 2)), 1})
	if isOwnKey {
		c.keepOnly(member)
		c.hosted = joined
		return
	}
	for _, r := range c.resources {
		if r.Owner == member {
			r.joined = joined
		}
	}
}

// named returns the first resource whose name ends so.
func (c *Company) named(name string) *resource {
	for _, r := range c.resources {
		if strings.HasSuffix(r.Name, name) {
			return r
		}
	}
	return nil
}
