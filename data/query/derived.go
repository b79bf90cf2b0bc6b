package query

import (
	"strings"

	"github.com/alicost/alicost/data"
)

// No source has the dimensions of this file. Whoever groups or filters by one
// first adds its column to the table, with Dimension.AddTo.

// The dimensions of Model Studio, which are parts of its instance IDs.
const (
	Model     Dimension = "model"
	APIKey    Dimension = "api-key"
	Workspace Dimension = "workspace"
	TokenKind Dimension = "token-kind"
)

const (
	categoryPrefix = "category:"
	rulePrefix     = "rule:"
)

// Category returns the dimension of the values that a category gives rows.
func Category(name string) Dimension { return Dimension(categoryPrefix + name) }

// Rule returns the dimension of the rules by which a category gives them.
func Rule(category string) Dimension { return Dimension(rulePrefix + category) }

// CategoryName returns the category of a dimension that Category or Rule made, or "".
func (d Dimension) CategoryName() string {
	for _, prefix := range []string{categoryPrefix, rulePrefix} {
		if name, found := strings.CutPrefix(string(d), prefix); found {
			return name
		}
	}
	return ""
}

func (d Dimension) isRule() bool { return strings.HasPrefix(string(d), rulePrefix) }

func (d Dimension) isDerived() bool { return d.definition().key == nil }

// AddTo returns the table with the keys of a derived dimension, and their
// display names, which may be nil.
func (d Dimension) AddTo(t *data.Table, keys, names *data.TextColumn) *data.Table {
	return t.WithDerived(string(d), keys).WithDerived(d.namesColumn(), names)
}

func (d Dimension) namesColumn() string { return "name of " + string(d) }

// parseCategory reads category:NAME and rule:NAME. It gives neither a dimension
// nor an error for other text.
func parseCategory(text string) (Dimension, *data.Error) {
	word, name, _ := strings.Cut(strings.Replace(text, "：", ":", 1), ":")
	prefix := strings.ToLower(word) + ":"
	switch {
	case prefix != categoryPrefix && prefix != rulePrefix:
		return "", nil
	case name == "":
		return "", mistake(data.Say("A category needs its name."), data.Say("Write it as %s.", prefix+"owner"))
	}
	return Dimension(prefix + name), nil
}
