package report

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/cost"
	"github.com/alicost/alicost/data/report/internal/detail"
	"github.com/alicost/alicost/data/report/internal/figure"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

func billReport() definition {
	return definition{
		kind: Bill, summary: "the month by product", build: bill,
		dimensions: ask.DetailDimensions(), groups: true, defaultBy: []query.Dimension{query.Product},
		takesWords: true, takesAmounts: true, unit: query.Product, countsTokens: true,
		takesRange: true, takesDates: true, basis: anyBasis,
		options: []Option{barOption(), withOption()}, hasBar: hasPriceBar,
		path: detailPath(),
	}
}

func instancesReport() definition {
	return definition{
		kind: Instances, summary: "the month by instance", build: breakdown,
		dimensions: ask.DetailDimensions(), groups: true, defaultBy: []query.Dimension{query.Instance},
		takesWords: true, takesAmounts: true, unit: query.Instance, countsTokens: true,
		takesRange: true, takesDates: true, basis: anyBasis,
		path: detailPath(),
	}
}

// bill is breakdown, with any column of the Bill view that is asked for or sorted by.
func bill(s scope.Scope, q Query) *Result {
	result := breakdown(s, q)
	if q.With == changeColumn || q.Order.Column == changeColumn {
		describeChange(s, result.addChange(s))
	}
	if q.With == unusualColumn || q.Order.Column == unusualColumn {
		result.markUnusualDays(s)
	}
	return result
}

func breakdown(s scope.Scope, q Query) *Result {
	asked := q.question()
	c := cost.OfBar(s, asked, q.Bar)
	result := grouped(q, c.Groups, priceSums(s, q, c.Parts))
	result.describeInstances()
	if asked.ShowsUsage() {
		result.add(usageColumns(c.Groups)...)
	}
	if asked.ShowsTokens() {
		result.addTokens(c.Groups)
	}
	var gap []data.Phrase
	if (q.Kind == Bill || q.Kind == Instances) && q.Bar == "" {
		gap = cost.GapToBill(s, asked, c)
	}
	noteRowsBehind(s, asked, gap)
	if asked.NeedsDays() || asked.Uses(query.Quarter) {
		noteOpenDays(s)
	}
	findTagShare(s, q.By, c.Groups)
	if q.Bar == "" {
		cost.NoteSplitTags(s, string(q.Kind), asked, c.Parts)
	}
	return result
}

// priceSums gives the price columns of any grouping of the parts.
func priceSums(s scope.Scope, q Query, parts []query.Part) func(*query.Groups) []Column {
	return func(g *query.Groups) []Column {
		return priceColumns(s, q, parts, func(measure int) func(int) data.Money { return g.Sums(measure).At })
	}
}

func priceColumns(s scope.Scope, q Query, parts []query.Part, numbers func(measure int) func(row int) data.Money) []Column {
	amount := numberColumn(amountColumn, q.costTitle(s.TaxIncluded), Amount, numbers(cost.Cost))
	beside := func(name string, title data.Phrase, measure int) Column {
		if title.Format == amount.Title.Format {
			title = data.Phrase{}
		}
		// The API may leave out a discount that is zero, but hardly a price.
		isUnknown := (!s.Source.OmitsEmptyColumns || measure == cost.List) && scan.LacksMeasure(parts, measure)
		return numberColumn(name, title, Amount, numbers(measure)).knownIf(!isUnknown).detail()
	}
	return []Column{
		amount,
		beside(listColumn, List.Title(), cost.List),
		beside("discount", data.Say("Discount"), cost.Discount),
		beside("coupons", data.Say("Coupons"), cost.Coupons),
	}
}

func (q Query) costTitle(isTaxIncluded bool) data.Phrase {
	if step, found := cost.StepNamed(q.Bar); found {
		return stepTitle(step, isTaxIncluded)
	}
	if q.Basis == Payable && isTaxIncluded {
		return payableWithTax()
	}
	return q.Basis.Title()
}

func payableWithTax() data.Phrase { return data.Say("Payable incl. tax") }

// noteRowsBehind says so when a total is not the bill's own, and then gives any gap to it.
func noteRowsBehind(s scope.Scope, q ask.Question, gap []data.Phrase) {
	switch set := scan.CheapestSet(s, q); {
	case set == data.Amortized:
		s.Note(notForSettlement())
	case set == data.Overview || !s.Source.HasSeparateSets:
	// An instance's days may lack rounding that its month lists.
	case q.Unit == query.Instance && (s.IsProvisional || !slices.ContainsFunc(q.By, query.Dimension.NeedsDays)):
		if len(gap) > 0 {
			s.Note(whyInstancesDiffer(s))
		}
	case s.IsProvisional && s.Complete() && (q.Dates.IsZero() || s.CompleteThrough() != ""):
		s.Note(data.Say("From detail rows, which leave out usage that is not settled yet."))
	default:
		s.Note(s.Rounding.Note())
	}
	for _, note := range gap {
		s.Note(note)
	}
}

func whyInstancesDiffer(s scope.Scope) data.Phrase {
	switch {
	case s.IsProvisional:
		return data.Say("Instance rows leave out usage that is not settled yet.")
	case s.Rounding == detail.RoundingMixed:
		return data.Say("Instance rows include only part of the bill's rounding.")
	case s.Rounding == detail.RoundingIncluded:
		return data.Say("Instance rows include the bill's rounding.")
	}
	return data.Say("Instance rows come before the bill's rounding.")
}

func notForSettlement() data.Phrase { return data.Say("Amortized cost is not for settlement.") }

// findTagShare states how much of the cost carries the tag that is grouped by.
func findTagShare(s scope.Scope, by []query.Dimension, groups *query.Groups) {
	if len(by) != 1 || by[0].Family() != query.AnyTag || !s.Complete() {
		return
	}
	key, _ := by[0].TagKey()
	all, tagged := map[string]data.Money{}, map[string]data.Money{}
	for g := range groups.Len() {
		amount := groups.Sum(g, cost.Cost)
		currency := groups.Currency(g)
		if amount.Sign() <= 0 {
			continue
		}
		all[currency] = all[currency].Add(amount)
		if groups.Key(g, 0) != "" {
			tagged[currency] = tagged[currency].Add(amount)
		}
	}
	for _, currency := range figure.Currencies(all) {
		share := Percent(tagged[currency].Div(all[currency]))
		s.Find(data.Say("%s of the cost carries the tag %s: %s.", share, key, notice.Amount(tagged[currency], currency)))
	}
}
