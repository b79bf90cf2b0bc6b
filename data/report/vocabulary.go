package report

import (
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/modelstudio"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// completionValues bounds the values offered for one dimension.
const completionValues = 2000

// Vocabulary lists the dimensions that the report can use, a tag dimension for
// each key in the data among them, and their values in the span's last month.
func Vocabulary(r data.Reader, q Query) query.Vocabulary {
	read := q.Kind.definition().vocabulary
	switch {
	case q.readsAmortized():
		read = vocabularyOf(data.Amortized)
	case read == nil:
		read = vocabularyOf(data.Instances)
	}
	var tables []*data.Table
	for a := range q.scope(r).Accounts(q.question()) {
		tables = append(tables, read(a, q)...)
	}
	var tags []query.Dimension
	for i, t := range tables {
		tags = append(tags, query.TagDimensions(t)...)
		if ask.HasModelDimension(q.Dimensions()) {
			tables[i] = modelstudio.AddColumns(t)
		}
	}
	slices.Sort(tags)
	v := query.Vocabulary{Values: map[query.Dimension][]query.Value{}}
	for _, d := range q.Dimensions() {
		if d != query.AnyTag {
			v.Dimensions = append(v.Dimensions, d)
		} else {
			v.Dimensions = append(v.Dimensions, slices.Compact(tags)...)
		}
	}
	for _, d := range v.Dimensions {
		if d.CategoryName() != "" {
			v.Values[d] = q.Categories.set().ValuesOf(d)
			continue
		}
		for _, t := range tables {
			v.Values[d] = append(v.Values[d], query.Values(t, d, completionValues)...)
		}
		slices.SortFunc(v.Values[d], func(a, b query.Value) int { return strings.Compare(a.Key, b.Key) })
		v.Values[d] = slices.Compact(v.Values[d])
	}
	return v
}

func vocabularyOf(set data.Dataset) func(scope.Account, Query) []*data.Table {
	return func(a scope.Account, q Query) []*data.Table {
		return []*data.Table{a.InBackground().Read(data.Request{Set: set, Month: q.Span.Last}).Rows}
	}
}
