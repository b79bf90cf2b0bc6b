package ledger

import "fmt"

// MaxInstances is the largest size that a company can be grown to.
const MaxInstances = 1_000_000

// ownRows is about how many instance rows a month the company has without fleets.
const ownRows = 160

// grow adds fleets of small instances until a month has about that many rows.
func (c *Company) grow(rows int) {
	extra := min(rows, MaxInstances) - ownRows
	const fleetsPerProduct = 12
	owners := c.accounts
	for _, kind := range []struct {
		product product
		percent int
		spec    string
	}{
		{ecs, 40, "ecs.e-c1m%d.large"}, {rds, 14, "mysql.n%d.small.1"}, {slb, 11, "slb.s%d.small"},
		{redis, 9, "redis.shard.%dg"}, {sls, 8, "shard.%d"}, {polarDB, 6, "polar.mysql.g%d.small"},
		{nat, 5, "nat.s%d"}, {ack, 4, "acs.pod.%dc"}, {maxCompute, 3, "quota.%dcu"},
	} {
		members := extra * kind.percent / 100
		for n := range fleetsPerProduct {
			size := members*(n+1)/fleetsPerProduct - members*n/fleetsPerProduct
			if size > 0 {
				c.addFleet(kind.product, fmt.Sprintf(kind.spec, 1<<(n%3)), owners[n%len(owners)], n, size)
			}
		}
	}
}

func (c *Company) addFleet(p product, spec string, owner Account, n, size int) {
	seed := c.seed.named(p.code).with(-n - 1)
	g := group{
		product: p, name: fmt.Sprintf("%s-pool%d", p.code, n+1), owner: owner, spec: spec,
		region: pick(seed, []region{hangzhou, shanghai, beijing, shenzhen, hongKong, singapore, frankfurt}),
		team:   pick(seed.with(0), []team{storefront, payments, search, dataPlatform, learning, platform, nobody, nobody}),
		env:    pick(seed.with(1), []string{"prod", "prod", "staging", "dev"}),
	}
	scale := seed.with(2).between(1, 12)
	if n >= 8 {
		g.term = monthly(scale * 12 * yuan / meanWeight)
	} else {
		g.items = []item{metered("usage", "资源用量", "CU", 0.0173*yuan, 0, shopping)}
	}
	instance := c.describe(g, 0)
	instance.ID = p.prefix + g.region.code + seed.with(3).letters(5)
	instance.fleet = size
	r := c.provision(g, 0, instance, split{})
	r.grain = cent / meanWeight
	for i := range r.meters {
		r.meters[i].base = scale * 25 * usageUnit / meanWeight
	}
	c.resources = append(c.resources, r)
}
