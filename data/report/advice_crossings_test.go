package report

import (
	"testing"
	"time"

	"github.com/alicost/alicost/data"
)

func wantAlerts(t *testing.T, r data.Reader, balances, items int) {
	t.Helper()
	if got := digestOf(r, "").Lapses; len(got.Balances) != balances || len(got.Items) != items {
		t.Errorf("want %d balances and %d items of %+v", balances, items, got)
	}
}

func TestTwoStepsAreNoTrend(t *testing.T) {
	steps := func(first, second, third int64) *account {
		return newAccount("1").between(sinceNovember, 5, first).between(6, 12, second).use(13, third)
	}
	same(t, "down", forecastOf(steps(3000, 2000, 1000), "").Mid, data.Whole(5*3000+7*2000+19*1000))
	same(t, "up", forecastOf(steps(1000, 2000, 3000), "").Mid, data.Whole(5*1000+7*2000+19*3000))
	same(t, "down, then up", forecastOf(steps(3000, 2000, 1000).use(17, 500), "").Mid, data.Whole(48_000+15*500))
	short := steps(3000, 2000, 1000)
	short.balance = "8000"
	wantAlerts(t, short, 1, 0)
}

func TestAStepIsFollowedHoweverYoungTheUsage(t *testing.T) {
	for _, today := range fewOrAll([]int{12, 18}, []int{12, 15, 18, 21, 24, 27}) {
		for start := -5; start < today-8; start++ {
			for from := start + 3; from <= today-3; from++ {
				b := newAccount("1").between(start, today-1, 100).between(from, today-1, 3000)
				b.now = december.Day(today).Add(10 * time.Hour)
				want := data.Whole(int64(32-max(start, 1))*100 + int64(32-max(from, 1))*3000)
				if got := forecastOf(b, "").Mid; got != want {
					t.Errorf("on day %d, used from day %d and more from day %d: %s, want %s", today, start, from, got, want)
				}
			}
		}
	}
}

func TestAJobThatRunsEveryFewDaysIsForecast(t *testing.T) {
	for _, every := range []int{2, 3} {
		for _, base := range []int64{0, 100} {
			for offset := range every {
				b := newAccount("1").use(sinceNovember, base)
				total := 31 * base
				for day := sinceNovember + offset; day <= 31; day += every {
					if day <= 20 {
						b.charge(december.Day(day), 3000)
					}
					if day >= 1 {
						total += 3000
					}
				}
				wantInRange(t, forecastOf(b, ""), total)
				// A mean may be one run off.
				wantVerdict(t, "a run short", judge(b, "", total-3001), "at-risk")
			}
		}
	}
}

func TestAMemberThatHasLeftPaysForItself(t *testing.T) {
	paidByHost := row{data.OwnerID: "2", data.BillAccountID: "1"}
	host := newAccount("1").use(sinceNovember, 100).between(sinceNovember, 5, 1000, paidByHost)
	member := newAccount("2").between(sinceNovember, 5, 1000, paidByHost).use(6, 1000, row{data.BillAccountID: "2"})
	host.order("db", november.Day(23), 20_000, "1", paidByHost)
	member.order("db", november.Day(23), 20_000, "1", paidByHost).list("db", "AutoRenewal", january2)
	member.balance = "3000"
	wantAlerts(t, together(host, member), 1, 1)
	same(t, "its forecast", judge(together(host, member), "payer=p2", 1).Forecast.Number, data.Whole(26*1000+20_000))
	same(t, "its former payer's", judge(together(host, member), "payer=p1", 1).Forecast.Number, data.Whole(3100+5*1000))
}

func TestARenewalWithoutAPriceKeepsOnlyItsOwnBudgetsFromBeingWithin(t *testing.T) {
	for _, renewal := range []string{"AutoRenewal", "ManualRenewal"} {
		b := newAccount("1").use(sinceNovember, 10).list("old", renewal, december.Day(31), row{data.ProductCode: "rds"})
		for terms, want := range map[string]string{
			"": "unknown", "product=rds": "unknown", "tag:team=web": "unknown",
			"product=ecs": "within", "subscription=PayAsYouGo": "within",
		} {
			wantVerdict(t, terms, judge(b, terms, 1000), want)
		}
	}
}

func TestAnIdleMembersRenewalIsNeverSilentlyMissed(t *testing.T) {
	host, member := newAccount("1").use(sinceNovember, 100), newAccount("2").list("db", "AutoRenewal", january2)
	host.order("db", (december - 12).Day(24), 20_000, "12", row{data.OwnerID: "2"})
	host.refused = []data.Dataset{data.Instances}
	wantVerdict(t, "without the order", judge(together(host, member), "payer=p1", 10_000), "unknown")
	host.refused, member.refused = nil, []data.Dataset{data.Subscriptions}
	wantVerdict(t, "without the list", judge(together(host, member), "payer=p1", 10_000), "unknown")
}

