package cost

import (
	"regexp"
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

func isTag(d query.Dimension) bool { return d.Family() == query.AnyTag }

// HasSplitItems reports whether the product's instances stand for buckets,
// domains or addresses that only the split bill tells apart.
func HasSplitItems(product string) bool {
	return slices.Contains([]string{"oss", "cdn", "dcdn", "cbwp"}, product)
}

// NoteSplitTags says how much of a cost by tag is on instances whose buckets, domains or addresses
// have tags of their own. Which of it moves, only the split bill's rows could tell.
func NoteSplitTags(s scope.Scope, report string, q ask.Question, parts []query.Part) {
	set := scan.CheapestSet(s, q)
	isOfInstances := s.Source.HasSeparateSets && (set == data.Instances || set == data.Items)
	if !isOfInstances || !slices.ContainsFunc(q.Used(), isTag) || !s.Complete() {
		return
	}
	otherTerms := q.Filter.Without(func(t query.Term) bool { return isTag(t.Dimension) })
	var split []query.Part
	for _, part := range parts {
		if part.Table.Len() == 0 {
			continue
		}
		if len(otherTerms) < len(q.Filter) {
			// Money may move into a tag's value as well as out of it.
			part.Selection = q.OnDates(query.All(part.Table))
		}
		part.Selection = part.WhereText(data.ProductCode, HasSplitItems).Match(otherTerms)
		split = append(split, part)
	}
	totals := query.Group(split)
	var amounts []string
	for _, g := range InCurrencyOrder(totals) {
		if amount := totals.Sum(g, Cost); amount.Sign() > 0 {
			amounts = append(amounts, notice.Amount(amount, totals.Currency(g)))
		}
	}
	if len(amounts) > 0 {
		s.Note(data.Say("Up to %s may have other tags in the split bill, which tags buckets, domains and addresses. Run: %s",
			strings.Join(amounts, " + "), splitCommand(report, q)))
	}
}

// splitCommand asks the same of the split bill.
func splitCommand(report string, q ask.Question) string {
	var by []string
	for _, d := range append(slices.Clone(q.By), query.SplitItem) {
		by = append(by, string(d))
	}
	period := " --month " + q.Span.String()
	if !q.Dates.IsZero() {
		period = " --dates " + q.Dates.String()
	}
	line := "alicost report " + report + period + " --by " + shellWord(strings.Join(by, ","))
	if len(q.Filter) > 0 {
		line += " --filter " + shellWord(q.Filter.String())
	}
	if q.Basis != "" && q.Basis != ask.Payable {
		line += " --basis " + string(q.Basis)
	}
	return line
}

var plainWord = regexp.MustCompile(`^[\pL\d][\pL\d_./:,=-]*$`)

func shellWord(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
