package query

import (
	"slices"
	"strings"

	"github.com/alicost/alicost/data"
)

// guess is something else that a part of a filter may have been meant as.
type guess struct {
	// typed is the part without its negation. If it selects a row, it stands; nil never does.
	typed Filter
	// proofs must each find a row, for the guess to be more than that.
	proofs []Term
	cause  data.Phrase
	meant  Term
}

// Misreading refuses a part of the filter that finds none of the tables' rows as
// it is read, and is evidently meant otherwise. Only the rows can tell, since real
// values hold spaces and any sign.
func (f Filter) Misreading(tables ...*data.Table) error {
	for i, t := range f {
		if err := t.checkSettled(tables); err != nil {
			return err
		}
		for _, g := range slices.Concat(f[i:].guessSpaces(), f[i:].guessRepeats(), t.guessSigns()) {
			selects := func(rows *data.Table) bool { return g.typed != nil && len(All(rows).Match(g.typed).Rows) > 0 }
			if !slices.Contains(findAny(g.proofs, tables), false) && !slices.ContainsFunc(tables, selects) {
				return mistake(g.cause, writeAs(g.meant.String()))
			}
		}
	}
	return nil
}

// checkSettled refuses a value that some tables have whole, while others would take it for a list.
func (t Term) checkSettled(tables []*data.Table) error {
	for _, value := range t.bare {
		whole, parts := t.with(value), t.with(t.partsOf(value)...)
		takesParts := func(rows *data.Table) bool { return !whole.isFoundIn(rows) && parts.isFoundIn(rows) }
		if len(parts.values) > 1 && slices.ContainsFunc(tables, whole.isFoundIn) && slices.ContainsFunc(tables, takesParts) {
			return mistake(data.Say("%s is both one value and a list of others.", value),
				data.Say("Write it as %s or as %s.", whole.String(), parts.String()))
		}
	}
	return nil
}

// guessSpaces takes the words after the first term for a part of it.
func (f Filter) guessSpaces() (all []guess) {
	words := 0
	for words+1 < len(f) && f[words+1].IsWord() && f[words+1].bare != nil {
		words++
	}
	for ; words > 0; words-- {
		part := f[:words+1]
		if first := part[0]; first.IsWord() {
			all = append(all, part.guessOperator()...)
		} else if !first.IsAmount() && !first.operator.isOrdering() && !first.isTagAlone() {
			all = append(all, part.guessLongerValue()...)
		}
	}
	return all
}

// guessOperator takes a dimension's name and some words, as in "product ecs".
func (f Filter) guessOperator() []guess {
	d, err := ParseDimension(f[0].values[0])
	if err != nil || f[0].bare == nil {
		return nil
	}
	meant := Term{Dimension: d, operator: is, values: listIn(f[1:].String())}
	return []guess{{f, meant.eachValue(), data.Say("%s has no operator, so it is read as words.", f.String()), meant}}
}

// guessLongerValue takes a term and some words, as in "tag:team=data platform" or "product=ecs rds".
func (f Filter) guessLongerValue() (all []guess) {
	term := f[0]
	earlier, last := term.values[:len(term.values)-1], term.values[len(term.values)-1]
	typed := append(Filter{term.only(last).positive()}, f[1:]...)
	words := f[1:].String()
	cause := data.Say("A space ends a value, so %s is read as a word of its own.", words)
	add := func(typed Filter, values []string) {
		if len(values) > 0 {
			all = append(all, guess{typed, term.with(values...).eachValue(), cause, term.with(slices.Concat(earlier, values)...)})
		}
	}
	joined := listIn(last + " " + words)
	if last != "" && !term.findsParts() {
		// A value that is spelt just so is meant, even if a row happens to have the word too.
		add(nil, joined)
	}
	add(typed, unwrapped(joined))
	add(typed, unwrapped(listIn(last+","+strings.ReplaceAll(words, " ", ","))))
	return all
}

// guessRepeats takes later terms on the first one's dimension for more of its values.
func (f Filter) guessRepeats() []guess {
	meant := f[0]
	typed := f.Without(func(t Term) bool { return t.Dimension != meant.Dimension || t.operator != meant.operator })
	// Several parts of one name narrow a search.
	isChoice := meant.operator == is || meant.operator == exactly || meant.operator == contains && meant.Dimension != Instance
	// With a value in common, it is the rows that lack it.
	if !isChoice || meant.IsAmount() || len(typed) == 1 || slices.ContainsFunc(typed[1].sought(), meant.textTest()) {
		return nil
	}
	var values []string
	for _, t := range typed {
		values = append(values, t.values...)
	}
	cause := data.Say("Terms must all hold, and no row has %s at once.", typed.String())
	meant = meant.with(values...)
	if meant.operator == contains {
		return []guess{{typed, meant.eachValue(), cause, meant}}
	}
	return []guess{{typed, nil, cause, meant}}
}

