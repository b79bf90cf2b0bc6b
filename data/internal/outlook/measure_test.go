package outlook_test

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/internal/outlook"
)

// The methods' constants were chosen on seeds 1 to 40. These are other seeds.
const (
	firstSeed = 1001
	seeds     = 24
	// Each account is judged on its last full months, which hold new and released
	// instances, lasting steps and the launch of a product.
	monthsJudged = 10
)

// account is a simulated company's settled costs, by day.
type account struct {
	demo.Ledger
	first  data.Month
	usage  map[string][]data.Money // by product; "" is the whole account
	orders []data.Money
}

func currentMonth(seed uint64) data.Month {
	return data.NewMonth(2026, time.January) + data.Month(seed%12)
}

func simulate(seed uint64, doublings []demo.Doubling) account {
	now := currentMonth(seed).Day(1)
	a := account{
		Ledger: demo.New(demo.Options{Seed: seed, Now: func() time.Time { return now }, Doublings: doublings}).Ledger(),
		first:  currentMonth(seed) - monthsJudged - 1, usage: map[string][]data.Money{},
	}
	a.orders = make([]data.Money, a.index(a.Month))
	for m := a.first; m < a.Month; m++ {
		start := a.index(m)
		for line := range a.Lines(m) {
			at := start + line.Day - 1
			if line.Type != data.PayAsYouGoBill {
				a.orders[at] = a.orders[at].Add(line.Payable)
				continue
			}
			for _, key := range [...]string{"", line.Product} {
				if a.usage[key] == nil {
					a.usage[key] = make([]data.Money, len(a.orders))
				}
				a.usage[key][at] = a.usage[key][at].Add(line.Payable)
			}
		}
	}
	return a
}

func (a account) index(m data.Month) int { return int(m.Day(1).Sub(a.first.Day(1)).Hours()) / 24 }

// series runs from the 1st of the previous month through the given day.
func (a account) series(product string, m data.Month, through int) outlook.Series {
	return outlook.Series{Start: (m - 1).Day(1), Days: a.usage[product][a.index(m-1) : a.index(m)+through]}
}

func total(days []data.Money) (sum data.Money) {
	for _, cost := range days {
		sum = sum.Add(cost)
	}
	return sum
}

// plant doubles three days a month, each of any product that is in use by then.
func plant(seed uint64) []demo.Doubling {
	current := currentMonth(seed)
	random := rand.New(rand.NewPCG(seed, 0))
	ledger := demo.New(demo.Options{Seed: seed, Now: func() time.Time { return current.Day(1) }}).Ledger()
	inUse := map[string]bool{}
	for line := range ledger.Instances(current - 1) {
		if line.Type == data.PayAsYouGoBill {
			inUse[line.Product] = true
		}
	}
	products := slices.Sorted(maps.Keys(inUse))
	var doublings []demo.Doubling
	for m := current - monthsJudged; m < current; m++ {
		for _, n := range random.Perm(len(products))[:3] {
			doublings = append(doublings, demo.Doubling{Product: products[n], Month: m, Day: 1 + random.IntN(m.Days())})
		}
	}
	return doublings
}

// judge counts the month's unusual days that are doublings, and those that are false alarms.
func (a account) judge(m data.Month, doublings []demo.Doubling) (found, alarms int) {
	spike := demo.Doubling{Product: a.LastMonthSpike.Product, Month: a.LastMonthSpike.Month, Day: a.LastMonthSpike.Day}
	from := (m - 1).Days()
	floor := outlook.Floor(total(a.series("", m, 0).Days).Div(data.Whole(int64(from))))
	for product := range a.usage {
		if product == "" {
			continue
		}
		for _, finding := range outlook.Unusual(a.series(product, m, m.Days()), from, floor) {
			day := demo.Doubling{Product: product, Month: m, Day: finding.Index - from + 1}
			// The first days of a lasting step count as false alarms too.
			switch {
			case slices.Contains(doublings, day):
				found++
			case day != spike:
				alarms++
			}
		}
	}
	return found, alarms
}

