package loader_test

import (
	"context"
	"net/http"
	"os"
	"slices"
	"strconv"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/goleak"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/bss"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/loader"
	"github.com/alicost/alicost/data/store"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// sweep returns how many cases to run: a few, unless all are asked for, as in CI.
func sweep(few, all int) int {
	if os.Getenv("ALICOST_TEST_ALL") != "" {
		return all
	}
	return few
}

const latency = 400 * time.Millisecond

var (
	today    = time.Date(2026, time.December, 20, 10, 0, 0, 0, data.BillingZone)
	open     = data.MonthOf(today)
	closed   = open - 1
	monthly  = data.Request{Set: data.Instances, Month: closed}
	overview = data.Request{Set: data.Overview, Month: closed}
)

// pass moves the fake clock on.
func pass(d time.Duration) {
	<-time.After(d)
	synctest.Wait()
}

// onFakeClock runs a test that begins today.
func onFakeClock(t *testing.T, test func(*testing.T)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		pass(time.Until(today))
		test(t)
	})
}

// renewing is a temporary key that can be renewed.
type renewing struct{ renewals atomic.Int32 }

func (r *renewing) Key(context.Context) (data.Key, error) {
	key := demo.Key()
	key.Token = "token-" + strconv.Itoa(int(r.renewals.Load()))
	return key, nil
}

func (r *renewing) Rejected(data.Key) { r.renewals.Add(1) }

func sourceOver(t testing.TB, transport http.RoundTripper) *bss.Source {
	t.Helper()
	source, err := bss.New(bss.Config{Keys: &renewing{}, Transport: transport})
	if err != nil {
		t.Fatal(err)
	}
	return source
}

func start(t testing.TB, source data.Source, options loader.Options) *loader.Loader {
	l := loader.New(source, options)
	t.Cleanup(l.Close)
	return l
}

// connect starts a process that talks to the server.
func connect(t testing.TB, server *demo.Server, options loader.Options) *loader.Loader {
	return start(t, sourceOver(t, server.Transport()), options)
}

func cacheIn(dir string) loader.Options {
	return loader.Options{Store: store.Open(dir, store.Identity{Key: "key"})}
}

func settle(t testing.TB, l *loader.Loader, request data.Request) data.Snapshot {
	t.Helper()
	return settleWanting(t, l, request, data.Want{})
}

func settleWanting(t testing.TB, l *loader.Loader, request data.Request, want data.Want) (s data.Snapshot) {
	t.Helper()
	if err := l.Settle(t.Context(), func(r data.Reader) { s = r.Read(request, want) }, nil); err != nil {
		t.Fatal(err)
	}
	return s
}

func look(w *loader.Watch, request data.Request, want data.Want) (s data.Snapshot) {
	w.Run(func(r data.Reader) { s = r.Read(request, want) })
	return s
}

func callsTo(server *demo.Server, operation string) []demo.Call {
	return slices.DeleteFunc(server.Calls(), func(c demo.Call) bool { return c.Operation != operation })
}

func throttledIn(calls []demo.Call) int {
	return len(slices.DeleteFunc(slices.Clone(calls), func(c demo.Call) bool { return !c.Throttled }))
}

// truth returns a field, and what the ledger says it sums to over a whole request.
func truth(books demo.Ledger, r data.Request) (field data.Field, sum data.Money) {
	switch r.Set {
	case data.Overview, data.Settlements:
		sum = books.Bill(r.Month).Payable
	case data.AccountBill, data.Instances, data.Items, data.SplitItems:
		for line := range books.Instances(r.Month) {
			sum = sum.Add(line.Payable)
		}
	case data.Amortized:
		for row := range books.Amortized(r.Month) {
			sum = sum.Add(row.Current.Payable)
		}
	case data.AmortizedBill:
		for row := range books.AmortizedBill(r.Month) {
			sum = sum.Add(row.Current.Payable)
		}
	case data.PlanUsage:
		for _, row := range books.PlanUsage(r.Month, r.Resource, r.Period) {
			sum = sum.Add(row.Cost)
		}
	case data.SavingsUsage, data.SavingsTotal:
		for _, row := range books.PlanUsage(r.Month, data.SavingsPlans, r.Period) {
			sum = sum.Add(row.Capacity)
		}
	case data.Coverage, data.CoverageTotal:
		for _, row := range books.Coverage(r.Month, r.Resource) {
			sum = sum.Add(row.Quantity)
		}
		return data.TotalQuantity, sum
	case data.SavingsCoverage:
		for _, row := range books.Coverage(r.Month, data.SavingsPlans) {
			sum = sum.Add(row.Covered)
		}
		return data.DeductAmount, sum
	case data.Balance:
		return data.AvailableCashAmount, books.Cash
	}
	return r.Set.Amount(), sum
}

