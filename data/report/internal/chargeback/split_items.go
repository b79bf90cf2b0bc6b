package chargeback

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/category"
	"github.com/alicost/alicost/data/report/internal/detail"
)

// onInstances asks of instances all that rules and a question ask of split items. Detail rows
// that are read for it have the IDs and the names that withOwnSplitItems needs.
func onInstances(categories category.Set, q ask.Question) (category.Set, ask.Question) {
	var rewritten category.Set
	for _, c := range categories {
		rules := slices.Clone(c.Rules)
		for i, rule := range rules {
			rules[i].Filter = termsOnInstances(rule.Filter)
		}
		rewritten = append(rewritten, category.New(c.Name, rules))
	}
	q.By = ask.Without(q.By, query.SplitItem)
	q.Filter = termsOnInstances(q.Filter)
	return rewritten, q
}

func termsOnInstances(filter query.Filter) query.Filter {
	filter = slices.Clone(filter)
	for i, t := range filter {
		if t.Dimension == query.SplitItem {
			filter[i].Dimension = query.Instance
		}
	}
	return filter
}

// withOwnSplitItems makes an instance that is not split its own split item, as it is in the service's split bill.
func withOwnSplitItems(t *data.Table) *data.Table {
	switch {
	case t.Len() == 0:
		return t
	case t.Texts(data.SplitItemID).Distinct() <= 1 && t.Texts(data.SplitItemName).Distinct() <= 1:
		return t.WithText(data.SplitItemID, t.Texts(data.InstanceID)).WithText(data.SplitItemName, t.Texts(data.NickName))
	}
	itemOf, instanceOf := query.Cell(t, query.SplitItem), query.Cell(t, query.Instance)
	var b data.Builder
	for row := range t.Len() {
		item := itemOf(row)
		if item.Key == "" {
			item = instanceOf(row)
		}
		b.SetText(data.SplitItemID, item.Key)
		b.SetText(data.SplitItemName, item.Name)
		b.EndRow()
	}
	return detail.WithTexts(t, b.Table())
}