// guessSigns reads bare values as a shell, SQL or a regular expression would.
func (t Term) guessSigns() []guess {
	if t.bare == nil {
		return nil
	}
	typed := t.only(t.bare...).positive()
	if t.IsWord() {
		return guessWord(typed)
	}
	var respelt, values []string
	meant := t
	for _, value := range t.values {
		parts := []string{value}
		if slices.Contains(t.bare, value) {
			var isPattern bool
			parts, isPattern = respell(value)
			respelt = append(respelt, parts...)
			if isPattern {
				meant.operator = t.withNegation(contains)
			}
		}
		values = append(values, parts...)
	}
	meant = meant.with(values...)
	if slices.Equal(values, t.values) {
		return nil
	}
	proofs := meant.with(respelt...).eachValue()
	if meant.findsParts() && slices.Equal(values, []string{""}) {
		// A wildcard alone is any value.
		meant.operator = t.withNegation(isNot)
		proofs = nil
	}
	return []guess{{Filter{typed}, proofs, takenAsWritten(t), meant}}
}

// withNegation gives an operator the term's negation, if it has one.
func (t Term) withNegation(o operator) operator {
	if t.IsNegated() {
		return o.opposite()
	}
	return o
}

func guessWord(word Term) []guess {
	text := word.values[0]
	guessed := func(meant Term) []guess {
		return []guess{{Filter{word}, meant.eachValue(), takenAsWritten(word), meant}}
	}
	if compared := strings.NewReplacer("≠", "!=", "≥", ">=", "≤", "<=").Replace(text); compared != text {
		if terms, err := ParseFilter(compared); err == nil && len(terms) == 1 {
			return guessed(terms[0])
		}
	}
	if rest, isNegated := strings.CutPrefix(text, "-"); isNegated && rest != "" {
		return guessed(Term{Dimension: Instance, operator: notContains, values: []string{rest}})
	}
	switch parts, _ := respell(text); {
	case len(parts) > 1:
		return guessed(Term{Dimension: Instance, operator: contains, values: parts})
	case parts[0] != text && parts[0] != "":
		return guessed(Term{values: parts, bare: parts})
	}
	return nil
}

func takenAsWritten(t Term) data.Phrase {
	return data.Say("%s is taken letter for letter, and so finds no row.", t.String())
}

// eachValue returns a term for each value, without any negation. Amounts and orders have none.
func (t Term) eachValue() (terms []Term) {
	for _, value := range t.values {
		if !t.operator.isOrdering() {
			terms = append(terms, t.with(value).positive())
		}
	}
	return terms
}

// respell returns the texts that a value with signs may stand for, and whether they are parts of longer ones.
func respell(value string) (texts []string, isPattern bool) {
	isSeparator := func(r rune) bool { return isJoiner(r) || separatesValues(r) || r == '/' || r == '+' }
	isWildcard := func(r rune) bool { return strings.ContainsRune("*＊%％?^$", r) }
	for _, text := range unwrapped(strings.FieldsFunc(value, isSeparator)) {
		longest := ""
		for piece := range strings.FieldsFuncSeq(strings.ReplaceAll(text, ".*", "*"), isWildcard) {
			if len(piece) > len(longest) {
				longest = piece
			}
		}
		texts = append(texts, longest)
		isPattern = isPattern || longest != text
	}
	if texts == nil {
		return []string{value}, false
	}
	return texts, isPattern
}

// listIn cuts a text at its commas.
func listIn(text string) (values []string) {
	for value := range strings.FieldsFuncSeq(text, separatesValues) {
		if value = strings.TrimSpace(value); value != "" {
			values = append(values, value)
		}
	}
	return values
}

// unwrapped takes brackets, and the quotes and stops of other keyboards, off the ends of each text.
func unwrapped(texts []string) (values []string) {
	for _, text := range texts {
		if text = strings.Trim(text, "()[]{}（）【】《》「」『』‘’”＂＇`。"); text != "" {
			values = append(values, text)
		}
	}
	return values
}