func TestDoublingsAreFoundWithFewFalseAlarms(t *testing.T) {
	t.Parallel()
	var planted, found, alarms, worst int
	for seed := uint64(firstSeed); seed < firstSeed+seeds; seed++ {
		doublings := plant(seed)
		a := simulate(seed, doublings)
		for _, d := range doublings {
			if !a.usage[d.Product][a.index(d.Month)+d.Day-1].IsZero() {
				planted++
			}
		}
		for m := a.Month - monthsJudged; m < a.Month; m++ {
			monthFound, monthAlarms := a.judge(m, doublings)
			found += monthFound
			alarms += monthAlarms
			worst = max(worst, monthAlarms)
		}
	}
	months := seeds * monthsJudged
	t.Logf("found %d of %d doublings (%.1f%%); %d false alarms in %d account-months (%.2f each, at most %d)",
		found, planted, 100*float64(found)/float64(planted), alarms, months, float64(alarms)/float64(months), worst)
	if found*10 < planted*9 || alarms > months {
		t.Error("want at least 90% found, and on average at most one false alarm per account and month")
	}
}

type score struct {
	errors float64
	n      int
}

func (s *score) add(forecast, actual data.Money) {
	s.errors += math.Abs(forecast.Approximate()/actual.Approximate() - 1)
	s.n++
}

func (s score) percent() float64 { return 100 * s.errors / float64(s.n) }

// inRange counts the forecasts whose range held the outcome.
type inRange int

func (n *inRange) add(forecast outlook.Range, actual data.Money) {
	if actual.Cmp(forecast.Low) >= 0 && actual.Cmp(forecast.High) <= 0 {
		*n++
	}
}

func TestForecastBeatsProration(t *testing.T) {
	t.Parallel()
	var ours, plain, ourUsage, plainUsage, withOrders score
	var usageInRange, totalInRange inRange
	for seed := uint64(firstSeed); seed < firstSeed+seeds; seed++ {
		a := simulate(seed, nil)
		for m := a.Month - monthsJudged; m < a.Month; m++ {
			usage := a.usage[""][a.index(m):a.index(m+1)]
			orders := a.orders[a.index(m):a.index(m+1)]
			for days := 1; days < m.Days(); days++ {
				ahead, ok := outlook.Forecast(a.series("", m, days), outlook.OpenDays{}, m.Days()-days)
				if !ok {
					t.Fatalf("no forecast after %d days of %s", days, m)
				}
				used := total(usage[:days])
				bill := total(usage).Add(total(orders))
				spent := used.Add(total(orders[:days]))
				scaled := func(soFar data.Money) data.Money {
					return soFar.Scale(data.Whole(int64(m.Days())), data.Whole(int64(days)))
				}
				ours.add(spent.Add(ahead.Mid), bill)
				laterLastMonth := a.orders[min(a.index(m-1)+days, a.index(m)):a.index(m)]
				withOrders.add(spent.Add(ahead.Mid).Add(total(laterLastMonth)), bill)
				plain.add(scaled(spent), bill)
				ourUsage.add(used.Add(ahead.Mid), total(usage))
				plainUsage.add(scaled(used), total(usage))
				usageInRange.add(ahead, total(usage[days:]))
				totalInRange.add(ahead, bill.Sub(spent))
			}
		}
	}
	coverage := 100 * float64(usageInRange) / float64(ours.n)
	t.Logf("%d forecasts; mean error of the month's total %.1f%%, against %.1f%% for so far ÷ days × days in month",
		ours.n, ours.percent(), plain.percent())
	t.Logf("with the orders that the previous month had after the same day %.1f%%", withOrders.percent())
	t.Logf("of running usage alone %.1f%%, against %.1f%%", ourUsage.percent(), plainUsage.percent())
	t.Logf("the range held the usage in %.1f%% of forecasts, and the total with orders yet to come in %.1f%%",
		coverage, 100*float64(totalInRange)/float64(ours.n))
	if ours.percent() >= plain.percent() || ourUsage.percent() >= plainUsage.percent() {
		t.Error("the forecast is no better than proration")
	}
	if coverage < 85 || coverage > 97 {
		t.Error("the range should hold about nine times in ten")
	}
}
