package report

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/report/internal/expiry"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// listed is a Reader of written lists that were fetched at one time, and are read at another.
type listed struct {
	lists        map[data.Dataset][]row
	orders       map[data.Month][]row
	daily        string // the pay-as-you-go cost of every day
	refused      []data.Dataset
	fetched, now time.Time
}

func listing(set data.Dataset, rows ...row) listed {
	return listed{lists: map[data.Dataset][]row{set: rows}, fetched: today, now: today}
}

func (l listed) Now() time.Time { return l.now }

func (l listed) Read(request data.Request, want data.Want) data.Snapshot {
	if slices.Contains(l.refused, request.Set) {
		return data.Snapshot{Err: data.Fail(data.Denied, data.Say("Refused."), data.Phrase{})}
	}
	s := written{l.fetched, l.rows}.Read(request, want)
	s.Fetched = l.fetched
	return s
}

func (l listed) rows(request data.Request) (rows []row) {
	usage := func(date string) row {
		return row{
			data.ProductCode: "ecs", data.SubscriptionType: data.PayAsYouGo, data.Currency: "CNY",
			data.BillingCycle: request.Month.String(), data.BillingDate: date, data.PretaxAmount: l.daily,
		}
	}
	switch {
	case request.Set == data.Instances:
		return l.orders[request.Month]
	case request.Set == data.AccountBill && l.daily != "":
		for day := 1; day <= request.Month.DaysBegun(l.fetched); day++ {
			rows = append(rows, usage(request.Month.Date(day)))
		}
		return rows
	case request.Set == data.Overview && l.daily != "":
		return []row{usage("")}
	}
	return l.lists[request.Set]
}

// midnight is the start of a day from today, as the service writes it.
func midnight(days int) string { return december.Day(today.Day() + days).UTC().Format(time.RFC3339) }

func subscribed(id, renewal string, days int, more ...row) row {
	r := row{data.InstanceID: id, data.ProductCode: "ecs", data.RenewStatus: renewal, data.EndTime: midnight(days)}
	for _, fields := range more {
		maps.Copy(r, fields)
	}
	return r
}

func ordered(id, amount, days string) row {
	return row{
		data.InstanceID: id, data.ProductCode: "ecs", data.NickName: "name of " + id, data.Item: data.SubscriptionOrder,
		data.SubscriptionType: data.Subscription, data.PretaxAmount: amount, data.Currency: "CNY",
		data.ServicePeriod: days, data.ServicePeriodUnit: "日",
	}
}

// columnText lists a column's keys, or its numbers, in the order of the rows.
func columnText(r *Result, name string) string {
	var cells []string
	for i := range r.Len() {
		cell := r.Get(i, name)
		switch {
		case cell.Known:
			cell.Key = cell.Number.String()
		case cell.Key == "":
			cell.Key = "?"
		}
		cells = append(cells, cell.Key)
	}
	return strings.Join(cells, " ")
}

func wantColumns(t *testing.T, r *Result, columns map[string]string) {
	t.Helper()
	for name, want := range columns {
		if got := columnText(r, name); got != want {
			t.Errorf("%s is %q, want %q (error %v)", name, got, want, r.Status.Err)
		}
	}
}

func wantAmong(t *testing.T, phrases []data.Phrase, text string) {
	t.Helper()
	if !slices.ContainsFunc(phrases, func(p data.Phrase) bool { return strings.Contains(p.String(), text) }) {
		t.Errorf("%q is not among %v", text, phrases)
	}
}

