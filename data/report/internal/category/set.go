package category

import (
	"slices"
	"strconv"
	"strings"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
)

// Set is some categories with distinct names.
type Set []*Category

// Dimensions lists each category's values and its rules.
func (s Set) Dimensions() []query.Dimension {
	var all []query.Dimension
	for _, c := range s {
		all = append(all, c.Dimension(), c.RuleDimension())
	}
	return all
}

// Check refuses a question that names a category, or one of its values or rules, that does not exist.
func (s Set) Check(q ask.Question) error {
	if err := s.CheckNames(q); err != nil {
		return err
	}
	for _, t := range q.Filter {
		if t.Dimension.CategoryName() == "" {
			continue
		}
		var keys []string
		spellings := []string{""}
		for _, v := range s.ValuesOf(t.Dimension) {
			keys = append(keys, query.Quote(v.Key))
			spellings = append(spellings, v.Key, v.Name)
		}
		if err := ask.CheckValue(t, spellings, keys); err != nil {
			return err
		}
	}
	return nil
}

// CheckNames refuses a question that names a category that does not exist.
func (s Set) CheckNames(q ask.Question) error {
	for _, d := range q.Used() {
		if d.CategoryName() == "" || s.of(d) != nil {
			continue
		}
		var known []string
		for _, c := range s {
			known = append(known, c.Name)
		}
		advice := data.Say("Use one of %s.", strings.Join(known, ", "))
		if len(known) == 0 {
			advice = data.Say("Add a [[category]] with a name and rules to the configuration file.")
		}
		return data.Fail(data.BadInput, data.Say("There is no category %s.", strconv.Quote(d.CategoryName())), advice)
	}
	return nil
}

// of returns the category that a dimension belongs to, or nil.
func (s Set) of(d query.Dimension) *Category {
	for _, c := range s {
		if c.Name == d.CategoryName() {
			return c
		}
	}
	return nil
}

// ValuesOf lists what one of the categories' dimensions can be.
func (s Set) ValuesOf(d query.Dimension) []query.Value {
	c := s.of(d)
	var values []query.Value
	if d == c.Dimension() {
		for _, value := range c.values[1:] {
			values = append(values, query.Value{Key: value})
		}
		return values
	}
	keys, names := c.ruleTexts()
	for rule := 1; rule < len(keys); rule++ {
		values = append(values, query.Value{Key: keys[rule], Name: names[rule]})
	}
	return values
}

// UsedBy returns those that the grouping or the filter refers to.
func (s Set) UsedBy(q ask.Question) Set {
	var used Set
	for _, c := range s {
		if q.Uses(c.Dimension()) || q.Uses(c.RuleDimension()) {
			used = append(used, c)
		}
	}
	return used
}

// GroupedBy returns the first category whose values are among the dimensions, or nil.
func (s Set) GroupedBy(by []query.Dimension) *Category {
	for _, d := range by {
		if c := s.of(d); c != nil && d == c.Dimension() {
			return c
		}
	}
	return nil
}

// Terms returns all that is tested on a question's rows: its filter, with the
// rules of its categories in place of their terms.
func (s Set) Terms(q ask.Question) query.Filter {
	terms := q.Filter.Without(func(t query.Term) bool { return t.Dimension.CategoryName() != "" })
	for _, c := range s.UsedBy(q) {
		for _, rule := range c.Rules {
			terms = append(terms, rule.Filter...)
		}
	}
	return terms
}

// Needed lists the dimensions that a question's rows must have.
func (s Set) Needed(q ask.Question) []query.Dimension {
	by := slices.DeleteFunc(slices.Clone(q.By), func(d query.Dimension) bool { return d.CategoryName() != "" })
	return ask.Question{Dates: q.Dates, By: by, Filter: s.Terms(q)}.Used()
}

// RuleTerm is one term of a rule, with what a message calls that rule.
type RuleTerm struct {
	query.Term
	Category, Rule string
}

// RuleTerms lists the terms of every rule.
func (s Set) RuleTerms() []RuleTerm {
	var all []RuleTerm
	for _, c := range s {
		for i, rule := range c.Rules {
			for _, t := range rule.Filter {
				all = append(all, RuleTerm{t, c.Name, strconv.Itoa(i + 1)})
			}
		}
	}
	return all
}
