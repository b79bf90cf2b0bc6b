package report

import (
	"slices"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

func wantVerdict(t *testing.T, what string, got Spending, want string) {
	t.Helper()
	if got.Verdict.Key != want {
		t.Errorf("%s: the verdict is %q, want %q: %+v", what, got.Verdict.Key, want, got)
	}
}

func wantInRange(t *testing.T, f Forecast, totals ...int64) {
	t.Helper()
	for _, total := range totals {
		if f.Low.Cmp(data.Whole(total)) > 0 || f.High.Cmp(data.Whole(total)) < 0 {
			t.Errorf("%d is not between %s and %s", total, f.Low, f.High)
		}
	}
}

func TestTheForecastKeepsWhatHappenedYesterday(t *testing.T) {
	b := newAccount("1").use(sinceNovember, 1000).use(20, 10_000)
	f := forecastOf(b, "")
	same(t, "the forecast", f.Mid, data.Whole(41_000))
	wantInRange(t, f, 41_000, 19*1000+12*11_000)
	wantVerdict(t, "35,000", judge(b, "", 35_000), "at-risk")
}

func TestTheForecastFollowsARiseOrFallAfterTwoCompleteDays(t *testing.T) {
	for _, step := range []int64{3000, 20, -60, -100} {
		for from := 10; from <= 19; from++ {
			b := newAccount("1").use(sinceNovember, 100).use(from, step)
			lasting := 31*100 + int64(32-from)*step
			f := forecastOf(b, "")
			if from == 19 {
				wantInRange(t, f, lasting, 31*100+2*step)
				continue
			}
			same(t, "the forecast", f.Mid, data.Whole(lasting))
			same(t, "the balance's rate", Run(b, Query{Kind: Expiring}).Expiries().Runways[0].Daily.Number, data.Whole(100+step))
		}
	}
}

func TestABudgetOfAnAccountThatIsNotOpenCannotBeCleared(t *testing.T) {
	open := func() data.Reader {
		return together(newAccount("1").use(sinceNovember, 1000), newAccount("2").use(sinceNovember, 10))
	}
	for terms, verdicts := range map[string][3]string{
		"payer=p1,p2":    {"exceeded", "at-risk", "within"},
		"account=1":      {"exceeded", "at-risk", "within"},
		"payer!=p2,test": {"exceeded", "at-risk", "within"},
		"payer=p1,test":  {"exceeded", "at-risk", "unknown"},
		"account=1,3":    {"exceeded", "at-risk", "unknown"},
		"account=3":      {"unknown", "unknown", "unknown"},
	} {
		for i, limit := range []int64{10_000, 25_000, 90_000} {
			wantVerdict(t, terms, judge(open(), terms, limit), verdicts[i])
		}
	}
}

// january2 ends a term whose automatic renewal is charged on 24 December.
var january2 = (december + 1).Day(2)

func TestAMembersRenewalCountsOnceAndDrawsOnItsPayersBalance(t *testing.T) {
	ofMember := row{data.OwnerID: "2"}
	for name, arrange := range map[string]func(host, member *account){
		"it joined lately, and both list it": func(host, member *account) {
			member.order("db", november.Day(23), 20_000, "1").list("db", "AutoRenewal", january2)
			host.use(10, 0, ofMember).list("db", "AutoRenewal", january2, ofMember)
		},
		"it joined lately, and only it lists it": func(host, member *account) {
			member.order("db", november.Day(23), 20_000, "1").list("db", "AutoRenewal", january2)
			host.use(10, 0, ofMember)
		},
		"its only charge was a year ago": func(host, member *account) {
			member.list("db", "AutoRenewal", january2)
			host.order("db", (december - 12).Day(24), 20_000, "12", ofMember)
		},
	} {
		t.Run(name, func(t *testing.T) {
			host, member := newAccount("1").use(sinceNovember, 100), newAccount("2")
			member.balance = "0"
			arrange(host, member)
			for _, accounts := range [][]*account{{host, member}, {member, host}} {
				same(t, "the forecast", forecastOf(together(accounts...), "").Mid, data.Whole(23_100))
				same(t, "the payer's", judge(together(accounts...), "payer=p1", 1).Forecast.Number, data.Whole(23_100))
				r := Run(together(accounts...), Query{Kind: Expiring})
				wantColumns(t, r, map[string]string{"amount": "20000", "payer": "1", "outlook": "renews"})
			}
		})
	}
}

func TestARenewalFallsUnderTheFiltersOfItsOrder(t *testing.T) {
	traffic := row{data.InstanceID: "web", data.CommodityCode: "ecs_traffic"}
	b := newAccount("1").use(sinceNovember, 10, traffic).list("web", "AutoRenewal", january2).
		order("web", (december - 12).Day(24), 50_000, "12", row{data.CommodityCode: "vm"})
	for terms, want := range map[string]int64{
		"": 50_310, "product-detail=ecs_traffic": 310, "product-detail=vm": 50_000,
		"type=SubscriptionOrder": 50_000, "subscription=PayAsYouGo": 310,
	} {
		same(t, "the forecast of "+terms, judge(b, terms, 1).Forecast.Number, data.Whole(want))
	}
}

func TestARenewalCountsInTheMonthInWhichItIsCharged(t *testing.T) {
	for _, c := range []struct {
		currency, renewal string
		expires           int // a day of December, or beyond
		due, certain      int64
	}{
		{"CNY", "AutoRenewal", 31 + 9, 300, 300}, {"CNY", "AutoRenewal", 31 + 10, 0, 0},
		{"USD", "AutoRenewal", 31 + 3, 300, 300}, {"USD", "AutoRenewal", 31 + 4, 0, 0},
		{"CNY", "AutoRenewal", 25, 300, 0}, // its first charge has failed
		{"CNY", "ManualRenewal", 31 + 1, 300, 0}, {"CNY", "ManualRenewal", 31 + 2, 0, 0},
		{"CNY", "ManualRenewal", 20, 0, 0}, {"CNY", "NotRenewal", 25, 0, 0},
	} {
		b := newAccount("1")
		b.currency = c.currency
		b.use(sinceNovember, 10).order("db", november.Day(15), 300, "1").list("db", c.renewal, december.Day(c.expires))
		f := forecastOf(b, "")
		withoutOrders := forecastOf(b, "subscription=PayAsYouGo")
		if f.Due != data.Whole(c.due) || f.Low.Sub(withoutOrders.Low) != data.Whole(c.certain) {
			t.Errorf("%+v: %+v", c, f)
		}
	}
}

func TestARenewalThatIsChargedBetweenTwoFetchesCountsOnce(t *testing.T) {
	b := newAccount("1").use(sinceNovember, 10).list("db", "AutoRenewal", december.Day(30))
	b.order("db", november.Day(21), 300, "1").order("db", december.Day(21), 300, "1")
	b.listedAt = b.now.Add(-time.Hour)
	same(t, "the forecast", forecastOf(b, "").Mid, data.Whole(610))
}

func TestARenewalThatIsNotChargedTwoDaysAheadIsAnAlert(t *testing.T) {
	b := newAccount("1").use(sinceNovember, 10)
	b.list("late", "AutoRenewal", december.Day(23)).list("soon", "AutoRenewal", december.Day(24))
	wantColumns(t, Run(b, Query{Kind: Expiring}), map[string]string{"outlook": "charge-failed renews"})
	if items := digestOf(b, "").Lapses.Items; len(items) != 1 || items[0].ID != "late" {
		t.Errorf("the digest has %+v", items)
	}
}

func digestOf(r data.Reader, paysBy string) Digest {
	return RunDigest(r, DigestQuery{Query: Query{Span: data.Only(december), PaysBy: paysBy}, IsLatest: true})
}

func TestAnAccountThatPaysByCardIsAlertedOnlyOfAnUnpaidMonth(t *testing.T) {
	for _, c := range []struct {
		currency, balance, paysBy, owed string
		isAlerted                       bool
	}{
		{"USD", "0", "", "0", false}, {"USD", "0", "", "12.5", true}, {"USD", "0", "balance", "0", true},
		{"USD", "5", "", "0", true}, {"USD", "5", "card", "0", false},
		{"CNY", "0", "", "0", true}, {"CNY", "0", "card", "0", true},
	} {
		b := newAccount("1")
		b.currency = c.currency
		b.balance = c.balance
		// What the open month owes is not due yet.
		b.use(sinceNovember, 10).charge(december.Day(3), 0, row{data.OutstandingAmount: "99"})
		b.order("db", november.Day(25), 300, "1", row{data.OutstandingAmount: c.owed}).list("db", "AutoRenewal", december.Day(31))
		lapses := digestOf(b, c.paysBy).Lapses
		if (len(lapses.Balances) > 0) != c.isAlerted || !c.isAlerted && len(lapses.Items) > 0 {
			t.Errorf("%+v: %+v", c, lapses)
		}
		if c.owed != "0" {
			same(t, "what is owed", lapses.Balances[0].Unpaid, data.MustMoney(c.owed))
		}
	}
}

func TestAPivotOfWhatExpiresHasTheTotalsOfThePlainReport(t *testing.T) {
	b := newAccount("1").order("a", november.Day(1), 7, "1").order("b", november.Day(1), 30, "1")
	b.list("a", "ManualRenewal", january2).list("b", "NotRenewal", january2)
	b.list("unpriced", "NotRenewal", january2, row{data.ProductCode: "rds"})
	b.list("free", "AutoRenewal", january2)
	b.refused = []data.Dataset{data.Coupons}
	r := Run(b, Query{Kind: Expiring, By: by(query.Product), Across: query.Renewal})
	wantColumns(t, r, map[string]string{"product": "ecs rds", "amount": "37 ?"})
	same(t, "what will not renew", total(r, "renewal=none"), data.Whole(30))
	if list := r.Expiries(); !slices.Equal(list.Missing, []ExpiryKind{CouponExpiry}) || len(list.Runways) != 1 {
		t.Errorf("beside the rows it has %+v", list)
	}
}
