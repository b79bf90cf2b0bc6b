package query

import (
	"slices"
	"strconv"
	"strings"
	"time"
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
		p.skip(unicode.IsSpace)
		if p.at == len(p.text) {
			return filter, nil
		}
		term := p.term()
		if p.err != nil {
			return nil, p.err
		}
		if !term.IsWord() || term.values[0] != "" {
			filter = append(filter, term)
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
		p.fail(start, mistake(cause, data.Say("Write it as %s.", "product=ecs")))
	}
	if !slices.Contains([]operator{is, isNot, exactly, contains, notContains}, symbol) && !symbol.isOrdering() {
		cause := data.Say("%s is not an operator.", string(symbol))
		p.fail(symbolAt, mistake(cause, data.Say("Use one of %s.", "= != ~ !~ == > >= < <=")))
	}
	// "product = ecs" is one term, but "tag:team= web" is two.
	if spaced || symbol.isOrdering() {
		p.skip(unicode.IsSpace)
	}
	if strings.EqualFold(name, amountWord) {
		return p.amountTerm(symbol, symbolAt)
	}
	d, err := ParseDimension(strings.Replace(name, "tag：", "tag:", 1))
	if err != nil {
		p.at = end
		p.fail(start, err)
		return Term{}
	}
	if symbol.isOrdering() && !d.IsTime() {
		cause := data.Say("Only amounts, days and months can be compared with %s.", string(symbol))
		p.fail(symbolAt, mistake(cause, data.Say("Use one of %s.", "= != ~ !~")))
	}
	return Term{Dimension: d, operator: symbol, values: p.values(d, symbol)}
}

func (p *parser) bareWord(start int, word string) Term {
	prefix, rest, hasColon := strings.Cut(strings.Replace(word, "：", ":", 1), ":")
	if hasColon && closingQuote(p.text[start]) == 0 {
		d, err := ParseDimension(prefix + ":" + rest)
		if err == nil {
			return Term{Dimension: d, operator: isNot, values: []string{""}}
		}
		if _, lacksName := parseCategory(word); strings.EqualFold(prefix, "tag") || lacksName != nil {
			p.fail(start, err)
		} else if d, err := ParseDimension(prefix); err == nil {
			p.fail(start, mistake(data.Say("A colon does not compare."), data.Say("Write it as %s.", string(d)+"="+rest)))
		}
	}
	return Term{values: []string{word}}
}

func (p *parser) amountTerm(symbol operator, symbolAt int) Term {
	if symbol == contains || symbol == notContains {
		p.fail(symbolAt, mistake(data.Say("An amount is not text."), data.Say("Use one of %s.", "> >= < <= = !=")))
	}
	start := p.at
	typed := width.Narrow.String(p.word(unicode.IsSpace))
	amount, err := data.ParseMoney(withoutThousands(typed))
	if err != nil {
		cause := data.Say("%s is not an amount.", strconv.Quote(typed))
		p.fail(start, mistake(cause, data.Say("Write it as %s.", "amount>1200.50")))
	}
	return Term{operator: symbol, amount: amount}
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

func (p *parser) values(d Dimension, symbol operator) []string {
	var values []string
	for {
		start := p.at
		value := p.word(endsValue)
		if value != "" && symbol != contains && symbol != notContains && symbol != exactly {
			value = p.timeValue(d, value, start)
		}
		// A trailing comma is a list still being typed, not an empty value.
		if p.at > start || len(values) == 0 {
			values = append(values, value)
		}
		if p.skip(isComma) == "" {
			return values
		}
	}
}

// timeValue respells a day or a month as the rows hold it.
func (p *parser) timeValue(d Dimension, value string, start int) string {
	switch d {
	case Month, BilledIn:
		if month, err := data.ParseMonth(value); err == nil {
			return month.String()
		}
		p.fail(start, mistake(data.Say("%s is not a month.", strconv.Quote(value)), data.Say("Write it as %s.", "2026-03")))
	case Day:
		for _, layout := range []string{"2006-1-2", "2006/1/2", "20060102", "2006年1月2日"} {
			if day, err := time.Parse(layout, width.Fold.String(value)); err == nil {
				return day.Format(time.DateOnly)
			}
		}
		p.fail(start, mistake(data.Say("%s is not a day.", strconv.Quote(value)), data.Say("Write it as %s.", "2026-03-09")))
	}
	return value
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

func endsValue(r rune) bool { return unicode.IsSpace(r) || isComma(r) }

func closingQuote(opening rune) rune {
	switch opening {
	case '"', '\'':
		return opening
	case '“':
		return '”'
	}
	return 0
}
