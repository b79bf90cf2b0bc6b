package report

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/chargeback"
	"github.com/alicost/alicost/data/report/internal/cost"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// Chargeback is the bill shared out in whole cents that add up to it.
const Chargeback Kind = "chargeback"

func chargebackReport() definition {
	return definition{
		kind: Chargeback, summary: "the bill shared out in whole cents that add up to it", build: chargeBack,
		dimensions: ask.Without(ask.DetailDimensions(), query.Day, query.Week, query.Item),
		groups:     true, defaultBy: []query.Dimension{query.CostUnit},
		pickBy:     func(q Query) []query.Dimension { return []query.Dimension{q.defaultAmong()} },
		takesWords: true, takesRange: true, basis: anyBasis,
		options: []Option{amongOption()}, opensInto: openShare, isPartOfCost: true,
	}
}

func amongOption() Option {
	return Option{
		Flag: "among", Usage: "the `DIM` that is charged, where --by lists what is behind its shares",
		Set: func(q *Query, text string, _ time.Time) error {
			d, err := query.ParseDimension(text)
			if err != nil {
				return err
			}
			q.Among = d
			return checkAmong(d)
		},
		Text: func(q Query) string {
			if q.Among == cost.FirstOwner(q.By) {
				return ""
			}
			return string(q.Among)
		},
	}
}

func checkAmong(d query.Dimension) error {
	if cost.IsOwner(d) {
		return nil
	}
	return data.Fail(data.BadInput, data.Say("The bill cannot be charged by %s.", string(d)),
		data.Say("Use one of %s.", "tag:KEY, category:NAME, cost-unit, account, resource-group"))
}

func (q Query) defaultAmong() query.Dimension {
	return cmp.Or(q.Among, cost.FirstOwner(q.Categories.Dimensions()), query.CostUnit)
}

// shareRows is the rows of a chargeback.
type shareRows struct {
	*query.Groups
	shares *chargeback.Shares
}

func chargeBack(s scope.Scope, q Query) *Result {
	isImplied := q.Among == "" && cost.FirstOwner(q.By) == ""
	q.Among = cmp.Or(q.Among, cost.FirstOwner(q.By), q.defaultAmong())
	if err := checkAmong(q.Among); err != nil {
		return failed(s, q, err)
	}
	shares := chargeback.Of(s, chargeback.Question{Question: q.question(), Among: q.Among})
	if isImplied {
		s.Note(data.Say("The cents are those of the chargeback by %s.", string(q.Among)))
	}
	if q.readsAmortized() {
		s.Note(notForSettlement())
	}
	return groupShares(q, shares, s.TaxIncluded)
}

func groupShares(q Query, shares *chargeback.Shares, isTaxIncluded bool) *Result {
	groups := query.Group(shares.Parts, q.By...)
	result := grouped(q, groups, func(g *query.Groups) []Column { return shareColumns(q, g, shares.HasBefore, isTaxIncluded) })
	result.rows = shareRows{groups, shares}
	result.HasChart = false
	result.describeInstances()
	for i, column := range result.Columns {
		if column.Dimension != "" {
			result.Columns[i].text = func(row int) Cell { return labelRemainder(column.text(row)) }
		}
	}
	return result
}

// shareColumns keeps for programs the columns that would tell people nothing.
func shareColumns(q Query, g *query.Groups, hasBefore, isTaxIncluded bool) []Column {
	less := func(measure int) func(int) data.Money {
		return func(row int) data.Money { return g.Sum(row, chargeback.Cost).Sub(g.Sum(row, measure)) }
	}
	sum := func(measure int) func(int) data.Money { return func(row int) data.Money { return g.Sum(row, measure) } }
	titleIf := func(isShown bool, title data.Phrase) data.Phrase {
		if isShown {
			return title
		}
		return data.Phrase{}
	}
	c := q.Categories.set().GroupedBy([]query.Dimension{q.Among})
	sharesOut := c != nil && c.SharesOut()
	before := titleIf(hasBefore, verbatim((q.Span.Last - 1).String()))
	return []Column{
		numberColumn(amountColumn, q.costTitle(isTaxIncluded), Amount, sum(chargeback.Cost)),
		numberColumn("direct", titleIf(sharesOut, data.Say("Direct")), Amount, less(chargeback.Shared)),
		numberColumn(sharedColumn, titleIf(sharesOut, data.Say("Shared")), Amount, sum(chargeback.Shared)),
		numberColumn("before", before, Amount, sum(chargeback.Before)).knownIf(hasBefore).detail(),
		numberColumn(changeColumn, titleIf(hasBefore, data.Say("Change")), Change, less(chargeback.Before)).knownIf(hasBefore),
	}
}

func labelRemainder(cell Cell) Cell {
	switch cell.Key {
	case chargeback.Unsettled:
		cell.Label = data.Say("(unsettled)")
	case chargeback.Unexplained:
		cell.Label = data.Say("(unexplained)")
	}
	return cell
}

// openShare leads to products, instances, and then an instance's buckets or its own page.
func openShare(result *Result, _ int, q Query) Query {
	q.Among = result.Query.Among
	path := []query.Dimension{query.Product, query.Instance}
	if product, _, _ := q.Filter.Only(query.Product); cost.HasSplitItems(product) && !result.Query.Files {
		path = append(path, query.SplitItem)
	}
	for _, key := range []string{chargeback.Unsettled, chargeback.Unexplained} {
		// A remainder is no value of a category and no instance, but it has rows of the bill.
		isOfKey := func(t query.Term) bool { return query.Filter{t}.Has(query.Exactly(t.Dimension, key)) }
		if slices.ContainsFunc(q.Filter, isOfKey) {
			q.Filter = q.Filter.Without(isOfKey).With(query.Exactly(query.Instance, key))
			path = []query.Dimension{query.Product}
			if !ask.IsFixed(result.Query.Filter, query.Instance) {
				path = append(path, query.Type)
			}
		}
	}
	if at := slices.IndexFunc(path, func(d query.Dimension) bool { return !ask.IsFixed(q.Filter, d) }); at >= 0 {
		q.By = path[at : at+1]
	}
	return q
}

// OpenUnassigned returns the instances of a chargeback that are charged to nobody, if it has any.
func (r *Result) OpenUnassigned(own Query) (opening Opening, found bool) {
	rows, isOfShares := r.rows.(shareRows)
	if !isOfShares || len(rows.shares.Unassigned) == 0 {
		return Opening{}, false
	}
	values := rows.shares.Unassigned
	own.Among, own.By, own.Order = r.Query.Among, []query.Dimension{query.Instance}, Order{}
	terms := query.Filter{query.Exactly(own.Among, values[0])}
	if len(values) > 1 {
		// Only cost units and resource groups have several, whose names need no quotes but these.
		terms, _ = query.ParseFilter(string(own.Among) + `="` + strings.Join(values, `","`) + `"`)
	}
	own.Filter = own.Filter.With(terms...)
	return r.opening(IntoRows, own), true
}
