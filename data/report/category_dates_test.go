package report

import (
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/forecast"
	"github.com/alicost/alicost/data/report/internal/running"
)

func TestARuleThatStartsOnADateMakesNoUsualCost(t *testing.T) {
	c := newCompany(t, demo.Options{})
	for terms, isRedrawn := range map[string]bool{
		"month>=2026-12": true, "day>=2026-12-10": true, "day<2026-11-20": true, "month>=2026-11": false,
	} {
		q := Query{Kind: Unusual, Span: data.Only(december), Filter: filter("category:owner=A")}
		q.Categories = owners(gives(terms, "A"))
		unusual := c.run(t, q)
		var month forecast.Month
		c.settle(func(r data.Reader) { month = forecast.Read(q.scope(r), q.question()) })
		hasForecast := len(month.Forecasts()) > 0
		isSaid := strings.Contains(saidBy(unusual), "no usual cost")
		if strings.Contains(unusual.EmptyText().String(), "cannot be told") != isRedrawn {
			t.Errorf("%s: an empty list says %q", terms, unusual.EmptyText())
		}
		if hasForecast == isRedrawn || isSaid != isRedrawn || isRedrawn && unusual.Len() > 0 {
			t.Errorf("%s: forecast %v, %d unusual days, %s", terms, hasForecast, unusual.Len(), saidBy(unusual))
		}
	}
}

// The network costs 1,000 on every day. An order gives A nine tenths of the weight in November, and a tenth in December.
func TestNewProportionsAreNoUnusualDay(t *testing.T) {
	reader := written{today, func(request data.Request) []row {
		orders := map[data.Month][2]string{november: {"900", "100"}, december: {"100", "900"}}[request.Month]
		if request.Set != data.Overview {
			var days []row
			for day := 1; day <= request.Month.Days(); day++ {
				usage := costing("net", "1000")
				usage[data.SubscriptionType] = data.PayAsYouGo
				usage[data.BillingDate] = request.Month.Date(day)
				if request.Day == 0 || request.Day == day {
					days = append(days, usage)
				}
			}
			return days
		}
		return []row{costing("a", orders[0]), costing("b", orders[1])}
	}}
	q := byOwner(owners(gives("product=a", "A"), gives("product=b", "B"), inProportion("product=net")))
	q.Span = data.Only(december)
	q.Filter = filter("category:owner=A")
	s := q.scope(reader)
	series := running.Read(s.Only(), q.question()).Total("CNY").Days
	if len(series) <= november.Days() {
		t.Fatalf("%d days: %v", len(series), s.Err)
	}
	for day, cost := range series {
		if cost != data.Whole(100) {
			t.Fatalf("day %d of the series costs %s, want 100", day, cost)
		}
	}
}

func TestProportionsAreNotedWhereTheyMoveAFigure(t *testing.T) {
	c := newCompany(t, demo.Options{})
	q := byOwner(owners(gives("product=ecs", "A"), gives("product=rds", "B"), inProportion("product=sls")))
	q.Basis = Amortized
	wantSaid(t, c.run(t, q), "in proportion to amortized cost")
	q.Basis = Payable
	q.Kind = Changes
	q.SkipCauses = true
	wantSaid(t, c.run(t, q), "its own proportions")
}

func TestASpreadKeepsTheMonthInWhichAmountsAreTested(t *testing.T) {
	q := Query{Kind: Bill, Span: data.Only(november), By: by(query.Product), Across: query.Month, Filter: filter("amount>50000")}
	if got := q.SpreadSpan(); got != q.Span {
		t.Errorf("the span is %s", got)
	}
}

func TestAnOpenDaysEmptyCellIsUnknown(t *testing.T) {
	c := newCompany(t, demo.Options{})
	hasRows := c.pivotOf(data.Only(december), func(m data.Month, l demo.Line) string { return m.Date(l.Day) })
	r := c.run(t, Query{Kind: Bill, Span: data.Only(december), By: by(query.Day), Across: query.Product})
	unknown := 0
	for i := range r.Len() {
		day := r.Cell(i, 0).Key
		for _, product := range headingsOf(r) {
			_, isCharged := hasRows[pivotPlace{product, day}]
			if isKnown := r.Get(i, "product="+product).Known; !isCharged && isKnown == (day > "2026-12-18") {
				t.Errorf("%s has no rows on %s, and known is %v", product, day, isKnown)
			} else if !isKnown {
				unknown++
			}
		}
	}
	if unknown == 0 {
		t.Error("every product has rows on the open days")
	}
}
