package report

import (
	"math"
	"testing"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/demo"
	"github.com/alicost/alicost/data/report/internal/forecast"
)

// The seeds are none of those on which the method was chosen.
func TestTheForecastBeatsProration(t *testing.T) {
	var ours, prorated, inRange, count float64
	for seed := range fewOrAll[uint64](2, 12) {
		month := december - data.Month(seed)
		clock := month.Day(1)
		// A server keeps the company that it was made with, while its clock runs on.
		books := demo.New(demo.Options{Seed: 2001 + seed, Now: func() time.Time { return clock }})
		clock = (month + 1).Day(5)
		actual := books.Ledger().Bill(month).Payable
		for _, day := range []int{5, 12, 19, 26} {
			now := month.Day(day).Add(12 * time.Hour)
			c := newCompany(t, demo.Options{Seed: 2001 + seed, Now: func() time.Time { return now }})
			var forecasts []Forecast
			q := Query{Span: data.Only(month), Basis: Payable}
			c.settle(func(r data.Reader) { forecasts = forecastsOf(forecast.Read(q.scope(r), q.question())) })
			f := forecasts[0]
			soFar := c.Ledger().Bill(month).Payable.Approximate()
			same(t, "the parts", f.Usage.Add(f.Orders).Add(f.Due), f.Mid)
			// The ledger's open month holds the days before today, and a third of today.
			ours += math.Abs(f.Mid.Approximate()/actual.Approximate() - 1)
			prorated += math.Abs(soFar/(float64(day)-2.0/3)*float64(month.Days())/actual.Approximate() - 1)
			count++
			if f.Low.Cmp(actual) <= 0 && actual.Cmp(f.High) <= 0 {
				inRange++
			}
		}
	}
	percent := func(sum float64) float64 { return 100 * sum / count }
	t.Logf("%.0f forecasts: mean error %.1f%%, prorated %.1f%%, in range %.0f%%",
		count, percent(ours), percent(prorated), percent(inRange))
	if ours >= prorated {
		t.Error("proration is better")
	}
	// Last month's orders miss by several times this.
	if percent(ours) > 1 {
		t.Error("the known renewals are not used")
	}
}
