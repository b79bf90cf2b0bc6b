package running

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/internal/reach"
)

// lastDay returns the last day that is complete for any account, so that one whose
// files stop early hides no rise of another. There must be days to estimate it from.
func lastDay(extent data.Extent, month data.Month) int {
	complete := reach.CompleteDays(extent, month)
	if complete == 0 {
		return 0
	}
	return max(complete.Last(), reach.Of(extent).Furthest())
}

// fillGaps keeps the days that some files lack from reading as free. Each costs what
// the complete days around it did, unless its rows already come to more.
func (c Cost) fillGaps(complete reach.Days) {
	for day := 1; day <= c.Days; day++ {
		// With nothing before it, a gap may be the time before the account began.
		isFirst := c.first == 0 && complete&reach.Through(day) == 0
		if complete.Has(day) || isFirst {
			continue
		}
		around := nearest(complete, day)
		for key, series := range c.products {
			days := series.Days[c.first:]
			var costs []data.Money
			for _, other := range around {
				costs = append(costs, days[other-1])
			}
			slices.SortFunc(costs, data.Money.Cmp)
			if median := costs[(len(costs)-1)/2]; median.Cmp(days[day-1]) >= 0 {
				days[day-1] = median
				c.estimated[key] |= reach.Day(day)
			}
		}
	}
}

// nearest returns up to a week of the days, which must be some.
func nearest(days reach.Days, to int) (found []int) {
	const week = 7
	for distance := 1; len(found) < min(week, days.Count()); distance++ {
		for _, day := range []int{to - distance, to + distance} {
			if day > 0 && days.Has(day) {
				found = append(found, day)
			}
		}
	}
	return found
}
