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
	// bare lists the values that were typed without quotes, where quotes make a difference.
	bare []string
	// isLiteral takes no other name for a value, for the rows of a provider whose names differ.
	isLiteral bool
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
	isMatched := func(value string) bool { return slices.ContainsFunc(keys, t.with(value).textTest()) }
	for _, value := range t.values {
		for _, part := range t.partsOf(value) {
			if !isMatched(value) && !isMatched(part) {
				return part, true
			}
		}
	}
	return "", false
}

// with returns the term for other values, which are just text.
func (t Term) with(values ...string) Term {
	return Term{Dimension: t.Dimension, operator: t.operator, values: values}
}

// only returns the term for some of its values, as they were typed.
func (t Term) only(values ...string) Term {
	t.values = values
	return t
}

// settledIn takes a value for one text where the table has it, since real values hold the comma of a Chinese list too.
func (t Term) settledIn(table *data.Table) Term {
	isOneText := func(value string) bool { return len(t.partsOf(value)) > 1 && t.with(value).isFoundIn(table) }
	t.bare = slices.DeleteFunc(slices.Clone(t.bare), isOneText)
	return t
}

// positive returns the term that selects what this one selects or rules out.
func (t Term) positive() Term {
	if t.IsNegated() {
		t.operator = t.operator.opposite()
	}
	return t
}

// partsOf cuts a value at the commas of a Chinese list.
func (t Term) partsOf(value string) []string {
	if t.IsWord() || t.operator == exactly || !strings.ContainsRune(value, listMark) || !slices.Contains(t.bare, value) {
		return []string{value}
	}
	return strings.FieldsFunc(value, func(r rune) bool { return r == listMark })
}

// sought lists the texts that the term may look for: a value that can be cut, and its parts.
func (t Term) sought() []string {
	all := slices.Clip(t.values)
	for _, value := range t.values {
		if parts := t.partsOf(value); len(parts) > 1 {
			all = append(all, parts...)
		}
	}
	return all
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
	return func(text string) bool {
		isInEnglish := t.Dimension == Product && slices.Contains(wanted, fold(EnglishName(Product, text)))
		return isInEnglish || slices.Contains(wanted, t.canonical(text))
	}
}

func (t Term) canonical(text string) string {
	if t.isLiteral {
		return fold(text)
	}
	return canonical(t.Dimension, text)
}

// spelled returns the term's values in another spelling.
func (t Term) spelled(spell func(string) string) []string {
	var values []string
	for _, value := range t.sought() {
		values = append(values, spell(value))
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
		if t.Dimension == d && len(t.sought()) == 1 && (t.operator == exactly || t.operator == is && !found) {
			value = t.values[0]
			exact = t.operator == exactly
			found = true
		}
	}
	return value, exact, found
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

// opposite returns the operator that holds wherever this one does not.
func (o operator) opposite() operator {
	return map[operator]operator{
		is: isNot, exactly: isNot, isNot: is, contains: notContains, notContains: contains,
		above: atMost, atMost: above, below: atLeast, atLeast: below,
	}[o]
}

func (o operator) isOrdering() bool { return o == above || o == atLeast || o == below || o == atMost }

// Has reports whether the filter has the same term.
func (f Filter) Has(term Term) bool {
	return slices.ContainsFunc(f, func(t Term) bool { return t.String() == term.String() })
}
