package report

import (
	"cmp"
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
)

// Profile is what the bill knows of one instance.
type Profile struct {
	Values                 map[query.Dimension]query.Value
	Config                 string
	InternetIP, IntranetIP string
	Tags                   []Field
}

// Describe returns the profile of the instance that the query's filter names.
func Describe(r data.Reader, q Query) Profile {
	q = Query{Kind: Instances, Filter: q.Filter.Without(func(t query.Term) bool {
		return !slices.Contains([]query.Dimension{query.Instance, query.Product, query.Account}, t.Dimension)
	}), Span: q.Span}
	// A prepaid instance has a bill only in the month of its order, and one that
	// is gone only in the month before.
	var rows query.Selection
	for _, request := range []data.Request{{Set: data.Instances, Month: q.Span.Last}, {Set: data.Instances, Month: q.Span.Last - 1}, {Set: data.Amortized, Month: q.Span.Last}} {
		var status Status
		if rows, status = q.rows(r, request); len(rows.Rows) > 0 || status.Loading {
			break
		}
	}
	p, tags := Profile{Values: map[query.Dimension]query.Value{}}, ""
	for _, d := range []query.Dimension{query.Instance, query.Product, query.Spec, query.Region, query.Zone, query.Account, query.CostUnit, query.ResourceGroup} {
		cell := query.Cell(rows.Table, d)
		for _, row := range rows.Rows {
			value := cell(int(row))
			p.Values[d] = query.Value{Key: cmp.Or(p.Values[d].Key, value.Key), Name: cmp.Or(p.Values[d].Name, value.Name)}
		}
	}
	for _, row := range rows.Rows {
		for f, text := range map[data.Field]*string{data.InstanceConfig: &p.Config, data.InternetIP: &p.InternetIP, data.IntranetIP: &p.IntranetIP, data.Tag: &tags} {
			*text = cmp.Or(*text, rows.Table.Text(f, int(row)))
		}
	}
	for key, value := range query.Tags(tags) {
		p.Tags = append(p.Tags, Field{key, value})
	}
	return p
}

// HasSplitItems reports whether the product's instances stand for buckets,
// domains or addresses that only the split bill tells apart.
func HasSplitItems(product string) bool {
	return slices.Contains([]string{"oss", "cdn", "dcdn", "cbwp"}, product)
}

// History is Run for one instance's past: a range begins with the first month
// that is still to be had, rather than failing on those before it.
func History(r data.Reader, q Query) *Result {
	for asked := q.Span; q.Span.IsRange(); q.Span.First++ {
		first := q
		first.Span = data.Only(q.Span.First)
		if status := build(r, first).Status; !status.isOutOfReach() {
			result := Run(r, q)
			if q.Span != asked {
				result.Notes = append(result.Notes, data.Say("Months before %s are not to be had here.", q.Span.First.String()))
			}
			return result
		}
	}
	return Run(r, q)
}
