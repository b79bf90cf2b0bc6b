package report

import (
	"slices"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/category"
	"github.com/alicost/alicost/data/report/internal/scan"
	"github.com/alicost/alicost/data/report/internal/scope"
)

// Category says whose each cost is. The first rule that matches takes the row.
type Category struct {
	Name  string
	Rules []Rule
}

// Rule gives the rows that its filter selects to one value, or shares them out.
// Exactly one of Value, Weights and IsProportional is set.
type Rule struct {
	Name   string // what lists call it; its filter by default
	Filter query.Filter

	Value          string
	Weights        map[string]data.Money // of values; all above zero
	IsProportional bool                  // to the cost that the values are given directly
}

// Validate refuses a filter that no single row can answer.
func (rule Rule) Validate() error { return category.Rule(rule).Validate() }

// Categories holds the user's rules for whose a cost is. nil has none. It is
// safe for concurrent use.
type Categories struct{ all category.Set }

// NewCategories takes categories with distinct names, and rules that are valid.
func NewCategories(list ...Category) *Categories {
	c := &Categories{}
	for _, given := range list {
		rules := make([]category.Rule, len(given.Rules))
		for i, rule := range given.Rules {
			rules[i] = category.Rule(rule)
		}
		c.all = append(c.all, category.New(given.Name, rules))
	}
	return c
}

func (c *Categories) set() category.Set {
	if c == nil {
		return nil
	}
	return c.all
}

// Dimensions lists each category's values and its rules.
func (c *Categories) Dimensions() []query.Dimension { return c.set().Dimensions() }

// Check refuses a grouping or a filter that names a category, or one of its
// values or rules, that does not exist.
func (c *Categories) Check(by []query.Dimension, filter query.Filter) error {
	return c.set().Check(ask.Question{By: by, Filter: filter})
}

// noteCategories names idle rules, and says where a proportional split makes
// figures differ from what they are set against.
func noteCategories(s scope.Scope, q Query) {
	asked := q.question()
	withBudgets := asked
	if q.Kind == Budgets {
		for _, b := range q.Budgets {
			withBudgets.Filter = withBudgets.Filter.With(b.Filter...)
		}
	}
	if q.Kind != Chargeback { // it has rows of the split bill too, and names its own
		scan.NoteIdleRules(s, asked, s.Categories.UsedBy(withBudgets))
	}
	used := s.Categories.UsedBy(asked)
	at := slices.IndexFunc(used, (*category.Category).IsProportional)
	if at < 0 {
		return
	}
	name := used[at].Name
	if q.readsAmortized() {
		s.Note(data.Say("Here the category %s splits in proportion to amortized cost, so its shares differ from the bill's.",
			name))
	}
	if q.Kind == Changes {
		s.Note(data.Say("Each month has its own proportions in %s. A part that moved with them counts as a change in usage.",
			name))
	}
}
