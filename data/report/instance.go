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
	var rows query.Selection
	q.eachPayer(r, func(r data.Reader) Status {
		if len(rows.Rows) == 0 {
			rows = Query{Kind: Instances, Filter: Identity(q.Filter), Span: q.Span}.latestRows(r)
		}
		return Status{}
	})
	p := Profile{
		Values:     map[query.Dimension]query.Value{},
		Config:     firstText(rows, data.InstanceConfig),
		InternetIP: firstText(rows, data.InternetIP),
		IntranetIP: firstText(rows, data.IntranetIP),
	}
	for _, d := range []query.Dimension{
		query.Instance, query.Product, query.Spec, query.Region, query.Zone, query.Account, query.CostUnit, query.ResourceGroup,
		query.Payer,
	} {
		cell := query.Cell(rows.Table, d)
		for _, row := range rows.Rows {
			value := cell(int(row))
			p.Values[d] = query.Value{Key: cmp.Or(p.Values[d].Key, value.Key), Name: cmp.Or(p.Values[d].Name, value.Name)}
		}
	}
	for key, value := range query.Tags(firstText(rows, data.Tag)) {
		p.Tags = append(p.Tags, Field{key, value})
	}
	return p
}

// Identity returns the terms of a filter that together name one instance.
func Identity(filter query.Filter) query.Filter {
	return filter.Without(func(t query.Term) bool {
		return !slices.Contains([]query.Dimension{query.Instance, query.Product, query.Account}, t.Dimension)
	})
}

// latestRows looks further than the month's bill. A prepaid instance has a bill
// only in the month of its order, and one that is gone only in the month before.
func (q Query) latestRows(r data.Reader) query.Selection {
	month := q.Span.Last
	for _, request := range []data.Request{
		{Set: data.Instances, Month: month}, {Set: data.Instances, Month: month - 1}, {Set: data.Amortized, Month: month},
	} {
		if rows := q.rows(r, request); len(rows.Rows) > 0 || rows.status.Loading {
			return rows.Selection
		}
	}
	return query.Selection{}
}

func firstText(rows query.Selection, f data.Field) string {
	for _, row := range rows.Rows {
		if text := rows.Table.Text(f, int(row)); text != "" {
			return text
		}
	}
	return ""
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
