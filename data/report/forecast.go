package report

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/outlook"
	"github.com/alicost/alicost/data/query"
)

// Forecast is where an open month is heading. Mid is Usage + Orders + Due; Low
// assumes that no further order comes.
type Forecast struct {
	Currency       string
	Low, Mid, High data.Money
	Usage          data.Money // pay-as-you-go, for the whole month
	Orders         data.Money // bought so far
	Due            data.Money // last month's orders from after this day
}

// forecast is empty for a closed month, and until its days have loaded.
func (q Query) forecast(r data.Reader) (forecasts []Forecast, err error) {
	if q.Span != data.Only(data.MonthOf(r.Now())) || q.Basis == Amortized {
		return nil, nil
	}
	all := q.running(r)
	q = q.derived(Bill, query.Subscription)
	q.Filter = q.Filter.Without(query.Term.IsAmount)
	bill := Run(r, q)
	if all.status.include(bill.Status); !all.status.Complete() {
		return nil, all.status.Err
	}
	q.By = []query.Dimension{query.Subscription, query.Day}
	q.Span = data.Only(all.month - 1)
	lastMonth, today := Run(r, q), all.month.DaysBegun(r.Now())
	for _, total := range bill.Totals {
		series := all.total(total.Currency)
		rest, possible := outlook.Forecast(series, all.month.Days()-all.days)
		if !possible || series.Start.IsZero() {
			continue
		}
		orders := func(in *Result, counts func(row int) bool) (sum data.Money) {
			for row := range in.Len() {
				if in.Currency(row) == total.Currency && in.Cell(row, 0).Key != data.PayAsYouGo && counts(row) {
					sum = sum.Add(in.Get(row, "amount").Number)
				}
			}
			return sum
		}
		f := Forecast{Currency: total.Currency, Orders: orders(bill, func(int) bool { return true })}
		f.Due = larger(data.Money{}, orders(lastMonth, func(row int) bool { return DayOf(lastMonth.Cell(row, 1).Key) > today }))
		var settled data.Money
		for _, amount := range series.Days[all.first:] {
			settled = settled.Add(amount)
		}
		// Usage cannot end below what the bill already shows.
		usage := func(rest data.Money) data.Money {
			return larger(settled.Add(rest), bill.Sum(total, "amount").Number.Sub(f.Orders)).Round(2)
		}
		f.Usage = usage(rest.Mid)
		f.Low, f.Mid, f.High = usage(rest.Low).Add(f.Orders), f.Usage.Add(f.Orders).Add(f.Due), usage(rest.High).Add(f.Orders).Add(f.Due)
		forecasts = append(forecasts, f)
	}
	return forecasts, nil
}

func larger(a, b data.Money) data.Money { return slices.MaxFunc([]data.Money{a, b}, data.Money.Cmp) }
