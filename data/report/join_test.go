package report

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
)

// charge is a billing item's row, as the plain computations see it.
type charge struct {
	keys              map[query.Dimension]string
	name              string
	cost, list, usage data.Money
	isRounding        bool
}

// id is that of the charge's row in a report by the given dimensions.
func (c charge) id(dimensions ...query.Dimension) string {
	if slices.Contains(dimensions, query.Instance) {
		dimensions = slices.Concat(dimensions, ask.Without(by(query.Product, query.Account), dimensions...))
	}
	var keys []string
	for _, d := range dimensions {
		keys = append(keys, c.keys[d])
	}
	return strings.Join(append(keys, c.keys[query.Currency]), "\x00")
}

func oneOf(random *rand.Rand, texts ...string) string { return texts[random.IntN(len(texts))] }

// drawCharges gives a month's rows, in no order. IDs repeat across products and
// owners, and a fifth of the instances are absent.
func drawCharges(random *rand.Rand, instances int, largest int64) []charge {
	var charges []charge
	for i := range instances {
		if random.IntN(5) == 0 {
			continue
		}
		rows := 1 + random.IntN(4)
		if i%50 == 1 {
			rows = 40
		}
		for range rows {
			charges = append(charges, drawCharge(random, i, rows, largest))
		}
	}
	random.Shuffle(len(charges), func(a, b int) { charges[a], charges[b] = charges[b], charges[a] })
	return charges
}

func drawCharge(random *rand.Rand, i, items int, largest int64) charge {
	c := charge{name: oneOf(random, fmt.Sprint("name", i), ""), keys: map[query.Dimension]string{
		query.Instance:     strings.TrimSuffix(fmt.Sprint("i-", i/3), "i-0"),
		query.Product:      fmt.Sprint("product", i/2%7),
		query.Account:      fmt.Sprint(i % 2),
		query.Currency:     oneOf(random, "CNY", "CNY", "CNY", "USD"),
		query.Item:         fmt.Sprint("item", random.IntN(items)),
		query.Region:       oneOf(random, "north", "north", "south", ""),
		query.Tag("team"):  oneOf(random, "a", "a", "b", ""),
		query.Type:         data.PayAsYouGoBill,
		query.Subscription: oneOf(random, "PayAsYouGo", "PayAsYouGo", "PayAsYouGo", "PayAsYouGo", data.Subscription),
	}}
	c.list = data.FromUnits(1 + random.Int64N(largest)).Times(10)
	c.cost = c.list.Sub(data.FromUnits(random.Int64N(3) * largest / 10)).Abs()
	c.usage = data.Whole(random.Int64N(5))
	switch random.IntN(12) {
	case 0:
		c.keys[query.Type] = oneOf(random, data.Refund, data.Adjustment)
		c.cost = c.cost.Neg()
		c.list = c.list.Neg()
	case 1:
		c.keys[query.Type] = data.SubscriptionOrder
	case 2:
		c.cost = data.Money{}
	case 3:
		return charge{keys: c.keys, name: c.name, usage: c.usage}
	case 4:
		return charge{keys: c.keys, cost: data.FromUnits(-1 - random.Int64N(99_999_999)), isRounding: true}
	}
	return c
}

func tableOf(charges []charge) *data.Table {
	var b data.Builder
	for _, c := range charges {
		for d, f := range map[query.Dimension]data.Field{
			query.Instance: data.InstanceID, query.Product: data.ProductCode, query.Account: data.OwnerID,
			query.Currency: data.Currency, query.Item: data.BillingItem, query.Region: data.Region,
			query.Type: data.Item, query.Subscription: data.SubscriptionType,
		} {
			b.SetText(f, c.keys[d])
		}
		if team := c.keys[query.Tag("team")]; team != "" {
			b.SetText(data.Tag, "key:team value:"+team)
		}
		b.SetText(data.NickName, c.name)
		b.SetText(data.Usage, c.usage.String())
		b.SetNumber(data.PretaxAmount, c.cost)
		b.SetNumber(data.PretaxGrossAmount, c.list)
		b.EndRow()
	}
	return b.Table()
}

// drawnMonths is October and November. Each data set has its rows in another order.
type drawnMonths struct {
	charges [2][]charge
	reader  loaded
}

