package report

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// loaded is a Reader of closed months that are in memory.
type loaded map[data.Month]loadedMonth

type loadedMonth struct{ overview, instances, items *data.Table }

func (loaded) Now() time.Time { return today }

func (l loaded) Read(request data.Request, _ data.Want) data.Snapshot {
	month := l[request.Month]
	rows := month.instances
	switch request.Set {
	case data.Overview:
		rows = month.overview
	case data.Items:
		rows = month.items
	}
	return data.Snapshot{Rows: rows, Complete: true, Final: true}
}

func (l loaded) bytes() int {
	total := 0
	for _, month := range l {
		total += month.items.Bytes()
		if month.instances != month.items {
			total += month.instances.Bytes()
		}
	}
	return total
}

// overviewOf gives the bill that rows in one currency add up to.
func overviewOf(t *data.Table) *data.Table {
	sums := map[string]data.Money{}
	for row := range t.Len() {
		product := t.Text(data.ProductCode, row)
		sums[product] = sums[product].Add(t.Number(data.PretaxAmount, row))
	}
	var b data.Builder
	for _, product := range slices.Sorted(maps.Keys(sums)) {
		b.SetText(data.ProductCode, product)
		b.SetText(data.Currency, "CNY")
		b.SetNumber(data.PretaxAmount, sums[product])
		b.EndRow()
	}
	return b.Table()
}

// instanceRows is the hard case: every row is an instance of its own, with an
// ID, a name, an address and an amount that no other has, in no order.
func instanceRows(n int) *data.Table {
	random := rand.New(rand.NewPCG(1, 2))
	var b data.Builder
	for i := range n {
		list := data.FromUnits(random.Int64N(1e13))
		for f, text := range map[data.Field]string{
			data.InstanceID:  fmt.Sprintf("i-bp1%016x", random.Uint64()),
			data.NickName:    fmt.Sprintf("订单服务-worker-%d", random.Uint32()),
			data.IntranetIP:  fmt.Sprintf("10.%d.%d.%d", i>>16, i>>8&255, i&255),
			data.ProductCode: fmt.Sprint("product", random.IntN(30)),
			data.Region:      fmt.Sprint("region", random.IntN(12)),
			data.OwnerID:     fmt.Sprint(random.IntN(5)),
			data.Currency:    "CNY",
			data.Tag:         fmt.Sprintf("key:env value:e%d; key:team value:t%d", random.IntN(4), random.IntN(300)),
		} {
			b.SetText(f, text)
		}
		b.SetNumber(data.PretaxGrossAmount, list.Times(5))
		b.SetNumber(data.InvoiceDiscount, list)
		b.SetNumber(data.PretaxAmount, list.Times(4))
		b.EndRow()
	}
	return b.Table()
}

// BenchmarkRun times the whole answer to a key: filter, group, total and sort.
func BenchmarkRun(b *testing.B) {
	for _, n := range []int{100_000, 1_000_000} {
		rows := instanceRows(n)
		reader := loaded{november: {overview: overviewOf(rows), instances: rows}}
		for _, c := range []struct {
			name string
			q    Query
		}{
			{"group-product", Query{By: by(query.Product)}},
			{"group-tag", Query{By: by(query.Tag("team"))}},
			{"group-instance", Query{}},
			{"filter-region", Query{Filter: filter("region=region3 tag:env=e1")}},
			{"filter-word", Query{Filter: filter("worker-123")}},
			{"sort-amount", Query{Order: Order{Column: "list"}}},
			{"sort-id", Query{Order: Order{Column: "instance"}}},
		} {
			b.Run(fmt.Sprintf("%s/rows=%d", c.name, n), func(b *testing.B) {
				c.q.Kind = Instances
				c.q.Span = data.Only(november)
				b.ReportAllocs()
				for b.Loop() {
					Run(reader, c.q)
				}
			})
		}
	}
}

// itemRows gives a month of n rows, with the given number for each instance.
// From one month to the next a twentieth of the instances are replaced, every
// amount changes, and the rows come in another order. One row in a hundred is
// an order, one a refund and one the bill's rounding.
func itemRows(month data.Month, n, itemsEach int) *data.Table {
	random := rand.New(rand.NewPCG(uint64(month), 2))
	instances := n / itemsEach
	first := int(month-november+1) * instances / 20
	var b data.Builder
	for _, place := range random.Perm(instances) {
		for item := range itemsEach {
			setInstance(&b, first+place, item)
			setCharge(&b, random)
			b.EndRow()
		}
	}
	return b.Table()
}

