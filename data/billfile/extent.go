package billfile

import (
	"cmp"
	"slices"
	"time"

	"github.com/alicost/alicost/data"
)

// latestExport returns when the newest of the files was exported, or zero if
// any name does not say. An older file of other products or accounts is not
// brought up to date by that, so then its own time counts.
func latestExport(parts []*part) time.Time {
	var latest time.Time
	for _, p := range parts {
		exported := exportTime(p.file)
		if exported.IsZero() {
			return time.Time{}
		}
		if exported.After(latest) {
			latest = exported
		}
	}
	oldest := latest
	for _, p := range parts {
		exported := exportTime(p.file)
		isFollowed := func(other *part) bool { return exportTime(other.file).After(exported) && sharesCharges(p, other) }
		if !slices.ContainsFunc(parts, isFollowed) && latest.Sub(exported) > time.Hour {
			oldest = earlier(oldest, exported)
		}
	}
	return oldest
}

// sharesCharges reports whether two files have a product and an account in common.
func sharesCharges(a, b *part) bool {
	for f, ours := range a.covers {
		theirs := b.covers[f]
		isShared := func(value string) bool { return slices.Contains(theirs, value) }
		if len(ours) > 0 && len(theirs) > 0 && !slices.ContainsFunc(ours, isShared) {
			return false
		}
	}
	return true
}

// extentOf says how far a month's rows reach: no further than the service had
// come when they were exported, nor than their own last day.
func extentOf(last time.Time, set data.Dataset, month data.Month, exported, now time.Time) data.Extent {
	extent := set.ExtentAt(cmp.Or(exported, now))
	if !stopsShort(last, month) {
		return extent
	}
	end := last.AddDate(0, 0, 1)
	if exported.IsZero() {
		// The files may have been made at any time on their last day.
		extent.CompleteUntil = earlier(extent.CompleteUntil, last)
	} else {
		extent.CompleteUntil = earlier(extent.CompleteUntil, end)
	}
	// A month that was over when it was exported is not still under way.
	if exported.Before((month + 1).Day(1)) {
		extent.AsOf = earlier(extent.AsOf, end.Add(-time.Second))
	}
	return extent
}

func earlier(a, b time.Time) time.Time {
	if a.Before(b) {
		return a
	}
	return b
}

// stopsShort reports whether running usage ends before the month does.
func stopsShort(last time.Time, month data.Month) bool {
	return !last.IsZero() && last.Before(month.Day(month.Days()))
}

// lastDay returns the start of the last day with running usage, or zero.
func lastDay(table *data.Table, parts []*part) time.Time {
	dates := values(table.Texts(data.BillingDate))
	if len(dates) == 0 {
		dates = slices.Concat(values(table.Texts(data.EndTime)), values(table.Texts(data.EndPeriod)))
		for _, p := range parts {
			dates = append(dates, p.usageEnd)
		}
	} else {
		dates = usageDates(table)
	}
	if len(dates) == 0 {
		return time.Time{}
	}
	// What is no date reads as zero.
	day, _ := time.ParseInLocation(time.DateOnly, prefix(slices.Max(dates), len(time.DateOnly)), data.BillingZone)
	return day
}

// usageDates leaves out the days that have only orders.
func usageDates(table *data.Table) []string {
	dates := table.Texts(data.BillingDate)
	hasUsage := make([]bool, dates.Distinct())
	for row := range table.Len() {
		if table.Text(data.SubscriptionType, row) != data.Subscription {
			hasUsage[dates.Code(row)] = true
		}
	}
	var all []string
	for code, has := range hasUsage {
		if date := dates.Value(uint32(code)); has && date != "" {
			all = append(all, date)
		}
	}
	return all
}

// hasRunningUsage is false for orders alone, whose days say nothing of when an export ends.
func hasRunningUsage(table *data.Table) bool {
	return !slices.Equal(values(table.Texts(data.SubscriptionType)), []string{data.Subscription})
}
