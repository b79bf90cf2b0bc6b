package query

import (
	"bytes"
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
		sets[0] |= l.find("")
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

func (l lookup) find(text string) termSet {
	folded := fold(text)
	set := l.exact[text] | l.folded[folded]
	for needle, terms := range l.needles {
		if strings.Contains(folded, needle) {
			set |= terms
		}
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
		found := make([]termSet, end-first)
		l.findWhole(texts, &values, found)
		for text, terms := range l.needles {
			needle := []byte(text)
			values.each(func(rest []byte) int { return bytes.Index(rest, needle) }, func(code uint32, room int) {
				if room >= len(needle) {
					found[int(code)-1-first] |= terms
				}
			})
		}
		if hasOtherForms {
			values.each(indexOtherForm, func(code uint32, _ int) { found[int(code)-1-first] = l.find(texts.Value(code)) })
		}
		for i, set := range found {
			sets[first+1+i] |= set
		}
	}
}

func (l lookup) findWhole(texts *data.TextColumn, values *valueBatch, found []termSet) {
	if len(l.exact)+len(l.folded) == 0 {
		return
	}
	start := 0
	for i := range found {
		text := texts.Value(uint32(values.first + i + 1))
		found[i] = l.exact[text] | l.folded[string(values.text[start:start+len(text)])]
		start += len(text)
	}
}
