package query

import (
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
)

// Filter is a list of terms that must all hold.
type Filter []Term

// Term is one condition: on a dimension, on the amount, or a bare word.
type Term struct {
	Dimension Dimension // "" for the amount and for a bare word
	operator  operator  // "" for a bare word
	values    []string
	amount    data.Money
}

type operator string

const (
	is          operator = "="
	isNot       operator = "!="
	exactly     operator = "=="
	contains    operator = "~"
	notContains operator = "!~"
	above       operator = ">"
	atLeast     operator = ">="
	below       operator = "<"
	atMost      operator = "<="
	noSymbol    operator = ""
)

const amountWord = "amount"

// Exactly returns the term that selects one key of a dimension and nothing
// else, whatever shares its display name or differs only in letter case.
func Exactly(d Dimension, key string) Term {
	return Term{Dimension: d, operator: exactly, values: []string{key}}
}

// IsAmount reports whether the term compares the amount.
func (t Term) IsAmount() bool { return t.Dimension == "" && t.operator != noSymbol }

// IsWord reports whether the term is a bare word.
func (t Term) IsWord() bool { return t.operator == noSymbol }

// MayName reports whether the term could match the dimension by a display name
// rather than by its ID.
func (t Term) MayName(d Dimension) bool {
	isName := func(value string) bool { return strings.Trim(value, "0123456789") != "" }
	return t.Dimension == d && t.operator != exactly && slices.ContainsFunc(t.values, isName)
}

// Unmatched returns a value that the term compares with and that none of the keys
// would match, such as a misspelt one.
func (t Term) Unmatched(keys []string) (value string, found bool) {
	if t.operator != is && t.operator != isNot && t.operator != exactly {
		return "", false
	}
	for _, value := range t.values {
		alone := Term{Dimension: t.Dimension, operator: t.operator, values: []string{value}}
		if !slices.ContainsFunc(keys, alone.textTest()) {
			return value, true
		}
	}
	return "", false
}

// IsNegated reports whether the term rules values out.
func (t Term) IsNegated() bool { return t.operator == isNot || t.operator == notContains }

// findsParts reports whether the term's values may stand anywhere in a text.
func (t Term) findsParts() bool {
	return t.IsWord() || t.operator == contains || t.operator == notContains
}

// findsNames reports whether the term looks at other spellings than the dimension's keys.
func (t Term) findsNames() bool { return t.operator != exactly && !t.operator.isOrdering() }

// findsInstances reports whether the term looks at the names of instances.
func (t Term) findsInstances() bool {
	return t.IsWord() || t.Dimension == Instance && t.operator != exactly
}

// textTest returns whether a text is a hit for the term, ignoring any negation in it.
func (t Term) textTest() func(text string) bool {
	switch {
	case t.operator == exactly:
		return func(text string) bool { return slices.Contains(t.values, text) }
	case t.operator.isOrdering():
		return func(text string) bool { return text != "" && t.operator.admits(strings.Compare(text, t.values[0])) }
	case t.findsParts():
		parts := t.spelled(fold)
		return func(text string) bool {
			return containsAny(fold(text), parts) || hasAliases(t.Dimension) && containsAny(t.canonical(text), parts)
		}
	}
	wanted := t.spelled(t.canonical)
	return func(text string) bool { return slices.Contains(wanted, t.canonical(text)) }
}

func (t Term) canonical(text string) string { return canonical(t.Dimension, text) }

// spelled returns the term's values in another spelling.
func (t Term) spelled(spell func(string) string) []string {
	values := make([]string, len(t.values))
	for i, value := range t.values {
		values[i] = spell(value)
	}
	return values
}

func containsAny(text string, parts []string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(text, part) })
}

// With returns a new filter with further terms.
func (f Filter) With(terms ...Term) Filter { return slices.Concat(f, terms) }

// Without returns a new filter less the terms that the function picks.
func (f Filter) Without(drop func(Term) bool) Filter { return slices.DeleteFunc(slices.Clone(f), drop) }

// Only returns the single value to which the filter holds a dimension, and
// whether that value is an exact key rather than any spelling of one.
func (f Filter) Only(d Dimension) (value string, exact, found bool) {
	for _, t := range f {
		if t.Dimension == d && len(t.values) == 1 && (t.operator == exactly || t.operator == is && !found) {
			value = t.values[0]
			exact = t.operator == exactly
			found = true
		}
	}
	return value, exact, found
}

// String returns text that ParseFilter reads back as the same filter.
func (f Filter) String() string {
	terms := make([]string, len(f))
	for i, t := range f {
		terms[i] = t.String()
	}
	return strings.Join(terms, " ")
}

func (t Term) String() string {
	switch {
	case t.IsWord() && strings.ContainsAny(t.values[0], ":："):
		return quoted(t.values[0])
	case t.IsWord():
		return Quote(t.values[0])
	case t.IsAmount():
		return amountWord + string(t.operator) + t.amount.String()
	}
	values := make([]string, len(t.values))
	for i, value := range t.values {
		values[i] = Quote(value)
		if value == "" && len(values) > 1 {
			values[i] = quoted("")
		}
	}
	return t.Dimension.Typed() + string(t.operator) + strings.Join(values, ",")
}

// Typed returns the dimension as a filter spells it.
func (d Dimension) Typed() string {
	if key, isTag := d.TagKey(); isTag {
		return string(AnyTag) + Quote(key)
	}
	return string(d)
}

// Quote puts a value in quotes if a filter would misread it without them.
func Quote(value string) string {
	if strings.ContainsFunc(value, func(r rune) bool { return endsValue(r) || isOperator(r) || closingQuote(r) != 0 }) {
		return quoted(value)
	}
	return value
}

func quoted(value string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(value) + `"`
}

// admits reports whether a comparison with this outcome satisfies the operator.
func (o operator) admits(comparison int) bool {
	switch o {
	case above:
		return comparison > 0
	case atLeast:
		return comparison >= 0
	case below:
		return comparison < 0
	case atMost:
		return comparison <= 0
	case isNot:
		return comparison != 0
	}
	return comparison == 0
}

func (o operator) isOrdering() bool { return o == above || o == atLeast || o == below || o == atMost }

// Has reports whether the filter has the same term.
func (f Filter) Has(term Term) bool {
	return slices.ContainsFunc(f, func(t Term) bool { return t.String() == term.String() })
}
