package query

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/alicost/alicost/data"
)

// manyValues is where searching a column's bytes beats testing value by value.
const manyValues = 2000

// valuesAtOnce is few enough for their lowered copy to stay in the processor's cache.
const valuesAtOnce = 1024

// hits says which codes of a column matched.
type hits struct {
	texts *data.TextColumn
	codes []bool
}

func (h hits) at(row int) bool { return h.codes[h.texts.Code(row)] }

func (h hits) isEmpty() bool { return !slices.Contains(h.codes, true) }

// mark sets isHit for those of some rows that matched. codes is scratch space.
func (h hits) mark(rows []int32, codes []uint32, isHit []bool) {
	h.texts.Codes(rows, codes)
	for i, code := range codes {
		matched := h.codes[code]
		isHit[i] = isHit[i] || matched
	}
}

func hitsOf(texts *data.TextColumn, test func(string) bool) hits {
	found := hits{texts, make([]bool, texts.Distinct())}
	for code := range found.codes {
		found.codes[code] = test(texts.Value(uint32(code)))
	}
	return found
}

func anyOf(all []hits) func(row int) bool {
	all = slices.DeleteFunc(all, hits.isEmpty)
	return func(row int) bool {
		for _, h := range all {
			if h.codes[h.texts.Code(row)] {
				return true
			}
		}
		return false
	}
}

// searchedFields is where a bare word is looked for: IDs, names, IPs and tags.
var searchedFields = []data.Field{data.InstanceID, data.NickName, data.InternetIP, data.IntranetIP, data.Tag,
	data.ProductCode, data.ProductName, data.SplitItemID, data.SplitItemName, data.RecordID, data.ResourceInstanceID}

func searchWord(t *data.Table, word string) []hits {
	all := make([]hits, len(searchedFields))
	inParallel(len(all), func(i int) { all[i] = search(t.Texts(searchedFields[i]), word) })
	return all
}

// search finds the values that hold the word, in any letter case or width.
func search(texts *data.TextColumn, word string) hits {
	folded := fold(word)
	holdsWord := func(text string) bool { return strings.Contains(fold(text), folded) }
	if texts.Distinct() < manyValues || folded == "" || strings.ContainsRune(folded, utf8.RuneError) {
		return hitsOf(texts, holdsWord)
	}
	found := hits{texts, make([]bool, texts.Distinct())}
	needle := []byte(folded)
	blob, ends := texts.Dictionary()
	var batch valueBatch
	for first := 0; first < len(ends); first += valuesAtOnce {
		hasOtherForms := batch.load(blob, ends, first, min(first+valuesAtOnce, len(ends)))
		batch.each(func(rest []byte) int { return bytes.Index(rest, needle) }, func(code uint32, room int) {
			// A hit may straddle two values, and then it is none.
			found.codes[code] = room >= len(needle)
		})
		if hasOtherForms {
			batch.each(indexOtherForm, func(code uint32, _ int) { found.codes[code] = holdsWord(texts.Value(code)) })
		}
	}
	return found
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
