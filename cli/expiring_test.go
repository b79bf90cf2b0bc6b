package cli

import (
	"encoding/json"
	"maps"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

var expiryLists = []string{
	"QueryAvailableInstances", "QueryCashCoupons", "QueryResourcePackageInstances", "QuerySavingsPlansInstance",
}

// UnmarshalJSON also takes the counts, which are bare numbers.
func (r *record) UnmarshalJSON(text []byte) error {
	var members map[string]json.RawMessage
	if err := json.Unmarshal(text, &members); err != nil {
		return err
	}
	*r = record{}
	for name, member := range members {
		var value string
		if json.Unmarshal(member, &value) != nil {
			value = string(member)
		}
		(*r)[name] = value
	}
	return nil
}

func (r record) expires() time.Time {
	moment, _ := time.Parse(time.RFC3339, r["expires"])
	return moment
}

func (w *world) groupsAddUpToList(q question, groups, list document) {
	excess := map[string]data.Money{}
	add := func(r record, sign int64, count data.Money) {
		for name, figure := range map[string]data.Money{"amount": r.money("amount"), "due": r.money("due"), "count": count} {
			key := name + " in " + r["currency"]
			excess[key] = excess[key].Add(figure.Times(sign))
		}
	}
	for _, group := range groups.Rows {
		add(group, +1, group.money("count"))
	}
	for _, row := range list.Rows {
		add(row, -1, data.Whole(1))
	}
	maps.DeleteFunc(excess, func(_ string, sum data.Money) bool { return sum.IsZero() })
	if len(excess) > 0 {
		w.Errorf("the groups of %s exceed its list by %v", q, excess)
	}
}

func TestWhatExpiresIsSyncedAndCountsDownOffline(t *testing.T) {
	t.Parallel()
	on(t, 20, demo.Options{}, func(w *world) {
		var yearly demo.Subscription
		for s := range w.server.Ledger().Subscriptions() {
			if s.ID == w.server.Ledger().Expiring {
				yearly = s
			}
		}
		w.run("sync --months 2").exits(0)
		calls := len(w.server.Calls())
		for _, passed := range []int{0, 40} {
			time.Sleep(time.Duration(passed) * day)
			out := w.run("report expiring --offline --format json").exits(0)
			out.says(`"missing": []`, `"days_left": `+strconv.Itoa(30-passed))
			row := out.json().row("id", yearly.ID)
			// Its order is older than the cache, so the price and the tags are those of amortized rows.
			if row["expires"] != "2027-01-19T00:00:00+08:00" || row["renewal"] != "manual" || row["kind"] != "subscription" ||
				row.money("amount") != yearly.Price || !strings.Contains(row["tags"], "team=payments") {
				t.Errorf("after %d days, the row is %v", passed, row)
			}
			if isStale := out.json().State == "stale"; isStale != (passed > 0) {
				t.Errorf("after %d days: %s", passed, out)
			}
		}
		if len(w.server.Calls()) != calls {
			t.Error("it called the service")
		}
	})
}

func TestARefusedListIsNamedAndAllFourFail(t *testing.T) {
	t.Parallel()
	on(t, 20, demo.Options{Deny: []string{"QueryCashCoupons"}}, func(w *world) {
		w.run("report expiring --format json").exits(0).
			says(`"missing": ["coupon"]`, "Coupons are missing", "bss:DescribeCoupons")
		for _, days := range []string{"0", "-1", "soon", "3661"} {
			w.run("report expiring --within " + days).exits(2).says("1..3660")
		}
	})
	on(t, 20, demo.Options{Deny: expiryLists}, func(w *world) {
		w.run("report expiring").exits(1).says("QueryAvailableInstances").lacks("Nothing expires")
	})
}

func TestAMissingListNamesItsAccountAndNoListFailsIt(t *testing.T) {
	t.Parallel()
	group := map[string]demo.Options{
		"main": {}, "retail": {Sister: 1, Deny: []string{"QueryCashCoupons"}}, "intl": {Sister: 2, Deny: expiryLists},
	}
	onGroup(t, 20, group, func(w *world) {
		yearly := w.services["main"].Ledger().Expiring
		got := w.run("report expiring --profiles main,retail").exits(0).says(yearly)
		if !strings.Contains(got.stdout, "profile retail: Coupons are missing") {
			t.Error(got)
		}
		w.run("report expiring --profiles main,intl").exits(1).says("profile intl: ").lacks(yearly)
	})
}
