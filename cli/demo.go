package cli

import (
	"fmt"
	"slices"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/bss"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/data/store"
)

// demoProfiles names the demo's group: the company, and a sister on each site.
func demoProfiles() []string { return []string{"demo", "demo-retail", "demo-intl"} }

func (a *app) connectDemo(o options) (c connection, err error) {
	const international = 2
	sister := 0
	if len(o.profiles) > 0 {
		sister = slices.Index(demoProfiles(), o.profile)
	}
	c.profile = demoProfiles()[sister]
	service := demo.Options{
		Sister:        sister,
		International: sister == international,
		Latency:       o.demoLatency,
		Quirks:        demo.KnownQuirks(),
	}
	if sister == 0 {
		service.Instances = o.demoSize
	}
	// The company's stories move with the month, so each month and size of it is
	// cached as a service of its own.
	company := fmt.Sprintf("%s-%s-%d", c.profile, data.MonthOf(time.Now()), service.Instances)
	if o.offline {
		c.store = a.openStore(store.Identity{Demo: true, Endpoint: company})
		return c, nil
	}
	url, stop, err := demo.New(service).Listen()
	if err != nil {
		return c, err
	}
	a.atExit(stop)
	c.store = a.openStore(store.Identity{Demo: true, Endpoint: company, Key: company, Profile: c.profile})
	c.source, err = bss.New(bss.Config{Keys: demo.Key(), Endpoint: url, Timeout: o.timeout, Log: a.log})
	return c, err
}

// demoBudgets gives the demo something to show. check uses only the user's own,
// since its exit code depends on them.
func demoBudgets(o options) []report.Budget {
	var currency string
	if len(o.profiles) > 0 {
		if !slices.Contains(o.profiles, demoProfiles()[0]) {
			return nil // they are the company's
		}
		currency = "CNY"
	}
	budget := func(name, filter string, amount int64) report.Budget {
		terms, _ := query.ParseFilter(filter)
		return report.Budget{Name: name, Filter: terms, Amount: data.Whole(amount), Currency: currency}
	}
	return []report.Budget{
		budget("Company", "", 1_300_000),
		budget("Databases", "product=rds,polardb,kvstore", 300_000),
		budget("CDN", "product=cdn", 60_000),
	}
}
