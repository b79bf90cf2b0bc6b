package scan

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// Cheapest returns the smallest request, of the given period or a shorter one,
// whose rows have everything that the question groups or filters by.
func Cheapest(s scope.Scope, q ask.Question, month data.Month, period data.Period) data.Request {
	needed := s.Categories.Needed(q)
	hasWords := slices.ContainsFunc(s.Categories.Terms(q), query.Term.IsWord)
	needsInstances := hasWords || q.TestsAmounts() && q.Unit == query.Instance
	within := func(available []query.Dimension) bool {
		return !needsInstances && len(ask.Without(needed, available...)) == 0
	}
	request := data.Request{Set: data.Instances, Month: month, Period: period}
	if slices.ContainsFunc(needed, query.Dimension.NeedsDays) {
		request.Period = data.Daily
	}
	isDaily := request.Period == data.Daily
	switch {
	case q.Basis == ask.Amortized:
		request = data.Request{Set: data.Amortized, Month: month}
	case slices.Contains(needed, query.SplitItem):
		request.Set = data.SplitItems
	// Other sources give their fullest rows either way, and may have no billing items.
	case slices.Contains(needed, query.Item), q.ShowsTokens() && s.Source.HasSeparateSets:
		request.Set = data.Items
	case isDaily && within(accountBillDimensions()):
		request.Set = data.AccountBill
	case !isDaily && q.Unit != query.Instance && within(ask.OverviewDimensions()):
		request.Set = data.Overview
	}
	return request
}

// CheapestSet returns the data set that answers the question.
func CheapestSet(s scope.Scope, q ask.Question) data.Dataset {
	return Cheapest(s, q, q.Span.Last, data.Monthly).Set
}

// DailyBill is the request for a month's days by product and account, which are few rows.
func DailyBill(month data.Month) data.Request {
	return data.Request{Set: data.AccountBill, Month: month, Period: data.Daily}
}

// FindsByName reports whether the question may select an instance by its name.
func FindsByName(s scope.Scope, q ask.Question) bool {
	return slices.ContainsFunc(s.Categories.Terms(q), mayNameInstance)
}

func mayNameInstance(t query.Term) bool { return t.IsWord() || t.MayName(query.Instance) }
