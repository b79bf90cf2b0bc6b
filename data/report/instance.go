package report

import (
	"cmp"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/cost"
	"github.com/alicost/alicost/data/report/internal/notice"
	"github.com/alicost/alicost/data/report/internal/scan"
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
	rows := scan.InstanceRows(q.scope(r), q.question())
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
func Identity(filter query.Filter) query.Filter { return scan.Identity(filter) }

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
func HasSplitItems(product string) bool { return cost.HasSplitItems(product) }

// History is Run for one instance's past: a range begins with the first month
// that is still to be had, rather than failing on those before it.
func History(r data.Reader, q Query) *Result {
	var reason error
	for ; q.Span.IsRange() && q.Dates.IsZero(); q.Span.First++ {
		first := q
		first.Span = data.Only(q.Span.First)
		status := statusAlone(q.scope(r), first)
		if !status.IsOutOfReach() {
			break
		}
		reason = status.Err
	}
	result := Run(r, q)
	if reason != nil && !result.Status.state.IsOutOfReach() {
		result.Notes = append(result.Notes, notice.MonthsLeftOut(q.Span.First, reason)...)
	}
	return result
}