func drawMonths(seed uint64) drawnMonths {
	random := rand.New(rand.NewPCG(seed, 0))
	instances := 1 + random.IntN(60)
	if seed%15 == 0 {
		instances = 1500
	}
	// Amounts of a few cents tie once they are rounded, and the largest pass 64 bits.
	largest := []int64{3e7, 1e12, 1e12, 2e18}[random.IntN(4)]
	m := drawnMonths{reader: loaded{}}
	for side := range m.charges {
		m.charges[side] = drawCharges(random, instances, largest)
		reversed := slices.Clone(m.charges[side])
		slices.Reverse(reversed)
		items := tableOf(m.charges[side])
		m.reader[november-1+data.Month(side)] = loadedMonth{tableOf(reversed), tableOf(reversed), items}
	}
	return m
}

// amounts holds sums by name, and leaves out those that are zero.
type amounts map[string]data.Money

func (a amounts) add(name string, amount data.Money) {
	a[name] = a[name].Add(amount)
	if a[name].IsZero() {
		delete(a, name)
	}
}

func (m drawnMonths) costs(dimensions ...query.Dimension) map[string][2]data.Money {
	costs := map[string][2]data.Money{}
	for side, charges := range m.charges {
		for _, c := range charges {
			sums := costs[c.id(dimensions...)]
			sums[side] = sums[side].Add(c.cost)
			costs[c.id(dimensions...)] = sums
		}
	}
	return costs
}

// plainItem is one billing item in both months.
type plainItem struct {
	sample            charge
	cost, list, usage [2]data.Money
	isPresent         [2]bool // of its instance
}

func (m drawnMonths) items(dimensions []query.Dimension) map[string]plainItem {
	key := slices.Concat(by(query.Type, query.Subscription, query.Item, query.Instance), dimensions)
	items := map[string]plainItem{}
	present := [2]map[string]bool{{}, {}}
	for side, charges := range m.charges {
		for _, c := range slices.DeleteFunc(slices.Clone(charges), func(c charge) bool { return c.isRounding }) {
			item := items[c.id(key...)]
			item.sample = c
			item.cost[side] = item.cost[side].Add(c.cost)
			item.list[side] = item.list[side].Add(c.list)
			item.usage[side] = item.usage[side].Add(c.usage)
			items[c.id(key...)] = item
			present[side][c.id(query.Instance)] = true
		}
	}
	for id, item := range items {
		instance := item.sample.id(query.Instance)
		item.isPresent = [2]bool{present[0][instance], present[1][instance]}
		items[id] = item
	}
	return items
}

// split names the item's causes, and the columns that divide its growth.
func (i plainItem) split() amounts {
	change := i.cost[1].Sub(i.cost[0])
	switch kind := i.sample.keys[query.Type]; {
	case kind == data.Refund || kind == data.Adjustment:
		return amounts{"refunds": change}
	case kind == data.SubscriptionOrder || i.sample.keys[query.Subscription] == data.Subscription:
		return amounts{"orders": change}
	case !i.isPresent[0]:
		return amounts{"new": change}
	case !i.isPresent[1]:
		return amounts{"gone": change}
	}
	growth := change
	if !i.list[0].IsZero() && !i.list[1].IsZero() {
		growth = i.list[1].Sub(i.list[0]).Scale(i.cost[0], i.list[0])
	}
	parts := amounts{"discounts": change.Sub(growth)}
	if growth.Sign() > 0 {
		parts["grew"] = growth
	} else {
		parts["shrank"] = growth
	}
	if !i.usage[0].IsZero() && !i.usage[1].IsZero() {
		parts["by_usage"] = i.usage[1].Sub(i.usage[0]).Scale(i.cost[0], i.usage[0])
		parts["by_price"] = growth.Sub(parts["by_usage"])
	}
	return parts
}

// causes sums the items' parts by row. A part that adds up to zero is kept.
func (m drawnMonths) causes(dimensions ...query.Dimension) map[string]amounts {
	rows := map[string]amounts{}
	for _, item := range m.items(dimensions) {
		id := item.sample.id(dimensions...)
		if rows[id] == nil {
			rows[id] = amounts{}
		}
		for name, amount := range item.split() {
			rows[id][name] = rows[id][name].Add(amount)
		}
	}
	return rows
}

var plainCauses = []string{"new", "gone", "grew", "shrank", "orders", "refunds", "discounts"}

func (a amounts) mainCause() (main string) {
	var change, largest data.Money
	for _, name := range plainCauses {
		change = change.Add(a[name])
	}
	for _, name := range plainCauses {
		if size := a[name].Abs().Round(2); a[name].Sign() == change.Sign() && size.Cmp(largest) > 0 {
			main = name
			largest = size
		}
	}
	return main
}

