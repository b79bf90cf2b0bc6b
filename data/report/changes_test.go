package report

import (
	"maps"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/query"
)

func causesOf(r *Result) map[string]data.Money {
	causes := map[string]data.Money{}
	for _, cause := range r.Comparison.Causes {
		causes[cause.Name] = cause.Amount
	}
	return causes
}

func TestCausesByArithmetic(t *testing.T) {
	item := func(id, kind, usage, list, payable string) row {
		return row{
			data.InstanceID: id, data.Item: kind, data.BillingItem: id,
			data.Usage: usage, data.PretaxGrossAmount: list, data.PretaxAmount: payable,
		}
	}
	const usage = data.PayAsYouGoBill
	months := map[data.Month][]row{
		november - 1: {
			item("gone", usage, "1", "7", "7"),
			item("up", usage, "10", "100", "80"),
			item("down", usage, "4", "40", "40"),
			item("deal", usage, "1", "50", "50"),
			item("yearly", data.SubscriptionOrder, "", "900", "900"),
		},
		november: {
			item("new", usage, "1", "3", "3"),
			item("up", usage, "20", "300", "240"),
			item("down", usage, "1", "10", "10"),
			item("deal", usage, "1", "50", "45"),
			item("yearly", data.Refund, "", "-200", "-200"),
		},
	}
	reader := written{today, func(r data.Request) []row { return months[r.Month] }}
	result := Run(reader, Query{Kind: Changes, Span: data.Only(november), By: by(query.Item)})
	want := map[string]data.Money{}
	for name, amount := range map[string]int64{
		"new": 3, "gone": -7, "grew": 160, "shrank": -30,
		"orders": -900, "refunds": -200, "discounts": -5, "rounding": 0,
	} {
		want[name] = data.Whole(amount)
	}
	if got := causesOf(result); !maps.Equal(got, want) {
		t.Errorf("got %v", got)
	}
	// Ten more units at the old 8, and twenty units at 4 more.
	same(t, "by usage", byKey(result, "by_usage")["up"], data.Whole(80))
	same(t, "by price", byKey(result, "by_price")["up"], data.Whole(80))
	months[november] = append(months[november], item("newer", usage, "1", "950", "950"))
	whole := Run(reader, Query{Kind: Changes, Span: data.Only(november)})
	if got := whole.Get(0, "cause").Key; got != "orders" {
		t.Errorf("a fall of 29 is mainly %q", got)
	}
	if result.Cell(0, 0).Key != "yearly" || result.Comparison.LargestRise.Instance.Key != "up" {
		t.Errorf("first is %v, the largest rise %v", result.Cell(0, 0), result.Comparison.LargestRise)
	}
}

func TestCausesAddUpOnTheLedger(t *testing.T) {
	c := newCompany(t, demo.Options{})
	ledger := c.Ledger()
	before, after := ledger.Bill(november-3), ledger.Bill(november)
	result := c.run(t, Query{Kind: Changes, Span: data.Only(november), Against: november - 3})
	var sum data.Money
	for _, amount := range causesOf(result) {
		sum = sum.Add(amount)
	}
	same(t, "the change", total(result, "change"), after.Payable.Sub(before.Payable))
	same(t, "the causes' sum", sum, after.Payable.Sub(before.Payable))
	same(t, "the remainder", causesOf(result)["rounding"], before.Rounding.Sub(after.Rounding))

	result = c.run(t, Query{Kind: Changes, Span: data.Only(november), By: by(query.Instance)})
	mainly := map[string]string{}
	for i := range result.Len() {
		mainly[result.Cell(i, 0).Key] = result.Get(i, "cause").Key
	}
	for id, want := range map[string]string{
		ledger.New:      "new",
		ledger.Gone:     "gone",
		ledger.Grown:    "grew",
		ledger.Shrunk:   "shrank",
		ledger.Renewed:  "orders",
		ledger.Refunded: "refunds",
	} {
		if mainly[id] != want {
			t.Errorf("%s is mainly %q, want %q", id, mainly[id], want)
		}
	}
}

func TestTheOpenMonthOnTheLedger(t *testing.T) {
	c := newCompany(t, demo.Options{})
	result := c.run(t, Query{Kind: Changes, Span: data.Only(december)})
	for column, month := range map[string]data.Month{"before": november, "amount": december} {
		var want data.Money
		for line := range c.Ledger().Lines(month) {
			if line.Day <= 18 {
				want = want.Add(line.Payable)
			}
		}
		same(t, column, total(result, column), want)
	}
	same(t, "the remainder", causesOf(result)["rounding"], data.Money{})
}

func TestASpikeIsFoundAndOpensIntoItsInstance(t *testing.T) {
	c := newCompany(t, demo.Options{})
	for _, spike := range []struct {
		Month                      data.Month
		Day                        int
		Product, Instance, SplitID string
	}{c.Ledger().LastMonthSpike, c.Ledger().ThisMonthSpike} {
		found := c.run(t, Query{Kind: Unusual, Span: data.Only(spike.Month)})
		if found.Cell(0, 0).Key != spike.Month.Date(spike.Day) || found.Get(0, "product").Key != spike.Product {
			t.Fatalf("found %v %v, want %+v", found.Cell(0, 0), found.Get(0, "product"), spike)
		}
		q := Query{Kind: Changes, Span: data.Only(spike.Month), Day: spike.Day, Filter: found.Terms(0), By: by(query.Instance)}
		behind := c.run(t, q)
		if behind.Cell(0, 0).Key != spike.Instance {
			t.Errorf("behind it is %v, want %s", behind.Cell(0, 0), spike.Instance)
		}
	}
}
