// Package outlook finds unusual days in a run of daily costs, and forecasts the
// days that follow.
package outlook

import (
	"slices"
	"time"

	"github.com/alicost/alicost/data"
)

// Series is the pay-as-you-go cost of consecutive complete days.
type Series struct {
	Start time.Time
	Days  []data.Money
}

const week = 7

// firstCharged is −1 where no day is.
func (s Series) firstCharged() int {
	return slices.IndexFunc(s.Days, func(cost data.Money) bool { return !cost.IsZero() })
}

// median is 0 for no values.
func median(values []data.Money) data.Money {
	if len(values) == 0 {
		return data.Money{}
	}
	sorted := append(make([]data.Money, 0, lookback), values...)
	slices.SortFunc(sorted, data.Money.Cmp)
	middle := len(sorted) / 2
	if len(sorted)%2 == 1 {
		return sorted[middle]
	}
	return sorted[middle-1].Add(sorted[middle]).Div(data.Whole(2))
}

func percent(m data.Money, n int64) data.Money { return m.Times(n).Div(data.Whole(100)) }

func larger(a, b data.Money) data.Money {
	if a.Cmp(b) < 0 {
		return b
	}
	return a
}
