package report

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/internal/payers"
	"github.com/alicost/alicost/data/query"
)

// dueSubscriptions returns the ledger's subscriptions that end within the default days.
func dueSubscriptions(books demo.Ledger) map[string]demo.Subscription {
	due := map[string]demo.Subscription{}
	for s := range books.Subscriptions() {
		if s.Ends.Before(books.Month.Day(books.Today + DefaultWithin + 1)) {
			due[s.ID] = s
		}
	}
	return due
}

func wantTheLedgers(t *testing.T, r *Result, due map[string]demo.Subscription) {
	t.Helper()
	for i := range r.Len() {
		got, _ := r.Expiry(i)
		want, isDue := due[got.ID]
		if !isDue && got.Kind != SubscriptionExpiry {
			continue
		}
		delete(due, got.ID)
		if !isDue || !got.Expires.Equal(want.Ends) || got.Name != want.Name || got.Product.Key != want.Product ||
			got.Estimate.Number != want.Price || r.Get(i, "account").Key != want.Owner.ID {
			t.Fatalf("got %+v, want %+v", got, want)
		}
	}
	if len(due) > 0 {
		t.Fatalf("%d are not listed: %v", len(due), due)
	}
}

func TestEverySubscriptionHasTheLedgersDateNameAndPrice(t *testing.T) {
	at := func(month data.Month, day int) func() time.Time {
		return func() time.Time { return month.Day(day).Add(30 * time.Minute) }
	}
	for name, options := range map[string]demo.Options{
		"small, on the 1st":           {Now: at(december, 1), Quirks: demo.KnownQuirks(), AmortizationOff: true},
		"large, on the 31st":          {Now: at(december, 31), Instances: 1800},
		"two currencies, in February": {Now: at(december+2, 28), TwoCurrencies: true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := newCompany(t, options)
			r := c.run(t, Query{Kind: Expiring})
			wantTheLedgers(t, r, dueSubscriptions(c.Ledger()))
			for i := 1; i < r.Len(); i++ {
				if r.Get(i, "ends").Key < r.Get(i-1, "ends").Key {
					t.Fatalf("row %d is out of order", i)
				}
			}
		})
	}
}

// inflated makes every month seem too large to read whole.
type inflated struct{ data.Reader }

func (i inflated) Read(request data.Request, want data.Want) data.Snapshot {
	s := i.Reader.Read(request, want)
	s.Expected *= 1000
	return s
}

func TestAHugeAccountIsAskedOnlyForItsSubscriptionRows(t *testing.T) {
	t.Parallel()
	c := newCompany(t, demo.Options{Instances: 900, TwoCurrencies: true})
	var r *Result
	c.settle(func(reader data.Reader) { r = Run(inflated{reader}, Query{Kind: Expiring}) })
	wantTheLedgers(t, r, dueSubscriptions(c.Ledger()))
	whole := 0
	for _, call := range c.Calls() {
		isNarrow := call.Params.Has("SubscriptionType") || call.Params.Has("InstanceID")
		if strings.HasPrefix(call.Operation, "DescribeInstance") && !isNarrow {
			whole++
		}
	}
	if whole != 2 {
		t.Errorf("%d pages of whole months were asked for, want the first of two months", whole)
	}
}

func TestExpiriesAreGroupedByTagAndSharedByCategory(t *testing.T) {
	t.Parallel()
	c := newCompany(t, demo.Options{})
	teams := map[string]data.Money{}
	for _, s := range dueSubscriptions(c.Ledger()) {
		teams[s.Tag("team")] = teams[s.Tag("team")].Add(s.Price)
	}
	got := byKey(c.run(t, Query{Kind: Expiring, By: by("tag:team")}), "amount")
	for team, want := range teams {
		same(t, team, got[team], want)
	}
	weights := map[string]data.Money{"a": data.Whole(1), "b": data.Whole(3)}
	unit := Category{Name: "unit", Rules: []Rule{{Filter: filter("tag:team=search"), Weights: weights}}}
	q := Query{Kind: Expiring, Categories: NewCategories(unit)}
	q.Filter = query.Filter{query.Exactly(query.Category("unit"), "a")}
	same(t, "a's part", total(c.run(t, q), "amount"), teams["search"].Div(data.Whole(4)))
	q.Filter = filter("tag:team=search")
	q.By = by(query.Category("unit"))
	same(t, "b's part", byKey(c.run(t, q), "amount")["b"], teams["search"].Scale(data.Whole(3), data.Whole(4)))
}

// unlisting hides a member's things from the lists of the account that pays for them.
type unlisting struct {
	data.Reader
	owner string
}

func (u unlisting) Read(request data.Request, want data.Want) data.Snapshot {
	s := u.Reader.Read(request, want)
	if request.Set == data.Subscriptions {
		var b data.Builder
		for _, row := range query.All(s.Rows).WhereText(data.OwnerID, func(id string) bool { return id != u.owner }).Rows {
			b.CopyRow(s.Rows, int(row))
			b.EndRow()
		}
		s.Rows = b.Table()
	}
	return s
}

func TestSeveralAccountsListEachThingOnceUnderItsPayer(t *testing.T) {
	t.Parallel()
	member := newCompany(t, demo.Options{MemberAlone: true})
	host := newCompany(t, demo.Options{})
	sister := newCompany(t, demo.Options{Sister: 1})
	for _, hidden := range []string{"", member.Ledger().Accounts[0].ID} {
		var r *Result
		// Each pass of the outer loaders waits for the inner ones.
		_ = member.loader.Settle(context.Background(), func(first data.Reader) {
			host.settle(func(second data.Reader) {
				sister.settle(func(third data.Reader) {
					r = Run(payers.NewGroup(
						&payers.Profile{Name: "member", Reader: first},
						&payers.Profile{Name: "host", Reader: unlisting{second, hidden}},
						&payers.Profile{Name: "sister", Reader: third},
					), Query{Kind: Expiring})
				})
			})
		}, nil)
		due := map[string]demo.Subscription{}
		payerOf := map[string]string{}
		for _, c := range []company{member, host, sister} {
			for id, s := range dueSubscriptions(c.Ledger()) {
				due[id] = s
				payerOf[id] = c.Ledger().Accounts[0].ID
			}
		}
		wantTheLedgers(t, r, due)
		for _, item := range r.Expiries().Items {
			if want, found := payerOf[item.ID]; found && item.Payer.Key != want {
				t.Errorf("%s is under %v, want %s", item.Title(), item.Payer, want)
			}
		}
		runways := r.Expiries().Runways
		if len(runways) != 3 || runways[2].Payer.Name != "sister" {
			t.Fatalf("the balances are %+v", runways)
		}
		same(t, "the sister's balance", runways[2].Available, sister.Ledger().Cash.Add(data.Whole(500_000)))
	}
}
