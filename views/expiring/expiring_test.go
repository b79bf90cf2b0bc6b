package expiring

import (
	"strings"
	"testing"
	"time"

	"github.com/charmbracelet/x/ansi"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report"
	"github.com/alicost/alicost/keymap"
	"github.com/alicost/alicost/views/internal/viewtest"
)

// fallingDue sums the ledger's renewals of the next days, and finds the yearly one that is due.
func fallingDue(d *viewtest.Driver, days int) (sum data.Money, yearly demo.Subscription) {
	limit := d.Ledger.Month.Day(d.Ledger.Today + days + 1)
	for s := range d.Ledger.Subscriptions() {
		for when := s.Ends; when.Before(limit) && s.Renewal != "NotRenewal"; when = when.AddDate(0, s.Months, 0) {
			sum = sum.Add(s.Price)
			if s.Renewal != "AutoRenewal" {
				break
			}
		}
		if s.ID == d.Ledger.Expiring {
			yearly = s
		}
	}
	return sum, yearly
}

func TestTheHeadlineIsWhatFallsDueAndARowOpensItsOrder(t *testing.T) {
	viewtest.Run(t, demo.Options{}, New, func(d *viewtest.Driver) {
		sum, yearly := fallingDue(d, 60)
		d.Load().Fits("Falls due, estimated ¥" + sum.Grouped(0)).Fits("! lapses").Fits("balance ━")
		d.Select(yearly.ID).Fits("▸", yearly.Name, yearly.Ends.Format(time.DateOnly), "! renew by hand", yearly.Price.Grouped(2))
		d.Opens(keymap.Open).IsAt(yearly.Name, report.Instances).Sees(viewtest.Yuan(yearly.Price))
	})
}

func TestAnyLookAheadAndGroupFitsAnyWindow(t *testing.T) {
	viewtest.Run(t, demo.Options{TwoCurrencies: true}, New, func(d *viewtest.Driver) {
		d.Load()
		for _, days := range []string{"7", "365", "60"} {
			d.Do("within").Choose(days).Sees("within " + days + " days")
			for _, size := range [][2]int{{60, 15}, {80, 24}, {101, 31}, {160, 45}} {
				lines := strings.Split(d.Resize(size[0], size[1]).Sees("▸").Screen(), "\n")
				for _, line := range lines {
					if ansi.StringWidth(line) > size[0] || len(lines) > size[1] {
						t.Fatalf("%s days do not fit %v:\n%s", days, size, d.Screen())
					}
				}
			}
		}
		d.Do(keymap.Group)
		d.ChooseDimension(query.Kind)
		usable, spent := d.Ledger.Coupons()[0], d.Ledger.Coupons()[1]
		d.Load().Select("coupon").Opens(keymap.Open).Sees(usable.Description).Lacks(spent.Description)
	})
}

func TestARefusedSourceAndFilesAreExplained(t *testing.T) {
	viewtest.Run(t, demo.Options{Deny: []string{"QueryAvailableInstances"}}, New, func(d *viewtest.Driver) {
		d.Load().Fits("! Subscriptions are missing from the list.").Sees("lasts at most")
		d.Filter("kind=subscription").Load().Sees("! Subscriptions are missing").Lacks("Nothing")
		d.Scope.Files = true
		d.Load().Sees("Bill files do not say what expires")
	})
}
