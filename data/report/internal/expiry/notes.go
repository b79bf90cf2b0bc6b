package expiry

import (
	"slices"
	"strconv"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scope"
)

func (v *inventory) noteEstimates(s scope.Scope, list *List) {
	if slices.ContainsFunc(list.Items, func(t *Item) bool { return t.Estimate.IsKnown() }) {
		s.Note(data.Say("Estimates repeat the last order."))
	}
	if count := list.Unestimated(); count > 0 {
		s.Note(data.Say("Renewals with no order in the bill to go by, so in no total: %s.", strconv.Itoa(count)))
	}
	if v.lacksFunds && slices.ContainsFunc(list.Items, (*Item).WillCharge) {
		s.Note(data.Say("Without the balance, automatic renewals are not checked against it."))
	}
}

func (v *inventory) noteLapsed(s scope.Scope, q ask.Question, list *List) {
	passed := titlesOf(list.Items, func(t *Item) bool { return t.Expires.After(t.fetched) && !t.Expires.After(v.now) })
	if len(passed) > 0 {
		s.Tell(notice.Doubt, data.Say("Dates that have passed since the list was fetched: %s. Those may have been renewed.",
			strconv.Itoa(len(passed))))
	}
	gone := titlesOf(v.gone, func(t *Item) bool {
		return t.Kind == Subscription || t.DaysLeft >= -mentionDays && t.DaysLeft <= v.within
	})
	// They have no rows in the bill for a filter to go by.
	if len(gone) > 0 && len(q.Filter) == 0 {
		s.Note(data.Say("Ended already, so not listed: %s.", notice.Few(gone)))
	}
}

// noteUnbilled keeps an item that the bill lacks from passing for one without tags. It also
// names what a filter on products or names has left out without knowing them: the lists
// have no names of instances, and codes of their own.
func (v *inventory) noteUnbilled(s scope.Scope, q ask.Question) {
	isUnbilled := func(t *Item) bool { return !t.isBilled() && t.Kind != Coupon }
	if unbilled := titlesOf(v.items, isUnbilled); len(unbilled) > 0 && needsBill(q) {
		s.Tell(notice.Doubt, data.Say("Not found in the bill, so without tags, cost unit or estimate: %s.", notice.Few(unbilled)))
	}
	goesByBill := func(t query.Term) bool {
		return t.IsWord() || t.Dimension == query.Product || t.MayName(query.Instance)
	}
	missed := titlesOf(v.items, func(t *Item) bool { return isUnbilled(t) && t.Own.Table == nil })
	if len(missed) == 0 || !slices.ContainsFunc(q.Filter, goesByBill) {
		return
	}
	severity := notice.Doubt
	if v.billErr != nil {
		severity = notice.Warning
	}
	s.Tell(severity, data.Say("Not found in the bill, so the filter may have missed: %s.", notice.Few(missed)))
}

func titlesOf(items []*Item, isWanted func(*Item) bool) (titles []string) {
	for _, t := range items {
		if isWanted(t) {
			titles = append(titles, t.title())
		}
	}
	return titles
}
