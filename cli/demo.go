package cli

import (
	"fmt"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/bss"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/data/store"
)

func (a *app) connectDemo(o options) (c connection, err error) {
	// The company's stories move with the month, so each month and size of it is
	// cached as a service of its own.
	company := fmt.Sprintf("demo-%s-%d", data.MonthOf(time.Now()), o.demoSize)
	if o.offline {
		return connection{store: a.openStore(store.Identity{Demo: true, Endpoint: company})}, nil
	}
	server := demo.New(demo.Options{Instances: o.demoSize, Latency: o.demoLatency, Quirks: demo.KnownQuirks()})
	url, stop, err := server.Listen()
	if err != nil {
		return c, err
	}
	a.atExit(stop)
	c.store = a.openStore(store.Identity{Demo: true, Endpoint: company, Key: company, Profile: "demo"})
	c.source, err = bss.New(bss.Config{Keys: demo.Key(), Endpoint: url, Timeout: o.timeout, Log: a.log})
	return c, err
}

// demoBudgets gives the demo something to show. check uses only the user's own,
// since its exit code depends on them.
func demoBudgets() []report.Budget {
	budget := func(name, filter string, amount int64) report.Budget {
		terms, _ := query.ParseFilter(filter)
		return report.Budget{Name: name, Filter: terms, Amount: data.Whole(amount)}
	}
	return []report.Budget{
		budget("Company", "", 1_300_000),
		budget("Databases", "product=rds,polardb,kvstore", 300_000),
		budget("CDN", "product=cdn", 60_000),
	}
}
