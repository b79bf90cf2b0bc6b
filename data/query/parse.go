package query

import (
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/alicost/alicost/data"
)

// SyntaxError is a mistake in a filter, and its place in runes.
type SyntaxError struct {
	Problem    *data.Error
	Start, End int
}

func (e *SyntaxError) Error() string { return e.Problem.Error() }

func (e *SyntaxError) Unwrap() error { return e.Problem }

// ParseFilter reads the filter language. Its error is a *SyntaxError.
func ParseFilter(text string) (Filter, error) {
	p := parser{text: []rune(text)}
	var filter Filter
	for {
		p.skip(func(r rune) bool { return unicode.IsSpace(r) || separatesValues(r) })
		if p.at == len(p.text) {
			return filter, nil
		}
		if !p.keyword(filter) {
			if term := p.term(); !term.IsWord() || len(term.values) > 0 && term.values[0] != "" {
				filter = append(filter, term)
			}
		}
		if p.err != nil {
			return nil, p.err
		}
	}
}

type parser struct {
	text []rune
	at   int
	err  *SyntaxError
}

// fail records the first mistake, which runs from start to the current place.
func (p *parser) fail(start int, problem *data.Error) {
	if p.err == nil {
		p.err = &SyntaxError{problem, start, max(p.at, start+1)}
	}
}

func mistake(cause, advice data.Phrase) *data.Error { return data.Fail(data.BadInput, cause, advice) }

func writeAs(spelling string) data.Phrase { return data.Say("Write it as %s.", spelling) }

func (p *parser) skip(while func(rune) bool) string {
	start := p.at
	for p.at < len(p.text) && while(p.text[p.at]) {
		p.at++
	}
	return string(p.text[start:p.at])
}

func (p *parser) term() Term {
	start := p.at
	name := p.word(func(r rune) bool { return unicode.IsSpace(r) || isOperator(r) })
	end := p.at
	spaced := p.skip(unicode.IsSpace) != ""
	symbolAt := p.at
	symbol := operator(width.Narrow.String(p.skip(isOperator)))
	if symbol == noSymbol {
		p.at = end
		return p.bareWord(start, name)
	}
	if name == "" {
		cause := data.Say("%s needs a dimension before it.", string(symbol))
		p.fail(start, mistake(cause, writeAs("product=ecs")))
	}
	if symbol.opposite() == noSymbol {
		p.fail(symbolAt, errNoOperator(name, symbol))
	}
	// "product = ecs" is one term, but "tag:team= web" is two.
	if spaced || symbol.isOrdering() {
		p.skip(unicode.IsSpace)
	}
	if strings.EqualFold(name, amountWord) {
		return p.amountTerm(symbol, symbolAt)
	}
	d, err := dimensionNamed(name)
	if err != nil {
		p.at = end
		p.fail(start, err)
		return Term{}
	}
	if symbol.isOrdering() && !d.IsTime() {
		cause := data.Say("Only amounts, days and months can be compared with %s.", string(symbol))
		p.fail(symbolAt, mistake(cause, data.Say("Use one of %s.", "= != ~ !~")))
	}
	term := p.values(Term{Dimension: d, operator: symbol})
	if symbol.isOrdering() && len(term.values) > 1 {
		cause := data.Say("%s takes one value.", string(symbol))
		p.fail(start, mistake(cause, writeAs(term.with(term.values[0]).String())))
	}
	return term
}

func dimensionNamed(name string) (Dimension, *data.Error) {
	return ParseDimension(strings.Replace(name, "tag：", "tag:", 1))
}

// errNoOperator knows those of SQL and of programming languages.
func errNoOperator(name string, symbol operator) *data.Error {
	cause := data.Say("%s is not an operator.", string(symbol))
	meant, isKnown := map[operator]operator{
		"<>": isNot, "=!": isNot, "!==": isNot, "===": is, "=~": contains, "~=": contains, "~~": contains,
		"=>": atLeast, "=<": atMost,
	}[symbol]
	if isKnown {
		return mistake(cause, writeAs(name+string(meant)+"…"))
	}
	return mistake(cause, data.Say("Use one of %s.", "= != ~ !~ == > >= < <="))
}

