package query

import (
	"slices"
	"strings"
	"unicode"
)

// Vocabulary is what a filter can be completed with.
type Vocabulary struct {
	Dimensions []Dimension
	Values     map[Dimension][]Value
}

// Completion is one way to go on with a filter.
type Completion struct {
	Text  string // the whole filter, completed
	Label string
}

// Complete offers ways to finish the last term of a filter being typed.
func (v Vocabulary) Complete(text string) []Completion {
	runes := []rune(text)
	termStart, operatorAt, valueStart := lastTerm(runes)
	if operatorAt < 0 {
		return v.completeDimension(string(runes[:termStart]), fold(string(runes[termStart:])))
	}
	d, err := ParseDimension(strings.ReplaceAll(string(runes[termStart:operatorAt]), `"`, ""))
	if err != nil {
		return nil
	}
	typed := fold(strings.Trim(string(runes[valueStart:]), `"'“”`))
	var starting, holding []Completion
	for _, value := range v.Values[d] {
		completion := Completion{string(runes[:valueStart]) + Quote(value.Key), strings.TrimSpace(value.Key + " " + value.Name)}
		if label := fold(completion.Label); strings.HasPrefix(label, typed) {
			starting = append(starting, completion)
		} else if strings.Contains(label, typed) || strings.Contains(canonical(d, value.Key), typed) {
			holding = append(holding, completion)
		}
	}
	return slices.Concat(starting, holding)
}

func (v Vocabulary) completeDimension(before, typed string) []Completion {
	var completions []Completion
	for _, d := range v.Dimensions {
		_, key, _ := strings.Cut(string(d), ":")
		if strings.HasPrefix(fold(string(d)), typed) || strings.HasPrefix(fold(key), typed) {
			completions = append(completions, Completion{before + d.Typed() + string(is), string(d)})
		}
	}
	if strings.HasPrefix(amountWord, typed) {
		completions = append(completions, Completion{before + amountWord + string(above), amountWord})
	}
	return completions
}

// lastTerm finds where the last term, its operator (or −1) and its last value
// begin. Unlike the parser it accepts unfinished text.
func lastTerm(text []rune) (termStart, operatorAt, valueStart int) {
	operatorAt = -1
	var closing rune
	for at, r := range text {
		switch {
		case closing != 0:
			if r == closing {
				closing = 0
			}
		case closingQuote(r) != 0:
			closing = closingQuote(r)
		case unicode.IsSpace(r) && at == valueStart && operatorAt >= 0 && !isOperator(text[at-1]):
			valueStart = at + 1 // a list goes on after its comma
		case unicode.IsSpace(r):
			termStart = at + 1
			operatorAt = -1
		case isOperator(r) && operatorAt < 0:
			operatorAt = at
			valueStart = at + 1
		case isOperator(r) && at == valueStart, isComma(r), r == listMark:
			valueStart = at + 1
		}
	}
	return termStart, operatorAt, valueStart
}