func TestSubscriptionsAreListedSoonestFirstInTheBillingZone(t *testing.T) {
	r := Run(listing(data.Subscriptions,
		subscribed("last", "NotRenewal", 60),
		subscribed("later", "NotRenewal", 61),
		subscribed("odd", "SomethingNew", 9, row{data.EndTime: "2026-12-28T16:00Z"}),
		subscribed("auto", "AutoRenewal", 1),
		subscribed("metered", "ManualRenewal", 2, row{data.SubscriptionType: data.PayAsYouGo}),
		subscribed("undated", "ManualRenewal", 2, row{data.EndTime: ""}),
		subscribed("stopped", "AutoRenewal", -3, row{data.Status: "Expired"}),
		subscribed("kept", "ManualRenewal", -40, row{data.ExpectedReleaseTime: midnight(5)}),
		subscribed("ancient", "ManualRenewal", -200),
		subscribed("owing", "AutoRenewal", 20, row{data.SubStatus: "WaitForLimit"}),
	), Query{Kind: Expiring})
	wantColumns(t, r, map[string]string{
		"id":        "kept stopped auto odd owing last",
		"days_left": "-40 -3 1 9 20 60",
		"renewal":   "manual auto auto manual auto none",
		"outlook":   "lapsed lapsed charge-failed manual in-arrears not-renewing",
		"amount":    "? ? ? ? ? ?",
	})
	if got := r.Get(2, "expires").Key; got != "2026-12-21T00:00:00+08:00" {
		t.Errorf("expires is %s", got)
	}
	wantAmong(t, r.Status.Warnings(), "no readable expiry date: undated")
	wantAmong(t, r.Notes, "so not listed: ancient")
	wantAmong(t, r.Notes, "so in no total: 5")
	wantAmong(t, r.Findings, "Lapsed already: 2 of 6.")
	wantAmong(t, r.Findings, "unless somebody acts: 4 of 6.")
}

func TestOldRowsCountFromTodayAndKeepWhatHasLapsedSince(t *testing.T) {
	l := listing(data.Subscriptions,
		subscribed("manual", "ManualRenewal", 2), subscribed("auto", "AutoRenewal", 3), subscribed("far", "NotRenewal", 100))
	l.lists[data.Coupons] = []row{{data.CashCouponID: "7", data.CouponBalance: "5", data.ExpiryTime: midnight(4)}}
	l.now = today.AddDate(0, 0, 50)
	r := Run(l, Query{Kind: Expiring})
	wantColumns(t, r, map[string]string{"days_left": "-48 -47 -46 50", "outlook": "lapsed unconfirmed lapsed not-renewing"})
	wantAmong(t, r.Notes, "since the list was fetched: 3")
}

func TestARepeatedRowCountsOnceAndIsAWarning(t *testing.T) {
	r := Run(listing(data.Subscriptions, subscribed("a", "", 1), subscribed("a", "", 1)), Query{Kind: Expiring})
	wantColumns(t, r, map[string]string{"id": "a"})
	wantAmong(t, r.Status.Warnings(), "may have left out others")
}

func TestAPackageRunsOutAtItsAverageRate(t *testing.T) {
	// All began 20 days ago, and the month 19 days and 10 hours ago.
	began := today.AddDate(0, 0, -20).UTC().Format(time.RFC3339)
	for _, tc := range []struct{ kind, total, left, share, ends, outlook string }{
		{"DeadlineAcc", "100 GB", "20.000 GB", "0.2", "5", "runs-out"},
		{"DeadlineAcc", "1 GB", "512 MB", "0.5", "20", "runs-out"},
		{"DeadlineAcc", "2048 MB", "1 GB", "0.5", "20", "runs-out"},
		{"DeadlineAcc", "1,000 CU", "200 CU", "0.2", "5", "runs-out"},
		{"DeadlineAcc", "100 GB", "90 GB", "0.9", "50", "expires"},
		{"DeadlineAcc", "100 GB", "100 GB", "1", "50", "expires"},
		{"DeadlineAcc", "100 GB", "0 GB", "0", "0", "used-up"},
		{"DeadlineAcc", "100 Byte", "20 GB", "?", "50", "expires"},
		{"DeadlineAcc", "100 GB", "20 CU", "?", "50", "expires"},
		{"DeadlineAcc", "100 GB", " GB", "?", "50", "expires"},
		{"DeadlineAcc", "100 GB", "2,5 GB", "?", "50", "expires"},
		{"PeriodMonthlyAcc", "100 GB", "20 GB", "0.2", "5", "runs-out"},
		{"PeriodMonthlyAcc", "100 GB", "50 GB", "0.5", "50", "expires"},
		{"Absolute", "100 GB", "0 GB", "0", "50", "expires"},
		{"periodMonthlyShift", "100 GB", "20 GB", "0.2", "50", "expires"},
	} {
		total, totalUnit, _ := strings.Cut(tc.total, " ")
		left, leftUnit, _ := strings.Cut(tc.left, " ")
		t.Run(tc.kind+" "+tc.left+" of "+tc.total, func(t *testing.T) {
			r := Run(listing(data.Packages, row{
				data.InstanceID: "bag", data.DeductType: tc.kind, data.EffectiveTime: began, data.ExpiryTime: midnight(50),
				data.TotalAmount: total, data.TotalAmountUnit: totalUnit,
				data.RemainingAmount: left, data.RemainingAmountUnit: leftUnit,
			}), Query{Kind: Expiring})
			wantColumns(t, r, map[string]string{
				"remaining_share": tc.share, "ends_in": tc.ends, "outlook": tc.outlook, "days_left": "50", "renewal": "none",
			})
		})
	}
}

