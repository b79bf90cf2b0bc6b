package report

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/alicost/alicost/data"
)

// drawn is an account, with sums that were taken while it was made.
type drawn struct {
	*account
	spent, certain int64
}

// drawAccount is old or new, steady or not, with a few subscriptions.
func drawAccount(random *rand.Rand, id string) drawn {
	d := drawn{account: newAccount(id)}
	from := []int{sinceNovember, sinceNovember, 5, 18, 19, 20}[random.IntN(6)]
	level := []int64{1, 50, 2000}[random.IntN(3)]
	for day := from; day <= 20; day++ {
		if random.IntN(15) == 0 {
			level = 1 + random.Int64N(3*level)
		}
		amount := level + random.Int64N(level/10+1)
		d.charge(december.Day(day), amount)
		if day >= 1 {
			d.spent += amount
		}
	}
	for i := range random.IntN(4) {
		name := id + "-" + strconv.Itoa(i)
		price := 100 + random.Int64N(9000)
		renewal := []string{"AutoRenewal", "ManualRenewal", "NotRenewal"}[random.IntN(3)]
		expires := 31 + random.IntN(20)
		d.order(name, (december-12).Day(28), price, "12").list(name, renewal, december.Day(expires))
		if renewal == "AutoRenewal" && expires-9 <= 31 {
			d.certain += price
		}
	}
	return d
}

func eachDraw(t *testing.T, law func(t *testing.T, random *rand.Rand, first, second drawn)) {
	t.Parallel()
	for seed := range fewOrAll[uint64](12, 40) {
		t.Run(strconv.Itoa(int(seed)), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 23))
			law(t, random, drawAccount(random, "1"), drawAccount(random, "2"))
		})
	}
}

func TestTheLowEndIsNeverUnderWhatIsSpentOrCertain(t *testing.T) {
	eachDraw(t, func(t *testing.T, _ *rand.Rand, first, second drawn) {
		second.use(sinceNovember, 1) // so that there is a forecast
		f := forecastOf(together(first.account, second.account), "")
		if least := first.spent + first.certain + second.spent + second.certain; f.Low.Cmp(data.Whole(least)) < 0 {
			t.Errorf("%d is spent or certain, and the forecast is %+v", least, f)
		}
	})
}

func TestAFurtherAccountNeverLowersTheForecast(t *testing.T) {
	eachDraw(t, func(t *testing.T, _ *rand.Rand, first, second drawn) {
		alone, both := forecastOf(first.account, ""), forecastOf(together(first.account, second.account), "")
		if both.Low.Cmp(alone.Low) < 0 || both.Mid.Cmp(alone.Mid) < 0 || both.High.Cmp(alone.High) < 0 {
			t.Errorf("alone it is %+v, and with another %+v", alone, both)
		}
	})
}

var partsOfAForecast = []data.Dataset{data.AccountBill, data.Subscriptions}

func TestNoFurtherChargeOrAccountSilencesAnOverspend(t *testing.T) {
	eachDraw(t, func(t *testing.T, random *rand.Rand, first, second drawn) {
		first.use(sinceNovember, 100)
		limit := first.spent + 20*100 + 1
		wantVerdict(t, "alone", judge(first.account, "", limit), "at-risk")
		if random.IntN(2) == 0 {
			second.refused = []data.Dataset{partsOfAForecast[random.IntN(len(partsOfAForecast))]}
		}
		first.charge(december.Day(15+random.IntN(7)), random.Int64N(3), row{data.ProductCode: "new"})
		tiny := newAccount("3").charge(december.Day(20), 0, row{data.PretaxAmount: "0.05"})
		for _, r := range []data.Reader{first.account, together(first.account, tiny), together(second.account, first.account)} {
			if got := judge(r, "", limit); !slices.Contains([]string{"at-risk", "exceeded"}, got.Verdict.Key) {
				t.Errorf("the budget is %+v", got)
			}
		}
	})
}

func TestNothingIsWithinThatRestsOnAMissingPart(t *testing.T) {
	const ample = 100_000_000
	eachDraw(t, func(t *testing.T, _ *rand.Rand, first, second drawn) {
		first.use(sinceNovember, 1)
		second.use(sinceNovember, 1).order("due", november.Day(23), 5, "1").list("due", "AutoRenewal", january2)
		both := func() data.Reader { return together(first.account, second.account) }
		wantVerdict(t, "whole", judge(both(), "", ample), "within")
		wantVerdict(t, "with a payer that is not open", judge(both(), "payer=p1,p3", ample), "unknown")
		// Without the instances, a renewal that is due has no price.
		for _, part := range append(partsOfAForecast, data.Instances, data.Overview) {
			second.refused = []data.Dataset{part}
			wantVerdict(t, "without "+part.String(), judge(both(), "", ample), "unknown")
		}
	})
}
