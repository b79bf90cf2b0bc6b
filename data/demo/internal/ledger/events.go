package ledger

import "github.com/alicost/alicost/data"

// someDay draws a day in the three months from the current one.
func (c *Company) someDay(name string) day {
	return c.present + day(c.seed.named(name).between(14, 84))
}

// unlessSteady returns the day of an event that gives no warning, or never if it is not to happen.
func (c *Company) unlessSteady(d day) day {
	if d >= c.steady {
		return never
	}
	return d
}

// changeUsage makes a lasting change to the resource's first item.
func (c *Company) changeUsage(name string, percent int64) {
	m := &c.named(name).meters[0]
	m.stepOn, m.step.usage = c.unlessSteady(c.someDay(name)), percent
}

// launch makes the purchases of a new company as unforeseen as its first servers.
func (c *Company) launch() {
	c.named("batch-01").from = c.someDay("batch")
	for _, r := range c.resources {
		if c.unlessSteady(r.from) == never {
			r.until = r.from
		}
	}
}

func (c *Company) expand() {
	c.changeUsage("assets", 220)
	for _, name := range []string{"batch-01", "batch-02", "replica-02"} {
		c.named(name).from = c.unlessSteady(c.someDay(name))
	}
}

func (c *Company) cutBack() {
	c.changeUsage("assets", 30)
	for _, name := range []string{"batch-01", "batch-02", "replica-02"} {
		c.named(name).until = c.unlessSteady(c.someDay(name))
	}
	r := c.named("app-04")
	r.givenUp = true
	r.declined, r.retried = r.expiryFrom(c.someDay("given up")), never
}

// surge brings one very dear day, and four on which a server costs more than all the rest.
func (c *Company) surge() {
	m := &c.named("assets").meters[0]
	m.spikeOn, m.spike.times = c.unlessSteady(c.someDay("spike")), 30

	r, from := c.named("batch-01"), c.someDay("burst")
	r.meters[0].price *= 40
	r.from, r.until = c.unlessSteady(from), c.unlessSteady(from+4)
}

// failRenewals has one charge succeed at a later attempt, and another at none.
func (c *Company) failRenewals() {
	fail := func(name string, delay day) {
		r := c.named(name)
		expiry := r.expiryFrom(max(c.someDay(name)-15, r.from+2, c.present+14))
		if due := c.unlessSteady(expiry - c.lead); due != never {
			r.declined, r.retried = expiry, min(due+delay, never)
		}
	}
	fail("orders-01", day(c.seed.named("retry").between(2, int64(c.lead)-1)))
	fail("app-01", never)
}

// expiryFrom returns the first expiry of a monthly subscription on or after the day.
func (r *resource) expiryFrom(d day) day {
	date := int(r.from-dayIn(r.bought, 1)) + 1
	m := r.bought + 1
	for dayIn(m, date)+1 < d {
		m++
	}
	return dayIn(m, date) + 1
}

// declineCard leaves usage unpaid from next month on.
func (c *Company) declineCard() { c.arrears = c.date(when{1, 1}) }

// runDry leaves so little cash that it ends during a day, and for dryDays nobody tops it up.
func (c *Company) runDry() {
	c.dry = c.present + day(c.seed.named("dry").between(35, 80))
	c.Balance = c.At(c.dry.start()).spent().Add(data.Whole(100))
}
