package report

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/held"
	"github.com/alicost/alicost/data/query"
)

// dayCharge is one billing item of one instance on one day.
type dayCharge struct {
	month                         data.Month
	day                           int
	product, instance, item, kind string
	team                          string
	cost, list, usage             data.Money
}

// drawDays has instances that come and go, change their tag, cost nothing, and are refunded.
func drawDays(random *rand.Rand, lastDay int) []dayCharge {
	var all []dayCharge
	for n := range 14 {
		born, dies := random.IntN(90)-30, 30+random.IntN(60)
		price, retagged := data.Whole(int64(random.IntN(4))).Div(data.Whole(3)), random.IntN(60)
		for at := max(born, 1); at <= min(dies, 30+lastDay); at++ {
			c := dayCharge{month: november, day: at, product: fmt.Sprint("p", n%3), instance: fmt.Sprint("i-", n), team: "a"}
			if at > 30 {
				c.month, c.day = december, at-30
			}
			if at > retagged {
				c.team = "b"
			}
			for _, c.item = range []string{"cpu", "disk"}[:1+n%2] {
				c.kind, c.usage = data.PayAsYouGoBill, data.Whole(int64(random.IntN(3)*(n%5)))
				c.list = price.Mul(c.usage)
				c.cost = c.list.Mul(data.MustMoney("0.8"))
				all = append(all, c)
			}
			if random.IntN(20) == 0 {
				c.kind = []string{data.Refund, data.SubscriptionOrder}[random.IntN(2)]
				c.cost = data.Whole(int64(1 + random.IntN(50)))
				if c.kind == data.Refund {
					c.cost = c.cost.Neg()
				}
				c.list, c.usage = c.cost, data.Money{}
				all = append(all, c)
			}
		}
	}
	return all
}

// books serves charges as the service would. Its months may be from before a correction.
type books struct {
	now              time.Time
	charges, earlier []dayCharge
	asked            map[data.Request]data.Snapshot
}

func (b books) Now() time.Time { return b.now }

func (b books) Read(request data.Request, _ data.Want) data.Snapshot {
	if _, isKnown := b.asked[request]; !isKnown {
		b.asked[request] = b.answer(request)
	}
	return b.asked[request]
}

func (b books) answer(request data.Request) data.Snapshot {
	charges := b.charges
	if request.Set != data.Overview && request.Period == data.Monthly {
		charges = b.earlier
	}
	sums := map[dayCharge]dayCharge{}
	var keys []dayCharge
	for _, c := range charges {
		if c.month != request.Month || request.Day > 0 && c.day != request.Day {
			continue
		}
		key := dayCharge{product: c.product, instance: c.instance, item: c.item, kind: c.kind}
		if request.Period == data.Daily {
			key.day = c.day
		}
		sum, isListed := sums[key]
		if !isListed {
			keys = append(keys, key)
		}
		c.cost, c.list, c.usage = c.cost.Add(sum.cost), c.list.Add(sum.list), c.usage.Add(sum.usage)
		sums[key] = c
	}
	var rows []row
	for _, key := range keys {
		rows = append(rows, sums[key].row(request))
	}
	return written{b.now, func(data.Request) []row { return rows }}.Read(request, data.Want{})
}

func (c dayCharge) row(request data.Request) row {
	r := row{
		data.ProductCode: c.product, data.Item: c.kind, data.Currency: "CNY", data.SubscriptionType: data.PayAsYouGo,
		data.PretaxAmount: c.cost.String(), data.PretaxGrossAmount: c.list.String(),
	}
	if request.Period == data.Daily {
		r[data.BillingDate] = c.month.Date(c.day)
	}
	if request.Set == data.Items || request.Set == data.Instances {
		r[data.InstanceID], r[data.Tag] = c.instance, "key:team value:"+c.team
		r[data.BillingItem], r[data.Usage] = c.item, c.usage.String()
	}
	return r
}

// coldBooks has nothing at hand, so a figure takes whatever shortcut it can.
type coldBooks struct{ books }

