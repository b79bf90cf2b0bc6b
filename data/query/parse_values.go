package query

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/alicost/alicost/data"
)

// values gives a term its list.
func (p *parser) values(t Term) Term {
	for {
		start := p.at
		value := p.word(func(r rune) bool { return p.endsValue(t.Dimension, start, r) })
		if value != "" && !t.findsParts() && t.operator != exactly {
			value = p.timeValue(t.Dimension, value, start)
		}
		// A trailing comma is a list still being typed, not an empty value.
		if p.at > start || len(t.values) == 0 {
			t = p.withValue(t, value, start)
		}
		if !p.continuesList() {
			return t
		}
	}
}

// withValue adds one that was read from start on.
func (p *parser) withValue(t Term, value string, start int) Term {
	t.values = append(t.values, value)
	isBare := value != "" && string(p.text[start:p.at]) == value && !isOperator(p.text[start])
	if isBare && t.mindsQuotes(value) && !slices.Contains(t.bare, value) {
		t.bare = append(t.bare, value)
	}
	return t
}

// endsValue is asked of the rune at the parser's place, in a value that began at start.
func (p *parser) endsValue(d Dimension, start int, r rune) bool {
	ahead := *p
	switch {
	case isJoiner(r):
		// Real values hold these too.
		ahead.skip(isJoiner)
		return ahead.beginsKnownTerm()
	case r == listMark:
		// Between two bare texts it is kept, as the whole may be one value.
		ahead.skip(separatesValues)
		isBetweenTexts := p.at > start && ahead.at == p.at+1 && ahead.at < len(p.text) &&
			isPlain(p.text[p.at-1]) && isPlain(p.text[ahead.at])
		return !isBetweenTexts || d.IsTime() || ahead.beginsKnownTerm()
	}
	return unicode.IsSpace(r) || isComma(r)
}

func isPlain(r rune) bool { return !unicode.IsSpace(r) && !strings.ContainsRune(`"'“”`, r) }

// continuesList passes over a comma and the spaces around it, and reports whether a value follows.
func (p *parser) continuesList() bool {
	ahead := *p
	ahead.skip(unicode.IsSpace)
	if ahead.skip(separatesValues) == "" {
		return false
	}
	isSpaced := ahead.skip(unicode.IsSpace) != ""
	p.at = ahead.at
	if isSpaced {
		_, hasOperator := ahead.name()
		return !hasOperator && !p.beginsKnownTerm() && !p.beginsAnd()
	}
	return !p.beginsKnownTerm()
}

// beginsKnownTerm reports that a dimension and its operator follow, or a tag alone.
func (p *parser) beginsKnownTerm() bool {
	if p.at == len(p.text) || closingQuote(p.text[p.at]) != 0 {
		return false
	}
	ahead := *p
	name, hasOperator := ahead.name()
	d, err := dimensionNamed(name)
	return hasOperator && (err == nil || strings.EqualFold(name, amountWord)) || d.Family() == AnyTag
}

// name reads what may be the name in a term, and reports whether an operator follows.
func (p *parser) name() (name string, hasOperator bool) {
	name = p.word(func(r rune) bool { return unicode.IsSpace(r) || isOperator(r) || separatesValues(r) })
	p.skip(unicode.IsSpace)
	return name, p.at < len(p.text) && isOperator(p.text[p.at])
}

// timeValue respells a time as the rows hold it. Any of its days stands for a week.
func (p *parser) timeValue(d Dimension, value string, start int) string {
	switch d {
	case Month, BilledIn:
		if month, err := data.ParseMonth(value); err == nil {
			return month.String()
		}
		p.fail(start, mistake(data.Say("%s is not a month.", strconv.Quote(value)), writeAs("2026-03")))
	case Quarter:
		quarter, err := parseQuarter(value)
		if err != nil {
			p.fail(start, err)
		}
		return quarter
	case Day, Week:
		if date, err := data.ParseDate(value); err == nil {
			return d.KeyOn(date)
		}
		example := "2026-03-09"
		if first, last, isRange := strings.Cut(value, ".."); isRange {
			example = string(d) + ">=" + first + " " + string(d) + "<=" + last
		}
		p.fail(start, mistake(data.Say("%s is not a day.", strconv.Quote(value)), writeAs(example)))
	}
	return value
}
