package query

import (
	"slices"
	"strings"
	"unicode"
)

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
	case t.IsWord():
		return t.written(t.values[0])
	case t.isTagAlone():
		return t.Dimension.Typed()
	case t.IsAmount():
		return amountWord + string(t.operator) + t.amount.String()
	}
	values := make([]string, len(t.values))
	for i, value := range t.values {
		values[i] = t.written(value)
	}
	return t.Dimension.Typed() + string(t.operator) + strings.Join(values, ",")
}

// isTagAlone reports that the term was typed without an operator, for any value.
func (t Term) isTagAlone() bool { return t.operator == isNot && slices.Contains(t.bare, "") }

func (t Term) written(value string) string {
	switch {
	case slices.Contains(t.bare, value):
		return value
	case t.mindsQuotes(value), value == "" && len(t.values) > 1:
		return quoted(value)
	}
	return Quote(value)
}

// mindsQuotes reports that, without quotes, the value could be meant as more than text.
func (t Term) mindsQuotes(value string) bool {
	switch {
	case t.IsWord():
		return true
	case t.operator == exactly:
		return strings.ContainsAny(value, "、|*%") || len(t.values) > 1 && strings.ContainsAny(value, ":：")
	}
	isSign := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("-_.", r)
	}
	return strings.ContainsFunc(value, isSign)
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
	isRead := func(r rune) bool {
		return unicode.IsSpace(r) || separatesValues(r) || isOperator(r) || closingQuote(r) != 0
	}
	if strings.ContainsFunc(value, isRead) {
		return quoted(value)
	}
	return value
}

func quoted(value string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(value) + `"`
}