func TestAPackageThatCannotBeJudgedIsNamed(t *testing.T) {
	for _, tc := range []struct {
		kind, left, totalUnit string
		begins                int
		isNamed               bool
	}{
		{"DeadlineAcc", "5", "Byte", -20, true},
		{"PeriodMonthlyAcc", "5", "CU", -20, true},
		{"DeadlineAcc", "", "GB", -20, true},
		{"SomethingNew", "5", "GB", -20, true},
		{"DeadlineAcc", "5", "GB", -20, false},
		{"DeadlineAcc", "0", "Byte", -20, false},
		{"DeadlineAcc", "5", "Byte", 20, false},
		{"Absolute", "5", "Byte", -20, false},
	} {
		// It expires too late to be in the list.
		l := listing(data.Packages, row{
			data.InstanceID: "bag", data.DeductType: tc.kind, data.EffectiveTime: midnight(tc.begins),
			data.ExpiryTime: midnight(300), data.TotalAmount: "1000", data.TotalAmountUnit: tc.totalUnit,
			data.RemainingAmount: tc.left, data.RemainingAmountUnit: "GB",
		})
		namesIt := func(p data.Phrase) bool { return strings.Contains(p.String(), "when these packages run out: bag.") }
		digest := RunDigest(l, DigestQuery{Query: Query{Span: data.Only(december)}})
		for _, notes := range [][]data.Phrase{Run(l, Query{Kind: Expiring}).Notes, digest.Notes} {
			if slices.ContainsFunc(notes, namesIt) != tc.isNamed {
				t.Errorf("%+v has the notes %v", tc, notes)
			}
		}
	}
}

func TestOnlyCouponsAndPlansThatAreOfUseAreListed(t *testing.T) {
	coupon := func(id, status, balance string, days int) row {
		return row{data.CashCouponID: id, data.Status: status, data.CouponBalance: balance, data.ExpiryTime: midnight(days)}
	}
	l := listing(data.Coupons,
		coupon("1", "Available", "1,200.50", 3), coupon("2", "Available", "0.00", 3), coupon("3", "Cancelled", "9", 3),
		coupon("4", "Available", "9", -2), coupon("5", "Expired", "9", -90), coupon("6", "Available", "", 4))
	l.lists[data.SavingsInstances] = []row{
		{data.InstanceID: "local", data.EndTime: "2026-12-25 23:59:59"},
		{data.InstanceID: "stamped", data.EndTime: "2026-12-25 16:00:00", data.EndTimestamp: "1798214400000"},
		{data.InstanceID: "released", data.EndTime: "2027-06-01 00:00:00", data.Status: "RELEASE"},
	}
	l.lists[data.Subscriptions] = []row{subscribed("stamped", "AutoRenewal", 6)}
	r := Run(l, Query{Kind: Expiring})
	wantColumns(t, r, map[string]string{
		"id": "1 6 local stamped", "kind": "coupon coupon savings-plan savings-plan", "days_left": "3 4 5 6",
		"renewal": "none none none auto", "remaining": "1200.5 ? ? ?",
	})
	wantAmong(t, r.Notes, "so not listed: 4.")
}

