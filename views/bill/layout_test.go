package bill

import (
	"regexp"
	"strings"
	"testing"

	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/views/internal/viewtest"
)

func rowsShown(d *viewtest.Driver) int {
	_, rows, _ := strings.Cut(d.Screen(), "PRODUCT")
	return strings.Count(rows, "\n")
}

func TestTenRowsTheZoomAndTheColours(t *testing.T) {
	onBill(t, func(d *viewtest.Driver) {
		d.Scope.Budgets = []report.Budget{{Name: "company", Amount: d.Ledger.Bill(november).Payable.Times(4)}}
		// Notes take up to four more lines of the window.
		for height := 20; height <= 24; height++ {
			if rows := rowsShown(d.Resize(80, height)); rows < 10 {
				t.Errorf("%d rows in a window of %d lines:\n%s", rows, height, d.Screen())
			}
		}
		both := d.Sees("Jan", "Nov").Sees("outstanding").Sees("2 more").Screen()
		if rows := rowsShown(d.Do(zoom).Sees("Jan", "Nov").Lacks("company")); rows != report.StackedSeries {
			t.Errorf("the chart stands over %d rows:\n%s", rows, d.Screen())
		}
		if rows := rowsShown(d.Do(zoom).Lacks("Jan").Sees("company 25.0%")); rows < 13 {
			t.Errorf("the list alone has %d rows:\n%s", rows, d.Screen())
		}
		if again := d.Do(zoom).Screen(); again != both {
			t.Errorf("the cycle began with:\n%s\nand ends with:\n%s", both, again)
		}
		productsKeepTheirColours(t, d)
	})
}

func productsKeepTheirColours(t *testing.T, d *viewtest.Driver) {
	swatch := regexp.MustCompile(`(?m)^ \x1b\[38;5;(\d+)m▆▆.*(Elastic Compute Service|ApsaraDB RDS)`)
	rank := func(billed viewtest.Sums) int { return billed["rds"].Cmp(billed["ecs"]) }
	if rank(d.Billed(november)) == rank(d.Billed(november-1)) {
		t.Fatal("the two do not change places")
	}
	colours := func() map[string]string {
		byName := map[string]string{}
		for _, found := range swatch.FindAllStringSubmatch(d.Page.View().Content, -1) {
			byName[found[2]] = found[1]
		}
		return byName
	}
	d.Resize(160, 45)
	now := colours()
	d.Scope.Span.First--
	d.Scope.Span.Last--
	d.Load()
	before := colours()
	ecs, rds := "Elastic Compute Service", "ApsaraDB RDS"
	if len(now) != 2 || now[ecs] == now[rds] || before[ecs] != now[ecs] || before[rds] != now[rds] {
		t.Errorf("November has the colours %v, and October %v", now, before)
	}
}
