package ledger

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
)

// group describes instances that are alike.
type group struct {
	product      product
	name         string
	count        int    // 0 is one instance, whose name gets no number
	id           string // where the billing key is no resource ID
	keyless      bool   // billed with an empty ID
	owner        Account
	region       region
	team         team
	env          string
	tags         []Tag
	cluster      string // the name of the Kubernetes cluster, in the same region, that it is a resource of
	namespace    string // of a serverless cluster's pods
	spec, config string
	public       bool

	from, until when
	stagger     int // months between one instance's start and the next one's
	runs        schedule
	items       []item
	splits      []split

	term  term
	extra []oneOff
	plan  *Plan

	coupons int64 // percent
	paid    payment
	story   *string // receives the first instance's ID
}

// split is a bucket, domain or EIP, with its percentage of the group's usage.
type split struct {
	id, name string
	share    int64
	spike    spike
	team     team // whose tags it has itself, if any
}

// resource is an instance, or one split item of it, with what it consumes.
type resource struct {
	Instance
	head *Instance // the same for all split items of one instance

	from, until day // until is the first day without it
	runs        schedule
	meters      []meter
	doubled     []day
	demand      randomSeed // shared by the product, whose instances are busy on the same days

	term    term
	bought  data.Month
	extra   []oneOff
	renewal string

	declined, retried day  // an expiry whose renewal is not paid when due, and when it is, or never
	givenUp           bool // that renewal is switched off, from the term before it
	joined            day  // before which a member's charges are not on this bill; 0 for one that always was

	discount, coupons int64
	grain             int64 // what counts as a cent; less for a fleet, whose charges are multiplied
	paid              payment
}

func (c *Company) add(g group) {
	for n := range max(g.count, 1) {
		instance := c.describe(g, n)
		if g.story != nil && n == 0 {
			*g.story = instance.ID
		}
		parts := g.splits
		if parts == nil {
			parts = []split{{share: 100}}
		}
		for _, part := range parts {
			r := c.provision(g, n, instance, part)
			c.resources = append(c.resources, r)
			if g.plan != nil {
				g.plan.Instance = instance
				g.plan.resource = r
				c.plans = append(c.plans, g.plan)
			}
		}
	}
}

func (c *Company) provision(g group, n int, instance *Instance, part split) *resource {
	start := g.from
	if start.day == 0 {
		start = when{1 - Months, 1}
	}
	start.month += n * g.stagger
	if g.term.months > 0 && g.plan == nil {
		start.day = (start.day-1+n*3)%28 + 1
	}
	if g.term.months > 0 && g.term.early == 0 && renewalOf(g.name) == AutoRenewal {
		start = c.chargedAround(start)
	}
	r := &resource{
		Instance: *instance, head: instance,
		from: c.date(start), until: c.date(g.until), runs: g.runs,
		demand: c.seed.named(g.product.code),
		term:   g.term, bought: c.anchor + data.Month(start.month), extra: g.extra, renewal: renewalOf(g.name),
		discount: g.product.discount, coupons: g.coupons, grain: cent, paid: g.paid,
	}
	if r.runs == nil {
		r.runs = always
	}
	r.SplitID = part.id
	r.SplitName = cmp.Or(part.name, part.id)
	r.ownTags = part.team.tags(g.env)
	r.seed = r.seed.named(part.id)
	for i, it := range g.items {
		if i == 0 && part.spike.times > 0 {
			it.spike = part.spike
		}
		r.meters = append(r.meters, c.install(r, it, r.seed.with(-i-1), part.share))
	}
	return r
}

// chargedAround returns when to buy so that automatic renewals are charged on about
// the given day, and in its month. The stories then hold on both sites.
func (c *Company) chargedAround(w when) when {
	days := w.day + int(c.lead) - 2
	return when{w.month + days/28, days%28 + 1}
}

func (c *Company) describe(g group, n int) *Instance {
	seed := c.seed.named(g.product.code + g.name + g.id).with(n)
	i := &Instance{
		Offer: g.product.offer(g.term.months > 0), Owner: g.owner,
		ID: g.id, Name: g.name, Spec: g.spec, Config: g.config,
		RegionID: g.region.id, Region: g.region.name,
		ResourceGroup: g.team.resourceGroup, CostUnit: g.team.costUnit, CostUnitCode: g.team.costUnitCode,
		seed: seed,
	}
	if g.id == "" && !g.keyless {
		i.ID = g.product.prefix + g.region.code + seed.letters(12) + seed.with(2).letters(5)
	}
	if g.count > 0 {
		i.Name = fmt.Sprintf("%s-%02d", g.name, n+1)
	}
	if g.product.zonal {
		letter := string(g.region.zones[n%len(g.region.zones)])
		i.Zone = g.region.id + letter
		i.ZoneName = g.region.city + " 可用区" + strings.ToUpper(letter)
		if strings.HasPrefix(g.region.id, "cn-") {
			i.Zone = g.region.id + "-" + letter
		}
		if g.plan == nil {
			i.PrivateIP = privateIP(seed.with(1))
		}
	}
	if g.public {
		// The range is set aside for documentation.
		i.PublicIP = fmt.Sprintf("203.0.113.%d", len(c.resources)%250+3)
	}
	// OSS and CDN are billed by region, which is nothing that can be tagged.
	if g.product != oss && g.product != cdn {
		i.Tags = g.team.tags(g.env)
	}
	if g.cluster != "" {
		i.Tags = append(i.Tags, Tag{"ack.aliyun.com", c.describe(group{product: ack, name: g.cluster, region: g.region}, 0).ID})
	}
	if g.namespace != "" {
		i.Tags = append(i.Tags, Tag{"ClusterId", i.ID}, Tag{"NameSpace", g.namespace})
	}
	i.Tags = slices.Concat(i.Tags, g.tags)
	return i
}

func (t team) tags(env string) []Tag {
	if t.name == "" {
		return nil
	}
	return []Tag{{"team", t.name}, {"env", cmp.Or(env, "prod")}, {"project", t.project}}
}
