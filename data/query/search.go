package query

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/alicost/alicost/data"
)

// manyValues is where searching a column's bytes beats testing value by value.
const manyValues = 2000

// valuesAtOnce is few enough for their lowered copy to stay in the processor's cache.
const valuesAtOnce = 1024

// fewNeedles is how many texts are found sooner by a pass for each than by one for all.
const fewNeedles = 3

// search finds folded texts in a long column, where folding every value would be slow.
// It is only a shortcut: Term.textTest says what a term selects.
type search struct {
	wholes, parts map[string]termSet // the terms that look for each text
}

// canSearchFor reports whether every text that is a hit for the term holds one of its values.
func canSearchFor(t Term) bool {
	isOdd := func(value string) bool { return value == "" || strings.ContainsRune(fold(value), utf8.RuneError) }
	return !t.operator.isOrdering() && !hasAliases(t.Dimension) && t.Dimension != Product &&
		!slices.ContainsFunc(t.values, isOdd)
}

// worthSearching leaves out exact terms where they are few, since those fold nothing.
func (b batch) worthSearching(terms termSet) termSet {
	exact := terms & b.where(func(t Term) bool { return t.operator == exactly })
	if bits.OnesCount64(exact) <= fewNeedles {
		terms &^= exact
	}
	return terms & b.where(canSearchFor)
}

// searchFor marks the codes that are hits for some of the batch's terms.
func (b batch) searchFor(terms termSet, texts *data.TextColumn, sets []termSet) {
	s := search{wholes: map[string]termSet{}, parts: map[string]termSet{}}
	for term, bit := range b.each(terms) {
		needles := s.wholes
		if term.findsParts() {
			needles = s.parts
		}
		for _, value := range term.spelled(fold) {
			needles[value] |= bit
		}
	}
	inShares(len(sets)-1, func(from, to int) { s.mark(texts, from, to, sets) })
	// A part that was found is a hit. Whether a whole value is one, the term decides.
	if len(s.wholes) > 0 {
		b.confirm(terms&^b.where(Term.findsParts), texts, sets)
	}
}

// confirm takes the terms out of those sets whose text fails their test.
func (b batch) confirm(terms termSet, texts *data.TextColumn, sets []termSet) {
	tests := map[termSet]func(string) bool{}
	for term, bit := range b.each(terms) {
		tests[bit] = term.textTest()
	}
	for code, set := range sets {
		if set&terms == 0 {
			continue
		}
		for _, bit := range b.each(set & terms) {
			if !tests[bit](texts.Value(uint32(code))) {
				sets[code] &^= bit
			}
		}
	}
}

// mark searches the values from one place up to another. It folds only those
// that lowering A to Z does not.
func (s search) mark(texts *data.TextColumn, from, to int, sets []termSet) {
	parts := newNeedleSet(s.parts)
	find := func(folded []byte) termSet { return s.wholes[string(folded)] | parts.find(folded) }
	blob, ends := texts.Dictionary()
	var values valueBatch
	for first := from; first < to; first += valuesAtOnce {
		end := min(first+valuesAtOnce, to)
		hasOtherForms := values.load(blob, ends, first, end)
		if len(s.wholes)+len(s.parts) <= fewNeedles {
			values.markEach(s.wholes, sets)
			values.markEach(s.parts, sets)
		} else {
			start := 0
			for value := first; value < end; value++ {
				stop := int(ends[value]) - values.base
				sets[value+1] = find(values.text[start:stop])
				start = stop
			}
		}
		if hasOtherForms {
			values.each(indexOtherForm, func(code uint32, _ int) { sets[code] = find([]byte(fold(texts.Value(code)))) })
		}
	}
}

// valueBatch is some of a column's values, end to end, with A to Z lowered.
type valueBatch struct {
	text  []byte
	ends  []uint32 // of all the column's values
	first int      // the batch's first value
	base  int      // where that starts among all
}

// load takes the values from first up to end, and reports whether any has a
// character that lowering A to Z does not fold.
func (b *valueBatch) load(blob []byte, ends []uint32, first, end int) (hasOtherForms bool) {
	b.ends = ends
	b.first = first
	b.base = 0
	if first > 0 {
		b.base = int(ends[first-1])
	}
	source := blob[b.base:ends[end-1]]
	text := b.text[:0]
	text = append(text, source...)
	text = append(text, make([]byte, 8)...)
	var others uint64
	for at := 0; at < len(source); at += 8 {
		word := binary.LittleEndian.Uint64(text[at:])
		others |= otherFormsIn(word)
		binary.LittleEndian.PutUint64(text[at:], lowerEight(word))
	}
	b.text = text[:len(source)]
	return others != 0
}

// each visits every value in which index finds a place, with the bytes that the
// value has from that place on.
func (b *valueBatch) each(index func(rest []byte) int, visit func(code uint32, room int)) {
	at := 0
	value := b.first
	for {
		offset := index(b.text[at:])
		if offset < 0 {
			return
		}
		at += offset
		for int(b.ends[value]) <= b.base+at {
			value++
		}
		end := int(b.ends[value]) - b.base
		visit(uint32(value+1), end-at)
		at = end
	}
}

// markEach marks the values that hold each needle.
func (b *valueBatch) markEach(needles map[string]termSet, sets []termSet) {
	for text, terms := range needles {
		needle := []byte(text)
		b.each(func(rest []byte) int { return bytes.Index(rest, needle) }, func(code uint32, room int) {
			// A hit may straddle two values, and then it is none.
			if room >= len(needle) {
				sets[code] |= terms
			}
		})
	}
}

const eachByte = 0x0101010101010101

// otherFormsIn marks, among eight bytes, those that begin a character which may
// have another case or width: any but ASCII and the ideographs, E4 to E9.
func otherFormsIn(word uint64) uint64 {
	low7 := word & (0x7f * eachByte)
	beginsCharacter := word & (word << 1)
	isIdeograph := (low7 + (0x80-0x64)*eachByte) &^ (low7 + (0x7f-0x69)*eachByte)
	return beginsCharacter &^ isIdeograph & (0x80 * eachByte)
}

func indexOtherForm(text []byte) int {
	return slices.IndexFunc(text, func(b byte) bool { return otherFormsIn(uint64(b)) != 0 })
}

// lowerEight lowers the ASCII letters among eight bytes at once.
func lowerEight(word uint64) uint64 {
	low7 := word & (0x7f * eachByte)
	isUpper := (low7 + (0x80-'A')*eachByte) &^ (low7 + (0x7f-'Z')*eachByte) &^ word & (0x80 * eachByte)
	return word | isUpper>>2
}
