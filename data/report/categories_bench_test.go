package report

import (
	"fmt"
	"testing"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// BenchmarkCategories times the whole answer by fifty rules over a million rows,
// with nothing remembered from an earlier one.
func BenchmarkCategories(b *testing.B) {
	rows := instanceRows(1_000_000)
	reader := loaded{november: {overview: overviewOf(rows), instances: rows}}
	byTag := func(i int) string {
		return []string{
			fmt.Sprintf("tag:team=t%d,t%d,t%d", i, 100+i, 200+i),
			fmt.Sprintf("product=product%d region=region%d", i%30, i%12),
			fmt.Sprintf("account=%d tag:env=e%d tag:team~t%d", i%5, i%4, i),
		}[i%3]
	}
	byID := func(i int) string {
		return fmt.Sprintf("instance=%s,%s", rows.Text(data.InstanceID, i), rows.Text(data.NickName, 1000+i))
	}
	byWord := func(i int) string { return fmt.Sprint("worker-", 100+i) }
	shared := []Rule{
		{Filter: filter("product=product1"), Weights: map[string]data.Money{"team0": data.Whole(60), "team1": data.Whole(40)}},
		{Filter: filter("product=product2"), IsProportional: true},
	}
	for _, c := range []struct {
		name     string
		shared   []Rule
		filterOf func(i int) string
	}{
		{"tags", nil, byTag}, {"tags-and-splits", shared, byTag}, {"instances", nil, byID}, {"words", nil, byWord},
	} {
		rules := append([]Rule{}, c.shared...)
		for i := len(rules); i < 50; i++ {
			rules = append(rules, Rule{Filter: filter(c.filterOf(i)), Value: fmt.Sprint("team", i%10)})
		}
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				categories := NewCategories(Category{Name: "owner", Rules: rules})
				q := Query{Kind: Instances, Span: data.Only(november), By: by(query.Category("owner")), Categories: categories}
				if result := Run(reader, q); result.Len() != 11 {
					b.Fatalf("%d rows: %v", result.Len(), result.Status.Err)
				}
			}
		})
	}
}
