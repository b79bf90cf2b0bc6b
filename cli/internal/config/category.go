package config

import (
	"slices"
	"strings"
	"unicode"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/alicost/alicost/data"
)

// Category is a list of rules for whose a cost is.
type Category struct {
	Name  string
	Rules []Rule
}

// Rule has exactly one of Value, Weights and IsProportional.
type Rule struct {
	Name, Filter, Value string
	Weights             map[string]data.Money
	IsProportional      bool
}

func (r *reader) category(table *node) {
	var c Category
	r.table(table, fields{
		"name": r.into(&c.Name),
		"rule": func(n *node) {
			if n.kind != unstable.Array {
				r.wrongType(n, "[[category.rule]]")
				return
			}
			r.tables(n, func(rule *node) { c.Rules = append(c.Rules, r.rule(rule)) })
		},
	})
	r.require(table, "category", "name")
	isOdd := func(letter rune) bool {
		return !unicode.IsLetter(letter) && !unicode.IsDigit(letter) && !strings.ContainsRune("-_.", letter)
	}
	switch {
	case strings.ContainsFunc(c.Name, isOdd):
		at := place(r.path, table.child("name").line)
		r.fail(data.Say("%s: the name of a category is one word, of letters, digits and - _ or a dot.", at),
			data.Say("Write it like this: %s", `name = "cost-owner"`))
	case slices.ContainsFunc(r.file.Categories, func(other Category) bool { return other.Name == c.Name }):
		r.repeated(table, c.Name)
	case len(c.Rules) == 0:
		r.fail(data.Say("%s: this [[%s]] has no %s.", place(r.path, table.line), "category", "[[category.rule]]"),
			data.Say("Give it one."))
	}
	r.checkValues(table, c)
	r.file.Categories = append(r.file.Categories, c)
}

func (r *reader) rule(table *node) Rule {
	var rule Rule
	r.table(table, fields{
		"name": r.into(&rule.Name), "filter": r.into(&rule.Filter),
		"value": func(n *node) { rule.Value = r.categoryValue(n, r.textOrDigits(n)) },
		"split": func(n *node) { r.split(n, &rule) },
	})
	if (table.child("value") == nil) == (table.child("split") == nil) {
		r.fail(data.Say("%s: a rule takes either a value or a split.", place(r.path, table.line)),
			data.Say("Write it like this: %s", `value = "Web"`))
	}
	return rule
}

func (r *reader) categoryValue(n *node, text string) string {
	if strings.TrimSpace(text) == "" {
		r.fail(data.Say("%s: a value of a category cannot be empty.", place(r.path, n.line)), data.Say("Give it a name."))
	}
	return text
}

func (r *reader) split(n *node, rule *Rule) {
	if n.kind == unstable.String && n.text == "proportional" {
		rule.IsProportional = true
		return
	}
	if n.kind != unstable.Table || len(n.children) == 0 {
		r.fail(data.Say("%s: a split is a table of weights, or the word proportional.", place(r.path, n.line)),
			data.Say("Write it like this: %s", `split = { Payments = 60, Web = 40 }`))
		return
	}
	rule.Weights = map[string]data.Money{}
	for _, share := range n.children {
		// A mistake has been reported by number.
		weight, _ := data.ParseMoney(r.number(share))
		if weight.Sign() <= 0 {
			r.fail(data.Say("%s: the weight of %s must be above zero.", place(r.path, share.line), share.key),
				data.Say("Leave out a value that takes no part."))
		}
		rule.Weights[r.categoryValue(share, share.key)] = weight
	}
}

// checkValues refuses a proportional rule that has nothing to go by, and values
// that a list would show apart and a filter would take for one.
func (r *reader) checkValues(table *node, c Category) {
	if r.err != nil {
		return
	}
	hasDirect := slices.ContainsFunc(c.Rules, func(rule Rule) bool { return rule.Value != "" })
	spellings := map[string]string{}
	for i, rule := range c.Rules {
		n := table.child("rule").children[i]
		at := place(r.path, n.line)
		if rule.IsProportional && !hasDirect {
			r.fail(data.Say("%s: a proportional split needs a rule with a value to go by.", at),
				data.Say("Add one, or give weights."))
		}
		values := []string{rule.Value}
		if split := n.child("split"); split != nil {
			for _, share := range split.children {
				values = append(values, share.key)
			}
		}
		for _, value := range values {
			folded := strings.ToLower(strings.TrimSpace(value))
			if other, seen := spellings[folded]; seen && other != value {
				r.fail(data.Say("%s: %s is also spelled %s.", at, value, other), data.Say("Spell it in one way."))
			}
			spellings[folded] = value
		}
	}
}
