package chargeback

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/category"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// Question selects and groups shares. It takes no days, billing items or amounts.
type Question struct {
	ask.Question
	// Among has the values that each row of the bill is divided between.
	Among query.Dimension
}

// charged is all of the question that may decide which rows count.
func (q Question) charged() ask.Question {
	return ask.Question{Span: q.Span, Basis: q.Basis, By: []query.Dimension{q.Among}}
}

// asked names every column that those rows need.
func (q Question) asked() ask.Question {
	asked := q.Question
	asked.By = append(slices.Clone(q.By), q.Among)
	return asked
}

// detailsFor returns the request for the detail rows that answer a question. Those are never the split bill.
func detailsFor(s scope.Scope, q ask.Question, month data.Month) data.Request {
	s.Categories, q = onInstances(s.Categories, q)
	q.By = append(q.By, query.Instance)
	return scan.Cheapest(s, q, month, data.Monthly)
}

// check refuses a category that the filter or the grouping could use only by moving cents.
func (q Question) check(s scope.Scope) error {
	details := detailsFor(s, q.charged(), q.Span.Last)
	for _, c := range s.Categories.UsedBy(q.Question) {
		both := q.charged()
		both.By = append(both.By, c.Dimension())
		if detailsFor(s, both, q.Span.Last) != details {
			return refuse(c, data.Say("%s has a rule on days or billing items, which the chargeback by %s does not tell apart.",
				string(c.Dimension()), string(q.Among)))
		}
	}
	// The second to divide a row's cents would give other ones than it does alone.
	if others := q.otherDividers(s.Categories); len(others) > 1 {
		return refuse(others[1], data.Say("%s and %s both split cost, and only one can divide the cents of the chargeback by %s.",
			string(others[0].Dimension()), string(others[1].Dimension()), string(q.Among)))
	}
	return nil
}

func refuse(c *category.Category, cause data.Phrase) error {
	advice := data.Say("Leave %[1]s out, or charge by it with --among %[1]s.", string(c.Dimension()))
	return data.Fail(data.BadInput, cause, advice)
}

// otherDividers returns the categories that are not charged, but whose parts of a row the question tells apart.
func (q Question) otherDividers(all category.Set) category.Set {
	return slices.DeleteFunc(slices.Clone(all), func(c *category.Category) bool {
		return c.Dimension() == q.Among || !c.SharesOut() || !q.Uses(c.Dimension())
	})
}

// tellsBucketsApart reports whether a bucket may be in another group than its instance, or pass another filter.
func (q Question) tellsBucketsApart() bool {
	return slices.ContainsFunc(q.Used(), isOwnOfSplitItems) || slices.ContainsFunc(q.Filter, query.Term.IsWord)
}