func TestAnEstimateIsTheLastOrderForTheNextTerm(t *testing.T) {
	monthly := row{data.RenewalDuration: "1", data.RenewalDurationUnit: "M"}
	l := listing(data.Subscriptions,
		subscribed("latest", "ManualRenewal", 1), subscribed("scaled", "AutoRenewal", 2, monthly),
		subscribed("termless", "AutoRenewal", 3, monthly), subscribed("free", "ManualRenewal", 4),
		subscribed("recoded", "NotRenewal", 5, row{data.ProductCode: "vm"}),
		subscribed("others", "ManualRenewal", 6, row{data.OwnerID: "1"}))
	refund := ordered("latest", "-70", "")
	refund[data.Item] = data.Refund
	others := ordered("others", "50", "30")
	others[data.OwnerID] = "2"
	l.orders = map[data.Month][]row{
		december:      {refund, ordered("free", "0", "30")},
		november:      {ordered("latest", "90", "30"), ordered("latest", "10", "30"), ordered("recoded", "7", "30"), others},
		november - 1:  {ordered("latest", "999", "30")},
		december - 12: {ordered("scaled", "1200", "365"), ordered("termless", "2400", "")},
	}
	r := Run(l, Query{Kind: Expiring})
	wantColumns(t, r, map[string]string{
		"amount": "100 100 200 ? 7 ?", "due": "100 200 400 ? 0 ?", "product": "ecs ecs ecs ecs ecs ecs",
	})
	same(t, "the total", total(r, "amount"), data.Whole(407))
	wantColumns(t, Run(l, Query{Kind: Expiring, Filter: filter("amount<150")}), map[string]string{"id": "latest scaled recoded"})
}

func withBalance(available string) listed {
	monthly := row{data.RenewalDuration: "1", data.RenewalDurationUnit: "M"}
	l := listing(data.Subscriptions,
		subscribed("first", "AutoRenewal", 5, monthly), subscribed("manual", "ManualRenewal", 6),
		subscribed("second", "AutoRenewal", 10, monthly))
	l.orders = map[data.Month][]row{
		november: {ordered("first", "300", "30"), ordered("manual", "9000", "30"), ordered("second", "300", "30")},
	}
	l.lists[data.Balance] = []row{{data.AvailableAmount: available, data.Currency: "CNY"}}
	l.daily = "10"
	return l
}

// chargedOnDays5And10 has the automatic renewals expire nine days after those.
func chargedOnDays5And10(available string) listed {
	l := withBalance(available)
	l.lists[data.Subscriptions][0][data.EndTime] = midnight(14)
	l.lists[data.Subscriptions][2][data.EndTime] = midnight(19)
	return l
}

func TestTheBalancePaysForUsageAndEachRenewalInTurn(t *testing.T) {
	for _, tc := range []struct{ available, outlooks, sentence string }{
		{"-1", "manual at-risk at-risk", "in arrears"},
		{"35", "manual at-risk at-risk", "lasts about 3 days"},
		{"349.99", "manual at-risk at-risk", "lasts about 4 days"},
		{"350", "manual renews at-risk", "lasts about 5 days"},
		{"699.99", "manual renews at-risk", "lasts about 9 days"},
		{"700", "manual renews renews", "lasts about 10 days"},
		// The first renews again on day 36.
		{"1259", "manual renews renews", "lasts about 35 days"},
		{"20000", "manual renews renews", "lasts over 365 days"},
	} {
		r := Run(chargedOnDays5And10(tc.available), Query{Kind: Expiring})
		wantColumns(t, r, map[string]string{"outlook": tc.outlooks})
		wantAmong(t, r.Findings, tc.sentence)
	}
	// Neither a filter nor a short look ahead spares the balance anything.
	r := Run(chargedOnDays5And10("699.99"), Query{Kind: Expiring, Filter: filter("second")})
	wantColumns(t, r, map[string]string{"outlook": "at-risk"})
	wantAmong(t, Run(chargedOnDays5And10("699.99"), Query{Kind: Expiring, Within: 2}).Findings, "lasts about 9 days")

	old := chargedOnDays5And10("700")
	old.now = today.AddDate(0, 0, 7)
	wantAmong(t, Run(old, Query{Kind: Expiring}).Findings, "lasts about 3 days")
	old.now = today.AddDate(0, 0, 11)
	wantAmong(t, Run(old, Query{Kind: Expiring}).Findings, "may be gone by now")
}

func TestWhatCannotBeCountedMakesTheBalancesDaysALimitOrUnknown(t *testing.T) {
	for refused, sentence := range map[data.Dataset]string{
		data.Subscriptions: "lasts at most 70 days", data.Instances: "lasts at most 70 days",
	} {
		l := withBalance("700")
		l.refused = []data.Dataset{refused}
		wantAmong(t, Run(l, Query{Kind: Expiring}).Findings, sentence)
	}
	l := withBalance("700")
	l.refused = []data.Dataset{data.AccountBill, data.Instances}
	wantAmong(t, Run(l, Query{Kind: Expiring}).Findings, "How long it lasts is not known")
	l = withBalance("700")
	l.lists[data.Balance][0][data.Currency] = "USD"
	wantAmong(t, Run(l, Query{Kind: Expiring}).Findings, "How long it lasts is not known")
	l.refused = []data.Dataset{data.Balance}
	wantAmong(t, Run(l, Query{Kind: Expiring}).Notes, "Without the balance")
}

