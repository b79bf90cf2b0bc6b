package query

import (
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/alicost/alicost/data"
)

// codeSets holds, for some columns, the terms that each code has a hit for.
type codeSets map[*data.TextColumn][]termSet

func (c codeSets) add(texts *data.TextColumn, sets []termSet) {
	for code, set := range c[texts] {
		sets[code] |= set
	}
	c[texts] = sets
}

// hitsByCode is dimensionHits and searchWord for a batch.
func (b batch) hitsByCode(t *data.Table) codeSets {
	all := codeSets{}
	asKeys := map[*data.TextColumn]termSet{}
	asNames := map[*data.TextColumn]termSet{}
	tags := map[Dimension]termSet{}
	for i, term := range b.terms {
		bit := termSet(1) << i
		switch {
		case term.IsWord():
			for _, f := range searchedFields {
				asKeys[t.Texts(f)] |= bit
			}
		case term.Dimension.Family() == AnyTag:
			tags[term.Dimension] |= bit
		default:
			c := columnOf(t, term.Dimension)
			asKeys[c.keys] |= bit
			if !term.isOfKeysAlone() {
				asNames[c.names] |= bit
				asNames[t.Texts(term.Dimension.definition().code)] |= bit
			}
		}
	}
	columns := maps.Clone(asKeys)
	maps.Copy(columns, asNames)
	for texts := range columns {
		sets := b.scan(texts, asKeys[texts]|asNames[texts])
		// Only an empty key is "no value"; an empty name is not.
		sets[0] &= asKeys[texts]
		all.add(texts, sets)
	}
	for d, terms := range tags {
		all.add(t.Texts(data.Tag), b.scanTag(columnOf(t, d), terms))
	}
	return all
}

func (b batch) scanTag(c column, terms termSet) []termSet {
	byValue := make([]termSet, len(c.tagValues))
	b.each(terms, func(term Term, bit termSet) { addHits(byValue, term.scanTagValues(c.tagValues), bit) })
	sets := make([]termSet, len(c.tagCodes))
	for code, place := range c.tagCodes {
		sets[code] = byValue[place]
	}
	return sets
}

func addHits(sets []termSet, isHit []bool, bit termSet) {
	for i, hit := range isHit {
		if hit {
			sets[i] |= bit
		}
	}
}

// scan tests each distinct value of a column against some terms.
func (b batch) scan(texts *data.TextColumn, terms termSet) []termSet {
	sets := make([]termSet, texts.Distinct())
	l := lookup{exact: map[string]termSet{}, folded: map[string]termSet{}, needles: map[string]termSet{}}
	b.each(terms, func(term Term, bit termSet) {
		switch {
		case texts.Distinct() >= manyValues && term.canBeLookedUp():
			l.add(term, bit)
		case term.IsWord():
			addHits(sets, search(texts, term.values[0]).codes, bit)
		default:
			addHits(sets, term.scan(texts).codes, bit)
		}
	})
	if len(l.exact)+len(l.folded)+len(l.needles) > 0 {
		l.automaton = newNeedleSet(l.needles)
		inShares(len(sets)-1, func(from, to int) { l.findAll(texts, from, to, sets) })
	}
	return sets
}

func (t Term) canBeLookedUp() bool {
	isOdd := func(value string) bool {
		return value == "" || strings.ContainsRune(fold(value), utf8.RuneError) || strings.Contains(value, "\n")
	}
	return !t.operator.isOrdering() && !hasAliases(t.Dimension) && !slices.ContainsFunc(t.values, isOdd)
}

// lookup holds the values of many terms, so that a long column is read once.
type lookup struct {
	exact, folded, needles map[string]termSet
	automaton              *needleSet
}

func (l lookup) add(term Term, bit termSet) {
	for _, value := range term.values {
		switch term.operator {
		case exactly:
			l.exact[value] |= bit
		case is, isNot:
			l.folded[fold(value)] |= bit
		default:
			l.needles[fold(value)] |= bit
		}
	}
}

// find takes a value and its folded form.
func (l lookup) find(text string, folded []byte) termSet {
	set := l.exact[text] | l.folded[string(folded)]
	if len(l.needles) > 0 {
		set |= l.automaton.find(folded)
	}
	return set
}

// findAll is find for the values from one place up to another. It folds only
// those that lowering A to Z does not.
func (l lookup) findAll(texts *data.TextColumn, from, to int, sets []termSet) {
	blob, ends := texts.Dictionary()
	var values valueBatch
	for first := from; first < to; first += valuesAtOnce {
		end := min(first+valuesAtOnce, to)
		hasOtherForms := values.load(blob, ends, first, end)
		lowered := values.text
		for code := first + 1; code <= end; code++ {
			text := texts.Value(uint32(code))
			folded := lowered[:len(text)]
			lowered = lowered[len(text):]
			if hasOtherForms && indexOtherForm(folded) >= 0 {
				folded = []byte(fold(text))
			}
			sets[code] |= l.find(text, folded)
		}
	}
}
