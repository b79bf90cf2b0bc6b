package list

import (
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/views"
	"github.com/alicost/alicost/views/internal/viewtest"
)

func instancesByMonth(host views.Host, _ []query.Dimension) views.Page {
	q := report.Query{Kind: report.Instances, By: []query.Dimension{query.Instance}, Across: query.Month}
	return NewPage(host, "", q, openList)
}

// charged is a Reader whose instances, each an ID, a name and a product, cost the same in every month.
type charged [][3]string

func (charged) Now() time.Time { return (november + 1).Day(20) }

func (c charged) Read(request data.Request, _ data.Want) data.Snapshot {
	var b data.Builder
	for _, instance := range c {
		b.SetText(data.InstanceID, instance[0])
		b.SetText(data.NickName, instance[1])
		b.SetText(data.ProductCode, instance[2])
		b.SetText(data.BillingCycle, request.Month.String())
		b.SetNumber(data.PretaxAmount, data.Whole(100_000))
		b.EndRow()
	}
	return data.Snapshot{Request: request, Rows: b.Table(), Complete: true, Final: true}
}

func TestAPivotTellsRowsOfOneNameApart(t *testing.T) {
	const a, b = "i-bp15wg1j766rfvbtbwpa", "i-bp15wg1j766rfvbtbwpb"
	viewtest.Run(t, demo.Options{}, instancesByMonth, func(d *viewtest.Driver) {
		d.Resize(80, 24)
		show := func(rows charged) *viewtest.Driver {
			d.Page.Update(d.Page.Ask(d.Page.Query(d.Scope))(rows))
			return d
		}
		show(charged{{a, "web", "ecs"}, {b, "web", "ecs"}}).Sees("web", a, "100,000.00").Sees("web", b).Lacks("ecs")
		show(charged{{"cn", "", "oss"}, {"cn", "", "cdn"}}).Sees("cn", "oss").Sees("cn", "cdn")
		// Where the names will do, the months get the room.
		show(charged{{a, "web", "ecs"}, {b, "db", "ecs"}}).Sees("web").Lacks(a)
	})
}

func TestAPivotSaysWhyItHasFewMonths(t *testing.T) {
	viewtest.Run(t, demo.Options{}, instancesByMonth, func(d *viewtest.Driver) {
		for filter, want := range map[string]string{"product=nat": "Only 6 months", "product=nat amount>1": "One month only"} {
			notes := d.Filter(filter).Result.Notes
			if len(notes) == 0 || !strings.HasPrefix(notes[len(notes)-1].String(), want) {
				t.Errorf("under %s the notes are %v", filter, notes)
			}
		}
	})
}

func TestAHeadingKeepsItsDaysAndItsCity(t *testing.T) {
	viewtest.Run(t, demo.Options{}, instancesByMonth, func(d *viewtest.Driver) {
		show := func(by, across query.Dimension) *viewtest.Driver {
			d.Open(NewPage(d.Host, "", report.Query{Kind: report.Bill, By: []query.Dimension{by}, Across: across}, openList))
			return d.Follow()
		}
		d.Filter("product=oss").Resize(80, 24)
		first, _ := data.ParseDate(november.Date(3))
		last, _ := data.ParseDate(november.Date(13))
		d.Scope.Dates = data.Dates{First: first, Last: last}
		show(query.Product, query.Month).Sees("PRODUCT", "2026-11 (11/30 days)")
		show(query.Product, query.Quarter).Sees("PRODUCT", "2026-Q4 (11/92 days)")
		show(query.Month, query.Day).Sees("▸", "2026-11 (11/30 days)")

		d.Scope.Dates = data.Dates{}
		d.Filter("").Resize(200, 50)
		regions := show(query.Product, query.Region).Sees("PRODUCT", "China (Hangzhou)", " Frankfurt")
		regions.Lacks("China (…", "Germany (")
		regions.Resize(100, 50).Sees(" Hangzhou ", " Shanghai ").Lacks("China (…")
	})
}