func TestARefusedSourceIsNamedAndNeverReadsAsNothing(t *testing.T) {
	l := listing(data.Coupons)
	if got := Run(l, Query{Kind: Expiring}).EmptyText().String(); got != "Nothing expires within 60 days." {
		t.Errorf("with every list, it says %q", got)
	}
	l.refused = []data.Dataset{data.Packages, data.Coupons}
	r := Run(l, Query{Kind: Expiring})
	wantAmong(t, []data.Phrase{r.EmptyText()}, "some are missing")
	wantAmong(t, r.Findings, "Resource packages are missing")
	if last, isList := errors.AsType[*MissingList](r.Losses[1]); r.Refusal() != nil || !isList || last.Kind != CouponExpiry {
		t.Errorf("the losses are %v, and the refusal %v", r.Losses, r.Refusal())
	}
	l.refused = append(l.refused, data.Subscriptions, data.SavingsInstances)
	if err := Run(l, Query{Kind: Expiring}).Refusal(); data.KindOf(err) != data.Denied {
		t.Errorf("with no list, the refusal is %v", err)
	}
}

func TestAMissingBillCostsOnlyItsColumns(t *testing.T) {
	l := withBalance("700")
	l.refused = []data.Dataset{data.Instances, data.Amortized}
	r := Run(l, Query{Kind: Expiring, Filter: filter("renewal=auto")})
	wantColumns(t, r, map[string]string{"id": "first second", "name": "? ?", "amount": "? ?"})
	if r.Refusal() != nil || len(r.Losses) != 1 {
		t.Errorf("the losses are %v, and the refusal %v", r.Losses, r.Refusal())
	}
	if err := Run(l, Query{Kind: Expiring, Filter: filter("tag:team=web")}).Refusal(); data.KindOf(err) != data.Denied {
		t.Errorf("a filter on tags gives %v", err)
	}
}

// ending names each subscription after its days.
func ending(days ...int) (rows []row) {
	for _, day := range days {
		rows = append(rows, subscribed(strconv.Itoa(day), "NotRenewal", day))
	}
	return rows
}

func TestLapsesSayWhatTheyCostAndWhatToDo(t *testing.T) {
	const topUp = "Top up"
	calm := Run(withBalance("100000"), Query{Kind: Expiring})
	wantAmong(t, calm.Findings, "costs about 9,000.00 CNY.")
	if said := fmt.Sprint(calm.Findings); strings.Contains(said, topUp) {
		t.Errorf("a balance that lasts has the findings %s", said)
	}
	short := Run(withBalance("0"), Query{Kind: Expiring})
	wantAmong(t, short.Findings, "costs about 9,600.00 CNY.")
	wantAmong(t, short.Findings, topUp)
}

func TestAPackagesUseIsInOneUnit(t *testing.T) {
	for sent, want := range map[[4]string]string{
		{"102400", "MB", "500", "GB"}:     "100 / 500 GB",
		{"1536", "GB", "10", "TB"}:        "1.50 / 10 TB",
		{"1", "GB", "2147483648", "Byte"}: "1 / 2 GB",
		{"1", "Byte", "10", "TB"}:         "<0.01 / 10 TB",
		{"0", "MB", "10", "TB"}:           "0 / 10 TB",
		{"1210", "GB", "2000", "Byte"}:    "1,210 GB",
		{"7", "CU", "9", "万CU"}:           "7 CU",
		{"", "", "500", "GB"}:             "? / 500 GB",
		{"12", "times", "10", "times"}:    "12 / 10 times",
	} {
		l := listing(data.Packages, row{
			data.InstanceID: "bag", data.ExpiryTime: midnight(9), data.RemainingAmount: sent[0],
			data.RemainingAmountUnit: sent[1], data.TotalAmount: sent[2], data.TotalAmountUnit: sent[3],
		})
		got := Run(l, Query{Kind: Expiring}).Get(0, "left")
		if got.Label.String() != want || !strings.HasSuffix(got.Key, " "+sent[3]) {
			t.Errorf("%q reads %q, and %q for scripts; want %q", sent, got.Label, got.Key, want)
		}
	}
}

