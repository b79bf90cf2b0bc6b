package report

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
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

func (rule Rule) isShared() bool { return rule.Value == "" }

// Validate refuses a filter that no single row can answer.
func (rule Rule) Validate() error {
	for _, t := range rule.Filter {
		switch {
		case t.IsAmount():
			return data.Fail(data.BadInput, data.Say("A rule cannot test an amount, as it looks at one row at a time."),
				data.Say("Leave %s out.", t.String()))
		case t.Dimension.CategoryName() != "":
			return data.Fail(data.BadInput, data.Say("A rule cannot use a category."),
				data.Say("Write out the terms that %s stands for.", t.String()))
		case !t.IsWord() && !slices.Contains(detailDimensions(), t.Dimension.Family()):
			return data.Fail(data.BadInput, data.Say("The bill's rows have no %s.", string(t.Dimension)),
				data.Say("Leave %s out.", t.String()))
		}
	}
	return nil
}

// Categories holds the user's rules for whose a cost is. nil has none. It is
// safe for concurrent use.
type Categories struct{ all []*category }

// category is a Category that is ready to apply. Its rules and its values are
// numbered from 1, and 0 stands for none.
type category struct {
	Category
	values  []string  // by number, in the order of their text
	valueOf []uint32  // by rule: the value that it gives directly
	shares  []*shares // by rule, for those with weights
	surveys surveys
}

// NewCategories takes categories with distinct names, and rules that are valid.
func NewCategories(list ...Category) *Categories {
	c := &Categories{}
	for _, given := range list {
		c.all = append(c.all, newCategory(given))
	}
	return c
}

func newCategory(given Category) *category {
	c := &category{Category: given, values: []string{""}, valueOf: []uint32{0}, shares: []*shares{nil}}
	for _, rule := range c.Rules {
		c.values = slices.AppendSeq(append(c.values, rule.Value), maps.Keys(rule.Weights))
	}
	slices.Sort(c.values)
	c.values = slices.Compact(c.values)
	for _, rule := range c.Rules {
		c.valueOf = append(c.valueOf, uint32(slices.Index(c.values, rule.Value)))
		c.shares = append(c.shares, newShares(len(c.values), func(value int) data.Money { return rule.Weights[c.values[value]] }))
	}
	return c
}

// Dimensions lists each category's values and its rules.
func (c *Categories) Dimensions() []query.Dimension {
	var all []query.Dimension
	for _, one := range c.list() {
		all = append(all, one.dimension(), one.ruleDimension())
	}
	return all
}

// Check refuses a grouping or a filter that names a category, or one of its
// values or rules, that does not exist.
func (c *Categories) Check(by []query.Dimension, filter query.Filter) error {
	if err := c.checkNames(Query{By: by, Filter: filter}.used()); err != nil {
		return err
	}
	for _, t := range filter {
		if t.Dimension.CategoryName() == "" {
			continue
		}
		var keys, spellings []string
		for _, v := range c.valuesOf(t.Dimension) {
			keys = append(keys, query.Quote(v.Key))
			spellings = append(spellings, v.Key, v.Name)
		}
		if value, found := t.Unmatched(append(spellings, "")); found {
			return data.Fail(data.BadInput, data.Say("%s has no value %s.", string(t.Dimension), strconv.Quote(value)),
				data.Say("Use one of %s.", strings.Join(keys, ", ")))
		}
	}
	return nil
}

func (c *Categories) checkNames(used []query.Dimension) error {
	for _, d := range used {
		if d.CategoryName() == "" || c.of(d) != nil {
			continue
		}
		var known []string
		for _, one := range c.list() {
			known = append(known, one.Name)
		}
		advice := data.Say("Use one of %s.", strings.Join(known, ", "))
		if len(known) == 0 {
			advice = data.Say("Add a [[category]] with a name and rules to the configuration file.")
		}
		return data.Fail(data.BadInput, data.Say("There is no category %s.", strconv.Quote(d.CategoryName())), advice)
	}
	return nil
}

func (c *Categories) list() []*category {
	if c == nil {
		return nil
	}
	return c.all
}

// of returns the category that a dimension belongs to, or nil.
func (c *Categories) of(d query.Dimension) *category {
	for _, one := range c.list() {
		if one.Name == d.CategoryName() {
			return one
		}
	}
	return nil
}

// valuesOf lists what one of the categories' dimensions can be.
func (c *Categories) valuesOf(d query.Dimension) []query.Value {
	one := c.of(d)
	var values []query.Value
	if d == one.dimension() {
		for _, value := range one.values[1:] {
			values = append(values, query.Value{Key: value})
		}
		return values
	}
	keys, names := one.ruleTexts()
	for rule := 1; rule < len(keys); rule++ {
		values = append(values, query.Value{Key: keys[rule], Name: names[rule]})
	}
	return values
}

func (c *category) dimension() query.Dimension     { return query.Category(c.Name) }
func (c *category) ruleDimension() query.Dimension { return query.Rule(c.Name) }

func (c *category) sharesOut() bool { return slices.ContainsFunc(c.Rules, Rule.isShared) }

func (c *category) isProportional() bool {
	return slices.ContainsFunc(c.Rules, func(rule Rule) bool { return rule.IsProportional })
}

// categories lists those that the grouping or the filter refers to.
func (q Query) categories() []*category {
	var found []*category
	for _, c := range q.Categories.list() {
		if slices.ContainsFunc(q.used(), func(d query.Dimension) bool { return d.CategoryName() == c.Name }) {
			found = append(found, c)
		}
	}
	return found
}

// terms returns all that is tested on the query's rows: its filter, with the
// rules of its categories in place of their terms.
func (q Query) terms() query.Filter {
	terms := q.Filter.Without(func(t query.Term) bool { return t.Dimension.CategoryName() != "" })
	for _, c := range q.categories() {
		for _, rule := range c.Rules {
			terms = append(terms, rule.Filter...)
		}
	}
	return terms
}

// needed lists the dimensions that the query's rows must have.
func (q Query) needed() []query.Dimension {
	by := slices.DeleteFunc(slices.Clone(q.By), func(d query.Dimension) bool { return d.CategoryName() != "" })
	return Query{By: by, Filter: q.terms()}.used()
}