func (p *parser) bareWord(start int, word string) Term {
	prefix, rest, hasColon := strings.Cut(strings.Replace(word, "：", ":", 1), ":")
	if hasColon && closingQuote(p.text[start]) == 0 {
		// Like a list, a tag alone may end in a comma.
		if separatesValues(p.text[p.at-1]) {
			rest = strings.TrimRightFunc(rest, separatesValues)
		}
		d, err := ParseDimension(prefix + ":" + rest)
		if err == nil {
			return Term{Dimension: d, operator: isNot, values: []string{""}, bare: []string{""}}
		}
		if _, lacksName := parseCategory(word); strings.EqualFold(prefix, "tag") || lacksName != nil {
			p.fail(start, err)
		} else if d, err := ParseDimension(prefix); err == nil {
			p.fail(start, mistake(data.Say("A colon does not compare."), writeAs(string(d)+"="+rest)))
		}
	}
	if isKeyword(word) {
		// Alone it is a word, and must stay one when terms are added.
		return Term{values: []string{word}}
	}
	return p.withValue(Term{}, word, start)
}

func (p *parser) amountTerm(symbol operator, symbolAt int) Term {
	if symbol == contains || symbol == notContains {
		p.fail(symbolAt, mistake(data.Say("An amount is not text."), data.Say("Use one of %s.", "> >= < <= = !=")))
	}
	start := p.at
	typed := width.Narrow.String(p.word(p.endsAmount))
	amount, err := data.ParseMoney(withoutThousands(typed))
	if err != nil {
		cause := data.Say("%s is not an amount.", strconv.Quote(typed))
		p.fail(start, mistake(cause, writeAs("amount>1200.50")))
	}
	return Term{operator: symbol, amount: amount}
}

// endsAmount takes a comma for part of the number only before a digit.
func (p *parser) endsAmount(r rune) bool {
	if separatesValues(r) {
		return p.at+1 == len(p.text) || !unicode.IsDigit(p.text[p.at+1])
	}
	return p.endsValue("", p.at, r)
}

// withoutThousands drops commas only where they separate thousands, so that
// 1,5 is refused rather than read as 15.
func withoutThousands(number string) string {
	whole, _, _ := strings.Cut(number, ".")
	for _, group := range strings.Split(whole, ",")[1:] {
		if len(group) != 3 {
			return number
		}
	}
	return strings.ReplaceAll(whole, ",", "") + number[len(whole):]
}

// word reads up to an ending rune that is not in quotes.
func (p *parser) word(ends func(rune) bool) string {
	var word []rune
	for p.at < len(p.text) && !ends(p.text[p.at]) {
		r := p.text[p.at]
		p.at++
		// An apostrophe inside a word is a letter, as in o'brien.
		if closing := closingQuote(r); closing != 0 && (r != '\'' || len(word) == 0 || word[len(word)-1] == ':') {
			word = append(word, p.quotedUntil(closing)...)
		} else {
			word = append(word, r)
		}
	}
	return string(word)
}

func (p *parser) quotedUntil(closing rune) []rune {
	start := p.at - 1
	var inner []rune
	for ; p.at < len(p.text); p.at++ {
		if p.text[p.at] == closing {
			p.at++
			return inner
		}
		if p.text[p.at] == '\\' && p.at+1 < len(p.text) && (p.text[p.at+1] == closing || p.text[p.at+1] == '\\') {
			p.at++
		}
		inner = append(inner, p.text[p.at])
	}
	p.fail(start, mistake(data.Say("This quote is never closed."), data.Say("End the value with %s.", string(closing))))
	return inner
}

// The full-width forms are what a Chinese input method types.

func isOperator(r rune) bool { return strings.ContainsRune("=!~<>＝！～＜＞", r) }

func isComma(r rune) bool { return r == ',' || r == '，' }

// listMark is the comma of a Chinese list.
const listMark = '、'

func separatesValues(r rune) bool { return isComma(r) || r == listMark }

// isJoiner holds for what joins conditions in shells, URLs and programs.
func isJoiner(r rune) bool { return strings.ContainsRune("&;|＆；｜", r) }

func closingQuote(opening rune) rune {
	switch opening {
	case '"', '\'':
		return opening
	case '“':
		return '”'
	}
	return 0
}