func TestTheNoticeIsOfWhatLapsesWithinAWeek(t *testing.T) {
	refused := withBalance("0")
	refused.refused = []data.Dataset{data.Subscriptions, data.Packages, data.SavingsInstances, data.Coupons}
	for _, tc := range []struct {
		reader listed
		want   string
	}{
		{withBalance("300"), "Lapses on 2026-12-26: name of manual."},
		{withBalance("299"), "Lapses on 2026-12-25: name of first, and 1 more within a week."},
		{listing(data.Subscriptions, subscribed("a", "NotRenewal", -1)), "Lapsed on 2026-12-19: a."},
		{listing(data.Subscriptions, ending(-9, -1)...), "Lapsed on 2026-12-11: -9, and 1 more since."},
		{listing(data.Subscriptions, ending(-9, 3)...), "Lapsed: -9. Lapses on 2026-12-23: 3."},
		{listing(data.Subscriptions, ending(5, -1, 3, -9, 4)...), "Lapsed: -9 (+1). Lapses on 2026-12-23: 3 (+2)."},
		{listing(data.Subscriptions, subscribed("a", "NotRenewal", 8), subscribed("b", "AutoRenewal", 3)), ""},
		{refused, ""},
	} {
		if got := LapseNotice(tc.reader, Query{Filter: filter("product=oss")}).String(); got != tc.want {
			t.Errorf("the notice is %q, want %q", got, tc.want)
		}
	}
}

// knownRenewals is nil unless they can be taken for all.
func knownRenewals(s scope.Scope, q Query, bill expiry.OpenBill) map[string]data.Money {
	if !expiry.CanKnowRenewals(s, q.question()) {
		return nil
	}
	if found := expiry.ReadRenewals(s, q.question(), []expiry.OpenBill{bill})[0]; found.AreAll && found.Unpriced == "" {
		return found.All
	}
	return nil
}

func TestKnownRenewalsAreThoseLeftInTheMonthIfTheListIsWhole(t *testing.T) {
	due := func(l listed, q Query) string {
		renewals := knownRenewals(q.scope(l), q, expiry.OpenBill{AsOf: today})
		if renewals == nil {
			return "unknown"
		}
		return renewals["CNY"].String()
	}
	// The month ends in 12 days, and an automatic renewal is charged nine days early.
	whole := withBalance("0")
	whole.orders[november] = append(whole.orders[november], ordered("next", "5", "30"))
	whole.lists[data.Subscriptions] = append(whole.lists[data.Subscriptions],
		subscribed("ending", "NotRenewal", 3), subscribed("lapsed", "ManualRenewal", -1), subscribed("next", "AutoRenewal", 21))
	unlisted, unpriced, refused, old := withBalance("0"), withBalance("0"), withBalance("0"), withBalance("0")
	unlisted.orders[november] = append(unlisted.orders[november], ordered("elsewhere", "1100", "30"))
	unpriced.lists[data.Subscriptions] = append(unpriced.lists[data.Subscriptions], subscribed("new", "AutoRenewal", 12))
	refused.refused = []data.Dataset{data.Subscriptions}
	old.fetched = today.AddDate(0, 0, -1)
	got := []string{
		due(whole, Query{}), due(whole, Query{Filter: filter("second")}),
		due(whole, Query{Filter: filter("type=Refund")}), due(whole, Query{Basis: Cash}),
		due(unlisted, Query{}), due(unpriced, Query{}), due(refused, Query{}), due(old, Query{}),
	}
	if want := append([]string{"9600", "300", "0"}, slices.Repeat([]string{"unknown"}, 5)...); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	refreshing := Query{}.scope(old)
	knownRenewals(refreshing, Query{}, expiry.OpenBill{AsOf: today, IsLoading: true})
	if status := statusOf(refreshing.Status); status.State() != Loading {
		t.Errorf("while a refresh may yet make the list usable, the renewals are %s", status.State())
	}
}

