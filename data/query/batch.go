package query

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/alicost/alicost/data"
)

// batch is some terms that are tested together, so that a column is read once for them all.
type batch []Term

// termSet has a bit for each of a batch's terms.
type termSet = uint64

const batchTerms = 64

// where returns the terms that the function picks.
func (b batch) where(pick func(Term) bool) termSet {
	var set termSet
	for i, term := range b {
		if pick(term) {
			set |= 1 << i
		}
	}
	return set
}

func (b batch) all() termSet { return b.where(func(Term) bool { return true }) }

// each walks the terms of a set, with their bits.
func (b batch) each(set termSet) iter.Seq2[Term, termSet] {
	return func(yield func(Term, termSet) bool) {
		for rest := set; rest != 0; rest &= rest - 1 {
			if at := bits.TrailingZeros64(rest); !yield(b[at], 1<<at) {
				return
			}
		}
	}
}

// codeSets holds, for some columns, the terms that each code has a hit for.
type codeSets map[*data.TextColumn][]termSet

// add leaves out a column without hits, whose rows then need not be read.
func (c codeSets) add(texts *data.TextColumn, sets []termSet) {
	for code, set := range c[texts] {
		sets[code] |= set
	}
	if slices.ContainsFunc(sets, func(set termSet) bool { return set != 0 }) {
		c[texts] = sets
	}
}

// searchedFields is where a bare word is looked for: IDs, names, IPs and tags.
var searchedFields = []data.Field{data.InstanceID, data.NickName, data.InternetIP, data.IntranetIP, data.Tag,
	data.ProductCode, data.ProductName, data.SplitItemID, data.SplitItemName, data.RecordID, data.ResourceInstanceID}

// hitsByCode tests the columns that some of the terms look at.
func (b batch) hitsByCode(t *data.Table, tested termSet) codeSets {
	readers := map[*data.TextColumn]termSet{}
	asKeys := map[*data.TextColumn]termSet{}
	readings := map[Dimension]termSet{}
	for term, bit := range b.each(tested) {
		switch {
		case term.IsWord():
			for _, f := range searchedFields {
				readers[t.Texts(f)] |= bit
				asKeys[t.Texts(f)] |= bit
			}
		case term.Dimension.reading() != nil:
			readings[term.Dimension] |= bit
		default:
			c := columnOf(t, term.Dimension)
			readers[c.keys] |= bit
			asKeys[c.keys] |= bit
			if term.findsNames() {
				readers[c.names] |= bit
				readers[t.Texts(term.Dimension.definition().code)] |= bit
			}
		}
	}
	all := codeSets{}
	for texts, terms := range readers {
		sets := b.scan(texts, terms)
		// Only an empty key is "no value"; an empty name is not.
		sets[0] &= asKeys[texts]
		all.add(texts, sets)
	}
	for d, terms := range readings {
		c := columnOf(t, d)
		all.add(c.keys, b.scanValues(c, terms))
	}
	return all
}

// scan tests each distinct value of a column against some terms.
func (b batch) scan(texts *data.TextColumn, terms termSet) []termSet {
	sets := make([]termSet, texts.Distinct())
	var searched termSet
	if len(sets) >= manyValues {
		searched = b.worthSearching(terms)
	}
	if searched != 0 {
		b.searchFor(searched, texts, sets)
	}
	for term, bit := range b.each(terms &^ searched) {
		markPassing(sets, texts.Value, term.textTest(), bit)
	}
	return sets
}

// scanValues tests each value of a tag, a week or a quarter, and returns the hits of the texts that they are read from.
func (b batch) scanValues(c column, terms termSet) []termSet {
	byValue := make([]termSet, c.distinct())
	for term, bit := range b.each(terms) {
		markPassing(byValue, c.keyOf, term.textTest(), bit)
	}
	// The words that stand for a missing value are not the tag's own.
	if place := slices.Index(c.values, NoValue); place >= 0 {
		byValue[place] &^= b.where(Term.findsParts)
	}
	sets := make([]termSet, len(c.places))
	for code, place := range c.places {
		sets[code] = byValue[place]
	}
	return sets
}

func markPassing(sets []termSet, textOf func(code uint32) string, test func(string) bool, bit termSet) {
	for code := range sets {
		if test(textOf(uint32(code))) {
			sets[code] |= bit
		}
	}
}
