package category

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/alicost/alicost/data"
	"github.com/alicost/alicost/data/query"
	"github.com/alicost/alicost/data/report/internal/ask"
	"github.com/alicost/alicost/data/report/internal/detail"
	"github.com/alicost/alicost/data/report/internal/notice"
)

// Rule gives the rows that its filter selects to one value, or shares them out.
type Rule struct {
	Name   string
	Filter query.Filter

	Value          string
	Weights        map[string]data.Money
	IsProportional bool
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
		case !t.IsWord() && !slices.Contains(ask.DetailDimensions(), t.Dimension.Family()):
			return data.Fail(data.BadInput, data.Say("The bill's rows have no %s.", string(t.Dimension)),
				data.Say("Leave %s out.", t.String()))
		}
	}
	return nil
}

// Category is safe for concurrent use. Its rules and its values are numbered
// from 1, and 0 stands for none.
type Category struct {
	Name  string
	Rules []Rule

	values  []string  // by number, in the order of their text
	valueOf []uint32  // by rule: the value that it gives directly
	shares  []*shares // by rule, for those with weights
	surveys surveys
}

// New takes rules that are valid.
func New(name string, rules []Rule) *Category {
	c := &Category{Name: name, Rules: rules, values: []string{""}, valueOf: []uint32{0}, shares: []*shares{nil}}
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

// Dimension is that of the category's values.
func (c *Category) Dimension() query.Dimension { return query.Category(c.Name) }

// RuleDimension is that of the rule that takes each row.
func (c *Category) RuleDimension() query.Dimension { return query.Rule(c.Name) }

// SharesOut reports whether any rule divides its rows.
func (c *Category) SharesOut() bool { return slices.ContainsFunc(c.Rules, Rule.isShared) }

// IsProportional reports whether any rule divides them by the values' own cost.
func (c *Category) IsProportional() bool {
	return slices.ContainsFunc(c.Rules, func(rule Rule) bool { return rule.IsProportional })
}

// IsRedrawnIn reports that a rule holds for only some days of the span.
func (c *Category) IsRedrawnIn(span data.Span) bool {
	return slices.ContainsFunc(c.Rules, func(rule Rule) bool {
		terms := rule.Filter.Without(func(t query.Term) bool { return !t.Dimension.IsTime() })
		if len(terms) == 0 {
			return false
		}
		days := len(ask.Question{Span: span, Filter: terms}.Days())
		return days > 0 && days < span.Dates().Len()
	})
}

// AddTo gives each row its rule, and the value that this assigns directly. The
// codes of both columns are the numbers of rules and of values.
func (c *Category) AddTo(t *data.Table) *data.Table {
	filters := make([]query.Filter, len(c.Rules))
	for i, rule := range c.Rules {
		filters[i] = rule.Filter
	}
	rules := query.FirstMatches(t, filters)
	keys, names := c.ruleTexts()
	t = c.RuleDimension().AddTo(t, detail.TextsAt(keys, rules), detail.TextsAt(names, rules))
	for row, rule := range rules {
		rules[row] = c.valueOf[rule]
	}
	return c.Dimension().AddTo(t, detail.TextsAt(c.values, rules), nil)
}

// ruleTexts returns the key and the display name of each rule, by its number.
func (c *Category) ruleTexts() (keys, names []string) {
	keys, names = []string{""}, []string{""}
	for i, rule := range c.Rules {
		keys = append(keys, strconv.Itoa(i+1))
		names = append(names, cmp.Or(rule.Name, rule.Filter.String()))
	}
	return keys, names
}

func (c *Category) rulesIn(t *data.Table) *data.TextColumn {
	return t.Derived(string(c.RuleDimension()))
}

// DescribeIdle words the numbers of rules that take no row.
func (c *Category) DescribeIdle(idle []int, span data.Span) data.Phrase {
	keys, names := c.ruleTexts()
	var list []string
	for _, rule := range idle {
		if len(idle) > notice.MostNamed || names[rule] == "" {
			list = append(list, keys[rule])
		} else {
			list = append(list, keys[rule]+" ("+names[rule]+")")
		}
	}
	if len(idle) == 1 {
		return data.Say("Rule %s of %s matches nothing in %s, or only what earlier rules take.", list[0], c.Name, span.String())
	}
	return data.Say("%s rules of %s match nothing in %s, or only what earlier rules take: %s. Group by %s to see the others.",
		strconv.Itoa(len(idle)), c.Name, span.String(), notice.Few(list), string(c.RuleDimension()))
}