func TestARenewalAroundMidnightIsOnTheBillOrDueButNotBoth(t *testing.T) {
	// The first renewal, of 300, falls at this midnight.
	first := december.Day(today.Day() + 5)
	due := func(listed, billed time.Duration) map[string]data.Money {
		l := withBalance("0")
		l.fetched = first.Add(listed)
		l.now = first.Add(time.Hour)
		return knownRenewals(Query{}.scope(l), Query{}, expiry.OpenBill{AsOf: first.Add(billed)})
	}
	const before, after = -20 * time.Minute, 10 * time.Minute
	same(t, "what the bill took over", due(before, before)["CNY"].Sub(due(before, after)["CNY"]), data.Whole(300))
	if got := due(after, before); got != nil {
		t.Errorf("a list from after the bill's day gives %v", got)
	}
}

func TestAUsedUpPackageOverflowsUntilAnotherTakesOver(t *testing.T) {
	bag := func(id, kind, left string) row {
		return row{
			data.InstanceID: id, data.PackageType: kind, data.DeductType: "DeadlineAcc", data.RemainingAmount: left,
			data.EffectiveTime: midnight(-5), data.ExpiryTime: midnight(300),
		}
	}
	r := Run(listing(data.Packages, bag("a", "cdn", "0"), bag("b", "oss", "0"), bag("c", "oss", "7")), Query{Kind: Expiring})
	if items := r.Expiries().Items; len(items) != 2 || !items[0].Overflows || items[1].Overflows {
		t.Errorf("the items are %+v", items)
	}
	for begins, overflows := range map[int]bool{0: false, 1: true, 90: true} {
		next := bag("next", "cdn", "7")
		next[data.EffectiveTime] = midnight(begins)
		items := Run(listing(data.Packages, bag("a", "cdn", "0"), next), Query{Kind: Expiring}).Expiries().Items
		if len(items) != 1 || items[0].Overflows != overflows {
			t.Errorf("with a successor that begins in %d days, the items are %+v", begins, items)
		}
	}
}

func TestAnUnlistedPackageOfAnyTypeIsUsedUpOrRefunded(t *testing.T) {
	for _, kind := range []string{"DeadlineAcc", "Absolute", ""} {
		r := Run(listing(data.Packages, row{
			data.InstanceID: "bag", data.Status: "Unlisted", data.DeductType: kind, data.RemainingAmount: "7",
			data.EffectiveTime: midnight(-5), data.ExpiryTime: midnight(300),
		}), Query{Kind: Expiring})
		wantColumns(t, r, map[string]string{"outlook": "used-up", "ends_in": "0", "remaining": "0"})
		if item, _ := r.Expiry(0); !item.Overflows || item.Outlook().String() != "used up or refunded" || len(r.Notes) > 0 {
			t.Errorf("the package is %+v, with the notes %v", item, r.Notes)
		}
	}
}

func TestAFilterSaysWhatItCouldNotJudge(t *testing.T) {
	l := withBalance("700")
	l.refused = []data.Dataset{data.Instances, data.Amortized}
	for _, terms := range []string{"product=kvstore", "订单库", "instance=订单库"} {
		wantAmong(t, Run(l, Query{Kind: Expiring, Filter: filter(terms)}).Status.Warnings(), "may have missed: first")
	}
	if err := Run(l, Query{Kind: Expiring, Filter: filter("kind=pkg")}).Refusal(); data.KindOf(err) != data.BadInput {
		t.Errorf("a misspelt kind gives %v", err)
	}
}

func TestFiltersFindAPackageByEachOfItsNames(t *testing.T) {
	l := listing(data.Packages, row{
		data.InstanceID: "bag", data.CommodityCode: "ossbag", data.ApplicableProducts: "oss,hbr", data.ExpiryTime: midnight(3),
	})
	dated := owners(gives("month<2026-12", "Old"), gives("day>=2026-12-20", "New"))
	for terms, want := range map[string]string{
		"product=ossbag": "bag", "product=hbr": "bag", "product=ecs": "", "product!=ecs": "bag",
		"product!=ossbag": "", "product!=oss": "", "product=oss product!=hbr": "",
		"kind=资源包": "bag", `renewal="will not renew"`: "bag", `kind="Savings plan"`: "",
		"category:owner=New": "bag", "category:owner=Old": "",
	} {
		r := Run(l, Query{Kind: Expiring, Filter: filter(terms), Categories: dated})
		if got := columnText(r, "id"); got != want || r.Refusal() != nil {
			t.Errorf("%s gives %q and %v, want %q", terms, got, r.Refusal(), want)
		}
	}
}
