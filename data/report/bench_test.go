package report

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

type fixed struct{ *data.Table }

func (fixed) Now() time.Time { return today }

func (f fixed) Read(data.Request, data.Want) data.Snapshot {
	return data.Snapshot{Rows: f.Table, Complete: true, Final: true}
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
		reader := fixed{instanceRows(n)}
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