func (coldBooks) Held(data.Request) held.State { return held.No }

func (coldBooks) Renew(data.Request) bool { return false }

func figuresOf(r *Result) []string {
	lines := []string{fmt.Sprint(r.Status.State(), r.Comparison.Totals, r.Comparison.Causes)}
	for _, rise := range r.Comparison.LargestRises {
		lines = append(lines, rise.Amount.String())
	}
	for i := range r.Len() {
		line := r.ID(i)
		for column := range r.Columns {
			line += " " + r.Cell(i, column).Key + r.Cell(i, column).Number.String()
		}
		lines = append(lines, line)
	}
	slices.Sort(lines)
	return lines
}

func TestEveryShortcutGivesThePlainFigures(t *testing.T) {
	groupings := []query.Dimension{query.Product, query.Instance, query.Item, query.Type, "tag:team"}
	filters := []string{"", "", "product=p1", "type!=Refund", "tag:team=a", "instance==i-3", "item=cpu product!=p0"}
	ways := map[string]int{}
	for seed := range uint64(100) {
		random := rand.New(rand.NewPCG(seed, 0))
		date := 3 + random.IntN(29)
		b := books{now: december.Day(date).Add(10 * time.Hour), charges: drawDays(random, date-1)}
		b.earlier = b.charges
		if seed%3 == 0 {
			b.earlier = slices.Clone(b.charges)
			late := &b.charges[random.IntN(len(b.charges))]
			late.cost = late.cost.Add(data.MustMoney("0.0007"))
		}
		q := Query{Kind: Changes, Span: data.Only(december), Filter: filter(filters[random.IntN(len(filters))])}
		q.By = by(groupings[random.IntN(len(groupings))])

		b.asked = map[data.Request]data.Snapshot{}
		plain := Run(b, q)
		b.asked = map[data.Request]data.Snapshot{}
		quick := Run(coldBooks{b}, q)
		if got, want := figuresOf(quick), figuresOf(plain); !slices.Equal(got, want) || !quick.Status.Complete() {
			t.Fatalf("seed %d, by %s, %s:\n%q, want\n%q", seed, q.By, q.Filter, got, want)
		}
		if len(q.Filter) == 0 {
			same(t, "the change", total(quick, changeColumn), changeOver(b.charges, date-2))
		}
		ways[wayOf(slices.Collect(maps.Keys(b.asked)))]++
	}
	for _, way := range []string{"subtraction", "day by day", "subtraction, then day by day"} {
		if ways[way] < 5 {
			t.Errorf("too few cases took %s: %v", way, ways)
		}
	}
}

func changeOver(charges []dayCharge, days int) (change data.Money) {
	for _, c := range charges {
		switch {
		case c.day > days:
		case c.month == december:
			change = change.Add(c.cost)
		default:
			change = change.Sub(c.cost)
		}
	}
	return change
}

// wayOf tells from the requests how the open month was read.
func wayOf(asked []data.Request) string {
	asks := func(period data.Period, day int) bool {
		return slices.ContainsFunc(asked, func(r data.Request) bool {
			return r.Set == data.Items && r.Month == december && r.Period == period && r.Day == day
		})
	}
	switch {
	case asks(data.Monthly, 0) && asks(data.Daily, 1):
		return "subtraction, then day by day"
	case asks(data.Monthly, 0):
		return "subtraction"
	}
	return "day by day"
}

func TestADaysRowThatTheMonthCallsOtherwiseIsNotSubtracted(t *testing.T) {
	b := books{now: today, charges: drawDays(rand.New(rand.NewPCG(1, 0)), 19), asked: map[data.Request]data.Snapshot{}}
	b.earlier = slices.Clone(b.charges)
	for i := range b.earlier {
		b.earlier[i].item += " (monthly)"
	}
	q := Query{Kind: Changes, Span: data.Only(december), By: by(query.Item)}
	if got, want := figuresOf(Run(coldBooks{b}, q)), figuresOf(Run(b, q)); !slices.Equal(got, want) {
		t.Errorf("%q, want\n%q", got, want)
	}
}
