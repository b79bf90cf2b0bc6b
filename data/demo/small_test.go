package demo_test

import (
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
)

// follow returns a company's ledger on any day, counted from the 1st of its first month.
func follow(options demo.Options) func(day int) demo.Ledger {
	now := thisMonth.Day(1)
	options.Now = func() time.Time { return now }
	server := demo.New(options)
	return func(day int) demo.Ledger {
		now = thisMonth.Day(day).Add(10 * time.Hour)
		return server.Ledger()
	}
}

func TestRenewalsAreChargedEarlyAndSomeFail(t *testing.T) {
	t.Parallel()
	for lead, isInternational := range map[int]bool{9: false, 3: true} {
		on := follow(demo.Options{Kind: "plain", International: isInternational})
		ends := map[string]time.Time{}
		var early, late, lapsed int
		for day := 1; day < 130; day++ {
			for s := range on(day).Subscriptions() {
				// An order shows on the day after it.
				switch before := ends[s.ID]; {
				case s.Ends.Equal(thisMonth.Day(day)):
					lapsed++
				case before.IsZero() || before.Equal(s.Ends):
				case before.Equal(thisMonth.Day(day - 1 + lead)):
					early++
				default:
					late++
				}
				ends[s.ID] = s.Ends
			}
		}
		// Five monthly subscriptions last, and each renews at least four times.
		equal(t, "most are on time", early >= 5*4-1, true)
		equal(t, "paid late", late, 1)
		equal(t, "lapsed", lapsed, 1)
	}
}

func TestCashMovesWithTheChargesAndRunsOut(t *testing.T) {
	t.Parallel()
	on := follow(demo.Options{Kind: "short"})
	equal(t, "a month's fall", on(1).Cash.Sub(on(thisMonth.Days()+1).Cash), on(40).Bill(thisMonth).Payable)
	overdrawn := 0
	for day := 1; day < 100; day++ {
		if on(day).Cash.Sign() < 0 {
			overdrawn++
		}
	}
	equal(t, "mornings between the last of the cash and the top-up", overdrawn, 2)
}

func TestACardPaysEachMonthUnlessItFails(t *testing.T) {
	t.Parallel()
	for kind, owes := range map[string]bool{"card": false, "unpaid card": true} {
		l := follow(demo.Options{Kind: kind})(70)
		equal(t, "currency", l.Currency, "USD")
		equal(t, "cash", l.Cash, data.Money{})
		equal(t, "the first month's debt", l.Bill(thisMonth).Outstanding, data.Money{})
		equal(t, kind+" owes for the second", l.Bill(thisMonth+1).Outstanding.Sign() > 0, owes)
	}
}

func TestAMemberMovesOntoThePayersBill(t *testing.T) {
	t.Parallel()
	payer, member := follow(demo.Options{Kind: "joined"})(100), follow(demo.Options{Kind: "joined", MemberAlone: true})(100)
	hosted := func(m data.Month) (sum data.Money) {
		for _, line := range payer.Settlements(m) {
			if line.Owner == member.Accounts[0] {
				sum = sum.Add(line.Payable)
			}
		}
		return sum
	}
	equal(t, "before", hosted(thisMonth), data.Money{})
	equal(t, "after", hosted(thisMonth+2), member.Bill(thisMonth+2).Payable)
}

func TestASteadyCompanyHasTheSamePast(t *testing.T) {
	t.Parallel()
	for _, kind := range []string{"new", "growing", "shrinking", "spike", "short"} {
		actual := follow(demo.Options{Kind: kind})(130)
		steady := follow(demo.Options{Kind: kind, SteadyFrom: (thisMonth + 2).Day(1)})(130)
		equal(t, kind, steady.Bill(thisMonth+1), actual.Bill(thisMonth+1))
	}
}

func TestAnIdleAccountHasOneCharge(t *testing.T) {
	t.Parallel()
	l := follow(demo.Options{Kind: "idle"})(100)
	equal(t, "all", l.Bill(thisMonth).Payable.Add(l.Bill(thisMonth+1).Payable), data.MustMoney("0.05"))
}