func wantExact(t testing.TB, server *demo.Server, s data.Snapshot) {
	t.Helper()
	if key := s.Request.Set.Definition().Key; key != 0 {
		wantListed(t, server.Ledger(), s, key)
		return
	}
	field, want := truth(server.Ledger(), s.Request)
	if got := s.Rows.Sum(field); !s.Complete || got != want || want.IsZero() {
		t.Fatalf("%v: %s sums to %s, want %s (complete %t, error %v)", s.Request, field, got, want, s.Complete, s.Err)
	}
}

// wantListed checks a list of things, which has no total.
func wantListed(t testing.TB, books demo.Ledger, s data.Snapshot, key data.Field) {
	t.Helper()
	want := map[data.Dataset][]string{}
	for held := range books.Subscriptions() {
		want[data.Subscriptions] = append(want[data.Subscriptions], held.ID)
		if held.Plan != nil && held.Plan.Kind == data.SavingsPlans {
			want[data.SavingsInstances] = append(want[data.SavingsInstances], held.ID)
		}
	}
	for _, held := range books.Packages() {
		want[data.Packages] = append(want[data.Packages], held.ID)
	}
	for _, held := range books.Coupons() {
		want[data.Coupons] = append(want[data.Coupons], held.ID)
	}
	var got []string
	for row := range s.Rows.Len() {
		if s.Rows.Text(data.ProductType, row) != "marketplace_api" { // the service's filter lets it through
			got = append(got, s.Rows.Text(key, row))
		}
	}
	if !s.Complete || len(got) == 0 || !slices.Equal(got, want[s.Request.Set]) {
		t.Fatalf("%v lists %v, want %v (complete %t, error %v)", s.Request, got, want[s.Request.Set], s.Complete, s.Err)
	}
}

func wantKind(t testing.TB, s data.Snapshot, kind data.Kind) {
	t.Helper()
	if s.Err == nil || data.KindOf(s.Err) != kind || s.Loading {
		t.Fatalf("got error %v of kind %d, loading %t; want kind %d", s.Err, data.KindOf(s.Err), s.Loading, kind)
	}
}

// fetchFunc is a source made of one function.
type fetchFunc func(ctx context.Context, request data.Request, cursor string) (data.Page, error)

func (f fetchFunc) Fetch(ctx context.Context, request data.Request, cursor string) (data.Page, error) {
	return f(ctx, request, cursor)
}

func ones(count int) *data.Table {
	var b data.Builder
	for range count {
		b.SetNumber(data.PretaxAmount, data.Whole(1))
		b.EndRow()
	}
	return b.Table()
}

// counted serves rows of 1, in pages of 100 that take latency each.
type counted struct {
	rows  atomic.Int64
	calls atomic.Int64
	err   atomic.Pointer[data.Error]
}

func newCounted(rows int64) *counted {
	c := &counted{}
	c.rows.Store(rows)
	return c
}

func (c *counted) Fetch(ctx context.Context, _ data.Request, cursor string) (data.Page, error) {
	c.calls.Add(1)
	select {
	case <-time.After(latency):
	case <-ctx.Done():
		return data.Page{}, ctx.Err()
	}
	if err := c.err.Load(); err != nil {
		return data.Page{}, err
	}
	at, _ := strconv.Atoi(cursor)
	total := int(c.rows.Load())
	page := data.Page{Rows: ones(min(100, total-at)), Total: total, Account: data.Account{ID: "1"}}
	if at+100 < total {
		page.Next = strconv.Itoa(at + 100)
	}
	return page, nil
}

func (c *counted) wantCalls(t testing.TB, want int64) {
	t.Helper()
	if got := c.calls.Load(); got != want {
		t.Fatalf("%d calls, want %d", got, want)
	}
}
