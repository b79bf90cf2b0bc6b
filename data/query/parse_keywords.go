package query

import (
	"slices"
	"strings"
	"unicode"

	"github.com/alicost/alicost/data"
)

// The words of other languages that a filter would otherwise look for in names.
var (
	andWords = []string{"and", "&&", "&", ";", "where", "且", "并且", "而且"}
	orWords  = []string{"or", "||", "|", "或", "或者"}
	notWords = []string{"not", "!", "-", "非", "except", "排除"}

	comparingWords = map[string]operator{
		"in": is, "is": is, "eq": is, "equals": is, "等于": is, "是": is, "为": is,
		"notin": isNot, "ne": isNot, "不等于": isNot, "不是": isNot,
		"like": contains, "ilike": contains, "contains": contains, "包含": contains, "不包含": notContains,
		"between": atLeast,
	}
)

func isKeyword(word string) bool {
	return slices.Contains(slices.Concat(andWords, orWords, notWords), fold(word))
}

// token reads what may be a keyword. Signs need no space before the next term.
func (p *parser) token() string {
	ahead := *p
	signs := ahead.skip(func(r rune) bool { return isJoiner(r) || strings.ContainsRune("!！-", r) })
	if signs != "" && (ahead.beginsKnownTerm() || fold(signs) == "!") {
		p.at = ahead.at
		return fold(signs)
	}
	return fold(p.skip(func(r rune) bool { return !unicode.IsSpace(r) && r != '(' && r != '（' }))
}

func (p *parser) beginsAnd() bool {
	ahead := *p
	return slices.Contains(andWords, ahead.token()) && !ahead.isAtEnd()
}

func (p *parser) isAtEnd() bool { return strings.TrimSpace(string(p.text[p.at:])) == "" }

// keyword passes over "and", and refuses the others with the spelling of what they
// mean. It is false where the text goes on with a term.
func (p *parser) keyword(before Filter) bool {
	if p.comparesInWords() {
		return true
	}
	start := p.at
	ahead := *p
	word := ahead.token()
	isAnd := slices.Contains(andWords, word)
	isSign := !strings.ContainsFunc(word, unicode.IsLetter)
	var problem *data.Error
	switch {
	case !isKeyword(word), len(before) == 0 && ahead.isAtEnd(), ahead.beginsComparison():
		return false
	case isSign && word != "!" && !isAnd && ahead.nextTerm().IsWord():
		return false // names hold such signs between their words
	case ahead.isAtEnd() && (!isAnd || !isSign):
		advice := data.Say("Leave it out, or write %s to look for that text.", quoted(word))
		problem = mistake(data.Say("No term follows %s.", quoted(word)), advice)
	case slices.Contains(orWords, word):
		problem = errOr(word, before, ahead.nextTerm())
	case !isAnd:
		problem = errNot(word, ahead.nextTerm())
	}
	p.at = ahead.at
	if problem != nil {
		p.fail(start, problem)
	}
	return true
}

// beginsComparison reports that an operator follows, so that the word before it is a name.
func (p *parser) beginsComparison() bool {
	ahead := *p
	ahead.skip(unicode.IsSpace)
	return strings.Trim(ahead.skip(isOperator), "!！") != ""
}

// nextTerm returns a stand-in if what follows is no term.
func (p *parser) nextTerm() Term {
	ahead := *p
	ahead.skip(func(r rune) bool { return unicode.IsSpace(r) || r == '(' })
	if !ahead.isAtEnd() {
		if term := ahead.term(); ahead.err == nil {
			return term
		}
	}
	return Term{Dimension: Product, operator: is, values: []string{"ecs"}}
}

func errOr(word string, before Filter, next Term) *data.Error {
	cause := data.Say("Terms must all hold, so %s cannot join them.", quoted(word))
	if len(before) > 0 {
		last := before[len(before)-1]
		if last.IsWord() {
			last = Term{Dimension: Instance, operator: contains, values: last.values}
		}
		isAlike := next.IsWord() || next.Dimension == last.Dimension && next.operator == last.operator
		if isAlike && !last.operator.isOrdering() && !last.IsAmount() {
			return mistake(cause, writeAs(last.with(slices.Concat(last.values, next.values)...).String()))
		}
	}
	return mistake(cause, data.Say("List the values of one dimension, as in product=ecs,rds, or gather the terms in a category."))
}

func errNot(word string, next Term) *data.Error {
	if next.IsWord() {
		next = Term{Dimension: Instance, operator: contains, values: next.values}
	}
	next.operator = next.operator.opposite()
	return mistake(data.Say("%s does not rule a term out.", quoted(word)), writeAs(next.String()))
}

// comparesInWords refuses the likes of "product in (ecs, rds)" and "spec not like '%g7%'".
func (p *parser) comparesInWords() bool {
	ahead := *p
	name, _ := ahead.name()
	start := ahead.at
	word := ahead.token()
	isNegated := word == "not"
	if isNegated {
		ahead.skip(unicode.IsSpace)
		word = ahead.token()
	}
	end := ahead.at
	symbol := comparingWords[word]
	ahead.skip(unicode.IsSpace)
	if symbol == noSymbol || ahead.isAtEnd() || closingQuote(p.text[p.at]) != 0 {
		return false
	}
	isList := strings.ContainsRune("(（[", ahead.text[ahead.at])
	d, err := dimensionNamed(name)
	switch {
	case err == nil:
	case isList || strings.EqualFold(name, amountWord):
		d = Dimension(nearestDimension(fold(name)))
	default:
		return false
	}
	p.at = end
	cause := data.Say("%s is not an operator.", quoted(string(p.text[start:end])))
	p.fail(start, mistake(cause, writeAs(ahead.comparison(d, symbol, isNegated))))
	return true
}

// comparison spells the term whose values follow.
func (p *parser) comparison(d Dimension, symbol operator, isNegated bool) string {
	if ahead := *p; ahead.token() == "not" {
		p.at = ahead.at
		isNegated = !isNegated
	}
	isOpening := func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("(（[", r) }
	p.skip(isOpening)
	term := p.values(Term{Dimension: Instance, operator: symbol})
	term = Term{Dimension: d, operator: symbol, values: term.values}
	for i, value := range term.values {
		term.values[i] = strings.Trim(value, ")）]%")
		if meansNone(value) {
			term.values[i] = ""
		}
	}
	if symbol.isOrdering() {
		return term.String() + " " + d.Typed() + string(atMost) + "…"
	}
	if isNegated {
		term.operator = symbol.opposite()
	}
	return term.String()
}