func (m drawnMonths) checkTotalCauses(t *testing.T, result *Result) {
	want := amounts{}
	causes := m.causes()
	for currency, costs := range m.costs() {
		want.add(currency+" rounding", costs[1].Sub(costs[0]))
		for _, name := range plainCauses {
			want.add(currency+" "+name, causes[currency][name])
			want.add(currency+" rounding", causes[currency][name].Neg())
		}
	}
	got := amounts{}
	for _, cause := range result.Comparison.Causes {
		got.add(cause.Currency+" "+cause.Name, cause.Amount)
	}
	if !maps.Equal(got, want) {
		t.Fatalf("the causes are %v, want %v", got, want)
	}
}

func (m drawnMonths) checkRises(t *testing.T, result *Result) {
	costs := m.costs(query.Instance)
	want := amounts{}
	for id, sums := range costs {
		currency := id[strings.LastIndexByte(id, 0)+1:]
		if rise := sums[1].Sub(sums[0]); rise.Cmp(want[currency]) > 0 {
			want[currency] = rise
		}
	}
	got := amounts{}
	for _, rise := range result.Comparison.LargestRises {
		got[rise.Currency] = rise.Amount
		named := charge{keys: map[query.Dimension]string{query.Currency: rise.Currency}}
		for _, d := range by(query.Instance, query.Product, query.Account) {
			named.keys[d], _, _ = rise.Terms.Only(d)
		}
		sums := costs[named.id(query.Instance)]
		same(t, "the rise of "+rise.Terms.String(), rise.Amount, sums[1].Sub(sums[0]))
	}
	if !maps.Equal(got, want) {
		t.Fatalf("the largest rises are %v, want %v", got, want)
	}
}

// checkRows requires each of the plain rows once, and no other.
func checkRows(t *testing.T, result *Result, costs map[string][2]data.Money) {
	seen := map[string]bool{}
	for row := range result.Len() {
		id := result.ID(row)
		if _, isExpected := costs[id]; !isExpected || seen[id] {
			t.Fatalf("by %v, the row %q is unknown or repeated", result.Query.By, id)
		}
		seen[id] = true
	}
	if len(seen) != len(costs) {
		t.Fatalf("by %v there are %d rows, want %d", result.Query.By, len(seen), len(costs))
	}
	if err := result.Refusal(); err != nil || len(result.Status.Warnings()) > 0 {
		t.Fatal(err, result.Status.Warnings())
	}
}

func (m drawnMonths) checkChanges(t *testing.T, dimensions []query.Dimension) {
	result := Run(m.reader, Query{Kind: Changes, Span: data.Only(november), By: dimensions})
	costs := m.costs(dimensions...)
	causes := m.causes(dimensions...)
	checkRows(t, result, costs)
	for row := range result.Len() {
		id := result.ID(row)
		same(t, id+" before", result.Get(row, "before").Number, costs[id][0])
		same(t, id+" after", result.Amount(row).Number, costs[id][1])
		if got, want := result.Get(row, "cause").Key, causes[id].mainCause(); got != want {
			t.Fatalf("%q is mainly %q, want %q of %v", id, got, want, causes[id])
		}
		for _, column := range []string{"by_usage", "by_price"} {
			want, hasUsage := causes[id][column]
			got := result.Get(row, column)
			if slices.Contains(dimensions, query.Item) && (got.Known != hasUsage || got.Number != want) {
				t.Fatalf("%s of %q is %v, want %v", column, id, got, want)
			}
		}
	}
	m.checkTotalCauses(t, result)
	m.checkRises(t, result)
}

func (m drawnMonths) checkRange(t *testing.T, dimensions []query.Dimension) {
	result := Run(m.reader, Query{Kind: Instances, Span: data.Span{First: november - 1, Last: november}, By: dimensions})
	costs := m.costs(dimensions...)
	checkRows(t, result, costs)
	names := map[string]string{}
	for _, c := range slices.Concat(m.charges[:]...) {
		if c.name != "" && dimensions[0] == query.Instance {
			names[c.id(dimensions...)] = c.name
		}
	}
	for row := range result.Len() {
		id := result.ID(row)
		same(t, id, result.Amount(row).Number, costs[id][0].Add(costs[id][1]))
		if got := result.Cell(row, 0).Name; got != names[id] {
			t.Fatalf("%q is named %q, want %q", id, got, names[id])
		}
	}
}

func TestJoinedMonthsEqualThePlainComputation(t *testing.T) {
	for seed := range fewOrAll[uint64](8, 30) {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			m := drawMonths(seed)
			for _, dimensions := range [][]query.Dimension{
				by(query.Product), by(query.Instance), by(query.Item), by(query.Tag("team")),
				by(query.Instance, query.Item), by(query.Region, query.Instance),
			} {
				m.checkChanges(t, dimensions)
				m.checkRange(t, dimensions)
			}
		})
	}
}