func TestTheOrdersOfAMemberThatNobodyListsCountInItsBudget(t *testing.T) {
	ofMember := row{data.OwnerID: "2"}
	host := newAccount("1").use(sinceNovember, 10, ofMember).order("db", november.Day(23), 20_000, "1", ofMember)
	host.order("big", november.Day(5), 200_000, "12").list("big", "AutoRenewal", (december + 11).Day(5))
	same(t, "the forecast", judge(host, "account=2", 1).Forecast.Number, data.Whole(20_310))
}

func TestAnOpenAccountWithoutAChargeSoFarIsJudged(t *testing.T) {
	busy := newAccount("1").use(sinceNovember, 100)
	quiet := newAccount("2").order("db", november.Day(23), 20_000, "1").list("db", "AutoRenewal", january2)
	wantVerdict(t, "by payer", judge(together(busy, quiet), "payer=p2", 10_000), "at-risk")
	wantVerdict(t, "by account", judge(together(busy, quiet), "account=2", 10_000), "at-risk")
	wantVerdict(t, "both", judge(together(busy, quiet), "payer=p1,p2", 100_000), "within")
	onThe1st := newAccount("1").between(sinceNovember, 0, 1000)
	onThe1st.now = december.Day(1).Add(10 * time.Hour)
	wantVerdict(t, "on the 1st", judge(onThe1st, "account=1", 20_000), "at-risk")
}

func TestARenewalIsDividedAsItsOrderWas(t *testing.T) {
	b := newAccount("1").use(sinceNovember, 10).list("web", "AutoRenewal", january2)
	b.order("web", november.Day(24), 40_000, "1", row{data.CommodityCode: "vm"})
	b.order("web", november.Day(24), 10_000, "1", row{data.CommodityCode: "disk"})
	for terms, want := range map[string]int64{"product-detail=vm": 40_000, "product-detail=disk": 10_000, "": 50_310} {
		same(t, terms, judge(b, terms, 1).Forecast.Number, data.Whole(want))
	}
}

func TestTwoOwnersMayHaveTheSameID(t *testing.T) {
	a := newAccount("1").use(sinceNovember, 10).order("x", (december - 12).Day(24), 50_000, "12")
	b := newAccount("2").use(sinceNovember, 10).order("x", (december - 6).Day(24), 5, "12")
	a.list("x", "AutoRenewal", january2, row{data.OwnerID: "1"})
	b.list("x", "AutoRenewal", (december + 6).Day(24), row{data.OwnerID: "2"})
	same(t, "the forecast", forecastOf(together(a, b), "").Mid, data.Whole(50_620))
	same(t, "the other way round", forecastOf(together(b, a), "").Mid, data.Whole(50_620))
}

func TestListsFromLastMonthRepeatNoRenewalThatIsOnTheBill(t *testing.T) {
	b := newAccount("1").use(sinceNovember, 10).list("db", "AutoRenewal", december.Day(28))
	b.order("db", (december-12).Day(19), 50_000, "12").order("db", december.Day(19), 50_000, "12")
	b.listedAt = november.Day(28)
	same(t, "the forecast", forecastOf(b, "").Mid, data.Whole(50_310))
}

func TestAMembersPackageIsItsOwn(t *testing.T) {
	bag := func(id, left string, expires time.Time) []row {
		return []row{{
			data.InstanceID: id, data.PackageType: "flow", data.DeductType: "DeadlineAcc",
			data.RemainingAmount: left, data.TotalAmount: "100",
			data.EffectiveTime: "2026-06-01T00:00:00Z", data.ExpiryTime: expires.UTC().Format(time.RFC3339),
		}}
	}
	ofMember := row{data.OwnerID: "2"}
	host, member := newAccount("1").use(sinceNovember, 10, ofMember), newAccount("2").use(sinceNovember, 10)
	host.packages, member.packages = bag("hosts", "99", (december+5).Day(1)), bag("members", "0", (december+5).Day(1))
	wantAlerts(t, together(host, member), 0, 1)

	member.packages = bag("members", "99", january2)
	host.order("members", november.Day(23), 500, "1", ofMember).list("members", "AutoRenewal", january2, ofMember)
	wantColumns(t, Run(together(host, member), Query{Kind: Expiring}), map[string]string{"kind": "package", "amount": "500"})
}