func setInstance(b *data.Builder, i, item int) {
	own := rand.New(rand.NewPCG(uint64(i), 3))
	product := own.IntN(30)
	b.SetText(data.InstanceID, fmt.Sprintf("i-bp1%016x", own.Uint64()))
	b.SetText(data.NickName, fmt.Sprintf("订单服务-worker-%d", own.Uint32()))
	b.SetText(data.IntranetIP, fmt.Sprintf("10.%d.%d.%d", i>>16, i>>8&255, i&255))
	b.SetText(data.ProductCode, fmt.Sprint("product", product))
	b.SetText(data.BillingItem, fmt.Sprint("item", 6*product+item))
	b.SetText(data.Region, fmt.Sprint("region", own.IntN(12)))
	b.SetText(data.OwnerID, fmt.Sprint(own.IntN(5)))
	b.SetText(data.Currency, "CNY")
	b.SetText(data.Tag, fmt.Sprintf("key:env value:e%d; key:team value:t%d", own.IntN(4), own.IntN(300)))
}

func setCharge(b *data.Builder, random *rand.Rand) {
	list := data.FromUnits(random.Int64N(1e13))
	b.SetText(data.Item, data.PayAsYouGoBill)
	b.SetText(data.SubscriptionType, "PayAsYouGo")
	switch random.IntN(100) {
	case 0:
		b.SetText(data.Item, data.SubscriptionOrder)
		b.SetText(data.SubscriptionType, data.Subscription)
	case 1:
		b.SetText(data.Item, data.Refund)
		list = list.Neg()
	case 2:
		b.SetNumber(data.PretaxAmount, data.MustMoney("-0.004"))
		return
	}
	b.SetText(data.Usage, fmt.Sprintf("%d.%02d", random.IntN(744), random.IntN(100)))
	b.SetNumber(data.PretaxGrossAmount, list.Times(5))
	b.SetNumber(data.InvoiceDiscount, list)
	b.SetNumber(data.PretaxAmount, list.Times(4))
}

// instancesOf adds up each instance's items, which are neighbours.
func instancesOf(items *data.Table, itemsEach int) *data.Table {
	if itemsEach == 1 {
		return items
	}
	var b data.Builder
	for first := 0; first < items.Len(); first += itemsEach {
		b.CopyRow(items, first)
		for _, f := range []data.Field{data.PretaxGrossAmount, data.InvoiceDiscount, data.PretaxAmount} {
			var sum data.Money
			for item := range itemsEach {
				sum = sum.Add(items.Number(f, first+item))
			}
			b.SetNumber(f, sum)
		}
		b.EndRow()
	}
	return b.Table()
}

// twoMonths gives two months of n billing items each.
func twoMonths(n, itemsEach int) loaded {
	months := loaded{}
	for _, month := range []data.Month{november - 1, november} {
		items := itemRows(month, n, itemsEach)
		months[month] = loadedMonth{overviewOf(items), instancesOf(items, itemsEach), items}
	}
	return months
}

// BenchmarkChanges times a comparison with its causes and largest rise. One item
// for each instance is the hard case for the join, and two for memory, as the
// instance rows are then tables of their own.
func BenchmarkChanges(b *testing.B) {
	for _, itemsEach := range []int{1, 2} {
		for _, n := range []int{100_000, 1_000_000} {
			reader := twoMonths(n, itemsEach)
			for _, d := range by(query.Product, query.Instance) {
				b.Run(fmt.Sprintf("by-%s/items=%d/rows=%d", d, itemsEach, n), func(b *testing.B) {
					measure(b, reader, Query{Kind: Changes, Span: data.Only(november), By: by(d)})
				})
			}
		}
	}
}

// BenchmarkRange times the regrouping of two months.
func BenchmarkRange(b *testing.B) {
	both := data.Span{First: november - 1, Last: november}
	for _, n := range []int{100_000, 1_000_000} {
		reader := twoMonths(n, 1)
		for _, d := range by(query.Product, query.Tag("team"), query.Instance) {
			b.Run(fmt.Sprintf("by-%s/rows=%d", d, n), func(b *testing.B) {
				measure(b, reader, Query{Kind: Instances, Span: both, By: by(d)})
			})
		}
	}
}

// measure reports the peak resident memory too, on Linux. That includes the tables.
func measure(b *testing.B, reader loaded, q Query) {
	debug.FreeOSMemory()
	const resetPeak = "5"
	isMeasurable := os.WriteFile("/proc/self/clear_refs", []byte(resetPeak), 0) == nil
	b.ReportAllocs()
	for b.Loop() {
		result := Run(reader, q)
		if err := result.Refusal(); err != nil || len(result.Status.Warnings()) > 0 {
			b.Fatal(err, result.Status.Warnings())
		}
		if q.Kind == Changes && (len(result.Comparison.Causes) == 0 || result.Comparison.LargestRise == nil) {
			b.Fatal("the change is not explained")
		}
	}
	b.ReportMetric(float64(reader.bytes())/1e6, "tables-MB")
	status, _ := os.ReadFile("/proc/self/status")
	_, peak, _ := strings.Cut(string(status), "VmHWM:")
	var kilobytes float64
	if _, err := fmt.Sscan(peak, &kilobytes); err == nil && isMeasurable {
		b.ReportMetric(kilobytes*1024/1e6, "peak-MB")
	}
}
